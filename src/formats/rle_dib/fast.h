#ifndef RLG_FORMATS_RLE_DIB_FAST_H
#define RLG_FORMATS_RLE_DIB_FAST_H

#include "formats/rle_dib/paint.h"

/*
 * Walks rows from the top for as long as they are ordinary, and returns how many it has done. The
 * row index must lie in the payload, and `mark` just after it. The careful loop takes the rest.
 */
static inline uint32_t walk_fast_rows(struct walk *walk, const struct payload *payload,
                                      struct painter *painter, size_t *mark)
{
    (void)walk;
    (void)payload;
    (void)painter;
    (void)mark;
    return 0;
}

#endif
