/* Builds the tokens of a bitmap or of an AVI's frame, and paints what they mean. */
#ifndef RLG_TESTKIT_MICROSOFT_TOKENS_H
#define RLG_TESTKIT_MICROSOFT_TOKENS_H

#include "microsoft/writer.h"
#include "parts.h"

/* The flaws that bitmaps and frames can both have. */
#define TOKEN_FLAWS                                                                                \
    RLG_PIXEL_DATA_TRUNCATED, RLG_RUN_PAST_ROW_END, RLG_RUN_PAST_LAST_ROW,                         \
        RLG_DELTA_OUT_OF_BOUNDS, RLG_DELTA_TO_ROW_END, RLG_DELTA_PAST_LAST_ROW,                    \
        RLG_ROW_PADDING_ENCODED, RLG_EXTRA_END_OF_LINE, RLG_END_OF_BITMAP_MISSING, RLG_IDLE_DATA,  \
        RLG_PALETTE_INDEX_OUT_OF_RANGE, RLG_FILLER_NOT_ZERO

/* A picture of 4 or 8 bits that suits the recipe's flaw. It has at least four colours. */
struct dib choose_indexed_dib(const struct recipe *recipe);

/*
 * `canvas` has an index or a 0xRRGGBB for each pixel, top row first. Pixels that the tokens skip
 * are left alone. A flaw that is none of the tokens' is ignored.
 */
struct bytes generate_tokens(const struct recipe *recipe, struct dib dib, uint32_t *canvas);

/* 256 RGBA entries: the writers' `colours`, and then black. */
struct bytes writers_palette(uint32_t colours);

#endif
