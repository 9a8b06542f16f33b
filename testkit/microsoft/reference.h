/* What the reference decoders for AVI and PE files need of that for bitmaps. */
#ifndef RLG_TESTKIT_MICROSOFT_REFERENCE_H
#define RLG_TESTKIT_MICROSOFT_REFERENCE_H

#include "../reference.h"

/* What tokens paint on. */
struct token_canvas {
    uint32_t width, height;
    unsigned bits;    /* 4, 8 or 24 */
    uint32_t *values; /* indices or 0xRRGGBB, in the file's order of rows; NULL for a dry run */
};

/* From best to worst. */
enum token_outcome {
    TOKENS_FLAWLESS,   /* no warning, and the end-of-bitmap is the data's end */
    TOKENS_IRREGULAR,  /* a warning */
    TOKENS_STOP_EARLY, /* the data ends between two tokens, before the picture does */
    TOKENS_INVALID,
};

enum token_outcome paint_reference_tokens(struct reference *run, struct slice data,
                                          struct token_canvas canvas);

/* The size of an uncompressed row, with its padding. */
uint64_t stored_row_size(uint32_t width, unsigned bits);

/* Pixel `x` of an uncompressed row. */
uint32_t value_in_row(struct slice row, uint64_t x, unsigned bits);

/* Whether a DIB starts with a header size and a compression that can be decoded. */
bool has_known_coding(struct slice dib);

#endif
