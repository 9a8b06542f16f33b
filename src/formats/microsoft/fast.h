/*
 * The fast loop. It decodes runs that need no finding and are not near the end of the input. It
 * stops before any other token, and leaves that one to the checked loop in rle.c.
 */
#ifndef RLG_FORMATS_MICROSOFT_FAST_H
#define RLG_FORMATS_MICROSOFT_FAST_H

#include "formats/microsoft/fast_paint.h"
#include "formats/microsoft/rle_decoder.h"

enum {
    READ_AHEAD = 1024
};

/* Whether `pixels` fit into the `room` left in a row. A row buffer has room for any overshoot. */
static ALWAYS_INLINE bool may_write(enum paint paint, size_t pixels, size_t room)
{
    return paint == PAINT_CANVAS || pixels <= room;
}

//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void fill_fast(const struct rle_decoder *decoder, unsigned bits,
                                    enum paint paint, const uint8_t *value, size_t count)
{
    const size_t step = short_run_length(paint);
    const size_t room = decoder->width - decoder->x;
    uint8_t *const pixels = decoder->row + painted_size(paint, decoder->x);
    const struct fill_block block = fill_block_of(bits, paint, decoder->map, value);
    if (count <= step && may_write(paint, step, room)) {
        if (paint != PAINT_CANVAS)
            PREFETCH(pixels + decoder->next_row_step);
        fill_step(paint, block, pixels, step);
    } else if (may_write(paint, count + 2 * step, room)) {
        fill_long(bits, paint, block, pixels, count, decoder->next_row_step);
    } else if (bits == 8 && count >= 2 * step) {
        /* At a row's end, the last step goes back over painted pixels rather than past the run. */
        const size_t last = count - 2 * step;
        fill_long(bits, paint, block, pixels, last, decoder->next_row_step);
        fill_step(paint, block, pixels + painted_size(paint, last), 2 * step);
    } else {
        fill_exactly(bits, paint, decoder->map, pixels, value, count);
    }
}

/* The input has `spare` more bytes than the values and their overshoot take. */
//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void copy_fast(const struct rle_decoder *decoder, unsigned bits,
                                    enum paint paint, const uint8_t *values, size_t count,
                                    size_t spare)
{
    const size_t step = short_run_length(paint);
    const size_t room = decoder->width - decoder->x;
    uint8_t *const pixels = decoder->row + painted_size(paint, decoder->x);
    if (count <= step && may_write(paint, step, room))
        copy_step(bits, paint, decoder->map, pixels, values, step);
    else if (may_write(paint, count + 2 * step, room))
        copy_long(bits, paint, decoder->map, pixels, values, count, decoder->next_row_step,
                  min_size(spare, READ_AHEAD));
    else
        copy_exactly(bits, paint, decoder->map, pixels, values, count);
}

/*
 * In RLE4 this tests both nibbles, though a run of one pixel draws only the first. If the second is
 * past the palette, the run just goes to the checked loop.
 */
//@ assigns \nothing;
static ALWAYS_INLINE bool run_in_palette(unsigned bits, size_t palette_entries, uint8_t value)
{
    return bits == 8 ? value < palette_entries : max_size(value / 16, value % 16) < palette_entries;
}

/* The decoder is in a row of the picture, and `bits` is 4 or 8. */
/*@ PROVED_FOR(paint == PAINT_NOTHING);
    requires (bits == 4 || bits == 8) && in_bounds(*decoder) && is_reader(decoder->data);
    assigns decoder->x, decoder->data.at;
    ensures in_bounds(*decoder) && is_reader(decoder->data);
    ensures decoder->data.at >= \old(decoder->data.at); */
static ALWAYS_INLINE void decode_runs_fast(struct rle_decoder *decoder, unsigned bits,
                                           enum paint paint)
{
    const uint8_t *const data = raw_bytes(&decoder->data);
    const size_t size = remaining(&decoder->data);
    const size_t end = size - min_size(size, TOKEN_HEAD_SIZE + OVERSHOOT);
    /* A token that starts before `end` is followed by at least OVERSHOOT bytes of input. */
    size_t at = 0;
    /*@ loop invariant 0 <= at <= size && in_bounds(*decoder);
        loop assigns at, decoder->x;
        loop variant size - at; */
    while (at < end) {
        size_t count = data[at];
        const uint8_t second = data[at + 1];
        if (count != 0) {
            if (decoder->x + count > decoder->width ||
                !run_in_palette(bits, decoder->palette_entries, second))
                break;
            if (paint != PAINT_NOTHING)
                fill_fast(decoder, bits, paint, data + at + 1, count);
            at += TOKEN_HEAD_SIZE;
        } else {
            count = second;
            const uint8_t *const values = data + at + TOKEN_HEAD_SIZE;
            const size_t packed = packed_size(bits, count);
            if (count < SHORTEST_ABSOLUTE_RUN || decoder->x + count > decoder->width ||
                packed > end - at)
                break;
            const size_t filler = values[packed] * (packed % 2);
            if (filler != 0 || !in_palette(bits, decoder->palette_entries, values, count))
                break;
            if (paint != PAINT_NOTHING)
                copy_fast(decoder, bits, paint, values, count, end - (at + packed));
            at += TOKEN_HEAD_SIZE + packed + packed % 2;
        }
        decoder->x += count;
    }
    raw_skip(&decoder->data, at);
}

#endif
