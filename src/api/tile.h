/* The part of the workspace in which an image is decoded for the library's own use. */
#ifndef RLG_API_TILE_H
#define RLG_API_TILE_H

#include "api/context.h"
#include "core/checked.h"
#include "core/poison.h"

/*@ logic integer tile_offset(struct workspace w) =
        w.needed == 0 ? 0 : \min(w.needed + GUARD_SIZE, SIZE_MAX); */

/* Where a tile's pixels start in the workspace: after the walker's part, if any, and its guard. */
//@ assigns \nothing; ensures \result == tile_offset(*workspace);
static inline size_t tile_offset(const struct workspace *workspace)
{
    if (workspace->needed == 0)
        return 0;
    return saturating_size(saturating_add(workspace->needed, GUARD_SIZE));
}

/*
 * Decodes as rlg_decode does, into the workspace at tile_offset(). `pixels` is set to the result,
 * which is empty if the workspace is too small. The layout must have four bytes a pixel.
 */
/*@ PROVED_FOR(decodes_plainly(context->walk));
    requires lends_output(context->walk.workspace) && is_walking(*context);
    requires layout != RLG_INDEX8;
    assigns PROGRESS(context), context->walk.avx2, *pixels;
    ensures decodes_plainly(context->walk) && (has_ended(*context) || is_walking(*context));
    ensures IS_COLOUR_SURFACE(pixels); */
rlg_result rlg_decode_tile(rlg_context *context, rlg_layout layout, struct surface *pixels);

#endif
