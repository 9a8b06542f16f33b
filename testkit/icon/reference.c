/* The reference decoder for icons and cursors. */
#include "reference.h"

struct bitmap {
    uint32_t width, height, bits;
    uint64_t colours;
    uint64_t row_size, mask_row_size;
    struct slice palette, rows, mask;
};

/* Whether the pixels of a stored row are there. Its padding need not be. */
static bool has_row(struct slice rows, uint64_t row, uint64_t row_size, uint64_t bits_in_row)
{
    return slice_has(rows, row * row_size, (bits_in_row + 7) / 8);
}

static uint8_t from_5_bits(uint32_t value)
{
    return (uint8_t)((510 * (value % 32) + 31) / 62);
}

static struct reference_pixel colour_at(const struct bitmap *bitmap, uint64_t row, uint64_t x)
{
    const uint64_t bit = x * bitmap->bits;
    const uint64_t at = row * bitmap->row_size + bit / 8;
    if (bitmap->bits >= 24)
        return bgr_in(bitmap->rows, at);
    if (bitmap->bits == 16) {
        const uint32_t value = le_in(bitmap->rows, at, 2);
        return (struct reference_pixel){from_5_bits(value >> 10), from_5_bits(value >> 5),
                                        from_5_bits(value), 255};
    }
    const uint64_t byte = byte_in(bitmap->rows, at);
    const uint64_t index = (byte >> (8 - bitmap->bits - bit % 8)) % (1U << bitmap->bits);
    return bgr_in(bitmap->palette, 4 * index); /* black, if the palette is too short */
}

static void paint(struct reference *run, const struct bitmap *bitmap)
{
    const uint64_t width = bitmap->width;
    struct reference_pixel *pixels = add_reference_image(run, bitmap->width, bitmap->height);
    if (pixels == NULL)
        return;
    uint64_t rows = 0;
    while (rows < bitmap->height &&
           has_row(bitmap->rows, rows, bitmap->row_size, width * bitmap->bits))
        rows++;
    bool has_alpha = false;
    for (uint64_t i = 0; bitmap->bits == 32 && i < rows * width; i++)
        has_alpha |= byte_in(bitmap->rows, 4 * i + 3) != 0;

    if (!has_alpha && bitmap->mask.size < bitmap->mask_row_size * bitmap->height)
        refuse_file(run);

    for (uint64_t row = 0; row < rows; row++) {
        const bool has_mask = has_row(bitmap->mask, row, bitmap->mask_row_size, width);
        for (uint64_t x = 0; x < width; x++) {
            struct reference_pixel pixel = colour_at(bitmap, row, x);
            const unsigned mask = byte_in(bitmap->mask, row * bitmap->mask_row_size + x / 8);
            if (has_alpha)
                pixel.alpha = byte_in(bitmap->rows, 4 * (row * width + x) + 3);
            else if (has_mask && (mask >> (7 - x % 8)) % 2 == 1)
                pixel.alpha = 0;
            pixels[(bitmap->height - 1 - row) * width + x] = pixel;
        }
    }
}

static bool has_sound_header(struct slice bytes)
{
    const uint32_t height = le_in(bytes, 8, 4);
    const uint32_t bits = le_in(bytes, 14, 2);
    return bytes.size >= 40 && le_in(bytes, 0, 4) == 40 && le_in(bytes, 4, 4) <= INT32_MAX &&
           height <= INT32_MAX && height % 2 == 0 && le_in(bytes, 12, 2) == 1 &&
           (bits == 1 || bits == 4 || bits == 8 || bits == 16 || bits == 24 || bits == 32) &&
           le_in(bytes, 16, 4) == 0;
}

static void decode_entry(struct reference *run, struct slice bytes)
{
    if (!has_sound_header(bytes)) {
        refuse_file(run);
        return;
    }
    struct bitmap bitmap = {.width = le_in(bytes, 4, 4),
                            .height = le_in(bytes, 8, 4) / 2,
                            .bits = le_in(bytes, 14, 2),
                            .colours = le_in(bytes, 32, 4)};
    if (bitmap.colours == 0 && bitmap.bits <= 8)
        bitmap.colours = 1U << bitmap.bits;
    const uint64_t bits_in_row = (uint64_t)bitmap.width * bitmap.bits;
    bitmap.row_size = (bits_in_row + 31) / 32 * 4;
    bitmap.mask_row_size = ((uint64_t)bitmap.width + 31) / 32 * 4;

    /* No sum can wrap: a row has under 2^33 bytes, and there are under 2^30 rows. */
    const uint64_t rows_at = 40 + 4 * bitmap.colours;
    const uint64_t mask_at = rows_at + bitmap.row_size * bitmap.height;
    bitmap.palette = slice_part(bytes, 40, 4 * bitmap.colours);
    bitmap.rows = slice_part(bytes, rows_at, mask_at - rows_at);
    bitmap.mask = slice_from(bytes, mask_at);
    const bool needs_mask = bitmap.bits != 32; /* At 32 bits the pixels decide. */
    if (bytes.size < mask_at + (needs_mask ? bitmap.mask_row_size * bitmap.height : 0)) {
        refuse_file(run);
        if (!run->salvage || bitmap.rows.size == 0 || !has_row(bitmap.rows, 0, 0, bits_in_row))
            return;
    }
    paint(run, &bitmap);
}

void icon_reference(struct reference *run, struct slice file)
{
    const uint64_t directory_end = 6 + 16 * (uint64_t)le_in(file, 4, 2);
    if (file.size < directory_end) {
        refuse_file(run);
        return;
    }
    for (uint64_t entry = 6; entry < directory_end && spend_steps(run, 1); entry += 16) {
        const uint32_t size = le_in(file, entry + 8, 4);
        const uint32_t offset = le_in(file, entry + 12, 4);
        const bool is_whole = slice_has(file, offset, size);
        if (offset < directory_end || !is_whole)
            refuse_file(run);
        if (offset >= directory_end && (is_whole || run->salvage))
            decode_entry(run, slice_part(file, offset, size));
    }
}
