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

/*@ requires count <= SIZE_MAX / 4 && \valid(pixels + (0 .. 4 * count - 1));
    requires readable(bgr, 3 * count);
    assigns pixels[0 .. 4 * count - 1]; */
static void paint_24_bit(uint8_t *pixels, const uint8_t *bgr, size_t count, rlg_layout layout)
{
    //@ loop assigns x, pixels[0 .. 4 * count - 1]; loop variant count - x;
    for (size_t x = 0; x < count; x++) {
        const uint32_t word = opaque_word(layout, bgr[3 * x + 2], bgr[3 * x + 1], bgr[3 * x]);
        store_word(pixels + 4 * x, word);
    }
}

/* Much of a picture is often one colour, which is stored faster than it is looked up. */
/*@ requires \valid(pixels + (0 .. 4 * BLOCK_PIXELS - 1)) && readable(indices, BLOCK_PIXELS);
    assigns pixels[0 .. 4 * BLOCK_PIXELS - 1]; */
static ALWAYS_INLINE void paint_block(uint8_t *pixels, const uint8_t *indices,
                                      const struct colours *colours)
{
    const uint64_t same = indices[0] * UINT64_C(0x0101010101010101);
    if (((le64(indices) ^ same) | (le64(indices + 8) ^ same)) == 0) {
        const uint32_t colour = colours->word[indices[0]];
        //@ loop assigns i, pixels[0 .. 4 * BLOCK_PIXELS - 1]; loop variant BLOCK_PIXELS - i;
        for (size_t i = 0; i < BLOCK_PIXELS; i++)
            store_word(pixels + 4 * i, colour);
    } else {
        //@ loop assigns i, pixels[0 .. 4 * BLOCK_PIXELS - 1]; loop variant BLOCK_PIXELS - i;
        for (size_t i = 0; i < BLOCK_PIXELS; i++)
            store_word(pixels + 4 * i, colours->word[indices[i]]);
    }
}

/*@ requires count <= SIZE_MAX / 4 && \valid(pixels + (0 .. 4 * count - 1));
    requires readable(indices, count) && \valid_read(colours);
    assigns pixels[0 .. 4 * count - 1]; */
static void paint_indices(uint8_t *pixels, const uint8_t *indices, size_t count,
                          const struct colours *colours)
{
    size_t x = 0;
    /*@ loop invariant x <= count;
        loop assigns x, pixels[0 .. 4 * count - 1]; loop variant count - x; */
    for (; count - x >= BLOCK_PIXELS; x += BLOCK_PIXELS)
        paint_block(pixels + 4 * x, indices + x, colours);
    rlg_expand_indices(pixels + 4 * x, indices + x, count - x, colours);
}

/* Paints bytes that all belong to the current row. */
/*@ requires is_output_row(painter->row) && readable(bytes, count);
    assigns painter->row.at, OUTPUT;
    ensures is_output_row(painter->row); */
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
    /*@ loop invariant done <= count && is_tbmp_painter(*painter);
        loop assigns done, TBMP_PAINTING(painter); loop variant count - done; */
    for (size_t done = 0; done < count;) {
        const size_t in_row = min_size(count - done, painter->row_bytes - painter->x);
        paint_in_row(painter, bytes + done, in_row);
        done += in_row;
        painter->x += in_row;
        if (painter->x == painter->row_bytes) {
            painter->x = 0;
            painter->y = min_size(painter->y, SIZE_MAX - 1) + 1;
            painter->row = surface_row_writer(&painter->out, painter->y);
        }
    }
}

void rlg_tbmp_end_painting(struct tbmp_painter *painter)
{
    if (painter->y >= painter->out.height)
        return;
    row_fill(&painter->row, 0, SIZE_MAX);
    rlg_clear_rows(&painter->out, painter->y + 1, painter->out.height);
}
