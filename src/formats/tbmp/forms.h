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
    if (kind == GROUP)
        return count > 0;
    return count > (kind == RAW_WORDS) && count <= TBMP_LISTED_COUNT;
}

/* In bytes, of either repeat. */
static ALWAYS_INLINE uint32_t period_of(uint32_t kind)
{
    return 2 * kind;
}

/*
 * An instruction of set 2 may copy some bytes, and then makes the first and the last of its output
 * by a recipe: a byte of the bitmap plus a field of the instruction, modulo 256. Either may be
 * absent. So one formula serves every opcode, without a branch.
 *
 * Fields are masks for the instruction's `bits`: its bytes as a little-endian number.
 */
struct recipe {
    uint32_t field;
    uint32_t factor; /* moves the field to bit TERM_SHIFT, and negates it for a step down */
    uint16_t step;   /* the field, if it is a step; otherwise the opcode, which is never 0 */
    uint8_t from;    /* the byte's place in the source, which starts at the distance */
    uint8_t keep;    /* a mask for that byte: all or nothing */
};

enum {
    TERM_SHIFT = 16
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
};

void rlg_tbmp_make_forms(struct forms *forms);

static ALWAYS_INLINE uint8_t follow_recipe(const struct recipe *recipe, const uint8_t *source,
                                           uint32_t bits)
{
    const uint32_t term = (bits & recipe->field) * recipe->factor >> TERM_SHIFT;
    return (uint8_t)((source[recipe->from] & recipe->keep) + term);
}

/* The specification lists no step of 0. */
static ALWAYS_INLINE bool has_zero_step(const struct form *form, uint32_t bits)
{
    return (bits & form->first.step) == 0 || (bits & form->last.step) == 0;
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
