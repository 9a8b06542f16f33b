/* What rlg_fix must leave in an RLE-DIB. */
#ifndef RLG_FORMATS_RLE_DIB_FIX_H
#define RLG_FORMATS_RLE_DIB_FIX_H

#include "formats/rle_dib/rle_dib.h"

/* Whether the trailing data may be picture data. The walk has ended without an error. */
bool rlg_rle_dib_may_go_on(const struct rle_dib *dib);

#endif
