/* The compressed bitmap of a tBMP: a stream of instructions from two sets. */
#ifndef RLG_FORMATS_TBMP_STREAM_H
#define RLG_FORMATS_TBMP_STREAM_H

#include "core/reader.h"
#include "core/report.h"
#include "formats/tbmp/forms.h"
#include "formats/tbmp/paint.h"

/* No size is above 16,383, once the header has been checked. */
struct tbmp_shape {
    uint32_t width;
    uint32_t height;
    uint32_t row_bytes;
};

static inline uint32_t bitmap_size(const struct tbmp_shape *shape)
{
    return shape->height * shape->row_bytes;
}

/*
 * The bytes are made in a window, since a copy may read padding, which the caller's rows lack.
 * When a batch of them is full it is painted, and its end becomes the history of the next.
 */
enum {
    TBMP_HISTORY = 1024, /* a copy reaches 1,023 bytes back */
    TBMP_BATCH = 8192,
    TBMP_LONGEST_GROUP = 63 * 66, /* what one instruction of set 1 can yield */
    TBMP_BLOCK = 16, /* bytes are moved in blocks, which may pass an instruction's end */
    TBMP_WINDOW = TBMP_HISTORY + TBMP_BATCH + TBMP_LONGEST_GROUP + TBMP_BLOCK,
};

struct tbmp_stream {
    struct form forms[FORMS];
    uint8_t window[TBMP_WINDOW];
};

/*
 * Walks from the first instruction to the stop and the zero byte after it, and moves `file` there.
 * `painter` is NULL when validating. False after an error.
 */
MUST_USE bool rlg_tbmp_walk_stream(struct walk *walk, const struct tbmp_shape *shape,
                                   struct reader *file, struct tbmp_stream *stream,
                                   struct tbmp_painter *painter);

#endif
