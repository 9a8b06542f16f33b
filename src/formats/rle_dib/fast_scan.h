/*
 * The fast path's first step. A token's position depends on the one before it, which makes one row
 * slow to read; but rows are independent. So a scan reads several rows at once, one in each lane
 * of a vector, and saves their tokens.
 */
#ifndef RLG_FORMATS_RLE_DIB_FAST_SCAN_H
#define RLG_FORMATS_RLE_DIB_FAST_SCAN_H

#include "formats/rle_dib/payload.h"
#include "formats/rle_dib/scratch.h"

enum {
    /* Values are decoded in batches. 16 bytes hold 15 fields, from any bit of the first byte on. */
    BATCH_VALUES = 15,
    BATCH_BYTES = 16,
    /* A batch is stored twice in a row, which completes any fill of up to this length. */
    BATCH_FILL = 2 * BATCH_VALUES,

    /* The sizes of the entries in the two tables of fast_paint_avx2.c. */
    UNPACKER_SIZE = 128,
    PREDICTOR_SIZE = 32,
    /* The predictor for alpha runs, which have no field, follows those of the four token types. */
    RUN_PREDICTOR = 4,
    /* The group of unpackers for fills follows those of the eight field widths. */
    FILL_UNPACKERS = 8,

    TRANSPARENT_FLAG = 0x8000,
};

struct scan {
    /*
     * Where each row starts, in bytes from the payload's start, and at most the payload's size. The
     * next lane's start is a lane's limit, so one that starts at the payload's end is idle.
     */
    uint32_t start[LANES + 1];

    uint32_t end[LANES]; /* after the row's last bit; past the limit if the row is not ordinary */
    uint16_t tokens[LANES]; /* how many the row has */
};

/* The payload's first byte, from which the fast path counts. The reader is past the header. */
static inline READER_PRIVATE const uint8_t *raw_payload(const struct payload *payload)
{
    const struct reader *bytes = &payload->bytes;
    return raw_bytes(bytes) - (offset_of(bytes) - start_of(bytes));
}

/* Sets the ends and the token counts. `saved` is NULL, or has room for MAX_SAVED_TOKENS. */
void rlg_rle_dib_scan_avx2(const struct payload *payload, struct scan *scan,
                           struct saved_tokens *saved);

#endif
