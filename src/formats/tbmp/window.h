/*
 * The bitmap is decompressed into a window, since a copy may read a row's padding, which the
 * caller's rows lack. The window holds the history and then a batch of new bytes. A full batch is
 * painted, and its end becomes the history of the next.
 *
 * The loops describe an instruction's output, and write_output() writes it. That moves whole blocks
 * for speed, so it may overwrite up to TBMP_OVERSHOOT bytes after the output.
 */
#ifndef RLG_FORMATS_TBMP_WINDOW_H
#define RLG_FORMATS_TBMP_WINDOW_H

#include "formats/tbmp/opcodes.h"

enum {
    TBMP_HISTORY = TBMP_MAX_DISTANCE + 1,
    TBMP_BATCH = 8192,
    /* Of one instruction of set 1: a group of long copies. */
    TBMP_LONGEST_OUTPUT = 63 * TBMP_LONGEST_COPY,
    TBMP_BLOCK = 16,
    TBMP_RUN_BLOCK = 5 * TBMP_BLOCK,
    TBMP_RAW_BLOCK = 4 * TBMP_BLOCK,
    TBMP_OVERSHOOT = 128,
    TBMP_WINDOW = TBMP_HISTORY + TBMP_BATCH + TBMP_LONGEST_OUTPUT + TBMP_OVERSHOOT,
};

_Static_assert(TBMP_RUN_BLOCK >= (int)TBMP_LONGEST_COPY, "one store makes any run of one byte");
_Static_assert(TBMP_RAW_BLOCK >= 2 * TBMP_MAX_LISTED_COUNT, "one move makes any listed raw words");
_Static_assert(TBMP_RUN_BLOCK <= TBMP_OVERSHOOT, "a run stays in the window");
_Static_assert(TBMP_RAW_BLOCK <= TBMP_OVERSHOOT, "raw words stay in the window");

enum output_kind {
    OUTPUT_RAW,       /* `count` bytes from `bytes` */
    OUTPUT_REPEAT,    /* `count` bytes that repeat the last `distance`, which is 2 or 4 */
    OUTPUT_COPY,      /* `count` bytes from `distance` back, and then `last` */
    OUTPUT_SHORT_RUN, /* the same, for a distance of 1 and a count of at most TBMP_BLOCK */
    OUTPUT_OPERATION, /* what `operation` makes of `bits` and of the bytes `distance` back */
};

/* What one instruction adds to the bitmap. */
struct tbmp_output {
    enum output_kind kind;
    size_t count;
    size_t distance;
    uint8_t last; /* after an even count it is past the output, where it does no harm */
    const uint8_t *bytes;
    const struct operation *operation;
    uint32_t bits;
};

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
    uint8_t two_words[4];
    memcpy(two_words, out - period, 2);
    memcpy(two_words + 2, out - 2, 2);
    uint32_t words;
    memcpy(&words, two_words, sizeof words);
    /* One round is enough for any count that the specification lists. */
    for (size_t done = 0; done < length; done += TBMP_OVERSHOOT) {
        for (size_t i = 0; i < TBMP_OVERSHOOT; i += sizeof words)
            memcpy(out + done + i, &words, sizeof words);
    }
}

/* Copies as if byte by byte, so a source that overlaps the output is repeated. */
static ALWAYS_INLINE void copy_back(uint8_t *out, size_t distance, size_t count)
{
    const uint8_t *from = out - distance;
    /* The commonest overlap is a run of one byte. */
    if (distance == 1) {
        memset(out, *from, TBMP_RUN_BLOCK);
        return;
    }
    /* Only the first `distance` bytes of such a block are right, but they double the period. */
    for (; distance < TBMP_BLOCK && distance < count; distance *= 2) {
        move_block(out, from);
        out += distance;
        count -= distance;
    }
    for (size_t done = 0; done < count; done += TBMP_BLOCK)
        move_block(out + done, from + done);
}

/* Writes a word, or a short copy whose source does not overlap its output. */
static ALWAYS_INLINE void apply_operation(uint8_t *out, const struct operation *operation,
                                          size_t distance, uint32_t bits)
{
    const uint8_t *source = out - distance;
    const size_t length = operation->length;
    const uint8_t first = apply_rule(&operation->first, source, bits);
    const uint8_t last = apply_rule(&operation->last, source, bits);
    move_block(out, source);
    out[0] = first;
    out[length - 1] = last;
}

//@ assigns \nothing;
static ALWAYS_INLINE struct tbmp_output raw_output(const uint8_t *bytes, size_t count)
{
    return (struct tbmp_output){.kind = OUTPUT_RAW, .count = count, .bytes = bytes};
}

//@ assigns \nothing;
static ALWAYS_INLINE struct tbmp_output repeat_output(size_t period, size_t count)
{
    return (struct tbmp_output){.kind = OUTPUT_REPEAT, .count = count, .distance = period};
}

//@ assigns \nothing;
static ALWAYS_INLINE struct tbmp_output copy_output(enum output_kind kind, size_t distance,
                                                    size_t count, uint32_t last)
{
    return (struct tbmp_output){
        .kind = kind, .count = count, .distance = distance, .last = (uint8_t)last};
}

//@ assigns \nothing;
static ALWAYS_INLINE struct tbmp_output operation_output(const struct operation *operation,
                                                         size_t distance, uint32_t bits)
{
    return (struct tbmp_output){
        .kind = OUTPUT_OPERATION, .distance = distance, .operation = operation, .bits = bits};
}

//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void write_output(uint8_t *out, struct tbmp_output output)
{
    if (output.kind == OUTPUT_OPERATION) {
        apply_operation(out, output.operation, output.distance, output.bits);
    } else if (output.kind == OUTPUT_COPY) {
        copy_back(out, output.distance, output.count);
        out[output.count] = output.last;
    } else if (output.kind == OUTPUT_SHORT_RUN) {
        memset(out, out[-1], TBMP_BLOCK);
        out[output.count] = output.last;
    } else if (output.kind == OUTPUT_REPEAT) {
        repeat_words(out, output.distance, output.count);
    } else {
        memcpy(out, output.bytes, output.count);
    }
}

#endif
