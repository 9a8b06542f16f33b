/*
 * The fast loop. It takes the runs that call for no finding and have room to spare in both the
 * input and the row, and stops before any other token: that one is the careful loop's.
 */
#ifndef RLG_FORMATS_MICROSOFT_FAST_H
#define RLG_FORMATS_MICROSOFT_FAST_H

#include "formats/microsoft/cursor.h"
#include "formats/microsoft/spans.h"

enum {
    TOKEN_HEAD_SIZE = 2,
    SHORTEST_ABSOLUTE_RUN = 3, /* a smaller count is an escape */
};

/* The pixels that one step of a wide fill or copy writes: at most OVERSHOOT. */
static ALWAYS_INLINE size_t wide_step(enum paint paint)
{
    return paint == PAINT_COLOURS ? 8 : 32;
}

static ALWAYS_INLINE void fill_wide(unsigned bits, enum paint paint, const struct ink *ink,
                                    uint8_t *pixels, const uint8_t *value, size_t count)
{
    const struct pattern pattern = run_pattern(bits, paint, ink, value);
    const uint8_t *const end = pixels + painted_size(paint, count);
    do {
        memcpy(pixels, &pattern, sizeof pattern);
        memcpy(pixels + sizeof pattern, &pattern, sizeof pattern);
        pixels += 2 * sizeof pattern;
    } while (pixels < end);
}

static ALWAYS_INLINE void unpack_32_nibbles(uint8_t *pixels, const uint8_t *values)
{
    /* With copies that cannot overlap, compilers turn the loop into a few vector instructions. */
    uint8_t packed[16];
    uint8_t indices[32];
    memcpy(packed, values, sizeof packed);
    for (size_t i = 0; i < sizeof packed; i++) {
        indices[2 * i] = packed[i] / 16;
        indices[2 * i + 1] = packed[i] % 16;
    }
    memcpy(pixels, indices, sizeof indices);
}

static ALWAYS_INLINE void copy_wide(unsigned bits, enum paint paint, const struct ink *ink,
                                    uint8_t *pixels, const uint8_t *values, size_t count)
{
    const size_t step = wide_step(paint);
    const uint8_t *const end = pixels + painted_size(paint, count);
    do {
        if (paint == PAINT_COLOURS) {
            for (size_t i = 0; i < step; i++) {
                const uint32_t colour = colour_at(bits, ink, values, i);
                memcpy(pixels + 4 * i, &colour, sizeof colour);
            }
        } else if (bits == 4) {
            unpack_32_nibbles(pixels, values);
        } else {
            memcpy(pixels, values, step);
        }
        pixels += painted_size(paint, step);
        values += packed_size(bits, step);
    } while (pixels < end);
}

/* The cursor is in a row of the picture, and `bits` is 4 or 8. */
static ALWAYS_INLINE void take_plain_runs(struct cursor *cursor, unsigned bits, enum paint paint)
{
    const size_t spare = paint == PAINT_INDICES || paint == PAINT_COLOURS ? wide_step(paint) : 0;
    const uint8_t *const first = bytes_of(cursor->data);
    const size_t size = remaining(&cursor->data);
    size_t at = 0;
    size_t x = cursor->x;
    while (size - at >= TOKEN_HEAD_SIZE) {
        const uint8_t *const token = first + at;
        size_t count = token[0];
        if (count != 0) {
            if (x + count + spare > cursor->width ||
                !in_palette(bits, cursor->entries, token + 1, values_in_run(bits)))
                break;
            if (paint != PAINT_NOTHING)
                fill_wide(bits, paint, cursor->ink, cursor->row + painted_size(paint, x), token + 1,
                          count);
            at += TOKEN_HEAD_SIZE;
        } else {
            count = token[1];
            const uint8_t *const values = token + TOKEN_HEAD_SIZE;
            const size_t packed = packed_size(bits, count);
            if (count < SHORTEST_ABSOLUTE_RUN || x + count + spare > cursor->width ||
                TOKEN_HEAD_SIZE + packed + OVERSHOOT > size - at)
                break;
            const size_t filler = values[packed] * (packed % 2);
            if (filler != 0 || !in_palette(bits, cursor->entries, values, count))
                break;
            if (paint != PAINT_NOTHING)
                copy_wide(bits, paint, cursor->ink, cursor->row + painted_size(paint, x), values,
                          count);
            at += TOKEN_HEAD_SIZE + packed + packed % 2;
        }
        x += count;
    }
    cursor->x = x;
    take(&cursor->data, at);
}

#endif
