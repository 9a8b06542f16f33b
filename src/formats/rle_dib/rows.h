/* The rows of one payload. */
#ifndef RLG_FORMATS_RLE_DIB_ROWS_H
#define RLG_FORMATS_RLE_DIB_ROWS_H

#include "formats/rle_dib/paint.h"

/* Reads the row index and every row. Without a painter, no token's values are read. */
void rlg_rle_dib_read_rows(struct walk *walk, const struct payload *payload,
                           struct painter *painter);

/* The same with a painter. `out` is NULL if the values are only checked against the palette. */
//@ OUT_OF_SCOPE;
void rlg_rle_dib_paint_rows(struct walk *walk, const struct payload *payload,
                            const struct surface *out, struct planes *planes);

#endif
