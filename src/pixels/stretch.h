/* Stretching a tile over a cell. All surfaces here have four bytes a pixel, with alpha last. */
#ifndef RLG_PIXELS_STRETCH_H
#define RLG_PIXELS_STRETCH_H

#include "core/limits.h"
#include "pixels/nine_patch.h"
#include "pixels/surface.h"

enum blending {
    BLEND_REPLACE,
    BLEND_OVER_PREMULTIPLIED,
    BLEND_OVER_STRAIGHT,
};

/* The part of a surface where two bands cross. If that has no pixels, it has no rows either. */
/*@ requires \valid(whole) && IS_COLOUR_SURFACE(whole) && APART(across, down);
    requires \separated(whole, across, down) && column < BANDS && row < BANDS;
    assigns \nothing;
    ensures is_surface(\result) && \result.layout != RLG_INDEX8; */
struct surface rlg_cell(const struct surface *whole, const struct axis *across, uint32_t column,
                        const struct axis *down, uint32_t row);

/*
 * Each pixel of the cell takes the tile's pixel under its centre. An empty tile is transparent, and
 * so are the rows that are left when the caller cancels.
 */
/*@ requires APART(cell, tile) && \valid(walk) && \separated(walk, cell, tile);
    requires IS_COLOUR_SURFACE(cell) && IS_COLOUR_SURFACE(tile);
    assigns FINDINGS(walk), walk->halted, OUTPUT; */
void rlg_stretch(struct walk *walk, const struct surface *cell, const struct surface *tile,
                 enum blending blending);

#endif
