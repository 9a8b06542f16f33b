#include "pixels/stretch.h"

#include "core/checked.h"

/*@ requires is_surface(whole) && whole.layout != RLG_INDEX8;
    requires 0 < width <= whole.width - left && 0 < height <= whole.height - top;
    assigns \nothing;
    ensures is_surface(\result) && \result.layout == whole.layout; */
static struct surface rectangle_of(struct surface whole, uint32_t left, uint32_t top,
                                   uint32_t width, uint32_t height)
{
    /*@ assert \let below = whole.height - top - height;
            whole.stride < 0 ? top * whole.stride <= 0 && below * whole.stride <= 0
                             : top * whole.stride >= 0 && below * whole.stride >= 0; */
    //@ assert whole.stride < 0 ? height * whole.stride <= whole.stride : height * whole.stride >= whole.stride;
    const ptrdiff_t corner = (ptrdiff_t)top * whole.stride + 4 * (ptrdiff_t)left;
    return (struct surface){whole.top + corner, whole.stride, width, height, whole.layout};
}

struct surface rlg_cell(const struct surface *whole, const struct axis *across, uint32_t column,
                        const struct axis *down, uint32_t row)
{
    /* The axes have the surface's size. Even if they did not, the cell would lie inside it. */
    const uint32_t left = (uint32_t)min_u64(band_offset(across, column), whole->width);
    const uint32_t top = (uint32_t)min_u64(band_offset(down, row), whole->height);
    const uint32_t width = (uint32_t)min_u64(across->size[column], whole->width - left);
    const uint32_t height = (uint32_t)min_u64(down->size[row], whole->height - top);
    if (width == 0 || height == 0)
        return (struct surface){.stride = whole->stride, .layout = whole->layout};
    return rectangle_of(*whole, left, top, width, height);
}

/*
 * Steps through the source pixels (2i + 1) * from / (2 * to) for i = 0, 1, and so on. As in
 * Bresenham's algorithm, it carries the remainder, and so needs no division or wide product.
 */
struct sampler {
    uint64_t at;
    uint64_t remainder;
    uint32_t step;
    uint64_t remainder_step;
    uint64_t divisor;
    uint32_t from;
    uint32_t to;
};

/*@ // Where the sampler is, and how far it moves, in fractions of a source pixel.
    logic integer position(struct sampler s) = s.at * s.divisor + s.remainder;
    logic integer pace(struct sampler s) = s.step * s.divisor + s.remainder_step;

    // The sampler is at pixel `i` of `to`, and the source has `from` pixels.
    predicate samples(struct sampler s, integer i, integer from, integer to) =
        0 < from <= UINT32_MAX && 0 < to <= UINT32_MAX && s.divisor == 2 * to &&
        s.remainder < s.divisor && position(s) == (2 * i + 1) * from &&
        s.remainder_step < s.divisor && pace(s) == 2 * from && s.from == from && s.to == to; */

//@ requires from > 0 && to > 0; assigns \nothing; ensures samples(\result, 0, from, to);
static struct sampler start_sampling(uint32_t from, uint32_t to)
{
    const uint64_t divisor = UINT64_C(2) * to;
    return (struct sampler){.at = from / divisor,
                            .remainder = from % divisor,
                            .step = from / to,
                            .remainder_step = UINT64_C(2) * (from % to),
                            .divisor = divisor,
                            .from = from,
                            .to = to};
}

/*@ requires sampler.at <= UINT32_MAX && sampler.divisor <= 2 * UINT32_MAX;
    requires sampler.remainder < sampler.divisor && sampler.remainder_step < sampler.divisor;
    assigns \nothing;
    ensures position(\result) == position(sampler) + pace(sampler);
    ensures \result.from == sampler.from && \result.to == sampler.to;
    ensures pace(\result) == pace(sampler) && \result.divisor == sampler.divisor;
    ensures \result.remainder < sampler.divisor && \result.remainder_step < sampler.divisor; */
static struct sampler next_sample(struct sampler sampler)
{
    sampler.at += sampler.step;
    sampler.remainder += sampler.remainder_step;
    if (sampler.remainder >= sampler.divisor) {
        sampler.remainder -= sampler.divisor;
        sampler.at++;
    }
    return sampler;
}

//@ requires samples(s, i, s.from, s.to) && i < s.to; assigns \nothing; ensures \result < s.from;
static size_t source_of(struct sampler s, uint32_t i)
{
    (void)i; /* Only the proof needs it. */
    //@ assert (i + 1) * s.from <= s.to * s.from;
    //@ assert s.at * s.to < s.from * s.to;
    return (size_t)s.at;
}

//@ requires \valid(under + (0 .. 3)) && \valid_read(over + (0 .. 3)); assigns under[0 .. 3];
static void over_premultiplied(uint8_t *under, const uint8_t *over)
{
    const unsigned transparency = 255U - over[3];
    /* Stored colour may exceed its alpha, hence the clamp. */
    //@ loop assigns c, under[0 .. 3]; loop variant 4 - c;
    for (size_t c = 0; c < 4; c++)
        under[c] = (uint8_t)min_size(255, over[c] + (under[c] * transparency + 127) / 255);
}

//@ requires \valid(under + (0 .. 3)) && \valid_read(over + (0 .. 3)); assigns under[0 .. 3];
static void over_straight(uint8_t *under, const uint8_t *over)
{
    if (over[3] == 0)
        return;
    const uint32_t over_weight = over[3] * 255U;
    const uint32_t under_weight = under[3] * (255U - over[3]);
    const uint32_t weight = over_weight + under_weight;
    //@ loop assigns c, under[0 .. 2]; loop variant 3 - c;
    for (size_t c = 0; c < 3; c++)
        under[c] =
            (uint8_t)((over[c] * over_weight + under[c] * under_weight + weight / 2) / weight);
    under[3] = (uint8_t)((weight + 127) / 255);
}

/*@ requires \valid(row + (0 .. 4 * width - 1));
    requires \valid_read(from + (0 .. 4 * across.from - 1));
    requires samples(across, 0, across.from, width) && 4 * across.from <= PTRDIFF_MAX;
    assigns row[0 .. 4 * width - 1]; */
static void stretch_row(uint8_t *row, uint32_t width, const uint8_t *from, struct sampler across,
                        enum blending blending)
{
    uint8_t *to = row;
    /*@ loop invariant x <= width && to == row + 4 * x;
        loop invariant samples(across, x, across.from, width);
        loop invariant across.from == \at(across.from, Pre);
        loop assigns x, to, across, row[0 .. 4 * width - 1]; loop variant width - x; */
    for (uint32_t x = 0; x < width; x++, to += 4, across = next_sample(across)) {
        const size_t source = source_of(across, x);
        const uint8_t *pixel = from + 4 * source;
        if (blending == BLEND_REPLACE)
            copy_bytes(to, pixel, 4);
        else if (blending == BLEND_OVER_PREMULTIPLIED)
            over_premultiplied(to, pixel);
        else
            over_straight(to, pixel);
    }
}

/* Returns how many rows are done, which is all of them unless the caller cancels. */
/*@ requires IS_COLOUR_SURFACE(cell) && IS_COLOUR_SURFACE(tile);
    requires cell->width > 0 && cell->height > 0 && tile->width > 0 && tile->height > 0;
    assigns OUTPUT, FINDINGS(walk), walk->halted; */
static uint32_t stretch_rows(struct walk *walk, const struct surface *cell,
                             const struct surface *tile, enum blending blending)
{
    const struct sampler across = start_sampling(tile->width, cell->width);
    struct sampler down = start_sampling(tile->height, cell->height);
    size_t last = SIZE_MAX;
    uint32_t y = 0;
    /*@ loop invariant samples(down, y, tile->height, cell->height);
        loop invariant y == 0 ==> last == SIZE_MAX;
        loop assigns y, down, last, OUTPUT, FINDINGS(walk), walk->halted;
        loop variant cell->height - y; */
    for (; y < cell->height && make_progress(walk, cell->width); y++, down = next_sample(down)) {
        const size_t source = source_of(down, y);
        uint8_t *row = surface_row(cell, y);
        if (blending == BLEND_REPLACE && source == last)
            copy_bytes(row, surface_row(cell, y - 1), (size_t)4 * cell->width);
        else
            stretch_row(row, cell->width, surface_row(tile, source), across, blending);
        last = source;
    }
    return y;
}

void rlg_stretch(struct walk *walk, const struct surface *cell, const struct surface *tile,
                 enum blending blending)
{
    if (min_u64(cell->width, cell->height) == 0)
        return;
    const bool is_empty = tile->width == 0 || tile->height == 0;
    uint32_t y = is_empty ? 0 : stretch_rows(walk, cell, tile, blending);
    /* Every pixel must be written, so clearing goes on after a cancel. */
    //@ loop assigns y, FINDINGS(walk), walk->halted, OUTPUT; loop variant cell->height - y;
    for (; blending == BLEND_REPLACE && y < cell->height; y++) {
        make_progress(walk, cell->width);
        rlg_clear_rows(cell, y, y + 1);
    }
}
