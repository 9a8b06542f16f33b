/* What the opcodes of both instruction sets mean. */
#ifndef RLG_FORMATS_TBMP_OPCODES_H
#define RLG_FORMATS_TBMP_OPCODES_H

#include "core/reader.h"

/* An opcode of set 1 is one of these in two bits, and a count in six. */
enum set_1_kind {
    RAW_WORDS,
    REPEAT_WORD,
    REPEAT_TWO_WORDS,
    GROUP, /* that many instructions of set 2 follow */
};

enum {
    TBMP_MAX_LISTED_COUNT = 31, /* the specification lists larger counts only for a group */
    TBMP_MAX_DISTANCE = 1023,
    TBMP_LONGEST_COPY = 66,
    TBMP_LONG_COPY_HEAD = 3,
};

/* Whether the specification lists this opcode of set 1. */
//@ assigns \nothing;
static ALWAYS_INLINE bool is_listed(uint32_t kind, uint32_t count)
{
    if (kind == GROUP)
        return count > 0;
    return count > (kind == RAW_WORDS) && count <= TBMP_MAX_LISTED_COUNT;
}

/* How many bytes REPEAT_WORD or REPEAT_TWO_WORDS repeats. */
//@ requires kind < GROUP; assigns \nothing; ensures \result <= 4;
static ALWAYS_INLINE uint32_t period_of(uint32_t kind)
{
    return 2 * kind;
}

/*
 * An instruction of set 2 may copy some earlier bytes of the bitmap, its source. It then computes
 * the first and the last byte of its output, each as a byte of the source plus a field of the
 * instruction, modulo 256. Masks can drop either term, so one formula without a branch serves every
 * opcode.
 *
 * Throughout, `bits` holds the instruction's bytes as a little-endian number.
 */
struct byte_rule {
    uint32_t field_mask;
    uint32_t factor;    /* moves the field to bit FIELD_SHIFT, and negates it for a step down */
    uint16_t step_mask; /* the field if it is a step; otherwise the opcode, which is never 0 */
    uint8_t source_index;
    uint8_t source_mask; /* 0xFF, or 0 to drop the source's byte */
};

enum {
    FIELD_SHIFT = 16
};

enum set_2_kind {
    SET_2_WORD,
    SET_2_COPY,      /* after an odd count, an operand completes the last word */
    SET_2_LONG_COPY, /* the same, with its count in an operand */
    SET_2_UNDEFINED,
};

/* What one opcode of set 2 does. */
struct operation {
    uint8_t kind;
    uint8_t length;  /* of the output */
    uint8_t count;   /* of the bytes copied */
    uint8_t history; /* how many earlier bytes a word needs */
    /* The source starts this far back: the base, plus the first operand under the mask. */
    uint16_t distance_mask;
    uint16_t distance_base;
    struct byte_rule first;
    struct byte_rule last;
};

/* Both arrays are indexed by the opcode. */
struct set_2_table {
    /* An instruction's size has its own array, as the fast loop's speed depends on this load. */
    uint8_t size[256];
    struct operation operation[256];
};

/*@ predicate is_operation(struct operation *o) =
        o != \null && \valid_read(o) && o->length <= TBMP_LONGEST_COPY &&
        o->distance_base + 255 <= TBMP_MAX_DISTANCE &&
        (o->kind == SET_2_COPY ==> o->count <= TBMP_LONGEST_COPY);

    predicate copies(struct operation *o) = o->kind == SET_2_COPY || o->kind == SET_2_LONG_COPY;

    axiomatic Set2 {
        predicate is_set_2(struct set_2_table *t) reads \nothing;
    } */

/*
 * The table is too large for a prover, so test_tbmp_opcodes checks the next three contracts for
 * each opcode. They hold after any write, since the table is constant.
 */
//@ assigns \nothing; ensures is_set_2(\result);
const struct set_2_table *rlg_tbmp_set_2(void);

//@ requires is_set_2(table) && opcode < 256; assigns \nothing; ensures is_operation(\result);
static ALWAYS_INLINE const struct operation *set_2_operation(const struct set_2_table *table,
                                                             size_t opcode)
{
    return &table->operation[opcode];
}

//@ requires is_set_2(table) && opcode < 256; assigns \nothing; ensures \result <= 3;
static ALWAYS_INLINE size_t set_2_size(const struct set_2_table *table, size_t opcode)
{
    return table->size[opcode];
}

//@ requires rule != \null && \valid_read(rule) && readable(source, 256); assigns \nothing;
static ALWAYS_INLINE uint8_t apply_rule(const struct byte_rule *rule, const uint8_t *source,
                                        uint32_t bits)
{
    const uint64_t field = (uint64_t)(bits & rule->field_mask) * rule->factor >> FIELD_SHIFT;
    const uint8_t kept = source[rule->source_index] & rule->source_mask;
    return (uint8_t)(kept + (uint8_t)field);
}

/* The specification lists no step of 0. */
//@ requires is_operation(operation); assigns \nothing;
static ALWAYS_INLINE bool has_zero_step(const struct operation *operation, uint32_t bits)
{
    return (bits & operation->first.step_mask) == 0 || (bits & operation->last.step_mask) == 0;
}

/*@ requires is_operation(operation);
    assigns \nothing;
    ensures \result <==> copies(operation); */
static ALWAYS_INLINE bool is_copy(const struct operation *operation)
{
    return operation->kind == SET_2_COPY || operation->kind == SET_2_LONG_COPY;
}

/* The size of a copy's head: the instruction without the operand that completes an odd count. */
//@ requires is_operation(operation); assigns \nothing; ensures 2 <= \result <= 3;
static ALWAYS_INLINE size_t copy_head_size(const struct operation *operation)
{
    return operation->kind == SET_2_LONG_COPY ? TBMP_LONG_COPY_HEAD : 2;
}

/* A long copy has its count, less 3, in the high six bits of its first operand. */
/*@ requires is_operation(operation) && readable(head, TBMP_LONG_COPY_HEAD);
    assigns \nothing;
    ensures copies(operation) ==> \result <= TBMP_LONGEST_COPY; */
static ALWAYS_INLINE uint32_t copy_count(const struct operation *operation, const uint8_t *head)
{
    return operation->kind == SET_2_LONG_COPY ? 3 + head[1] / 4U : operation->count;
}

/* The distance is the last ten bits of a copy's head, high bits first. */
/*@ requires is_operation(operation) && readable(head, TBMP_LONG_COPY_HEAD);
    assigns \nothing;
    ensures \result <= TBMP_MAX_DISTANCE; */
static ALWAYS_INLINE uint32_t copy_distance(const struct operation *operation, const uint8_t *head)
{
    return be16(head + copy_head_size(operation) - 2) % (TBMP_MAX_DISTANCE + 1);
}

#endif
