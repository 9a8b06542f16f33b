#include "formats/tbmp/fast.h"

/* Takes a copy that one block move cannot make. Returns false for any other instruction. */
/*@ requires is_operation(operation) && readable(loop->in, 4) && has_window(loop->out, 0);
    assigns loop->in, loop->out, WINDOW(loop->out, 0);
    ensures advanced(\old(loop->in), loop->in, \result ? 4 : 0);
    ensures advanced(\old(loop->out), loop->out, \result ? TBMP_LONGEST_COPY : 0); */
static ALWAYS_INLINE bool long_or_overlapping_copy(const struct operation *operation,
                                                   struct tbmp_fast_loop *loop, bool decoding)
{
    const size_t count = copy_count(operation, loop->in);
    const size_t distance = copy_distance(operation, loop->in);
    if (!is_copy(operation) || distance == 0)
        return false;
    loop->in += copy_head_size(operation) + count % 2;
    if (decoding)
        write_output(loop->out, copy_output(OUTPUT_COPY, distance, count, loop->in[-1]));
    loop->out += count + count % 2;
    return true;
}

/* Moves past a word or a short copy. The next opcode comes from `bits`, to save waiting for a load.
 */
/*@ requires is_set_2(loop->set_2) && opcode < 256;
    assigns loop->in, loop->out;
    ensures advanced(\old(loop->in), loop->in, 3) && \result < 256;
    ensures advanced(\old(loop->out), loop->out, TBMP_LONGEST_COPY); */
static ALWAYS_INLINE size_t next_opcode(struct tbmp_fast_loop *loop, size_t opcode, uint32_t bits)
{
    const size_t size = set_2_size(loop->set_2, opcode);
    loop->in += size;
    loop->out += set_2_operation(loop->set_2, opcode)->length;
    return (bits >> (8 * size)) % 256;
}

/*@ predicate took_from_group(struct tbmp_fast_loop a, struct tbmp_fast_loop b) =
        \let count = a.group_left - b.group_left;
        advanced(a.in, b.in, 4 * count) && advanced(a.out, b.out, TBMP_LONGEST_COPY * count); */

/* Words and short copies come in no order that can be predicted, so they share one path. */
/*@ requires is_set_2(loop->set_2) && readable(loop->in, 4 * loop->group_left + 1);
    requires has_window(loop->out, TBMP_LONGEST_COPY * loop->group_left);
    assigns loop->in, loop->out, loop->group_left;
    assigns WINDOW(loop->out, TBMP_LONGEST_COPY * loop->group_left);
    ensures took_from_group(\old(*loop), *loop) && (\result ==> loop->group_left == 0); */
static ALWAYS_INLINE bool group(struct tbmp_fast_loop *loop, bool decoding)
{
    size_t opcode = *loop->in;
    /*@ loop invariant opcode < 256 && took_from_group(\at(*loop, Pre), *loop);
        loop assigns opcode, loop->in, loop->out, loop->group_left;
        loop assigns WINDOW(\at(loop->out, Pre), TBMP_LONGEST_COPY * \at(loop->group_left, Pre));
        loop variant loop->group_left; */
    for (; loop->group_left > 0; loop->group_left--) {
        const uint32_t bits = le32(loop->in);
        const struct operation *operation = set_2_operation(loop->set_2, opcode);
        const uint8_t operand = (uint8_t)(loop->in[1] & operation->distance_mask);
        const size_t distance = operation->distance_base + (size_t)operand;
        uint8_t *out = loop->out;
        /* Only a short copy can have this distance. Smooth pictures are full of them. */
        if (distance == 1) {
            opcode = next_opcode(loop, opcode, bits);
            if (decoding)
                write_output(out, copy_output(OUTPUT_SHORT_RUN, 1, operation->count, bits >> 16));
        } else if (distance < operation->count || has_zero_step(operation, bits)) {
            if (!long_or_overlapping_copy(operation, loop, decoding))
                return false;
            opcode = *loop->in;
        } else {
            opcode = next_opcode(loop, opcode, bits);
            if (decoding)
                write_output(out, operation_output(operation, distance, bits));
        }
    }
    return true;
}

/*@ requires is_set_2(loop->set_2) && readable(loop->in, TBMP_LONGEST_INPUT);
    requires loop->group_left == 0 && has_window(loop->out, TBMP_LONGEST_OUTPUT);
    assigns loop->in, loop->out, loop->group_left, WINDOW(loop->out, TBMP_LONGEST_OUTPUT);
    ensures ran(\old(*loop), *loop, TBMP_LONGEST_INPUT, TBMP_LONGEST_OUTPUT);
    ensures \result ==> loop->in - \old(loop->in) > 0 && loop->group_left == 0; */
static ALWAYS_INLINE bool instruction(struct tbmp_fast_loop *loop, bool decoding)
{
    const uint32_t kind = *loop->in / 64U;
    const uint32_t count = *loop->in % 64U;
    if (kind == RAW_WORDS && is_listed(kind, count)) {
        if (decoding)
            write_output(loop->out, raw_output(loop->in + 1, TBMP_RAW_BLOCK));
        loop->in += 1 + 2 * (size_t)count;
        loop->out += 2 * (size_t)count;
        return true;
    }
    if (!is_listed(kind, count))
        return false;
    loop->in++;
    if (kind == GROUP) {
        loop->group_left = count;
        return group(loop, decoding);
    }
    const size_t length = (size_t)period_of(kind) * count;
    if (decoding)
        write_output(loop->out, repeat_output(period_of(kind), length));
    loop->out += length;
    return true;
}

//@ RUNS_FAST(saved);
static ALWAYS_INLINE void run_fast(struct tbmp_fast_loop *saved, bool decoding)
{
    /* A local copy can stay in registers. */
    struct tbmp_fast_loop loop = *saved;
    /*@ loop invariant ran_to_limits(*saved, loop) && loop.group_left == 0;
        loop assigns loop.in, loop.out, loop.group_left, WINDOW(saved->out, most_output(*saved));
        loop variant loop.in_limit - loop.in; */
    while (loop.in < loop.in_limit && loop.out < loop.out_limit && instruction(&loop, decoding)) {
    }
    *saved = loop;
}

void rlg_tbmp_check_fast(struct tbmp_fast_loop *loop)
{
    run_fast(loop, false);
}

void rlg_tbmp_decode_fast(struct tbmp_fast_loop *loop)
{
    run_fast(loop, true);
}
