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

struct tbmp_fast_loop {
    const struct set_2_table *set_2; /* gcc makes a shorter loop of a pointer than of the global */
    const uint8_t *in;
    const uint8_t *in_limit; /* an instruction of set 1 may start only before both limits */
    const uint8_t *out_limit;
    uint8_t *out;        /* in the window, which is not written when validating */
    uint32_t group_left; /* instructions left in the group that the loop stopped in */
};

/* Both stop before the first instruction that they do not take. */
void rlg_tbmp_check_fast(struct tbmp_fast_loop *loop);
void rlg_tbmp_decode_fast(struct tbmp_fast_loop *loop);

/*
 * Takes what instructions it can from `file`, and returns the size of their output. The bitmap must
 * have TBMP_MAX_DISTANCE bytes before `out`, and `room` + TBMP_LONGEST_OUTPUT from there on. If it
 * stops inside a group, it sets `group_left`.
 */
static ALWAYS_INLINE uint32_t take_fast_instructions(struct reader *file, uint8_t *out, size_t room,
                                                     uint32_t *group_left, bool decoding)
{
    if (remaining(file) < TBMP_LONGEST_INPUT)
        return 0;
    const uint8_t *in = raw_bytes(file);
    struct tbmp_fast_loop loop = {
        .set_2 = &rlg_tbmp_set_2,
        .in = in,
        .in_limit = in + (remaining(file) - TBMP_LONGEST_INPUT),
        .out = out,
        .out_limit = out + room,
    };
    if (decoding)
        rlg_tbmp_decode_fast(&loop);
    else
        rlg_tbmp_check_fast(&loop);
    raw_skip(file, (size_t)(loop.in - in));
    *group_left = loop.group_left;
    return (uint32_t)(loop.out - out);
}

#endif
