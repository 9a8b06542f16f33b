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

/* Writes the instructions, without the stop. The bitmap has under 2^27 words of two bytes. */
/*@ requires APART(sink, table) && is_sink(*sink);
    requires words <= PTRDIFF_MAX / 2 && readable(bitmap, 2 * words);
    assigns *sink, *table, OUTPUT;
    ensures is_sink(*sink); */
void rlg_tbmp_compress(struct sink *sink, struct tbmp_match_table *table, const uint8_t *bitmap,
                       size_t words);

#endif
