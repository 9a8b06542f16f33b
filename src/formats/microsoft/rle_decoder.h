/* The state that the checked and the fast loop share, and what becomes of skipped pixels. */
#ifndef RLG_FORMATS_MICROSOFT_RLE_DECODER_H
#define RLG_FORMATS_MICROSOFT_RLE_DECODER_H

#include "core/checked.h"
#include "formats/microsoft/rle.h"
#include "formats/microsoft/runs.h"

/* Where the pixels go. Each kind of paint uses only some members, and validating uses none. */
struct rle_output {
    const struct surface *surface;
    const struct colour_map *map;
    uint8_t *row_buffer;
};

/*
 * Only inlined functions get its address. The compiler then knows that storing a pixel cannot
 * change it, and keeps it in registers.
 */
struct rle_decoder {
    const struct surface *surface;
    const struct colour_map *map;
    struct reader data;
    size_t width;
    size_t height;
    size_t palette_entries;
    bool top_down;
    bool is_frame;

    size_t x; /* past the width in a row's padding */
    size_t y; /* in the file's order of rows; the height once the last row is left */
    uint8_t *row;
    ptrdiff_t next_row_step; /* from `row` to the next one, or 0 in the last row */
    size_t buffered_from; /* the first column that is in the row buffer and not yet on the canvas */

    bool traced;
    bool must_note_skip; /* until the one finding that says that a still picture has holes */
    bool warned;
    bool salvaged; /* it went on after an error */
};

/*@ // What holds between two tokens. A row's padding has seven pixels at most.
    predicate in_bounds(struct rle_decoder d) =
        has_headroom(d.width) && has_headroom(d.height) && d.x <= d.width + 7 && d.y <= d.height; */

/* `y` is in the file's order of rows. */
//@ requires y < decoder->height; assigns \nothing;
static ALWAYS_INLINE size_t row_from_top(const struct rle_decoder *decoder, size_t y)
{
    return decoder->top_down ? y : decoder->height - 1 - y;
}

static ALWAYS_INLINE uint8_t *output_row(const struct rle_decoder *decoder, size_t y)
{
    return surface_row(decoder->surface, row_from_top(decoder, y));
}

//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void enter_row(struct rle_decoder *decoder, size_t y)
{
    decoder->row = output_row(decoder, y);
    decoder->next_row_step =
        y + 1 < decoder->height ? output_row(decoder, y + 1) - decoder->row : 0;
}

static ALWAYS_INLINE void clear_pixels(enum paint paint, uint8_t *row, size_t from, size_t to)
{
    if (from < to)
        memset(row + painted_size(paint, from), 0, painted_size(paint, to - from));
}

/* Skipped pixels are cleared only now, after any wide store that may have overshot into them. */
//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void clear_up_to(struct rle_decoder *decoder, enum paint paint, size_t x,
                                      size_t y)
{
    size_t from = decoder->x;
    for (size_t row = decoder->y; row < y;) {
        clear_pixels(paint, decoder->row, from, decoder->width);
        from = 0;
        if (++row < decoder->height)
            enter_row(decoder, row);
    }
    if (y < decoder->height)
        clear_pixels(paint, decoder->row, from, x);
}

/* Copies the painted pixels from the row buffer to the canvas, without the overshoot. */
//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void flush_row_buffer(struct rle_decoder *decoder, size_t next_start)
{
    const size_t start = decoder->buffered_from;
    const size_t end = min_size(decoder->x, decoder->width);
    if (start < end)
        memcpy(output_row(decoder, decoder->y) + start, decoder->row + start, end - start);
    decoder->buffered_from = next_start;
}

/* Skips to a place in the picture, or in the row after its last. */
/*@ PROVED_FOR(paint == PAINT_NOTHING);
    assigns decoder->x, decoder->y;
    ensures decoder->x == x && decoder->y == y; */
static ALWAYS_INLINE void move_to(struct rle_decoder *decoder, enum paint paint, size_t x, size_t y)
{
    if (paint == PAINT_CANVAS)
        flush_row_buffer(decoder, x);
    else if (paint != PAINT_NOTHING)
        clear_up_to(decoder, paint, x, y);
    decoder->x = x;
    decoder->y = y;
}

#endif
