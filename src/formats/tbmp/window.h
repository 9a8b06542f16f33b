/*
 * The bitmap is decompressed into a window, since a copy may read a row's padding, which the
 * caller's rows lack. The window holds the history and then a batch of new bytes. A full batch is
 * painted, and its end becomes the history of the next.
 *
 * The loops describe an instruction's output, and write_output() writes it. That moves whole blocks
 * for speed, so it may touch any of the TBMP_REACH bytes from the output's start.
 */
#ifndef RLG_FORMATS_TBMP_WINDOW_H
#define RLG_FORMATS_TBMP_WINDOW_H

#include "core/bytes.h"
#include "formats/tbmp/opcodes.h"

enum {
    TBMP_HISTORY = TBMP_MAX_DISTANCE + 1,
    TBMP_BATCH = 8192,
    /* Of one instruction of set 1: a group of long copies. */
    TBMP_LONGEST_OUTPUT = 63 * TBMP_LONGEST_COPY,
    TBMP_BLOCK = 16,
    TBMP_RUN_BLOCK = 5 * TBMP_BLOCK,
    TBMP_RAW_BLOCK = 4 * TBMP_BLOCK,
    TBMP_REPEAT_BLOCK = 8 * TBMP_BLOCK,
    TBMP_REACH = 2 * TBMP_REPEAT_BLOCK,
    TBMP_WINDOW = TBMP_HISTORY + TBMP_BATCH + TBMP_LONGEST_OUTPUT + TBMP_REACH,
};

_Static_assert(TBMP_RUN_BLOCK >= (int)TBMP_LONGEST_COPY, "one store makes any run of one byte");
_Static_assert(TBMP_RAW_BLOCK >= 2 * TBMP_MAX_LISTED_COUNT, "one move makes any listed raw words");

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

/*@ // An instruction may start at `out`, or up to `more` bytes later.
    predicate has_window(uint8_t *out, integer more) =
        \valid(out + (-TBMP_HISTORY .. more + TBMP_REACH - 1));

    predicate is_tbmp_output(struct tbmp_output o) =
        o.kind <= OUTPUT_OPERATION && o.count < TBMP_REACH && o.distance <= TBMP_HISTORY &&
        (o.kind == OUTPUT_RAW ==> readable(o.bytes, o.count)) &&
        (o.kind == OUTPUT_COPY ==> o.distance > 0 && o.count <= TBMP_LONGEST_COPY) &&
        (o.kind == OUTPUT_OPERATION ==> o.operation != \null && \valid_read(o.operation)); */

#ifdef __FRAMAC__
/* For contracts: the bytes that such instructions may write. */
/* clang-format off */
#define WINDOW(out, more) (out)[-1 .. (more) + TBMP_REACH - 1]
/* clang-format on */
#endif

/* All of the block is read before any is written. */
/*@ requires \valid(to + (0 .. TBMP_BLOCK - 1)) && readable(from, TBMP_BLOCK);
    assigns to[0 .. TBMP_BLOCK - 1]; */
static ALWAYS_INLINE void move_block(uint8_t *to, const uint8_t *from)
{
    uint8_t block[TBMP_BLOCK];
    copy_bytes(block, from, sizeof block);
    copy_bytes(to, block, sizeof block);
}

/* Repeats the last 2 or 4 bytes. */
/*@ requires has_window(out, 0) && period <= TBMP_HISTORY && length < TBMP_REACH;
    assigns WINDOW(out, 0); */
static ALWAYS_INLINE void repeat_words(uint8_t *out, size_t period, size_t length)
{
    uint8_t two_words[4];
    copy_bytes(two_words, out - period, 2);
    copy_bytes(two_words + 2, out - 2, 2);
    const uint32_t words = load_word(two_words);
    /* One round is enough for any count that the specification lists. */
    /*@ loop invariant done % TBMP_REPEAT_BLOCK == 0;
        loop assigns done, WINDOW(out, 0); loop variant length - done; */
    for (size_t done = 0; done < length; done += TBMP_REPEAT_BLOCK) {
        //@ loop assigns i, WINDOW(out, 0); loop variant TBMP_REPEAT_BLOCK - i;
        for (size_t i = 0; i < TBMP_REPEAT_BLOCK / 4; i++)
            store_word(out + done + 4 * i, words);
    }
}

/* Copies as if byte by byte, so a source that overlaps the output is repeated. */
/*@ requires has_window(out, 0) && 0 < distance <= TBMP_HISTORY && count <= TBMP_LONGEST_COPY;
    assigns WINDOW(out, 0); */
static ALWAYS_INLINE void copy_back(uint8_t *out, size_t distance, size_t count)
{
    const uint8_t *from = out - distance;
    /* The commonest overlap is a run of one byte. */
    if (distance == 1) {
        set_bytes(out, *from, TBMP_RUN_BLOCK);
        return;
    }
    /* Only the first `distance` bytes of such a block are right, but they double the period. */
    /*@ loop invariant distance > 0 && count <= \at(count, Pre);
        loop invariant out == \at(out, Pre) + (\at(count, Pre) - count);
        loop assigns distance, out, count, WINDOW(\at(out, Pre), 0); loop variant count; */
    for (; distance < TBMP_BLOCK && distance < count; distance *= 2) {
        move_block(out, from);
        out += distance;
        count -= distance;
    }
    //@ loop assigns done, WINDOW(\at(out, Pre), 0); loop variant count - done;
    for (size_t done = 0; done < count; done += TBMP_BLOCK)
        move_block(out + done, from + done);
}

/* Writes a word, or a short copy whose source does not overlap its output. */
/*@ requires has_window(out, 0) && distance <= TBMP_HISTORY;
    requires operation != \null && \valid_read(operation);
    assigns WINDOW(out, 0); */
static ALWAYS_INLINE void apply_operation(uint8_t *out, const struct operation *operation,
                                          size_t distance, uint32_t bits)
{
    const uint8_t *source = out - distance;
    const size_t length = operation->length;
    const uint8_t first = apply_rule(&operation->first, source, bits);
    const uint8_t last = apply_rule(&operation->last, source, bits);
    move_block(out, source);
    out[0] = first;
    out[(ptrdiff_t)length - 1] = last;
}

/*@ requires count < TBMP_REACH && readable(bytes, count);
    assigns \nothing;
    ensures is_tbmp_output(\result); */
static ALWAYS_INLINE struct tbmp_output raw_output(const uint8_t *bytes, size_t count)
{
    return (struct tbmp_output){.kind = OUTPUT_RAW, .count = count, .bytes = bytes};
}

/*@ requires period <= 4 && count < TBMP_REACH;
    assigns \nothing;
    ensures is_tbmp_output(\result); */
static ALWAYS_INLINE struct tbmp_output repeat_output(size_t period, size_t count)
{
    return (struct tbmp_output){.kind = OUTPUT_REPEAT, .count = count, .distance = period};
}

/*@ requires 0 < distance <= TBMP_HISTORY && count < TBMP_REACH;
    requires kind == OUTPUT_SHORT_RUN || (kind == OUTPUT_COPY && count <= TBMP_LONGEST_COPY);
    assigns \nothing;
    ensures is_tbmp_output(\result) && \result.kind == kind; */
static ALWAYS_INLINE struct tbmp_output copy_output(enum output_kind kind, size_t distance,
                                                    size_t count, uint32_t last)
{
    return (struct tbmp_output){
        .kind = kind, .count = count, .distance = distance, .last = (uint8_t)last};
}

/*@ requires is_operation(operation) && distance <= TBMP_HISTORY;
    assigns \nothing;
    ensures is_tbmp_output(\result); */
static ALWAYS_INLINE struct tbmp_output operation_output(const struct operation *operation,
                                                         size_t distance, uint32_t bits)
{
    return (struct tbmp_output){
        .kind = OUTPUT_OPERATION, .distance = distance, .operation = operation, .bits = bits};
}

//@ requires has_window(out, 0) && is_tbmp_output(output); assigns WINDOW(out, 0);
static ALWAYS_INLINE void write_output(uint8_t *out, struct tbmp_output output)
{
    if (output.kind == OUTPUT_OPERATION) {
        apply_operation(out, output.operation, output.distance, output.bits);
    } else if (output.kind == OUTPUT_COPY) {
        copy_back(out, output.distance, output.count);
        out[output.count] = output.last;
    } else if (output.kind == OUTPUT_SHORT_RUN) {
        set_bytes(out, out[-1], TBMP_BLOCK);
        out[output.count] = output.last;
    } else if (output.kind == OUTPUT_REPEAT) {
        repeat_words(out, output.distance, output.count);
    } else {
        copy_bytes(out, output.bytes, output.count);
    }
}

#endif
