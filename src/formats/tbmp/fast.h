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
    const struct set_2_table *set_2;
    const uint8_t *in;
    const uint8_t *in_limit; /* an instruction of set 1 may start only before both limits */
    uint8_t *out_limit;
    uint8_t *out;        /* in the window, which is not written when validating */
    uint32_t group_left; /* instructions left in the group that the loop stopped in */
};

/*@ predicate advanced(uint8_t *from, uint8_t *to, integer most) =
        \base_addr(from) == \base_addr(to) && 0 <= to - from <= most;

    logic integer most_output(struct tbmp_fast_loop l) = l.out_limit - l.out + TBMP_LONGEST_OUTPUT;

    predicate can_start(struct tbmp_fast_loop l) =
        is_set_2(l.set_2) && l.group_left == 0 && advanced(l.in, l.in_limit, SIZE_MAX) &&
        advanced(l.out, l.out_limit, SIZE_MAX) && has_window(l.out, most_output(l)) &&
        readable(l.in, l.in_limit - l.in + TBMP_LONGEST_INPUT);

    // The loop took at most `input` bytes, and `output` has room for the rest of its group too.
    predicate ran(struct tbmp_fast_loop a, struct tbmp_fast_loop b, integer input, integer output) =
        advanced(a.in, b.in, input) &&
        advanced(a.out, b.out, output - TBMP_LONGEST_COPY * b.group_left) &&
        (b.in - a.in == 0 ==> b.out - a.out == 0 && b.group_left == 0);

    predicate ran_to_limits(struct tbmp_fast_loop a, struct tbmp_fast_loop b) =
        ran(a, b, a.in_limit - a.in + TBMP_LONGEST_INPUT, most_output(a)); */

#ifdef __FRAMAC__
/* For contracts: the function runs the loop. */
/* clang-format off */
#define RUNS_FAST(l)                                                                               \
    requires can_start(*l);                                                                        \
    assigns *l, WINDOW(l->out, most_output(*l));                                                   \
    ensures ran_to_limits(\old(*l), *l)
/* clang-format on */
#endif

/* Both stop before the first instruction that they do not take. */
//@ RUNS_FAST(loop);
void rlg_tbmp_check_fast(struct tbmp_fast_loop *loop);
//@ RUNS_FAST(loop);
void rlg_tbmp_decode_fast(struct tbmp_fast_loop *loop);

/*
 * Takes what instructions it can from `file`, and returns the size of their output. The bitmap must
 * have TBMP_MAX_DISTANCE bytes before `out`, and `room` + TBMP_LONGEST_OUTPUT from there on. If it
 * stops inside a group, it sets `group_left`.
 */
/*@ requires is_set_2(set_2) && is_reader(*file) && room <= TBMP_BATCH && *group_left == 0;
    requires has_window(out, room + TBMP_LONGEST_OUTPUT);
    assigns file->at, *group_left, WINDOW(out, room + TBMP_LONGEST_OUTPUT);
    ensures is_reader(*file) && file->at >= \old(file->at);
    ensures \result + TBMP_LONGEST_COPY * *group_left <= room + TBMP_LONGEST_OUTPUT;
    ensures file->at == \old(file->at) ==> \result == 0 && *group_left == 0; */
static ALWAYS_INLINE uint32_t take_fast_instructions(const struct set_2_table *set_2,
                                                     struct reader *file, uint8_t *out, size_t room,
                                                     uint32_t *group_left, bool decoding)
{
    if (remaining(file) < TBMP_LONGEST_INPUT)
        return 0;
    const uint8_t *in = raw_bytes(file);
    struct tbmp_fast_loop loop = {
        .set_2 = set_2,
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
