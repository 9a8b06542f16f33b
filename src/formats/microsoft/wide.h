/*
 * Paints a run in whole steps, which is faster than stopping at its last pixel. Each function may
 * write up to OVERSHOOT pixels past the run, and read as many bytes past its values.
 */
#ifndef RLG_FORMATS_MICROSOFT_WIDE_H
#define RLG_FORMATS_MICROSOFT_WIDE_H

#include "formats/microsoft/runs.h"

/* Rows are painted upwards, where no CPU foresees the next: long runs ask for it as they go. */
#if defined(__GNUC__)
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) ((void)(address))
#endif

/* The pixels of a run that counts as short. A longer one takes steps of twice as many. */
static ALWAYS_INLINE size_t short_run(enum paint paint)
{
    return paint == PAINT_COLOURS ? 8 : 16;
}

static ALWAYS_INLINE void fill_step(enum paint paint, struct pattern pattern, uint8_t *pixels,
                                    size_t count)
{
    for (size_t at = 0; at < painted_size(paint, count); at += sizeof pattern)
        memcpy(pixels + at, &pattern, sizeof pattern);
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
static ALWAYS_INLINE void copy_step(unsigned bits, enum paint paint, const struct ink *ink,
                                    uint8_t *pixels, const uint8_t *values, size_t count)
{
    if (paint == PAINT_COLOURS)
        copy_colours(bits, ink, pixels, values, count);
    else if (bits == 4)
        unpack_nibbles(pixels, values, count);
    else
        memcpy(pixels, values, count);
}

/* `above` leads from a pixel to the one above it, or is 0. */
static ALWAYS_INLINE void fill_long(unsigned bits, enum paint paint, struct pattern pattern,
                                    uint8_t *pixels, size_t count, ptrdiff_t above)
{
    const size_t step = 2 * short_run(paint);
    /* Aligned stores are faster. The second one steps back to a boundary, by whole periods. */
    const size_t period = painted_size(paint, values_in_run(bits));
    const size_t back = (uintptr_t)pixels % sizeof pattern / period * period;
    memcpy(pixels, &pattern, sizeof pattern);
    for (size_t at = sizeof pattern - back; at < painted_size(paint, count);
         at += painted_size(paint, step)) {
        PREFETCH(pixels + at + above);
        fill_step(paint, pattern, pixels + at, step);
    }
}

/* The input has `ahead` more bytes after the values. */
static ALWAYS_INLINE void copy_long(unsigned bits, enum paint paint, const struct ink *ink,
                                    uint8_t *pixels, const uint8_t *values, size_t count,
                                    ptrdiff_t above, size_t ahead)
{
    const size_t step = 2 * short_run(paint);
    for (size_t i = 0; i < count; i += step) {
        PREFETCH(pixels + painted_size(paint, i) + above);
        PREFETCH(values + packed_size(bits, i) + ahead);
        copy_step(bits, paint, ink, pixels + painted_size(paint, i), values + packed_size(bits, i),
                  step);
    }
}

#endif
