/*
 * The fast loop. It decodes runs that need no finding and are not near the end of the input. It
 * stops before any other token, and leaves that one to the checked loop in rle.c.
 */
#ifndef RLG_FORMATS_MICROSOFT_FAST_H
#define RLG_FORMATS_MICROSOFT_FAST_H

#include "formats/microsoft/fast_paint.h"
#include "formats/microsoft/rle_decoder.h"

#ifdef __FRAMAC__
/* clang-format off */
/* For contracts: the painter can take the runs of an image of this depth and width. */
#define TAKES_RUNS(p, bits, width)                                                                 \
    (is_surface(p->out) && is_output(p->row.bytes, p->row.size) &&                                 \
     (p->paint != PAINT_NOTHING ==> CAN_LOOK_UP(p, bits)) &&                                       \
     (p->paint == PAINT_CANVAS ==> width + OVERSHOOT <= p->row.size))
#define SUITS(p, d) TAKES_RUNS(p, d->bits, d->width)
/* clang-format on */
#endif

/* The decoder is in a row of the picture, and its `bits` is 4 or 8. */
/*@ requires decoder->bits != 24 && in_bounds(*decoder) && is_reader(decoder->data);
    requires SUITS(painter, decoder);
    assigns decoder->x, decoder->data.at, OUTPUT;
    ensures in_bounds(*decoder) && is_reader(decoder->data);
    ensures decoder->data.at >= \old(decoder->data.at); */
static ALWAYS_INLINE void decode_runs_fast(struct rle_decoder *decoder,
                                           const struct rle_painter *painter)
{
    const unsigned bits = decoder->bits;
    const uint8_t *const data = raw_bytes(&decoder->data);
    const size_t size = remaining(&decoder->data);
    const size_t end = size - min_size(size, TOKEN_HEAD_SIZE + OVERSHOOT);
    /* A token that starts before `end` is followed by at least OVERSHOOT bytes of input. */
    size_t at = 0;
    /*@ loop invariant 0 <= at <= size && in_bounds(*decoder);
        loop assigns at, decoder->x, OUTPUT;
        loop variant size - at; */
    while (at < end) {
        size_t count = data[at];
        const uint8_t second = data[at + 1];
        if (count != 0) {
            /* A run of one pixel whose spare nibble is past the palette just takes the slow way. */
            if (decoder->x + count > decoder->width ||
                !byte_in_palette(bits, decoder->palette_entries, second))
                break;
            if (is_painting(painter))
                fill_fast(painter, bits, decoder->x, data + at + 1, count);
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
            if (is_painting(painter))
                copy_fast(painter, bits, decoder->x, values, count, end - (at + packed));
            at += TOKEN_HEAD_SIZE + packed + packed % 2;
        }
        decoder->x += count;
    }
    raw_skip(&decoder->data, at);
}

#endif
