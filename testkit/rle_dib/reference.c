/* The reference decoder for RLE-DIB, in both layouts. Section numbers are the specification's. */
#include "rle_dib/reference.h"

/* The layouts' file headers differ in their size. */
enum layout {
    OF_2007 = 5,
    OF_2009 = 6,
};

struct sub_image {
    uint32_t width, height;
    bool palette_mode, is_8_bit, has_alpha;
    unsigned entry_size; /* of the row index */
    unsigned count_bits; /* B */
    unsigned channels;

    struct slice payload;
    uint64_t bit; /* the cursor; bits past the payload read as 0 */
};

/* The values of a channel's latest token. */
struct channel {
    uint8_t values[256];
    unsigned count, used;
};

static unsigned bits_of(uint32_t number, unsigned first, unsigned count)
{
    return (number >> first) % (1U << count);
}

/* §9.3 */
static unsigned read_bits(struct sub_image *image, unsigned count)
{
    unsigned number = 0;
    for (unsigned i = 0; i < count; i++, image->bit++)
        number |= bits_of(byte_in(image->payload, image->bit / 8), image->bit % 8, 1) << i;
    return number;
}

static void append(struct channel *channel, unsigned value)
{
    channel->values[channel->count++] = (uint8_t)value;
}

/* §9.6 */
static void read_token(struct sub_image *image, struct channel *channel)
{
    enum {
        FILL,
        DELTA_UP,
        DELTA_DOWN,
        LITERAL
    };
    const unsigned value_bits = image->is_8_bit ? 8 : 5;
    const unsigned scale = image->is_8_bit ? 1 : 8;
    const unsigned type = read_bits(image, 2);
    const unsigned count = read_bits(image, image->count_bits) + 1;

    unsigned value = channel->count > 0 ? channel->values[channel->count - 1] : 0;
    channel->count = channel->used = 0;
    unsigned delta_bits = 0;
    if (type == FILL)
        value = read_bits(image, value_bits) * scale;
    else if (type != LITERAL)
        delta_bits = read_bits(image, 3) + 1;

    for (unsigned i = 0; i < count; i++) {
        if (type == DELTA_UP)
            value = (value + read_bits(image, delta_bits) * scale) % 256;
        else if (type == DELTA_DOWN)
            value = (value + 8 * 256 - read_bits(image, delta_bits) * scale) % 256;
        else if (type == LITERAL)
            value = read_bits(image, value_bits) * scale;
        append(channel, value);
    }
}

/* §9.7. Reads one run of alpha values, and returns whether its pixels have colours. */
static bool read_alpha_run(struct sub_image *image, struct channel *alpha)
{
    enum {
        EXPLICIT = 1,
        OPAQUE = 2
    };
    const unsigned type = read_bits(image, 2);
    if (type == EXPLICIT) {
        read_token(image, alpha);
        return true;
    }
    const unsigned count = read_bits(image, image->count_bits) + 1;
    alpha->count = 0;
    for (unsigned i = 0; i < count; i++)
        append(alpha, type == OPAQUE ? 255 : 0);
    return type == OPAQUE;
}

/* §9.8 */
static struct reference_pixel make_pixel(const struct sub_image *image, struct slice palette,
                                         const uint8_t stored[3], uint8_t alpha)
{
    if (!image->palette_mode)
        return (struct reference_pixel){stored[0], stored[1], stored[2], alpha};

    const unsigned index = image->is_8_bit ? stored[0] * 256U + stored[1] : stored[0] / 8U;
    const uint8_t grey = image->is_8_bit ? stored[1] : stored[0];
    uint8_t rgb[3];
    for (unsigned c = 0; c < 3; c++) {
        rgb[c] = palette.data != NULL ? byte_in(palette, 3 * index + c) : grey;
        if (alpha < 255)
            rgb[c] = (uint8_t)((rgb[c] * alpha + 128) / 256);
    }
    return (struct reference_pixel){rgb[0], rgb[1], rgb[2], alpha};
}

/* §9.5 and §9.7. A channel reads a token when a pixel needs a value that it does not have yet. */
static void read_row(struct sub_image *image, struct slice palette, struct reference_pixel *row)
{
    struct channel alpha = {0};
    if (!image->has_alpha)
        append(&alpha, 255); /* Each pixel is then an opaque run of its own. */
    struct channel colours[3] = {0};
    for (uint32_t x = 0; x < image->width;) {
        if (image->has_alpha && !read_alpha_run(image, &alpha)) {
            x += alpha.count;
            continue;
        }

        /* Pixels past the row's end are dropped, but their colours are read. */
        for (unsigned i = 0; i < alpha.count; i++, x++) {
            uint8_t stored[3] = {0};
            for (unsigned c = 0; c < 3 && c < image->channels; c++) {
                if (colours[c].used == colours[c].count)
                    read_token(image, &colours[c]);
                stored[c] = colours[c].values[colours[c].used++];
            }
            if (x < image->width)
                row[x] = make_pixel(image, palette, stored, alpha.values[i]);
        }
    }
}

/* §8.1 and §9.4 */
static struct sub_image read_header(struct slice payload, enum layout layout)
{
    const uint32_t header = le_in(payload, 0, 4);
    struct sub_image image = {.payload = payload, .count_bits = 1, .channels = 3};
    if (layout == OF_2009) {
        image.palette_mode = bits_of(header, 0, 1);
        image.is_8_bit = bits_of(header, 1, 1);
        image.width = bits_of(header, 3, 13);
        image.has_alpha = bits_of(header, 16, 1);
        image.entry_size = bits_of(header, 18, 2) + 1;
        image.height = bits_of(header, 20, 12);
    } else {
        image.width = bits_of(header, 0, 12);
        image.is_8_bit = bits_of(header, 13, 1);
        image.has_alpha = bits_of(header, 15, 1);
        image.height = bits_of(header, 16, 12);
        image.entry_size = bits_of(header, 28, 2) + 1;
    }
    if (image.palette_mode)
        image.channels = image.is_8_bit ? 2 : 1;
    while (image.count_bits < 8 && 1U << image.count_bits < image.width)
        image.count_bits++;
    return image;
}

static void read_sub_image(struct reference *run, struct sub_image image)
{
    struct reference_pixel *pixels = add_reference_image(run, image.width, image.height);
    if (pixels == NULL || image.width == 0 || image.height == 0)
        return;

    /* §9.2: the top row follows the index. Each other row has an entry, and counts from it. */
    const uint64_t index_end = 4 + (uint64_t)(image.height - 1) * image.entry_size;
    if (index_end > image.payload.size) {
        refuse_file(run);
        return;
    }
    for (uint64_t y = 0; y < image.height; y++) {
        uint64_t start = index_end;
        if (y > 0) {
            const uint64_t entry = 4 + (y - 1) * image.entry_size;
            start = entry + le_in(image.payload, entry, image.entry_size);
        }

        struct reference_pixel *row = pixels + y * image.width;
        image.bit = 8 * start;
        read_row(&image, run->palette, row);
        if (image.bit > 8 * image.payload.size) {
            refuse_file(run);
            for (uint32_t x = 0; x < image.width; x++)
                row[x] = (struct reference_pixel){0};
        }
    }
}

/* §5.2 and §6.1 */
static unsigned count_records(struct slice file)
{
    const uint8_t flags = byte_in(file, 4);
    const unsigned columns = 1 + bits_of(flags, 2, 1) + bits_of(flags, 4, 1);
    const unsigned rows = 1 + bits_of(flags, 3, 1) + bits_of(flags, 5, 1);
    return bits_of(byte_in(file, 3), 0, 7) * columns * rows;
}

/* §7.1. Moves `at` past a record, or returns false if that is cut. */
static bool read_record(struct slice file, uint64_t *at, struct slice *payload)
{
    const unsigned field_size = bits_of(byte_in(file, 4), 0, 2) + 1;
    const uint64_t size = le_in(file, *at, field_size);
    if (!slice_has(file, *at, field_size + size))
        return false;
    *payload = slice_part(file, *at + field_size, size);
    *at += field_size + size;
    return true;
}

static bool read_file(struct reference *run, struct slice file, enum layout layout)
{
    uint64_t at = layout;
    if (!slice_says(file, 0, "RLE") || file.size < at || count_records(file) == 0)
        return refuse_file(run);
    if (layout == OF_2007 && bits_of(byte_in(file, 3), 7, 1))
        return refuse_file(run);

    for (unsigned i = 0; i < count_records(file) && spend_steps(run, 1); i++) {
        struct slice payload;
        if (!read_record(file, &at, &payload))
            return refuse_file(run);
        if (payload.size < 4) {
            /* It counts as an image of 0 by 0, as the library does, so the others keep their
             * numbers. */
            refuse_file(run);
            add_reference_image(run, 0, 0);
            continue;
        }
        const uint32_t header = le_in(payload, 0, 4);
        if (layout == OF_2007 && (bits_of(header, 12, 1) || bits_of(header, 30, 2)))
            return refuse_file(run);
        read_sub_image(run, read_header(payload, layout));
    }
    return true;
}

void rle_dib_reference(struct reference *run, struct slice file)
{
    read_file(run, file, OF_2009);
}

void rle_dib_2007_reference(struct reference *run, struct slice file)
{
    read_file(run, file, OF_2007);
}

/* Returns whether the layout fits. `end` is where its records end, or 0 if one is cut. */
static bool layout_fits(struct slice file, enum layout layout, uint64_t *end)
{
    bool fits = true;
    *end = layout;
    for (unsigned i = 0; i < count_records(file); i++) {
        struct slice payload;
        if (!read_record(file, end, &payload)) {
            *end = 0;
            return false;
        }
        fits = fits && payload.size > 4 && byte_in(payload, payload.size - 1) == 0xFE;
    }
    return fits;
}

bool has_2007_layout(struct reference *run, struct slice file)
{
    uint64_t end;
    uint64_t later_end;
    if (!spend_steps(run, file.size) || !layout_fits(file, OF_2007, &end))
        return false;
    for (uint64_t at = end; at < file.size; at++)
        if (byte_in(file, at) != 0)
            return false;
    return !layout_fits(file, OF_2009, &later_end) && later_end != file.size && later_end != end;
}
