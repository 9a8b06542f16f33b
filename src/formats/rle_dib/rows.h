/* The rows of one payload. */
#ifndef RLG_FORMATS_RLE_DIB_ROWS_H
#define RLG_FORMATS_RLE_DIB_ROWS_H

#include "formats/rle_dib/paint.h"

/*
 * Reads the row index and every row. If `out` is NULL, no token's values are read. If it has no
 * rows, they are only checked against the palette.
 */
void rlg_rle_dib_read_rows(struct walk *walk, const struct payload *payload, struct planes *planes,
                           const struct surface *out);

#endif
