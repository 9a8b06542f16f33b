/*
 * The fast path's two steps. A token's position depends on the one before it, which makes one row
 * slow to walk; but rows are independent. So a scan walks several rows at once, one in each lane
 * of a vector, and notes their tokens. A row that proves ordinary is then painted from the notes.
 */
#ifndef RLG_FORMATS_RLE_DIB_FAST_SCAN_H
#define RLG_FORMATS_RLE_DIB_FAST_SCAN_H

#include "formats/rle_dib/payload.h"

enum {
    LANES = 16,
    MAX_NOTES = 1024, /* a row with more tokens is painted by the careful loop */

    /* Painting makes so many values in one turn: what 16 bytes hold, from any bit of the first. */
    TURN_VALUES = 15,
    TURN_BYTES = 16,
    /* It stores them twice, which also finishes a fill of up to so many. */
    TURN_FILL = 2 * TURN_VALUES,

    /* A note names entries of the painter's tables by their offsets, which saves it the scaling. */
    PATTERN_SIZE = 128,
    RECIPE_SIZE = 32,
    RECIPE_RUN = 4, /* after those of the four token types: for alpha runs, which have no field */
    FILL_PATTERNS = 8, /* after those of the eight field widths */

    MORE_TRANSPARENT = 0x8000,
};

/* One token of each lane. Places count bytes from the start of the planes. */
struct notes {
    uint16_t advance[LANES]; /* whole bytes from the last token's fields to this one's */
    uint16_t pattern[LANES]; /* by the fields' width, and the bit at which they start */
    uint16_t recipe[LANES];  /* by type */
    uint16_t place[LANES];   /* of the first value */
    uint16_t base[LANES];    /* the place of what is added to every value */
    uint16_t more[LANES];    /* 0 if one turn does it; else the count, perhaps MORE_TRANSPARENT */
};

struct scan {
    /*
     * In bytes from the payload's start, and at most its size. A lane gives up at the start of the
     * next, its limit; so one that starts at the payload's end is idle.
     */
    uint32_t start[LANES + 1];

    uint32_t end[LANES]; /* after the row's last bit; past the limit if the row is not ordinary */
    uint16_t tokens[LANES];
};

/* A payload's bytes, with a padded copy of its end, so that no wide load passes that. */
struct padded_payload {
    const uint8_t *bytes;
    size_t split; /* a load from here on is served by the copy */
    uint8_t tail[2 * TURN_BYTES];
};

struct painter;

/* `notes` is NULL, or has room for MAX_NOTES. */
void rlg_rle_dib_scan_avx2(const struct payload *payload, struct scan *scan, struct notes *notes);

/* Paints the ordinary rows of the first `count` lanes, as the rows from `y` on. */
void rlg_rle_dib_paint_avx2(struct painter *painter, const struct padded_payload *input,
                            const struct scan *scan, uint32_t y, uint32_t count);

#endif
