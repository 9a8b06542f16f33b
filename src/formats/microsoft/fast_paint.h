/*
 * Paints a run in whole steps, which is faster than stopping at its last pixel. The steps may write
 * up to OVERSHOOT pixels past the run, and read as many bytes past its values. fill_fast and
 * copy_fast take them only where the row has room for that.
 */
#ifndef RLG_FORMATS_MICROSOFT_FAST_PAINT_H
#define RLG_FORMATS_MICROSOFT_FAST_PAINT_H

#include "formats/microsoft/paint.h"
#include "formats/microsoft/rle.h"

/* Rows are painted upwards, which CPUs do not predict, so long runs prefetch the next row. */
#if defined(__GNUC__)
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) ((void)(address))
#endif

enum {
    READ_AHEAD = 1024
};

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

/* With copies that cannot overlap, compilers turn the loop into a few vector instructions. */
static ALWAYS_INLINE void unpack_nibbles(uint8_t *pixels, const uint8_t *values, size_t count)
{
    uint8_t packed[OVERSHOOT / 2];
    uint8_t indices[OVERSHOOT];
    memcpy(packed, values, sizeof packed);
    KEEP_LOOP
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
static ALWAYS_INLINE void copy_long(const struct rle_painter *painter, unsigned bits,
                                    uint8_t *pixels, const uint8_t *values, size_t count,
                                    size_t ahead)
{
    const enum paint paint = painter->paint;
    const size_t step = 2 * short_run_length(paint);
    for (size_t i = 0; i < count; i += step) {
        PREFETCH(pixels + painted_size(paint, i) + painter->next_row_step);
        PREFETCH(values + packed_size(bits, i) + ahead);
        copy_step(bits, paint, painter->map, pixels + painted_size(paint, i),
                  values + packed_size(bits, i), step);
    }
}

//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void seek_column(struct rle_painter *painter, size_t x)
{
    row_seek(&painter->row, painted_size(painter->paint, x));
}

/* Whether so many pixels fit from column `x` on. A row buffer has room for any overshoot. */
static ALWAYS_INLINE bool may_write(const struct rle_painter *painter, size_t x, size_t pixels)
{
    return painter->paint == PAINT_CANVAS ||
           painted_size(painter->paint, x + pixels) <= painter->row.size;
}

/*
 * The run starts at column `x`, and ends within the picture's width. To save a counter, the
 * writer's position is not kept up, so the caller must seek after its last run.
 */
//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void fill_fast(struct rle_painter *painter, unsigned bits, size_t x,
                                    const uint8_t *value, size_t count)
{
    const enum paint paint = painter->paint;
    const size_t step = short_run_length(paint);
    uint8_t *const pixels = painter->row.bytes + painted_size(paint, x);
    const struct fill_block block = fill_block_of(bits, paint, painter->map, value);
    if (count <= step && may_write(painter, x, step)) {
        if (paint != PAINT_CANVAS)
            PREFETCH(pixels + painter->next_row_step);
        fill_step(paint, block, pixels, step);
    } else if (may_write(painter, x, count + 2 * step)) {
        fill_long(bits, paint, block, pixels, count, painter->next_row_step);
    } else if (bits == 8 && count >= 2 * step) {
        /* At a row's end, the last step goes back over painted pixels rather than past the run. */
        const size_t last = count - 2 * step;
        fill_long(bits, paint, block, pixels, last, painter->next_row_step);
        fill_step(paint, block, pixels + painted_size(paint, last), 2 * step);
    } else {
        seek_column(painter, x);
        fill_exactly(painter, bits, value, count);
    }
}

/* The same holds, and the input has `spare` more bytes than the values and their overshoot take. */
//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void copy_fast(struct rle_painter *painter, unsigned bits, size_t x,
                                    const uint8_t *values, size_t count, size_t spare)
{
    const enum paint paint = painter->paint;
    const size_t step = short_run_length(paint);
    uint8_t *const pixels = painter->row.bytes + painted_size(paint, x);
    if (count <= step && may_write(painter, x, step)) {
        copy_step(bits, paint, painter->map, pixels, values, step);
    } else if (may_write(painter, x, count + 2 * step)) {
        copy_long(painter, bits, pixels, values, count, min_size(spare, READ_AHEAD));
    } else {
        seek_column(painter, x);
        copy_exactly(painter, bits, values, count);
    }
}

#endif
