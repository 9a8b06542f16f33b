#include "formats/tbmp/paint.h"

#include "core/checked.h"
#include "core/reader.h"

enum {
    BLOCK_PIXELS = 16
};

void rlg_tbmp_start_painting(struct tbmp_painter *painter, const struct surface *out,
                             size_t row_bytes, const struct palette *palette)
{
    painter->out = *out;
    painter->row_bytes = row_bytes;
    painter->is_24_bit = palette == NULL;
    painter->x = 0;
    painter->y = 0;
    painter->row = surface_row_writer(out, 0);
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

/* Paints bytes that all belong to the current row. */
static void paint_in_row(struct tbmp_painter *painter, const uint8_t *bytes, size_t count)
{
    if (painter->is_24_bit) {
        const struct row_part pixels = row_take(&painter->row, count / 3, RGBA_SIZE);
        paint_24_bit(pixels.bytes, bytes, pixels.count, painter->out.layout);
    } else if (painter->out.layout == RLG_INDEX8) {
        row_copy(&painter->row, bytes, count);
    } else {
        const struct row_part pixels = row_take(&painter->row, count, RGBA_SIZE);
        if (pixels.count > 0)
            paint_indices(pixels.bytes, bytes, pixels.count, &painter->colours);
    }
}

void rlg_tbmp_paint(struct tbmp_painter *painter, const uint8_t *bytes, size_t count)
{
    while (count > 0) {
        const size_t in_row = min_size(count, painter->row_bytes - painter->x);
        paint_in_row(painter, bytes, in_row);
        bytes += in_row;
        count -= in_row;
        painter->x += in_row;
        if (painter->x == painter->row_bytes) {
            painter->x = 0;
            painter->y++;
            painter->row = surface_row_writer(&painter->out, painter->y);
        }
    }
}

void rlg_tbmp_end_painting(struct tbmp_painter *painter)
{
    if (painter->y == painter->out.height)
        return;
    row_fill(&painter->row, 0, SIZE_MAX);
    rlg_clear_rows(&painter->out, painter->y + 1, painter->out.height);
}
