/* Instruction set 2 as a table: what each opcode reads, and how it makes its bytes. */
#ifndef RLG_FORMATS_TBMP_FORMS_H
#define RLG_FORMATS_TBMP_FORMS_H

#include <stdint.h>

enum form_kind {
    FORM_UNDEFINED,
    FORM_WORD,      /* two bytes, each made by a recipe */
    FORM_COPY,      /* 3 to 13 bytes from up to 1,023 back; a new byte completes an odd count */
    FORM_LONG_COPY, /* the same, with its count in an operand */
};

/*
 * A byte of a word is the sum, modulo 256, of three terms, any of which may be 0: an earlier byte,
 * a step, and a part of an operand. So one formula serves every opcode, without a branch.
 */
struct recipe {
    uint8_t back; /* how far before this byte the earlier one is */
    uint8_t keep; /* a mask for that byte: all or nothing */
    uint8_t step;
    uint8_t high; /* what the operand's high digit counts: 16, 1, 0, or 255 for -1 */
    uint8_t low;  /* and its low digit */
};

struct form {
    _Alignas(16) uint8_t kind;
    uint8_t size;   /* with the opcode */
    uint8_t count;  /* of the bytes that a FORM_COPY copies */
    uint8_t reach;  /* the history that a word needs */
    uint8_t unused; /* the opcode has a step of 0 */
    uint8_t digits; /* the operand is two steps, which could be 0 */
    struct recipe first;
    struct recipe second;
};

enum {
    FORMS = 256
};

void rlg_tbmp_make_forms(struct form forms[FORMS]);

#endif
