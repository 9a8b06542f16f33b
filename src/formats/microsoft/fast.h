/*
 * The fast loop. It takes the runs that call for no finding and have room to spare in the input,
 * and stops before any other token: that one is the careful loop's.
 */
#ifndef RLG_FORMATS_MICROSOFT_FAST_H
#define RLG_FORMATS_MICROSOFT_FAST_H

#include "core/spans.h"
#include "formats/microsoft/cursor.h"
#include "formats/microsoft/wide.h"

enum {
    TOKEN_HEAD_SIZE = 2,
    SHORTEST_ABSOLUTE_RUN = 3, /* a smaller count is an escape */
    READ_AHEAD = 1024,
};

/* Whether so many pixels may be written with `room` left in the row. A canvas's line has more. */
static ALWAYS_INLINE bool may_write(enum paint paint, size_t pixels, size_t room)
{
    return paint == PAINT_CANVAS || pixels <= room;
}

static ALWAYS_INLINE void fill_fast(const struct cursor *cursor, unsigned bits, enum paint paint,
                                    const uint8_t *value, size_t count)
{
    const size_t step = short_run(paint);
    const size_t room = cursor->width - cursor->x;
    uint8_t *const pixels = cursor->row + painted_size(paint, cursor->x);
    const struct pattern pattern = run_pattern(bits, paint, cursor->ink, value);
    if (count <= step && may_write(paint, step, room)) {
        fill_step(paint, pattern, pixels, step);
    } else if (may_write(paint, count + 2 * step, room)) {
        fill_long(bits, paint, pattern, pixels, count, cursor->above);
    } else if (bits == 8 && count >= 2 * step) {
        /* At a row's end, the last step goes back over painted pixels rather than past the run. */
        const size_t last = count - 2 * step;
        fill_long(bits, paint, pattern, pixels, last, cursor->above);
        fill_step(paint, pattern, pixels + painted_size(paint, last), 2 * step);
    } else {
        fill_exactly(bits, paint, cursor->ink, pixels, value, count);
    }
}

/* The input has `spare` more bytes than the values and their overshoot take. */
static ALWAYS_INLINE void copy_fast(const struct cursor *cursor, unsigned bits, enum paint paint,
                                    const uint8_t *values, size_t count, size_t spare)
{
    const size_t step = short_run(paint);
    const size_t room = cursor->width - cursor->x;
    uint8_t *const pixels = cursor->row + painted_size(paint, cursor->x);
    if (count <= step && may_write(paint, step, room))
        copy_step(bits, paint, cursor->ink, pixels, values, step);
    else if (may_write(paint, count + 2 * step, room))
        copy_long(bits, paint, cursor->ink, pixels, values, count, cursor->above,
                  min_size(spare, READ_AHEAD));
    else
        copy_exactly(bits, paint, cursor->ink, pixels, values, count);
}

/* It also asks for a second nibble that a run of one pixel does not draw: that is no finding. */
static ALWAYS_INLINE bool run_in_palette(unsigned bits, size_t entries, uint8_t value)
{
    return bits == 8 ? value < entries : max_size(value / 16, value % 16) < entries;
}

/* The cursor is in a row of the picture, and `bits` is 4 or 8. */
static ALWAYS_INLINE void take_plain_runs(struct cursor *cursor, unsigned bits, enum paint paint)
{
    const uint8_t *const data = bytes_of(cursor->data);
    const size_t size = remaining(&cursor->data);
    const size_t end = size - min_size(size, TOKEN_HEAD_SIZE + OVERSHOOT);
    size_t at = 0; /* the one check: before `end`, a token has its head and a wide load in reach */
    while (at < end) {
        size_t count = data[at];
        const uint8_t second = data[at + 1];
        if (count != 0) {
            if (cursor->x + count > cursor->width || !run_in_palette(bits, cursor->entries, second))
                break;
            if (paint != PAINT_NOTHING)
                fill_fast(cursor, bits, paint, data + at + 1, count);
            at += TOKEN_HEAD_SIZE;
        } else {
            count = second;
            const uint8_t *const values = data + at + TOKEN_HEAD_SIZE;
            const size_t packed = packed_size(bits, count);
            if (count < SHORTEST_ABSOLUTE_RUN || cursor->x + count > cursor->width ||
                at + packed > end)
                break;
            const size_t filler = values[packed] * (packed % 2);
            if (filler != 0 || !in_palette(bits, cursor->entries, values, count))
                break;
            if (paint != PAINT_NOTHING)
                copy_fast(cursor, bits, paint, values, count, end - (at + packed));
            at += TOKEN_HEAD_SIZE + packed + packed % 2;
        }
        cursor->x += count;
    }
    take(&cursor->data, at);
}

#endif
