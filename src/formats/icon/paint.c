#include "formats/icon/paint.h"

#include "formats/microsoft/rows.h"
#include "pixels/row_writer.h"

//@ requires IS_SURFACE(out) && readable(mask_row, (out->width + 7) / 8); assigns OUTPUT;
static void paint_mask_row(const uint8_t *mask_row, const struct surface *out, size_t y)
{
    struct row_writer row = surface_row_writer(out, y);
    const struct row_part pixels = row_take(&row, out->width, RGBA_SIZE);
    //@ loop assigns x, OUTPUT; loop variant pixels.count - x;
    for (size_t x = 0; x < pixels.count; x++) {
        if (is_masked(mask_row, x))
            pixels.bytes[RGBA_SIZE * x + RGBA_ALPHA] = 0;
    }
}

void rlg_icon_paint_mask(struct walk *walk, struct reader mask, const struct surface *out)
{
    const struct dib_header header = icon_mask_header(out->width, out->height);
    const uint8_t *mask_row;
    /*@ loop invariant is_reader(mask) && y <= out->height;
        loop assigns y, mask.at, mask_row, WALKING(walk), OUTPUT;
        loop variant y; */
    for (size_t y = out->height; y > 0; y--) {
        if (!make_progress(walk, out->width))
            rlg_clear_rows(out, y - 1, y);
        else if (read_row(&header, &mask, &mask_row))
            paint_mask_row(mask_row, out, y - 1);
    }
}
