/* The rows of one payload. */
#ifndef RLG_FORMATS_RLE_DIB_ROWS_H
#define RLG_FORMATS_RLE_DIB_ROWS_H

#include "formats/rle_dib/paint.h"

/* Walks the row index and every row. Without a painter, no token's values are read. */
void rlg_rle_dib_walk_rows(struct walk *walk, const struct payload *payload,
                           struct painter *painter);

#endif
