/* The state that the checked and the fast loop share. */
#ifndef RLG_FORMATS_MICROSOFT_RLE_DECODER_H
#define RLG_FORMATS_MICROSOFT_RLE_DECODER_H

#include "core/checked.h"
#include "formats/microsoft/rle.h"
#include "formats/microsoft/runs.h"

/*
 * Only inlined functions get its address. The compiler then keeps it in registers, and keeps only
 * the code for its `bits`, which is a constant.
 */
struct rle_decoder {
    struct reader data;
    unsigned bits;
    size_t width;
    size_t height;
    size_t palette_entries;
    bool top_down;
    bool is_frame;

    size_t x; /* past the width in a row's padding */
    size_t y; /* in the file's order of rows; the height once the last row is left */

    bool traced;
    bool must_note_skip; /* until the one finding that says that a still picture has holes */
    bool warned;
    bool salvaged; /* it went on after an error */
};

/*@ // What holds between two tokens. A row's padding has seven pixels at most.
    predicate in_bounds(struct rle_decoder d) =
        is_rle_depth(d.bits) && has_headroom(d.width) && has_headroom(d.height) &&
        d.x <= d.width + 7 && d.y <= d.height; */

#endif
