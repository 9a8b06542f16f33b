/* The reference decoder for Utah RLE. */
#include "reference.h"

enum flag {
    CLEAR_FIRST = 1,
    NO_BACKGROUND = 2,
    HAS_ALPHA = 4,
    HAS_COMMENTS = 8,
};

enum opcode {
    SKIP_LINES = 1,
    SET_COLOR = 2,
    SKIP_PIXELS = 3,
    BYTE_DATA = 5,
    RUN_DATA = 6,
    END_OF_IMAGE = 7,
    LONG_FORM = 0x40,
};

enum {
    ALPHA_CHANNEL = 255
};

struct image {
    uint32_t width, height;
    unsigned flags, colours, map_count;
    uint32_t map_entries;
    struct slice background; /* empty unless it is used */
    struct slice maps;

    /* Until finish_pixels, the fields hold channels 0, 1, 2 and alpha as they are stored. */
    struct reference_pixel *pixels;

    uint64_t x, y; /* the cursor; row 0 is at the bottom */
    unsigned channel;
    unsigned last_opcode;        /* 0 before the first */
    uint64_t rows_reached;       /* up to the last one with data */
    uint64_t last_data_row[256]; /* for each channel, counted from 1; 0 if it has no data */
};

static uint64_t to_even(uint64_t size)
{
    return size + size % 2;
}

static bool is_map_only(const struct image *image)
{
    return image->colours == 0 && !(image->flags & HAS_ALPHA);
}

static bool is_declared(const struct image *image, unsigned channel)
{
    return channel == ALPHA_CHANNEL ? (image->flags & HAS_ALPHA) != 0 : channel < image->colours;
}

/* Moves `rest` on to the first instruction. */
static bool read_header(struct slice *rest, struct image *image)
{
    image->flags = byte_in(*rest, 10);
    image->colours = byte_in(*rest, 11);
    image->map_count = byte_in(*rest, 13);
    if (!is_map_only(image)) {
        image->width = le_in(*rest, 6, 2);
        image->height = le_in(*rest, 8, 2);
    }
    const unsigned pixel_bits = byte_in(*rest, 12);
    const unsigned map_bits = image->map_count > 0 ? byte_in(*rest, 14) : 0;
    if (pixel_bits != 8 || map_bits > 16)
        return false;

    uint64_t at = 15;
    if ((image->flags & CLEAR_FIRST) && !(image->flags & NO_BACKGROUND))
        image->background = slice_part(*rest, at, image->colours);
    at += image->flags & NO_BACKGROUND ? 1 : image->colours | 1;

    image->map_entries = 1U << map_bits;
    const uint64_t maps_size = 2 * (uint64_t)image->map_count * image->map_entries;
    image->maps = slice_part(*rest, at, maps_size);
    at += maps_size;

    if (image->flags & HAS_COMMENTS)
        at += 2 + to_even(le_in(*rest, at, 2));
    if (at > rest->size)
        return false;
    *rest = slice_from(*rest, at);
    return true;
}

static struct reference_pixel *pixel_at(const struct image *image, uint64_t x, uint64_t y)
{
    return &image->pixels[(image->height - 1 - y) * image->width + x];
}

/* Paints `count` values that lie `step` bytes apart, and drops those outside the box. */
static bool paint(struct reference *run, struct image *image, uint32_t count, struct slice values,
                  uint64_t step)
{
    if (!is_declared(image, image->channel))
        return false;
    for (uint32_t i = 0; i < count && image->x + i < image->width && image->y < image->height;
         i++) {
        if (!spend_steps(run, 1))
            return false;
        struct reference_pixel *pixel = pixel_at(image, image->x + i, image->y);
        const uint8_t value = byte_in(values, i * step);
        if (image->channel == 0)
            pixel->red = value;
        else if (image->channel == 1)
            pixel->green = value;
        else if (image->channel == 2)
            pixel->blue = value;
        else if (image->channel == ALPHA_CHANNEL)
            pixel->alpha = value;
    }
    image->x += count;
    image->last_data_row[image->channel] = image->y + 1;

    /* Data above the box counts for no row, as the library does. */
    if (image->y < image->height)
        image->rows_reached = image->y + 1;
    return true;
}

/* Follows the instruction at the start of `rest`, and moves past it. */
static bool follow_instruction(struct reference *run, struct slice *rest, struct image *image)
{
    const bool is_long = byte_in(*rest, 0) & LONG_FORM;
    const unsigned opcode = byte_in(*rest, 0) - (is_long ? (unsigned)LONG_FORM : 0);
    const uint32_t datum = is_long ? le_in(*rest, 2, 2) : byte_in(*rest, 1);
    uint64_t size = is_long ? 4 : 2;
    const struct slice values = slice_from(*rest, size);
    if (opcode == BYTE_DATA)
        size += to_even(datum + 1);
    if (opcode == RUN_DATA)
        size += 2;
    if (size > rest->size || datum > 32767)
        return false;
    *rest = slice_from(*rest, size);
    image->last_opcode = opcode;

    switch (opcode) {
    case SKIP_LINES:
        image->x = 0;
        image->y += datum;
        return true;
    case SET_COLOR:
        image->x = 0;
        image->channel = datum;
        return !is_long && is_declared(image, datum);
    case SKIP_PIXELS:
        image->x += datum;
        return true;
    case BYTE_DATA:
        return paint(run, image, datum + 1, values, 1);
    case RUN_DATA:
        return paint(run, image, datum + 1, values, 0);
    case END_OF_IMAGE:
        return !is_long;
    default:
        return false;
    }
}

/* Whether an image that ends with the file, and has no EOF instruction, could be whole. */
static bool could_be_whole(const struct image *image)
{
    if (image->last_opcode == SET_COLOR || image->last_opcode == SKIP_PIXELS)
        return false;
    if (image->last_opcode == BYTE_DATA || image->last_opcode == RUN_DATA)
        for (unsigned channel = 0; channel < 256; channel++)
            if (is_declared(image, channel) && image->last_data_row[channel] != image->y + 1)
                return false;
    return image->width == 0 || image->y >= image->height ||
           (image->y + 1 == image->height && image->x >= image->width);
}

static bool follow_instructions(struct reference *run, struct slice *rest, struct image *image)
{
    while (image->last_opcode != END_OF_IMAGE) {
        if (rest->size == 0)
            return could_be_whole(image);
        if (!spend_steps(run, 1) || !follow_instruction(run, rest, image))
            return false;
    }
    return true;
}

/* Which byte of a map's words holds the value: the high one, unless the maps are right-justified.
 */
static unsigned find_map_byte(struct slice maps)
{
    for (uint64_t at = 1; at < maps.size; at += 2)
        if (byte_in(maps, at) != 0)
            return 1;
    return 0;
}

static uint8_t make_component(const struct image *image, struct reference_pixel stored,
                              unsigned component, unsigned map_byte)
{
    const uint8_t channels[3] = {stored.red, stored.green, stored.blue};
    const unsigned channel = image->colours == 1 ? 0 : component;
    if (channel >= image->colours)
        return 0;
    const uint8_t value = channels[channel];
    if (image->map_count == 0 || value >= image->map_entries)
        return value;
    const uint64_t map = component < image->map_count ? component : image->map_count - 1;
    return byte_in(image->maps, 2 * (map * image->map_entries + value) + map_byte);
}

/* Turns the channels into colours in the lowest `rows` rows, and the other rows into zeros. */
static void finish_pixels(const struct image *image, uint64_t rows)
{
    const unsigned map_byte = find_map_byte(image->maps);
    for (uint64_t y = 0; y < image->height; y++) {
        for (uint64_t x = 0; x < image->width; x++) {
            struct reference_pixel *pixel = pixel_at(image, x, y);
            const struct reference_pixel shown = {make_component(image, *pixel, 0, map_byte),
                                                  make_component(image, *pixel, 1, map_byte),
                                                  make_component(image, *pixel, 2, map_byte),
                                                  image->flags & HAS_ALPHA ? pixel->alpha : 255};
            *pixel = y < rows ? shown : (struct reference_pixel){0};
        }
    }
}

static bool read_image(struct reference *run, struct slice *rest)
{
    struct image image = {0};
    if (!read_header(rest, &image))
        return false;
    image.pixels = add_reference_image(run, image.width, image.height);
    if (image.pixels == NULL)
        return false;
    const struct reference_pixel background = {byte_in(image.background, 0),
                                               byte_in(image.background, 1),
                                               byte_in(image.background, 2), 0};
    for (size_t i = 0; i < (size_t)image.width * image.height; i++)
        image.pixels[i] = background;

    const bool is_sound = follow_instructions(run, rest, &image);
    finish_pixels(&image, is_sound ? image.height : image.rows_reached);
    return is_sound;
}

void utah_reference(struct reference *run, struct slice file)
{
    bool is_sound = slice_says(file, 0, "\x52\xCC");
    while (is_sound && slice_says(file, 0, "\x52\xCC"))
        is_sound = read_image(run, &file);
    if (!is_sound)
        refuse_file(run);
}
