#include "formats/rle_dib/grid.h"

/* The band of a tile that has so many others before it on the axis. */
//@ assigns \nothing; ensures \result < BANDS;
static uint32_t band_of(bool has_start_border, uint64_t place)
{
    return (uint32_t)min_u64(saturating_add(has_start_border ? BAND_START : BAND_MIDDLE, place),
                             BAND_END);
}

//@ assigns \nothing; ensures \result < BANDS;
static uint32_t column_of(const struct grid *grid, uint32_t tile)
{
    return band_of(grid->tile_type & BORDER_LEFT, tile % tile_columns(grid->tile_type));
}

//@ assigns \nothing; ensures \result < BANDS;
static uint32_t row_of(const struct grid *grid, uint32_t tile)
{
    return band_of(grid->tile_type & BORDER_TOP, tile / tile_columns(grid->tile_type));
}

/* §6.3: the first and the last tile give the borders. The largest tile gives the middle. */
//@ requires band < BANDS; assigns *axis;
static void add_to_axis(struct axis *axis, uint32_t band, uint32_t size, bool is_first_tile)
{
    if (band == BAND_START && !is_first_tile)
        return;
    if (band == BAND_MIDDLE && size < axis->size[band])
        return;
    axis->size[band] = size;
}

void rlg_grid_add_tile(struct grid *grid, uint32_t tile, uint32_t width, uint32_t height)
{
    add_to_axis(&grid->across, column_of(grid, tile), width, tile == 0);
    add_to_axis(&grid->down, row_of(grid, tile), height, tile == 0);
}

struct surface rlg_grid_cell(const struct grid *grid, const struct surface *whole, uint32_t tile)
{
    return rlg_cell(whole, &grid->across, column_of(grid, tile), &grid->down, row_of(grid, tile));
}
