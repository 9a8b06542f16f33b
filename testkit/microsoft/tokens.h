/* Builds the tokens of a bitmap or of an AVI's frame, and paints what they mean. */
#ifndef RLG_TESTKIT_MICROSOFT_TOKENS_H
#define RLG_TESTKIT_MICROSOFT_TOKENS_H

#include "microsoft/writer.h"
#include "picture.h"

/* On a canvas, a pixel of a bitmap that nothing has painted. */
#define SKIPPED UINT32_MAX

/* The flaws that bitmaps and frames can both have. */
#define TOKEN_FLAWS                                                                                \
    RLG_PIXEL_DATA_TRUNCATED, RLG_RUN_PAST_ROW_END, RLG_RUN_PAST_LAST_ROW,                         \
        RLG_DELTA_OUT_OF_BOUNDS, RLG_DELTA_TO_ROW_END, RLG_DELTA_PAST_LAST_ROW,                    \
        RLG_ROW_PADDING_ENCODED, RLG_EXTRA_END_OF_LINE, RLG_END_OF_BITMAP_MISSING, RLG_IDLE_DATA,  \
        RLG_PALETTE_INDEX_OUT_OF_RANGE, RLG_FILLER_NOT_ZERO

/* A picture of 4 or 8 bits that suits the recipe's flaw. Unless it is loose, it has four colours or
 * more. */
struct dib choose_indexed_dib(const struct recipe *recipe);

/* If the recipe's flaw is an index past the palette, puts it among the `indices` of such a picture.
 */
void add_stray_indices(const struct recipe *recipe, struct dib dib, uint32_t *indices);

/*
 * Picks tokens that paint `wanted` over `canvas`, and paints them. Both have an index or a 0xRRGGBB
 * for each pixel, top row first. A pixel may be skipped if it stays as it is, or if it is SKIPPED
 * and 0 is wanted. A flaw that is none of the tokens' is ignored.
 */
struct bytes generate_tokens(const struct recipe *recipe, struct dib dib, const uint32_t *wanted,
                             uint32_t *canvas);

/* As 0xRRGGBB: the writer's `colours`, and then black. */
void get_writers_palette(uint32_t colours, uint32_t palette[256]);

#endif
