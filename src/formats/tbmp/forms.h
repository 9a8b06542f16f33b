/* What the opcodes of both instruction sets mean. */
#ifndef RLG_FORMATS_TBMP_FORMS_H
#define RLG_FORMATS_TBMP_FORMS_H

#include "core/reader.h"

/* An opcode of set 1 is one of these in two bits, and a count in six. */
enum outer_kind {
    RAW_WORDS,
    REPEAT_WORD,
    REPEAT_TWO_WORDS,
    GROUP,
};

enum {
    TBMP_LISTED_COUNT = 31, /* the largest that the specification lists, but for a group */
    TBMP_FARTHEST = 1023,
};

static ALWAYS_INLINE bool is_listed(uint32_t kind, uint32_t count)
{
    const uint32_t least = 1 + (kind == RAW_WORDS);
    const uint32_t most = TBMP_LISTED_COUNT + 32 * (uint32_t)(kind == GROUP);
    return count >= least && count <= most;
}

/* In bytes, of either repeat. */
static ALWAYS_INLINE uint32_t period_of(uint32_t kind)
{
    return 2 * kind;
}

/* What a byte of an instruction can add to a byte of the bitmap. */
enum term {
    NO_TERM,
    WHOLE_BYTE,
    PLUS_HIGH_DIGIT,
    MINUS_HIGH_DIGIT,
    PLUS_LOW_DIGIT,
    MINUS_LOW_DIGIT,
    TERMS
};

/* The term for a digit of 0: it adds nothing, and the specification lists it as unused. */
enum {
    TERM_UNUSED = 0x100
};

/*
 * An instruction of set 2 may copy some bytes, and then makes the first and the last of its output
 * by a recipe: the sum, modulo 256, of a byte of the bitmap and a term, either of which may be
 * absent. So one formula serves every opcode, without a branch.
 */
struct recipe {
    int8_t from;  /* that byte's place, from the start of the instruction's output */
    uint8_t keep; /* a mask for it: all or nothing */
    uint8_t term;
    uint8_t at; /* the byte of the instruction that gives the term; 0 is the opcode */
};

enum form_kind {
    FORM_WORD,
    FORM_COPY,      /* a new byte completes an odd count */
    FORM_LONG_COPY, /* the same, with its count in an operand */
    FORM_UNDEFINED,
};

struct form {
    uint8_t kind;
    uint8_t length; /* of the output */
    uint8_t count;  /* of the bytes copied */
    uint8_t reach;  /* the history that a word needs */
    /* The distance is `far`, plus the first operand under the mask `near`. */
    uint16_t near;
    uint16_t far;
    struct recipe first;
    struct recipe last;
};

struct forms {
    /* With the opcode. It is kept apart since finding the next instruction waits for it. */
    uint8_t size[256];
    struct form form[256];
    uint16_t terms[TERMS][256];
};

void rlg_tbmp_make_forms(struct forms *forms);

static ALWAYS_INLINE uint32_t term_of(const struct forms *forms, const struct recipe *recipe,
                                      const uint8_t *instruction)
{
    return forms->terms[recipe->term][instruction[recipe->at]];
}

static ALWAYS_INLINE bool is_copy(const struct form *form)
{
    return form->kind == FORM_COPY || form->kind == FORM_LONG_COPY;
}

/* A copy's head: the opcode, a long copy's count and high bits of the distance, its low bits. */
static ALWAYS_INLINE size_t copy_head_size(const struct form *form)
{
    return form->kind == FORM_LONG_COPY ? 3 : 2;
}

static ALWAYS_INLINE uint32_t copy_count(const struct form *form, const uint8_t *head)
{
    return form->kind == FORM_LONG_COPY ? 3 + head[1] / 4U : form->count;
}

static ALWAYS_INLINE uint32_t copy_distance(const struct form *form, const uint8_t *head)
{
    return be16(head + copy_head_size(form) - 2) % (TBMP_FARTHEST + 1);
}

#endif
