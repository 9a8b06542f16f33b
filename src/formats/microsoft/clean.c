/*
 * Writes a bitmap again, at its depth, and run-length coded if it was. The headers and the palette
 * depend on the pixels, so their room is left open and filled in at the end.
 */
#include "formats/microsoft/clean.h"

#include "formats/microsoft/bitmap.h"
#include "formats/microsoft/uncompressed.h"
#include "formats/microsoft/write_header.h"
#include "formats/microsoft/write_tokens.h"
#include "pixels/packed_indices.h"
#include "pixels/usage.h"

enum {
    PIXEL_SIZE = 4, /* blue, green, red and alpha */
    ALPHA = 3,
};

/* Tokens are decoded to a picture. Rows are copied from the input, and only indices are unpacked.
 */
static uint64_t scratch_size(const struct walk *walk, const void *state)
{
    const struct dib_header *header = &((const struct bitmap *)state)->layout.header;
    if (!is_uncompressed(header))
        return size_as_rgba(walk, state);
    return header->bits <= 8 && header->height > 0 ? header->width : 0;
}

/* Writes each stretch of painted pixels, after packing its values at the start of the row. */
static void write_token_row(struct token_writer *tokens, size_t y, uint8_t *row, size_t width,
                            struct usage *usage)
{
    for (size_t x = 0; x < width; x++) {
        const size_t start = x;
        for (; x < width && row[PIXEL_SIZE * x + ALPHA] != 0; x++) {
            if (tokens->bits == 24)
                memmove(row + 3 * (x - start), row + PIXEL_SIZE * x, 3);
            else
                row[x - start] = row[PIXEL_SIZE * x];
        }
        if (x > start) {
            mark_used(usage, row, x - start);
            rlg_write_pixels(tokens, start, y, row, x - start);
        }
    }
}

/* Decoded with the identity for a palette, a pixel shows its index, and is clear if skipped. */
static void write_tokens(struct walk *walk, struct bitmap *bitmap, struct cleaning *cleaning,
                         struct usage *usage)
{
    const struct dib_header *header = &bitmap->layout.header;
    const struct surface pixels =
        scratch_surface(walk, cleaning, RLG_BGRA8, (size_t)PIXEL_SIZE * header->width);
    make_identity(&bitmap->layout.palette);
    rlg_bitmap_image(walk, bitmap, unless_empty(&pixels));

    struct token_writer tokens = {&cleaning->sink, header->bits, 0, 0};
    for (size_t y = 0; y < pixels.height; y++)
        write_token_row(&tokens, y, surface_row(&pixels, pixels.height - 1 - y), pixels.width,
                        usage);
    /* Pillow refuses a bitmap that ends within a row, and ImageMagick one that ends rows early. */
    while (tokens.y < pixels.height)
        rlg_write_end_of_line(&tokens);
    rlg_write_end_of_bitmap(&tokens);
}

/* The bits that follow the last pixel in its byte are cleared. */
static void write_packed(struct sink *sink, const uint8_t *row, uint64_t bits)
{
    const size_t whole = (size_t)(bits / 8);
    write_bytes(sink, row, whole);
    if (bits % 8 != 0)
        write_byte(sink, row[whole] & 0xFF00U >> bits % 8);
}

/* Clears the bits that no mask picks out, and all of a pixel whose alpha rounds to 0 in 8 bits. */
static void write_masked(struct sink *sink, const struct dib_header *header, const uint8_t *row)
{
    const uint32_t *masks = header->masks;
    const uint32_t alpha = masks[MASK_ALPHA];
    const uint32_t shown = masks[MASK_RED] | masks[MASK_GREEN] | masks[MASK_BLUE] | alpha;
    const size_t size = header->bits / 8;
    for (size_t x = 0; x < header->width; x++) {
        const uint32_t pixel = size == 2 ? le16(row + 2 * x) : le32(row + 4 * x);
        const bool is_hidden = UINT64_C(2) * 255 * (pixel & alpha) < alpha;
        write_le(sink, size, is_hidden ? 0 : pixel & shown);
    }
}

/* A row that a salvaged file lacks becomes zeros. */
static void write_row(const struct bitmap_layout *layout, size_t y, struct cleaning *cleaning,
                      struct usage *usage)
{
    const struct dib_header *header = &layout->header;
    struct sink *sink = &cleaning->sink;
    const uint64_t end = sink_length(sink) + padded_row_size(header);
    const uint8_t *row;
    if (!rlg_uncompressed_row(layout, y, &row)) {
        usage->used[0] = true;
    } else if (header->bits == 16 || header->bits == 32) {
        write_masked(sink, header, row);
    } else {
        write_packed(sink, row, (uint64_t)header->width * header->bits);
        if (header->bits <= 8) {
            rlg_unpack_indices(cleaning->scratch, row, header->bits, header->width);
            mark_used(usage, cleaning->scratch, header->width);
        }
    }
    write_zeros(sink, (size_t)(end - sink_length(sink)));
}

static void write_rows(struct walk *walk, struct bitmap *bitmap, struct cleaning *cleaning,
                       struct usage *usage)
{
    const struct dib_header *header = &bitmap->layout.header;
    rlg_bitmap_image(walk, bitmap, NULL);
    for (size_t y = header->width > 0 ? header->height : 0; y > 0; y--)
        write_row(&bitmap->layout, y - 1, cleaning, usage);
}

static struct dib_format format_for(const struct dib_header *header)
{
    bool needs_masks = false;
    for (size_t i = 0; i < MASKS && is_bit_fields(header->compression); i++)
        needs_masks |= header->masks[i] != implied_mask(header->bits, i);
    return (struct dib_format){.width = header->width,
                               .height = header->height,
                               .bits = header->bits,
                               .is_run_length = !is_uncompressed(header),
                               .resolution = {header->resolution[0], header->resolution[1]},
                               .masks = needs_masks ? header->masks : NULL};
}

static void clean_bitmap(struct walk *walk, struct bitmap *bitmap, struct cleaning *cleaning,
                         bool has_file_header)
{
    const struct dib_format format = format_for(&bitmap->layout.header);
    const struct palette palette = bitmap->layout.palette;
    struct sink *sink = &cleaning->sink;
    sink_reserve(sink, has_file_header ? BMP_FILE_HEADER_SIZE : 0);
    rlg_write_dib_header(sink, &format, 0);
    sink_reserve(sink, DIB_ENTRY_SIZE * palette_entries_for(&format));
    const uint64_t pixel_offset = sink_length(sink);

    struct usage usage;
    start_usage(&usage, cleaning->keeps_palette);
    if (format.is_run_length)
        write_tokens(walk, bitmap, cleaning, &usage);
    else
        write_rows(walk, bitmap, cleaning, &usage);

    struct sink headers = sink_from_start(sink);
    if (has_file_header) {
        write_bytes(&headers, "BM", 2);
        write_le(&headers, 4, (uint32_t)sink_length(sink));
        write_zeros(&headers, 4);
        write_le(&headers, 4, (uint32_t)pixel_offset);
    }
    rlg_write_dib_header(&headers, &format, (uint32_t)(sink_length(sink) - pixel_offset));
    for (size_t i = 0; i < palette_entries_for(&format); i++)
        rlg_write_dib_colour(&headers, colour_if_used(&palette, &usage, i));
}

static void clean_bmp(struct walk *walk, void *state, struct cleaning *cleaning)
{
    clean_bitmap(walk, state, cleaning, true);
}

static void clean_dib(struct walk *walk, void *state, struct cleaning *cleaning)
{
    clean_bitmap(walk, state, cleaning, false);
}

const struct cleaner rlg_bmp_cleaner = {scratch_size, NULL, clean_bmp, NULL, UINT32_MAX};
const struct cleaner rlg_dib_cleaner = {scratch_size, NULL, clean_dib, NULL, UINT32_MAX};
