#include "formats/tbmp/paint.h"

#include "core/checked.h"
#include "core/reader.h"

enum {
    BLOCK_PIXELS = 16
};

void rlg_tbmp_start_painting(struct tbmp_painter *painter, const struct surface *out,
                             size_t row_bytes, const struct palette *palette)
{
    painter->out = out;
    painter->row_bytes = row_bytes;
    painter->is_24_bit = palette == NULL;
    painter->x = 0;
    painter->y = 0;
    if (palette != NULL)
        rlg_palette_colours(palette, out->layout, &painter->colours);
}

static void paint_24_bit(uint8_t *pixels, const uint8_t *bgr, size_t count, rlg_layout layout)
{
    for (size_t x = 0; x < count; x++) {
        const uint32_t word = opaque_word(layout, bgr[3 * x + 2], bgr[3 * x + 1], bgr[3 * x]);
        memcpy(pixels + 4 * x, &word, 4);
    }
}

/* Much of a picture is often one colour, which is stored faster than it is looked up. */
static void paint_indices(uint8_t *pixels, const uint8_t *indices, size_t count,
                          const struct colours *colours)
{
    size_t x = 0;
    for (; count - x >= BLOCK_PIXELS; x += BLOCK_PIXELS) {
        const uint64_t same = indices[x] * UINT64_C(0x0101010101010101);
        uint64_t others = 0;
        for (size_t i = 0; i < BLOCK_PIXELS; i += 8)
            others |= le64(indices + x + i) ^ same;
        if (others == 0) {
            const uint32_t colour = colours->word[indices[x]];
            for (size_t i = 0; i < BLOCK_PIXELS; i++)
                memcpy(pixels + 4 * (x + i), &colour, 4);
        } else {
            for (size_t i = 0; i < BLOCK_PIXELS; i++)
                memcpy(pixels + 4 * (x + i), &colours->word[indices[x + i]], 4);
        }
    }
    rlg_expand_indices(pixels + 4 * x, indices + x, count - x, colours);
}

static void paint_pixels(const struct tbmp_painter *painter, const uint8_t *bytes, size_t count)
{
    const struct surface *out = painter->out;
    uint8_t *pixels = surface_row(out, painter->y) + painter->x * pixel_size(out->layout);
    if (painter->is_24_bit)
        paint_24_bit(pixels, bytes, count, out->layout);
    else if (out->layout == RLG_INDEX8)
        memcpy(pixels, bytes, count);
    else
        paint_indices(pixels, bytes, count, &painter->colours);
}

void rlg_tbmp_paint(struct tbmp_painter *painter, const uint8_t *bytes, size_t count)
{
    const size_t width = painter->out->width;
    while (count > 0) {
        const size_t in_row = min_size(count, painter->row_bytes - painter->x);
        if (painter->x < width)
            paint_pixels(painter, bytes, min_size(in_row, width - painter->x));
        bytes += in_row;
        count -= in_row;
        painter->x += in_row;
        if (painter->x == painter->row_bytes) {
            painter->x = 0;
            painter->y++;
        }
    }
}

void rlg_tbmp_end_painting(const struct tbmp_painter *painter)
{
    const struct surface *out = painter->out;
    if (painter->y == out->height)
        return;
    const size_t size = pixel_size(out->layout);
    const size_t x = min_size(painter->x, out->width);
    memset(surface_row(out, painter->y) + x * size, 0, (out->width - x) * size);
    rlg_clear_rows(out, painter->y + 1, out->height);
}
