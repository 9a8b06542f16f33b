/* §6: where a picture's tiles lie, for drawing them and for cutting them. */
#ifndef RLG_FORMATS_RLE_DIB_GRID_H
#define RLG_FORMATS_RLE_DIB_GRID_H

#include "formats/rle_dib/layout.h"
#include "pixels/stretch.h"

struct grid {
    uint32_t tile_type;
    struct axis across;
    struct axis down;
};

/* Adding each tile in order to a grid of size 0 gives the grid its natural size. */
//@ requires \valid(grid); assigns grid->across, grid->down;
void rlg_grid_add_tile(struct grid *grid, uint32_t tile, uint32_t width, uint32_t height);

/* The tile's part of `whole`, which has the grid's size. */
/*@ requires APART(grid, whole) && IS_COLOUR_SURFACE(whole);
    assigns \nothing;
    ensures is_surface(\result) && \result.layout != RLG_INDEX8; */
struct surface rlg_grid_cell(const struct grid *grid, const struct surface *whole, uint32_t tile);

#endif
