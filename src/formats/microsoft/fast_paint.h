/*
 * Paints a run in whole steps, which is faster than stopping at its last pixel. Each function may
 * write up to OVERSHOOT pixels past the run, and read as many bytes past its values.
 */
#ifndef RLG_FORMATS_MICROSOFT_FAST_PAINT_H
#define RLG_FORMATS_MICROSOFT_FAST_PAINT_H

#include "formats/microsoft/rle.h"
#include "formats/microsoft/runs.h"

/* Rows are painted upwards, which CPUs do not predict, so long runs prefetch the next row. */
#if defined(__GNUC__)
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) ((void)(address))
#endif

/* The pixels of a run that counts as short. A longer one takes steps of twice as many. */
static ALWAYS_INLINE size_t short_run_length(enum paint paint)
{
    return paint == PAINT_COLOURS ? 8 : 16;
}

static ALWAYS_INLINE void fill_step(enum paint paint, struct fill_block block, uint8_t *pixels,
                                    size_t count)
{
    for (size_t at = 0; at < painted_size(paint, count); at += sizeof block)
        memcpy(pixels + at, &block, sizeof block);
}

static ALWAYS_INLINE void unpack_nibbles(uint8_t *pixels, const uint8_t *values, size_t count)
{
    /* With copies that cannot overlap, compilers turn the loop into a few vector instructions. */
    uint8_t packed[OVERSHOOT / 2];
    uint8_t indices[OVERSHOOT];
    memcpy(packed, values, sizeof packed);
    for (size_t i = 0; i < sizeof packed; i++) {
        indices[2 * i] = packed[i] / 16;
        indices[2 * i + 1] = packed[i] % 16;
    }
    memcpy(pixels, indices, count);
}

/* `count` is a constant, OVERSHOOT at most. */
static ALWAYS_INLINE void copy_step(unsigned bits, enum paint paint, const struct colour_map *map,
                                    uint8_t *pixels, const uint8_t *values, size_t count)
{
    if (paint == PAINT_COLOURS)
        copy_colours(bits, map, pixels, values, count);
    else if (bits == 4)
        unpack_nibbles(pixels, values, count);
    else
        memcpy(pixels, values, count);
}

/* `next_row_step` leads from a pixel to the one above it, or is 0. */
static ALWAYS_INLINE void fill_long(unsigned bits, enum paint paint, struct fill_block block,
                                    uint8_t *pixels, size_t count, ptrdiff_t next_row_step)
{
    const size_t step = 2 * short_run_length(paint);
    /* Aligned stores are faster. The second one steps back to a boundary, by whole periods. */
    const size_t period = painted_size(paint, values_in_run(bits));
    const size_t back = (uintptr_t)pixels % sizeof block / period * period;
    memcpy(pixels, &block, sizeof block);
    for (size_t at = sizeof block - back; at < painted_size(paint, count);
         at += painted_size(paint, step)) {
        PREFETCH(pixels + at + next_row_step);
        fill_step(paint, block, pixels + at, step);
    }
}

/* The input has `ahead` more bytes after the values. */
static ALWAYS_INLINE void copy_long(unsigned bits, enum paint paint, const struct colour_map *map,
                                    uint8_t *pixels, const uint8_t *values, size_t count,
                                    ptrdiff_t next_row_step, size_t ahead)
{
    const size_t step = 2 * short_run_length(paint);
    for (size_t i = 0; i < count; i += step) {
        PREFETCH(pixels + painted_size(paint, i) + next_row_step);
        PREFETCH(values + packed_size(bits, i) + ahead);
        copy_step(bits, paint, map, pixels + painted_size(paint, i), values + packed_size(bits, i),
                  step);
    }
}

#endif
