/* The reference decoder for BMP files and packed DIBs, run-length and uncompressed. */
#include "microsoft/reference.h"

#include "bytes.h"

#include <stdlib.h>

enum compression {
    PLAIN = 0,
    RLE8 = 1,
    RLE4 = 2,
    BIT_FIELDS = 3,
    RLE24 = 4,
    ALPHA_BIT_FIELDS = 6,
};

/* No token can paint this value. */
#define SKIPPED UINT32_MAX

struct bitmap {
    struct slice dib; /* from the header on; all offsets count from there */
    uint32_t header_size, width, height, compression, colours_used;
    unsigned bits;
    bool top_down;
    uint32_t masks[4]; /* red, green, blue, alpha */
    uint64_t palette_at;
    unsigned entry_size;
    struct slice palette, data;
};

uint64_t stored_row_size(uint32_t width, unsigned bits)
{
    return ((uint64_t)width * bits + 31) / 32 * 4;
}

uint32_t value_in_row(struct slice row, uint64_t x, unsigned bits)
{
    if (bits >= 8)
        return le_in(row, x * bits / 8, bits / 8);
    const unsigned bits_before = (unsigned)(x * bits % 8);
    return ((unsigned)byte_in(row, x * bits / 8) >> (8 - bits_before - bits)) % (1U << bits);
}

/* ---- Tokens ---- */

struct cursor {
    uint64_t x, y;
    enum token_outcome outcome;
};

static void worsen(struct cursor *cursor, enum token_outcome outcome)
{
    if (outcome > cursor->outcome)
        cursor->outcome = outcome;
}

/*
 * Paints `count` pixels, going round the first `period` of `source`. A run that passes its row is
 * painted up to the row's end, even if it is an error. Returns false if the tokens end here.
 */
static bool paint_run(const struct reference *run, struct token_canvas canvas,
                      struct cursor *cursor, unsigned count, struct slice source, unsigned period)
{
    const uint64_t padded_width =
        canvas.bits == 24 ? canvas.width
                          : stored_row_size(canvas.width, canvas.bits) * 8 / canvas.bits;
    if (cursor->y >= canvas.height)
        return false;
    for (unsigned i = 0; i < count && cursor->x + i < canvas.width && canvas.values != NULL; i++)
        canvas.values[cursor->y * canvas.width + cursor->x + i] =
            value_in_row(source, i % period, canvas.bits);
    cursor->x += count;
    if (cursor->x > canvas.width)
        worsen(cursor, TOKENS_IRREGULAR);
    if (cursor->x <= padded_width)
        return true;

    /* Salvage goes on from the row's end, as the library does. */
    worsen(cursor, TOKENS_INVALID);
    cursor->x = canvas.width;
    return run->salvage;
}

static void end_line(struct token_canvas canvas, struct cursor *cursor)
{
    cursor->x = 0;
    if (cursor->y < canvas.height)
        cursor->y++;
    else
        worsen(cursor, TOKENS_IRREGULAR);
}

static bool move_by_delta(struct token_canvas canvas, struct cursor *cursor, unsigned right,
                          unsigned up)
{
    cursor->x += right;
    cursor->y += up;
    const bool stops_ffmpeg =
        canvas.bits == 8 && canvas.width % 16 == 0 && cursor->x == canvas.width;
    if (right + up == 0 || cursor->y == canvas.height || stops_ffmpeg)
        worsen(cursor, TOKENS_IRREGULAR);
    return cursor->x <= canvas.width && cursor->y <= canvas.height;
}

enum token_outcome paint_reference_tokens(struct reference *run, struct slice data,
                                          struct token_canvas canvas)
{
    enum {
        END_OF_LINE,
        END_OF_BITMAP,
        DELTA
    };
    struct cursor cursor = {0, 0, TOKENS_FLAWLESS};
    while (data.size > 0) {
        const unsigned first = byte_in(data, 0);
        const unsigned second = byte_in(data, 1);
        unsigned size = 2;
        if (first > 0 && canvas.bits == 24)
            size = 4;
        else if (first == 0 && second >= DELTA)
            size += second == DELTA ? 2 : (second * canvas.bits + 15) / 16 * 2;
        if (size > data.size || !spend_steps(run, 1 + (first > 0 ? first : second)))
            return TOKENS_INVALID;

        bool goes_on = true;
        if (first > 0) {
            const unsigned period = canvas.bits == 4 ? 2 : 1;
            goes_on = paint_run(run, canvas, &cursor, first, slice_from(data, 1), period);
        } else if (second == END_OF_LINE) {
            end_line(canvas, &cursor);
        } else if (second == END_OF_BITMAP) {
            worsen(&cursor, data.size > size ? TOKENS_IRREGULAR : TOKENS_FLAWLESS);
            return cursor.outcome;
        } else if (second == DELTA) {
            goes_on = move_by_delta(canvas, &cursor, byte_in(data, 2), byte_in(data, 3));
        } else {
            goes_on = paint_run(run, canvas, &cursor, second, slice_from(data, 2), second);
        }
        if (!goes_on)
            return TOKENS_INVALID;
        data = slice_from(data, size);
    }
    const bool is_complete =
        cursor.y == canvas.height || (cursor.y + 1 == canvas.height && cursor.x >= canvas.width);
    worsen(&cursor, is_complete ? TOKENS_IRREGULAR : TOKENS_STOP_EARLY);
    return cursor.outcome;
}

/* ---- Pixels ---- */

static bool has_tokens(const struct bitmap *bitmap)
{
    return bitmap->compression == RLE8 || bitmap->compression == RLE4 ||
           bitmap->compression == RLE24;
}

static bool has_masks(const struct bitmap *bitmap)
{
    return bitmap->compression == BIT_FIELDS || bitmap->compression == ALPHA_BIT_FIELDS;
}

static uint8_t scale_field(uint32_t value, uint32_t mask, uint8_t if_empty)
{
    if (mask == 0)
        return if_empty;
    value &= mask;
    for (; mask % 2 == 0; mask /= 2)
        value /= 2;
    return (uint8_t)((510 * (uint64_t)value + mask) / (2 * (uint64_t)mask));
}

static struct reference_pixel colour_of(const struct bitmap *bitmap, uint32_t value)
{
    /* An entry past the palette reads as zeros, which is black. */
    if (bitmap->bits <= 8)
        return bgr_in(bitmap->palette, (uint64_t)value * bitmap->entry_size);
    return (struct reference_pixel){
        scale_field(value, bitmap->masks[0], 0), scale_field(value, bitmap->masks[1], 0),
        scale_field(value, bitmap->masks[2], 0), scale_field(value, bitmap->masks[3], 255)};
}

/* Where pixel `x` of the file's row `y` is in the output. */
static uint64_t place_of(const struct bitmap *bitmap, uint64_t x, uint64_t y)
{
    return (bitmap->top_down ? y : bitmap->height - 1 - y) * bitmap->width + x;
}

static void decode_tokens(struct reference *run, const struct bitmap *bitmap,
                          struct reference_pixel *pixels)
{
    const size_t area = (size_t)bitmap->width * bitmap->height;
    uint32_t *values = must_allocate(area * sizeof *values);
    for (size_t i = 0; i < area; i++)
        values[i] = SKIPPED;
    const struct token_canvas canvas = {bitmap->width, bitmap->height, bitmap->bits, values};
    if (paint_reference_tokens(run, bitmap->data, canvas) >= TOKENS_STOP_EARLY)
        refuse_file(run);
    for (size_t i = 0; i < area; i++)
        if (values[i] != SKIPPED)
            pixels[place_of(bitmap, i % bitmap->width, i / bitmap->width)] =
                colour_of(bitmap, values[i]);
    free(values);
}

/* The rows whose pixels are all there. The last of them may lack its padding. */
static uint64_t count_whole_rows(const struct bitmap *bitmap)
{
    const uint64_t padded = stored_row_size(bitmap->width, bitmap->bits);
    const uint64_t bare = ((uint64_t)bitmap->width * bitmap->bits + 7) / 8;
    if (padded == 0)
        return bitmap->height;
    const uint64_t rows = (bitmap->data.size + padded - bare) / padded;
    return rows < bitmap->height ? rows : bitmap->height;
}

/* Pixel `i` of the uncompressed rows, in the file's order. */
static uint32_t stored_value(const struct bitmap *bitmap, uint64_t i)
{
    const uint64_t row_at = i / bitmap->width * stored_row_size(bitmap->width, bitmap->bits);
    return value_in_row(slice_from(bitmap->data, row_at), i % bitmap->width, bitmap->bits);
}

static int compare_colours(const void *a, const void *b)
{
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

/*
 * Whether the alpha of the first `count` pixels is meant, or the picture is opaque. A salvaged
 * bitmap is judged by the rows that it has, as the library does.
 */
static bool alpha_is_meant(const struct bitmap *bitmap, uint64_t count)
{
    uint32_t *clear = must_allocate((size_t)count * sizeof *clear); /* the clear pixels' colours */
    size_t clear_count = 0;
    bool hides_colour = false;
    for (uint64_t i = 0; i < count; i++) {
        const struct reference_pixel pixel = colour_of(bitmap, stored_value(bitmap, i));
        if (pixel.alpha == 0) {
            clear[clear_count] = pixel.red * 65536U + pixel.green * 256U + pixel.blue;
            hides_colour |= clear[clear_count++] != 0;
        }
    }

    /* A colour that more than half of them have is in the middle once they are sorted. */
    qsort(clear, clear_count, sizeof *clear, compare_colours);
    uint64_t alike = 0;
    for (size_t i = 0; i < clear_count; i++)
        alike += clear[i] == clear[clear_count / 2];
    free(clear);
    const uint64_t hidden = 2 * alike > clear_count ? clear_count - alike : clear_count;

    if (has_masks(bitmap))
        return !(clear_count == count && hides_colour);
    return clear_count < count && !(3 * (uint64_t)clear_count > 2 * count && 10 * hidden > count);
}

static void decode_rows(struct bitmap *bitmap, struct reference_pixel *pixels)
{
    const uint64_t count = count_whole_rows(bitmap) * bitmap->width;
    if (bitmap->masks[3] != 0 && !alpha_is_meant(bitmap, count))
        bitmap->masks[3] = 0;
    for (uint64_t i = 0; i < count; i++)
        pixels[place_of(bitmap, i % bitmap->width, i / bitmap->width)] =
            colour_of(bitmap, stored_value(bitmap, i));
}

/* ---- Headers ---- */

static bool is_windows_size(uint32_t size)
{
    return size == 40 || size == 52 || size == 56 || size == 108 || size == 124;
}

static bool is_os2_size(uint32_t size)
{
    return (size >= 12 && size <= 64 && size % 4 == 0) || size == 42 || size == 46;
}

bool has_known_coding(struct slice dib)
{
    const uint32_t size = le_in(dib, 0, 4);
    if (!is_windows_size(size) && !is_os2_size(size))
        return false;
    if (size < 20)
        return dib.size >= 4;
    const uint32_t compression = le_in(dib, 16, 4);
    if (dib.size < 20)
        return false;
    if (compression == BIT_FIELDS || compression == ALPHA_BIT_FIELDS)
        return is_windows_size(size);
    if (compression == RLE24)
        return le_in(dib, 14, 2) == 24 && size < 108;
    return compression == PLAIN || compression == RLE8 || compression == RLE4;
}

static bool depth_fits(const struct bitmap *bitmap)
{
    const unsigned bits = bitmap->bits;
    if (bitmap->compression == RLE8)
        return bits == 8;
    if (bitmap->compression == RLE4)
        return bits == 4;
    if (bitmap->compression == PLAIN && (bits == 1 || bits == 2 || bits == 4 || bits == 8))
        return true;
    return bits == 16 || bits == 24 || bits == 32;
}

static bool read_header(struct reference *run, struct bitmap *bitmap)
{
    const uint32_t size = le_in(bitmap->dib, 0, 4);
    if (!has_known_coding(bitmap->dib) || size > bitmap->dib.size)
        return false;
    bitmap->header_size = size;
    bitmap->palette_at = size;
    bitmap->entry_size = size == 12 ? 3 : 4;

    /* The fields that a short header lacks read as 0. */
    const struct slice header = slice_part(bitmap->dib, 0, size);
    const unsigned side_size = size == 12 ? 2 : 4;
    bitmap->width = le_in(header, 4, side_size);
    bitmap->height = le_in(header, 4 + side_size, side_size);
    const uint32_t planes = le_in(header, 4 + 2 * side_size, 2);
    bitmap->bits = le_in(header, 6 + 2 * side_size, 2);
    bitmap->compression = le_in(header, 16, 4);
    bitmap->colours_used = le_in(header, 32, 4);
    if (bitmap->width > INT32_MAX || planes != 1 || !depth_fits(bitmap))
        return false;

    bitmap->top_down = bitmap->height > INT32_MAX;
    if (bitmap->top_down)
        bitmap->height = UINT32_MAX - bitmap->height + 1;
    if (bitmap->top_down && has_tokens(bitmap)) {
        refuse_file(run);
        return run->salvage;
    }
    return true;
}

static bool is_one_run_of_bits(uint32_t mask)
{
    while (mask != 0 && mask % 2 == 0)
        mask /= 2;
    while (mask % 2 == 1)
        mask /= 2;
    return mask == 0;
}

static bool read_masks(struct bitmap *bitmap)
{
    static const uint32_t five_bits[4] = {0x7C00, 0x03E0, 0x001F, 0};
    static const uint32_t bytes[4] = {0xFF0000, 0x00FF00, 0x0000FF, 0};
    if (!has_masks(bitmap)) {
        for (unsigned i = 0; i < 4; i++)
            bitmap->masks[i] = bitmap->bits == 16 ? five_bits[i] : bytes[i];
        if (bitmap->bits == 32)
            bitmap->masks[3] = 0xFF000000;
        return true;
    }

    if (bitmap->header_size == 40)
        bitmap->palette_at += bitmap->compression == BIT_FIELDS ? 12 : 16;
    if (bitmap->palette_at > bitmap->dib.size)
        return false;
    uint32_t taken = 0;
    for (unsigned i = 0; i < 4; i++) {
        const uint32_t mask = le_in(slice_part(bitmap->dib, 0, bitmap->palette_at), 40 + 4 * i, 4);
        if (!is_one_run_of_bits(mask) || (uint64_t)mask >> bitmap->bits != 0 || (mask & taken) != 0)
            return false;
        if (bitmap->bits == 24 && mask != bytes[i])
            return false;
        taken |= mask;
        bitmap->masks[i] = mask;
    }
    return true;
}

/* The palette's size as the header states it. */
static uint64_t palette_size(const struct bitmap *bitmap)
{
    if (bitmap->colours_used == 0 && bitmap->bits <= 8)
        return ((uint64_t)1 << bitmap->bits) * bitmap->entry_size;
    return (uint64_t)bitmap->colours_used * bitmap->entry_size;
}

/* Whether the colour masks of a long header stand after it once more. */
static bool repeats_masks(const struct bitmap *bitmap)
{
    if (!has_masks(bitmap) || bitmap->header_size == 40 ||
        !slice_has(bitmap->dib, bitmap->header_size, 12))
        return false;
    for (unsigned i = 0; i < 3; i++)
        if (le_in(bitmap->dib, bitmap->header_size + 4 * i, 4) != bitmap->masks[i])
            return false;
    return true;
}

static bool has_profile(const struct bitmap *bitmap)
{
    return bitmap->header_size == 124 && le_in(bitmap->dib, 116, 4) > 0 &&
           (slice_says(bitmap->dib, 56, "DEBM") || slice_says(bitmap->dib, 56, "KNIL"));
}

/* Finds the palette and the pixel data, which a colour profile may end. */
static bool find_parts(struct bitmap *bitmap, uint64_t data_at)
{
    if (data_at > bitmap->dib.size)
        return false;
    uint64_t size = palette_size(bitmap);
    if (size > data_at - bitmap->palette_at)
        size = (data_at - bitmap->palette_at) / bitmap->entry_size * bitmap->entry_size;
    bitmap->palette = slice_part(bitmap->dib, bitmap->palette_at, size);
    bitmap->data = slice_from(bitmap->dib, data_at);
    if (!has_profile(bitmap))
        return true;

    const uint64_t profile_at = le_in(bitmap->dib, 112, 4);
    const uint64_t profile_size = le_in(bitmap->dib, 116, 4);
    if (!slice_has(bitmap->dib, profile_at, profile_size) || profile_at < bitmap->palette_at + size)
        return false;
    /* It must not lie over the first token. Rows get those two bytes too, as the library does. */
    if (profile_at < data_at + 2)
        return profile_at + profile_size <= data_at;
    bitmap->data.size = profile_at - data_at;
    return true;
}

/* Where the pixel data starts if nothing lies between the parts. */
static uint64_t find_packed_data(struct bitmap *bitmap)
{
    if (repeats_masks(bitmap)) {
        const uint64_t data_at = bitmap->palette_at + 12 + palette_size(bitmap);
        const uint64_t end = has_profile(bitmap) ? le_in(bitmap->dib, 112, 4) : UINT64_MAX;
        const struct slice room = slice_part(bitmap->dib, 0, end);
        bitmap->data = slice_from(room, data_at);
        if (data_at <= room.size && count_whole_rows(bitmap) == bitmap->height)
            bitmap->palette_at += 12;
    }
    return bitmap->palette_at + palette_size(bitmap);
}

static bool decode_bitmap(struct reference *run, struct bitmap *bitmap, uint64_t data_at)
{
    if (!find_parts(bitmap, data_at))
        return false;
    if (!has_tokens(bitmap) && count_whole_rows(bitmap) < bitmap->height) {
        /* Without one whole row there is no image, as the library does. */
        refuse_file(run);
        if (!run->salvage || count_whole_rows(bitmap) == 0)
            return false;
    }
    struct reference_pixel *pixels = add_reference_image(run, bitmap->width, bitmap->height);
    if (pixels != NULL && has_tokens(bitmap))
        decode_tokens(run, bitmap, pixels);
    else if (pixels != NULL)
        decode_rows(bitmap, pixels);
    return true;
}

static bool read_bmp(struct reference *run, struct slice file)
{
    enum {
        FILE_HEADER = 14
    };
    struct bitmap bitmap = {.dib = slice_from(file, FILE_HEADER)};
    if (!slice_says(file, 0, "BM") || !read_header(run, &bitmap) || !read_masks(&bitmap))
        return false;

    const uint64_t offset = le_in(file, 10, 4);
    const uint64_t least = bitmap.palette_at + (bitmap.bits <= 8 ? bitmap.entry_size : 0);
    struct bitmap packed = bitmap;
    const uint64_t packed_data_at = find_packed_data(&packed);
    const bool leaves_out_masks =
        packed.palette_at > bitmap.palette_at && offset < FILE_HEADER + packed_data_at;
    if (offset >= FILE_HEADER + least && !leaves_out_masks) {
        /* Masks count as repeated only if the whole palette fits too, as the library does. */
        if (repeats_masks(&bitmap) && offset >= FILE_HEADER + least + 12 + palette_size(&bitmap))
            bitmap.palette_at += 12;
        return decode_bitmap(run, &bitmap, offset - FILE_HEADER);
    }

    /* An offset of 0 can be salvaged, and so can one that leaves out the palette or the masks. */
    refuse_file(run);
    return run->salvage && (offset == 0 || offset >= FILE_HEADER + bitmap.header_size) &&
           decode_bitmap(run, &packed, packed_data_at);
}

static bool read_dib(struct reference *run, struct slice file)
{
    struct bitmap bitmap = {.dib = file};
    return read_header(run, &bitmap) && read_masks(&bitmap) && bitmap.colours_used <= 256 &&
           decode_bitmap(run, &bitmap, find_packed_data(&bitmap));
}

void bmp_reference(struct reference *run, struct slice file)
{
    if (!read_bmp(run, file))
        refuse_file(run);
}

void dib_reference(struct reference *run, struct slice file)
{
    if (!read_dib(run, file))
        refuse_file(run);
}
