/* Compresses a tBMP's bitmap, with only the instructions that the specification lists. */
#ifndef RLG_FORMATS_TBMP_COMPRESS_H
#define RLG_FORMATS_TBMP_COMPRESS_H

#include "core/poison.h"
#include "core/sink.h"

enum {
    TBMP_HASHES = 4096
};

struct tbmp_match_table {
    uint32_t last_seen[TBMP_HASHES]; /* where three bytes with this hash last started */
    GUARD(after_last_seen)
};

/* Writes the instructions, without the stop. `size` is even, and below 2^28. */
void rlg_tbmp_compress(struct sink *sink, struct tbmp_match_table *table, const uint8_t *bitmap,
                       size_t size);

#endif
