/*
 * The table of set 2. An opcode is aabbnnnn in binary. The bits aa say what becomes of the previous
 * word's first byte, and bb of its second: it is kept, replaced, raised or lowered. The digit n
 * gives the step or the distance that this needs. Two steps do not fit in n, so those four rows
 * take an operand, and have room for the copies.
 */
#include "formats/tbmp/opcodes.h"

enum {
    OPCODE_MASK = 0xFF,
    /* A word copies nothing, so its source may start anywhere before the bytes that it reads. */
    WORD_DISTANCE = 255,

    /* The factors of a step, modulo 256. */
    UP = 1,
    DOWN = 255,
};

/* clang-format off */

/*
 * The ways to make one byte of a word. Each expands to four arguments of WORD: how far before the
 * word its source byte lies (0 for none), then its field_mask, factor and step_mask.
 */
#define EARLIER(back) (back), 0, 0, OPCODE_MASK
#define OPERAND(n) 0, 0xFFU << 8 * (n), 1U << (FIELD_SHIFT - 8 * (n)), OPCODE_MASK
#define STEP(back, sign, bit) (back), 0xFU << (bit), (sign) << (FIELD_SHIFT - (bit)), 0xFU << (bit)

#define KEEP_FIRST EARLIER(2)
#define KEEP_SECOND EARLIER(1)
#define STEP_FIRST(sign) STEP(2, sign, 0)
#define STEP_SECOND(sign) STEP(1, sign, 0)

#define WORD_RULE(back, field, factor, step) \
    {field, factor, step, (back) > 0 ? WORD_DISTANCE - (back) : 0, (back) > 0 ? 0xFF : 0}
#define WORD_OF(back_1, field_1, factor_1, step_1, back_2, field_2, factor_2, step_2) \
    {.kind = SET_2_WORD, .length = 2, .distance_base = WORD_DISTANCE, \
     .history = (back_1) + ((back_2) > (back_1)) * ((back_2) - (back_1)), /* the larger */ \
     .first = WORD_RULE(back_1, field_1, factor_1, step_1), \
     .last = WORD_RULE(back_2, field_2, factor_2, step_2)}
#define WORD(first, second) WORD_OF(first, second)

/* The words that depend on the digit n. */
#define EARLIER_WORD(n) WORD(EARLIER(2 * (n)), EARLIER(2 * (n) - 1))
#define KEPT_THEN_EARLIER(n) WORD(KEEP_FIRST, EARLIER((n) - 1))
#define EARLIER_THEN_KEPT(n) WORD(EARLIER(n), KEEP_SECOND)
#define EARLIER_THEN_OPERAND(n) WORD(EARLIER(n), OPERAND(1))
#define OPERAND_THEN_EARLIER(n) WORD(OPERAND(1), EARLIER((n) - 1))
#define TWO_STEPS(first, second) WORD(STEP(2, first, 12), STEP(1, second, 8))

/* A copy's last byte is its second operand after an odd count, and is copied after an even one. */
#define COPY(bytes, base) \
    {.kind = SET_2_COPY, .length = (bytes) + (bytes) % 2, .count = (bytes), \
     .distance_mask = 0xFF, .distance_base = (base), \
     .first = {.step_mask = OPCODE_MASK, .source_mask = 0xFF}, \
     .last = {.field_mask = (bytes) % 2 ? 0xFF0000 : 0, .factor = (bytes) % 2, \
              .step_mask = OPCODE_MASK, .source_index = (bytes) % 2 ? 0 : (bytes) - 1, \
              .source_mask = (bytes) % 2 ? 0 : 0xFF}}
#define FOUR_COPIES(bytes) COPY(bytes, 0), COPY(bytes, 256), COPY(bytes, 512), COPY(bytes, 768)

/* These have a count above their distance of 0, which keeps them off the fast loop's usual path. */
#define LONG_COPY {.kind = SET_2_LONG_COPY, .count = UINT8_MAX}
#define UNDEFINED {.kind = SET_2_UNDEFINED, .count = UINT8_MAX}
#define THREE_UNDEFINED UNDEFINED, UNDEFINED, UNDEFINED

#define N_2_TO_7(entry) entry(2), entry(3), entry(4), entry(5), entry(6), entry(7)
#define N_2_TO_15(entry) N_2_TO_7(entry), entry(8), entry(9), entry(10), entry(11), entry(12), \
                         entry(13), entry(14), entry(15)
#define N_1_TO_15(entry) entry(1), N_2_TO_15(entry)
#define FOUR_TIMES(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
#define EVERY_N(...) FOUR_TIMES(FOUR_TIMES(__VA_ARGS__))

static const struct set_2_table set_2 = {
    /* The opcode counts. A long copy and an undefined opcode have 0, which is never read. */
    .size = {
        /* 00 */ 0, 1, 1, 1,  1, 1, 1, 1,  1, 1, 1, 1,  1, 1, 1, 1,
        /* 10 */ 2, 1, 1, 1,  1, 1, 1, 1,  1, 1, 1, 1,  1, 1, 1, 1,
        /* 20 */ EVERY_N(1),
        /* 30 */ EVERY_N(1),
        /* 40 */ 2, 1, 1, 1,  1, 1, 1, 1,  1, 1, 1, 1,  1, 1, 1, 1,
        /* 50 */ 3, 2, 2, 2,  2, 2, 2, 2,  0, 2, 2, 2,  2, 2, 2, 2,
        /* 60 */ EVERY_N(2),
        /* 70 */ EVERY_N(2),
        /* 80 */ EVERY_N(1),
        /* 90 */ EVERY_N(2),
        /* A0 */ 2, 0, 0, 0,  3, 3, 3, 3,  2, 2, 2, 2,  3, 3, 3, 3,
        /* B0 */ 2, 0, 0, 0,  2, 2, 2, 2,  3, 3, 3, 3,  2, 2, 2, 2,
        /* C0 */ EVERY_N(1),
        /* D0 */ EVERY_N(2),
        /* E0 */ 2, 0, 0, 0,  3, 3, 3, 3,  2, 2, 2, 2,  3, 3, 3, 3,
        /* F0 */ 2, 0, 0, 0,  2, 2, 2, 2,  3, 3, 3, 3,  0, 0, 0, 0,
    },
    /* In 11 and 59 the second byte is a copy of the first, so both are made in the same way. */
    .operation = {
        [0x00] = UNDEFINED, N_1_TO_15(EARLIER_WORD),
        [0x10] = WORD(KEEP_FIRST, OPERAND(1)),
        [0x11] = WORD(KEEP_FIRST, KEEP_FIRST), N_2_TO_15(KEPT_THEN_EARLIER),
        [0x20] = EVERY_N(WORD(KEEP_FIRST, STEP_SECOND(UP))),
        [0x30] = EVERY_N(WORD(KEEP_FIRST, STEP_SECOND(DOWN))),
        [0x40] = WORD(OPERAND(1), KEEP_SECOND), N_1_TO_15(EARLIER_THEN_KEPT),
        [0x50] = WORD(OPERAND(1), OPERAND(2)),
        [0x51] = EARLIER_THEN_OPERAND(1), N_2_TO_7(EARLIER_THEN_OPERAND),
        [0x58] = UNDEFINED,
        [0x59] = WORD(OPERAND(1), OPERAND(1)), N_2_TO_7(OPERAND_THEN_EARLIER),
        [0x60] = EVERY_N(WORD(OPERAND(1), STEP_SECOND(UP))),
        [0x70] = EVERY_N(WORD(OPERAND(1), STEP_SECOND(DOWN))),
        [0x80] = EVERY_N(WORD(STEP_FIRST(UP), KEEP_SECOND)),
        [0x90] = EVERY_N(WORD(STEP_FIRST(UP), OPERAND(1))),
        [0xA0] = TWO_STEPS(UP, UP), THREE_UNDEFINED,
        [0xA4] = FOUR_COPIES(3), FOUR_COPIES(4), FOUR_COPIES(5),
        [0xB0] = TWO_STEPS(UP, DOWN), THREE_UNDEFINED,
        [0xB4] = FOUR_COPIES(6), FOUR_COPIES(7), FOUR_COPIES(8),
        [0xC0] = EVERY_N(WORD(STEP_FIRST(DOWN), KEEP_SECOND)),
        [0xD0] = EVERY_N(WORD(STEP_FIRST(DOWN), OPERAND(1))),
        [0xE0] = TWO_STEPS(DOWN, UP), THREE_UNDEFINED,
        [0xE4] = FOUR_COPIES(9), FOUR_COPIES(10), FOUR_COPIES(11),
        [0xF0] = TWO_STEPS(DOWN, DOWN), THREE_UNDEFINED,
        [0xF4] = FOUR_COPIES(12), FOUR_COPIES(13), LONG_COPY, THREE_UNDEFINED,
    },
};

/* clang-format on */

const struct set_2_table *rlg_tbmp_set_2(void)
{
    return &set_2;
}
