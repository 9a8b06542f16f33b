/* The tokens of RLE4, RLE8 and RLE24, in a still picture or in an AVI's frame. */
#ifndef RLG_FORMATS_MICROSOFT_TOKENS_H
#define RLG_FORMATS_MICROSOFT_TOKENS_H

#include "formats/microsoft/header.h"

enum {
    /* A wide store may write up to so many pixels past its run, and a wide load read as many bytes.
     */
    OVERSHOOT = 32
};

struct tokens {
    struct walk *walk; /* NULL to walk in silence */
    struct reader data;
    const struct dib_header *header; /* of 4, 8 or 24 bits */
    const struct palette *palette;

    /* A frame may stop between any two tokens, and the pixels that it skips stay as they are. */
    bool is_frame;
    /* NULL to validate. A frame's is its canvas, of indices. */
    const struct surface *out;
    /* With a canvas: room for one row and OVERSHOOT pixels, to draw in. */
    uint8_t *line;
};

enum ending {
    ENDED_BY_ERROR,
    ENDED_WITH_WARNING, /* other than about the palette */
    ENDED_CLEANLY,      /* and so by an end-of-bitmap */
};

/* Walks up to the end-of-bitmap, and leaves `tokens->data` after it. */
enum ending rlg_microsoft_walk_tokens(struct tokens *tokens);

/* Whether `rest` is no more than the three zeros that align what follows. */
static inline bool is_alignment(struct reader rest)
{
    return remaining(&rest) <= 3 && rest_is_zero(&rest);
}

/* Reports the bytes between the end of the tokens, or of a profile, and the next structure. */
static inline void check_gap(struct walk *walk, struct reader gap)
{
    if (!is_alignment(gap))
        report_rest(walk, RLG_UNUSED_BYTES, gap);
}

#endif
