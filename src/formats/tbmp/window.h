/*
 * The bitmap is made in a window, since a copy may read padding, which the caller's rows lack. When
 * a batch of bytes is full it is painted, and its end becomes the history of the next. These are
 * the moves that instructions make in it. Each may spoil up to TBMP_SPILL bytes after its output.
 */
#ifndef RLG_FORMATS_TBMP_WINDOW_H
#define RLG_FORMATS_TBMP_WINDOW_H

#include "formats/tbmp/forms.h"

enum {
    TBMP_HISTORY = TBMP_FARTHEST + 1,
    TBMP_BATCH = 8192,
    TBMP_LONGEST_COPY = 66,
    TBMP_LONGEST_OUTPUT =
        63 * TBMP_LONGEST_COPY, /* of one instruction of set 1: a group of long copies */
    TBMP_BLOCK = 16,
    TBMP_RUN_BLOCK = 5 * TBMP_BLOCK,
    TBMP_RAW_BLOCK = 4 * TBMP_BLOCK,
    TBMP_SPILL = 128,
    TBMP_WINDOW = TBMP_HISTORY + TBMP_BATCH + TBMP_LONGEST_OUTPUT + TBMP_SPILL,
};

_Static_assert(TBMP_RUN_BLOCK >= TBMP_LONGEST_COPY, "one store makes any run of one byte");
_Static_assert(TBMP_RAW_BLOCK >= 2 * TBMP_LISTED_COUNT, "one move makes any listed raw words");
_Static_assert(TBMP_RUN_BLOCK <= TBMP_SPILL, "a run stays in the window");
_Static_assert(TBMP_RAW_BLOCK <= TBMP_SPILL, "raw words stay in the window");

/* All of the block is read before any is written. */
static ALWAYS_INLINE void move_block(uint8_t *to, const uint8_t *from)
{
    uint8_t block[TBMP_BLOCK];
    memcpy(block, from, sizeof block);
    memcpy(to, block, sizeof block);
}

/* Repeats the last 2 or 4 bytes. */
static ALWAYS_INLINE void repeat_words(uint8_t *out, size_t period, size_t length)
{
    uint8_t pattern[4];
    memcpy(pattern, out - period, 2);
    memcpy(pattern + 2, out - 2, 2);
    uint32_t words;
    memcpy(&words, pattern, sizeof words);
    /* One round is enough for any count that the specification lists. */
    for (size_t done = 0; done < length; done += TBMP_SPILL) {
        for (size_t i = 0; i < TBMP_SPILL; i += sizeof words)
            memcpy(out + done + i, &words, sizeof words);
    }
}

/* As if byte by byte: a copy that overlaps what it writes repeats itself. */
static ALWAYS_INLINE void copy_back(uint8_t *out, size_t distance, size_t count)
{
    const uint8_t *from = out - distance;
    /* The commonest overlap is a run of one byte. */
    if (distance == 1) {
        memset(out, *from, TBMP_RUN_BLOCK);
        return;
    }
    /* Each block gets `distance` bytes right, and so doubles the stretch that repeats. */
    for (; distance < TBMP_BLOCK && distance < count; distance *= 2) {
        move_block(out, from);
        out += distance;
        count -= distance;
    }
    for (size_t done = 0; done < count; done += TBMP_BLOCK)
        move_block(out + done, from + done);
}

/* A word, or a short copy that does not overlap what it writes. */
static ALWAYS_INLINE void follow_form(uint8_t *out, const struct form *form, size_t distance,
                                      uint32_t bits)
{
    const uint8_t *source = out - distance;
    const size_t length = form->length;
    const uint8_t first = follow_recipe(&form->first, source, bits);
    const uint8_t last = follow_recipe(&form->last, source, bits);
    move_block(out, source);
    out[0] = first;
    out[length - 1] = last;
}

#endif
