/* Where the next pixel goes, and what becomes of the pixels that the cursor passes over. */
#ifndef RLG_FORMATS_MICROSOFT_CURSOR_H
#define RLG_FORMATS_MICROSOFT_CURSOR_H

#include "core/checked.h"
#include "formats/microsoft/runs.h"

/* Only inlined functions get its address, so that no store of a pixel can seem to change it. */
struct cursor {
    const struct tokens *tokens;
    const struct ink *ink;
    struct reader data;
    size_t width;
    size_t height;
    size_t entries; /* of the palette */

    size_t x; /* past the width in a row's padding */
    size_t y; /* from the bottom; the height after the last row's end-of-line */
    uint8_t *row;
    ptrdiff_t above;   /* from `row` to the output's next one, or 0 */
    size_t span_start; /* on a canvas: where the pixels start that are only in `row` so far */

    bool traced;
    bool note_skips; /* one note says that a still picture has holes */
    bool warned;
};

static ALWAYS_INLINE uint8_t *output_row(const struct cursor *cursor, size_t y)
{
    return surface_row(cursor->tokens->out, cursor->height - 1 - y);
}

static ALWAYS_INLINE void enter_row(struct cursor *cursor, size_t y)
{
    cursor->row = output_row(cursor, y);
    cursor->above = y + 1 < cursor->height ? -cursor->tokens->out->stride : 0;
}

static ALWAYS_INLINE void clear_span(enum paint paint, uint8_t *row, size_t from, size_t to)
{
    if (from < to)
        memset(row + painted_size(paint, from), 0, painted_size(paint, to - from));
}

/* Skipped pixels are cleared only now, after any wide store that may have overshot into them. */
static ALWAYS_INLINE void clear_up_to(struct cursor *cursor, enum paint paint, size_t x, size_t y)
{
    size_t from = cursor->x;
    for (size_t row = cursor->y; row < y;) {
        clear_span(paint, cursor->row, from, cursor->width);
        from = 0;
        if (++row < cursor->height)
            enter_row(cursor, row);
    }
    clear_span(paint, cursor->row, from, x);
}

/* The canvas gets the pixels that were painted, and none of the overshoot. */
static ALWAYS_INLINE void end_span(struct cursor *cursor, size_t next_start)
{
    const size_t start = cursor->span_start;
    const size_t end = min_size(cursor->x, cursor->width);
    if (start < end)
        memcpy(output_row(cursor, cursor->y) + start, cursor->row + start, end - start);
    cursor->span_start = next_start;
}

/* Moves on without painting, to a place in the picture or to the start of the row above it. */
static ALWAYS_INLINE void move_to(struct cursor *cursor, enum paint paint, size_t x, size_t y)
{
    if (paint == PAINT_CANVAS)
        end_span(cursor, x);
    else if (paint != PAINT_NOTHING)
        clear_up_to(cursor, paint, x, y);
    cursor->x = x;
    cursor->y = y;
}

#endif
