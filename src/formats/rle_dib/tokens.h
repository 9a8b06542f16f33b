/*
 * The plain walk of one row, which checks every token and reports what it finds. Both functions
 * return false after an error, with the cursor at the token that caused it.
 */
#ifndef RLG_FORMATS_RLE_DIB_TOKENS_H
#define RLG_FORMATS_RLE_DIB_TOKENS_H

#include "core/bit_cursor.h"
#include "formats/rle_dib/paint.h"

MUST_USE bool rlg_rle_dib_check_row(struct walk *walk, const struct payload *payload,
                                    struct bit_cursor *cursor);

//@ OUT_OF_SCOPE;
MUST_USE bool rlg_rle_dib_paint_row(struct walk *walk, const struct payload *payload,
                                    struct bit_cursor *cursor, struct painter *painter, uint32_t y);

#endif
