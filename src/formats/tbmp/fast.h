/*
 * The fast loop. It takes only instructions that cannot be a finding, and only where the longest
 * of them has room in the input and the bitmap, and the farthest copy has its history.
 */
#ifndef RLG_FORMATS_TBMP_FAST_H
#define RLG_FORMATS_TBMP_FAST_H

#include "formats/tbmp/window.h"

enum {
    /* A group of long copies, and the opcode after it. */
    TBMP_LONGEST_INPUT = 1 + 63 * 4 + 1
};

_Static_assert(1 + TBMP_RAW_BLOCK <= TBMP_LONGEST_INPUT, "raw words are read inside the input");

struct tbmp_run {
    const uint8_t *in;
    const uint8_t *in_limit; /* an instruction of set 1 may start before these two */
    const uint8_t *out_limit;
    uint8_t *out; /* in the window, which is not written when validating */
    uint32_t due; /* instructions left in the group that the loop stopped in */
};

/* Both stop before the first instruction that they do not take. */
void rlg_tbmp_check_fast(const struct forms *forms, struct tbmp_run *run);
void rlg_tbmp_decode_fast(const struct forms *forms, struct tbmp_run *run);

#endif
