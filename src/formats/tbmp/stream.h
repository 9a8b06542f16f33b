/* The compressed bitmap of a tBMP: a stream of instructions from two sets. */
#ifndef RLG_FORMATS_TBMP_STREAM_H
#define RLG_FORMATS_TBMP_STREAM_H

#include "core/limits.h"
#include "core/poison.h"
#include "core/reader.h"
#include "formats/tbmp/paint.h"
#include "formats/tbmp/window.h"

/* No size is above 16,383, once the header has been checked. */
struct tbmp_shape {
    uint32_t width;
    uint32_t height;
    uint32_t row_bytes;
};

/*@ predicate is_shape(struct tbmp_shape s) =
        fits(s.width, 2) && fits(s.height, 2) && fits(s.row_bytes, 2); */

//@ requires is_shape(*shape); assigns \nothing; ensures shape->row_bytes == 0 ==> \result == 0;
static inline uint32_t bitmap_size(const struct tbmp_shape *shape)
{
    return shape->height * shape->row_bytes;
}

struct tbmp_window {
    uint8_t bytes[TBMP_WINDOW];
    GUARD(guard)
};

/*
 * Walks from the first instruction to the stop and the zero byte after it, and moves `file` there.
 * Returns false after an error or a cancel.
 */
/*@ requires APART(walk, file) && APART(shape, window) && \separated(walk, shape, file, window);
    requires is_shape(*shape) && is_reader(*file);
    assigns BUDGET(walk), *file, window->bytes[..];
    ensures is_reader(*file); */
MUST_USE bool rlg_tbmp_check_stream(struct walk *walk, const struct tbmp_shape *shape,
                                    struct reader *file, struct tbmp_window *window);

/* The same, but it also decompresses the bitmap and gives it to the painter. */
/*@ requires APART(walk, file) && APART(shape, window) && \valid(painter);
    requires \separated(walk, shape, file, window, painter);
    requires is_shape(*shape) && is_reader(*file);
    requires is_tbmp_painter(*painter) && painter->row_bytes == shape->row_bytes;
    assigns BUDGET(walk), *file, window->bytes[..], TBMP_PAINTING(painter);
    ensures is_reader(*file) && is_tbmp_painter(*painter); */
MUST_USE bool rlg_tbmp_paint_stream(struct walk *walk, const struct tbmp_shape *shape,
                                    struct reader *file, struct tbmp_window *window,
                                    struct tbmp_painter *painter);

#endif
