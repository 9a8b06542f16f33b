/*
 * Paints a run in whole steps, which is faster than stopping at its last pixel. The steps may write
 * up to OVERSHOOT pixels past the run, and read as many bytes past its values. fill_fast and
 * copy_fast take them only where the row has room for that.
 */
#ifndef RLG_FORMATS_MICROSOFT_FAST_PAINT_H
#define RLG_FORMATS_MICROSOFT_FAST_PAINT_H

#include "formats/microsoft/paint.h"

/* Rows are painted upwards, which CPUs do not predict, so long runs prefetch the next row. */
#if defined(__GNUC__) && !defined(__FRAMAC__)
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) ((void)(address))
#endif

enum {
    READ_AHEAD = 1024
};

/*@ logic integer short_run(integer paint) = paint == PAINT_COLOURS ? 8 : 16;

    // The bytes of a run and of one long step after it.
    logic integer overshot_bytes(integer paint, integer count) =
        paint == PAINT_COLOURS ? 4 * count + 64 : count + 32; */

/* The pixels of a run that counts as short. A longer one takes steps of twice as many. */
//@ assigns \nothing; ensures \result == short_run(paint);
static ALWAYS_INLINE size_t short_run_length(enum paint paint)
{
    return paint == PAINT_COLOURS ? 8 : 16;
}

/*@ requires size <= 64 && \valid(pixels + (0 .. size - 1)); assigns pixels[0 .. size - 1]; */
static ALWAYS_INLINE void fill_step(uint8_t *pixels, struct pattern pattern, size_t size)
{
    //@ loop assigns i, pixels[0 .. size - 1]; loop variant size - i;
    for (size_t i = 0; i < size / BLOCK_SIZE; i++)
        store_pattern(pixels + BLOCK_SIZE * i, pattern, BLOCK_WORDS);
}

/* With copies that cannot overlap, compilers turn the loop into a few vector instructions. */
/*@ requires count <= OVERSHOOT && \valid(pixels + (0 .. count - 1));
    requires readable(values, OVERSHOOT / 2);
    assigns pixels[0 .. count - 1]; */
static ALWAYS_INLINE void unpack_nibbles(uint8_t *pixels, const uint8_t *values, size_t count)
{
    uint8_t packed[OVERSHOOT / 2];
    uint8_t indices[OVERSHOOT];
    copy_bytes(packed, values, sizeof packed);
    KEEP_LOOP
    //@ loop assigns i, indices[..]; loop variant OVERSHOOT - i;
    for (size_t i = 0; i < sizeof packed; i++) {
        indices[2 * i] = packed[i] / 16;
        indices[2 * i + 1] = packed[i] % 16;
    }
    copy_bytes(pixels, indices, count);
}

/* `count` is a constant. */
/*@ requires CAN_LOOK_UP(painter, bits) && bits != 24 && count <= OVERSHOOT;
    requires readable(values, OVERSHOOT) && is_output(pixels, painted_bytes(painter->paint, count));
    assigns pixels[0 .. painted_bytes(painter->paint, count) - 1]; */
static ALWAYS_INLINE void copy_step(const struct rle_painter *painter, unsigned bits,
                                    uint8_t *pixels, const uint8_t *values, size_t count)
{
    if (painter->paint == PAINT_COLOURS)
        copy_colours(painter, bits, pixels, values, count);
    else if (bits == 4)
        unpack_nibbles(pixels, values, count);
    else
        copy_bytes(pixels, values, count);
}

/*@ requires count <= UINT8_MAX && is_output(pixels, overshot_bytes(painter->paint, count));
    assigns OUTPUT; */
static ALWAYS_INLINE void fill_long(const struct rle_painter *painter, unsigned bits,
                                    uint8_t *pixels, struct pattern pattern, size_t count)
{
    const size_t size = painted_size(painter->paint, count);
    const size_t step = painted_size(painter->paint, 2 * short_run_length(painter->paint));
    /* Aligned stores are faster. The second one steps back to a boundary, by whole periods. */
    const size_t period = painted_size(painter->paint, values_in_run(bits));
    const size_t misalignment = (uintptr_t)pixels % BLOCK_SIZE;
    store_pattern(pixels, pattern, BLOCK_WORDS);
    //@ loop assigns at, OUTPUT; loop variant size - at;
    for (size_t at = BLOCK_SIZE - misalignment + misalignment % period; at < size; at += step) {
        PREFETCH(pixels + at + painter->next_row_step);
        fill_step(pixels + at, pattern, step);
    }
}

/* The input has `ahead` more bytes after the values. */
/*@ requires CAN_LOOK_UP(painter, bits) && bits != 24 && count <= UINT8_MAX;
    requires readable(values, packed_bytes(bits, count) + OVERSHOOT);
    requires is_output(pixels, overshot_bytes(painter->paint, count));
    assigns OUTPUT; */
static ALWAYS_INLINE void copy_long(const struct rle_painter *painter, unsigned bits,
                                    uint8_t *pixels, const uint8_t *values, size_t count,
                                    size_t ahead)
{
    const enum paint paint = painter->paint;
    const size_t step = 2 * short_run_length(paint);
    //@ loop assigns i, OUTPUT; loop variant count - i;
    for (size_t i = 0; i < count; i += step) {
        uint8_t *const to = pixels + painted_size(paint, i);
        const uint8_t *const from = values + packed_size(bits, i);
        PREFETCH(to + painter->next_row_step);
        PREFETCH(from + ahead);
        copy_step(painter, bits, to, from, step);
    }
}

/* Whether so many pixels fit from column `x` on. A row buffer has room for any overshoot. */
/*@ requires x + pixels <= SIZE_MAX;
    requires painter->paint == PAINT_CANVAS ==> x + pixels <= painter->row.size;
    assigns \nothing;
    ensures \result ==> painted_bytes(painter->paint, x + pixels) <= painter->row.size; */
static ALWAYS_INLINE bool may_write(const struct rle_painter *painter, size_t x, size_t pixels)
{
    return painter->paint == PAINT_CANVAS || x + pixels <= row_width(painter);
}

/*@ requires painted_bytes(painter->paint, x) <= painter->row.size;
    assigns \nothing;
    ensures \result == painter->row.bytes + painted_bytes(painter->paint, x); */
static ALWAYS_INLINE uint8_t *pixel_at(const struct rle_painter *painter, size_t x)
{
    return painter->row.bytes + painted_size(painter->paint, x);
}

#ifdef __FRAMAC__
/* clang-format off */
/* For contracts: a run of `count` pixels from column `x` on, which ends within the picture. */
#define PAINTS_FAST                                                                                \
    requires CAN_PAINT_RUN(painter, bits) && bits != 24 && count <= UINT8_MAX;                     \
    requires has_headroom(x + count);                                                              \
    requires painter->paint == PAINT_CANVAS ==> x + count + OVERSHOOT <= painter->row.size;        \
    assigns OUTPUT
/* clang-format on */
#endif

//@ requires readable(value, 1); PAINTS_FAST;
static ALWAYS_INLINE void fill_fast(const struct rle_painter *painter, unsigned bits, size_t x,
                                    const uint8_t *value, size_t count)
{
    const enum paint paint = painter->paint;
    const size_t step = short_run_length(paint);
    const size_t end = min_size(x + count, row_width(painter));
    const struct pattern pattern = pattern_of(painter, bits, value);
    if (count <= step && may_write(painter, x, step)) {
        if (paint != PAINT_CANVAS)
            PREFETCH(pixel_at(painter, x) + painter->next_row_step);
        fill_step(pixel_at(painter, x), pattern, painted_size(paint, step));
    } else if (may_write(painter, x, count + 2 * step)) {
        fill_long(painter, bits, pixel_at(painter, x), pattern, count);
    } else if (bits == 8 && end >= x + 2 * step) {
        /* At a row's end, the last step goes back over painted pixels rather than past the run. */
        const size_t last = end - 2 * step;
        fill_long(painter, bits, pixel_at(painter, x), pattern, last - x);
        fill_step(pixel_at(painter, last), pattern, painted_size(paint, 2 * step));
    } else {
        fill_exactly(painter, bits, x, value, count);
    }
}

/* The input has `spare` more bytes than the values and their overshoot take. */
//@ requires readable(values, packed_bytes(bits, count) + OVERSHOOT); PAINTS_FAST;
static ALWAYS_INLINE void copy_fast(const struct rle_painter *painter, unsigned bits, size_t x,
                                    const uint8_t *values, size_t count, size_t spare)
{
    const size_t step = short_run_length(painter->paint);
    if (count <= step && may_write(painter, x, step)) {
        copy_step(painter, bits, pixel_at(painter, x), values, step);
    } else if (may_write(painter, x, count + 2 * step)) {
        copy_long(painter, bits, pixel_at(painter, x), values, count, min_size(spare, READ_AHEAD));
    } else {
        copy_exactly(painter, bits, x, values, count);
    }
}

#endif
