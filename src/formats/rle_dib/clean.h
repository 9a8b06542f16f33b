/* A second cleaner for RLE-DIB, beside the one that the table of formats names. */
#ifndef RLG_FORMATS_RLE_DIB_CLEAN_H
#define RLG_FORMATS_RLE_DIB_CLEAN_H

#include "formats/cleaner.h"

/* For rlg_rewrite: it keeps the values of clear pixels, and always writes the later layout. */
extern const struct cleaner rlg_rle_dib_rewriter;

#endif
