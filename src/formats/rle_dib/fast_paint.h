/* The fast path's second step: it paints ordinary rows from the tokens that the scan saved. */
#ifndef RLG_FORMATS_RLE_DIB_FAST_PAINT_H
#define RLG_FORMATS_RLE_DIB_FAST_PAINT_H

#include "formats/rle_dib/fast_scan.h"
#include "formats/rle_dib/paint.h"

/* Where one payload is painted. */
struct painter {
    struct surface out;
    struct planes *planes;
};

/* A payload's bytes, and a padded copy of the last ones, so that no wide load passes its end. */
struct padded_payload {
    const uint8_t *bytes;
    size_t split; /* a load from here on is served by the copy */
    uint8_t tail[2 * BATCH_BYTES];
};

/* Paints the ordinary rows of the first `count` lanes, as the rows from `y` on. */
void rlg_rle_dib_paint_avx2(const struct walk *walk, const struct payload *payload,
                            const struct painter *painter, const struct padded_payload *input,
                            const struct scan *scan, uint32_t y, uint32_t count);

#endif
