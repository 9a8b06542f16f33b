#include "pixels/stretch.h"

#include <string.h>

#include "core/limits.h"

struct surface rlg_cell(const struct surface *whole, const struct axis *across, uint32_t column,
                        const struct axis *down, uint32_t row)
{
    struct surface cell = {.stride = whole->stride, .layout = whole->layout};
    if (across->size[column] == 0 || down->size[row] == 0)
        return cell;
    cell.top = surface_row(whole, band_offset(down, row)) + (size_t)4 * band_offset(across, column);
    cell.width = across->size[column];
    cell.height = down->size[row];
    return cell;
}

/*
 * Steps through the source pixels (2i + 1) * from / (2 * to) for i = 0, 1, and so on. As in
 * Bresenham's algorithm, it carries the remainder, and so needs no division or wide product.
 */
struct sampler {
    size_t at;
    uint64_t remainder;
    size_t step;
    uint64_t remainder_step;
    uint64_t divisor;
};

static struct sampler start_sampling(uint32_t from, uint32_t to)
{
    const uint64_t divisor = UINT64_C(2) * to;
    return (struct sampler){(size_t)(from / divisor), from % divisor, from / to,
                            UINT64_C(2) * (from % to), divisor};
}

static void next_sample(struct sampler *sampler)
{
    sampler->at += sampler->step;
    sampler->remainder += sampler->remainder_step;
    if (sampler->remainder >= sampler->divisor) {
        sampler->remainder -= sampler->divisor;
        sampler->at++;
    }
}

static void over_premultiplied(uint8_t *under, const uint8_t *over)
{
    const unsigned transparency = 255U - over[3];
    /* Stored colour may exceed its alpha, hence the clamp. */
    for (size_t c = 0; c < 4; c++)
        under[c] = (uint8_t)min_size(255, over[c] + (under[c] * transparency + 127) / 255);
}

static void over_straight(uint8_t *under, const uint8_t *over)
{
    if (over[3] == 0)
        return;
    const uint32_t over_weight = over[3] * 255U;
    const uint32_t under_weight = under[3] * (255U - over[3]);
    const uint32_t weight = over_weight + under_weight;
    for (size_t c = 0; c < 3; c++)
        under[c] =
            (uint8_t)((over[c] * over_weight + under[c] * under_weight + weight / 2) / weight);
    under[3] = (uint8_t)((weight + 127) / 255);
}

static void stretch_row(uint8_t *to, uint32_t width, const uint8_t *from, struct sampler across,
                        enum blending blending)
{
    for (uint32_t x = 0; x < width; x++, to += 4, next_sample(&across)) {
        const uint8_t *pixel = from + 4 * across.at;
        if (blending == BLEND_REPLACE)
            memcpy(to, pixel, 4);
        else if (blending == BLEND_OVER_PREMULTIPLIED)
            over_premultiplied(to, pixel);
        else
            over_straight(to, pixel);
    }
}

/* Returns how many rows are done, which is all of them unless the caller cancels. */
static uint32_t stretch_rows(struct walk *walk, const struct surface *cell,
                             const struct surface *tile, enum blending blending)
{
    const struct sampler across = start_sampling(tile->width, cell->width);
    struct sampler down = start_sampling(tile->height, cell->height);
    size_t last = SIZE_MAX;
    uint32_t y = 0;
    for (; y < cell->height && make_progress(walk, cell->width); y++, next_sample(&down)) {
        uint8_t *row = surface_row(cell, y);
        if (blending == BLEND_REPLACE && down.at == last)
            memcpy(row, surface_row(cell, y - 1), (size_t)4 * cell->width);
        else
            stretch_row(row, cell->width, surface_row(tile, down.at), across, blending);
        last = down.at;
    }
    return y;
}

void rlg_stretch(struct walk *walk, const struct surface *cell, const struct surface *tile,
                 enum blending blending)
{
    if (cell->height == 0)
        return;
    const bool is_empty = tile->width == 0 || tile->height == 0;
    uint32_t y = is_empty ? 0 : stretch_rows(walk, cell, tile, blending);
    /* Every pixel must be written, so clearing goes on after a cancel. */
    for (; blending == BLEND_REPLACE && y < cell->height; y++) {
        make_progress(walk, cell->width);
        rlg_clear_rows(cell, y, y + 1);
    }
}
