#include "formats/microsoft/write_tokens.h"

#include "core/checked.h"
#include "formats/microsoft/tokens.h"

enum {
    RUN_SIZE = TOKEN_HEAD_SIZE, /* the bytes of an encoded run */
    LONGEST_ABSOLUTE_RUN = 252  /* it needs no pad byte at any depth */
};

//@ WRITES(sink);
static void write_escape(struct sink *sink, size_t code)
{
    write_be(sink, TOKEN_HEAD_SIZE, (uint32_t)code);
}

/* A delta cannot go left, and is no shorter than two ends of line. */
//@ requires writer->y <= y; WRITES(sink); assigns writer->x, writer->y; ensures writer->y == y;
static void move_to(struct sink *sink, struct token_writer *writer, size_t x, size_t y)
{
    /*@ loop invariant writer->y <= y;
        LOOP_WRITES(sink), writer->x, writer->y;
        loop variant y - writer->y + (writer->x <= x ? x - writer->x : x); */
    while (writer->x < x || writer->y < y) {
        if (x < writer->x || (x == 0 && y - writer->y <= 2)) {
            write_escape(sink, ESCAPE_END_OF_LINE);
            writer->x = 0;
            writer->y++;
            continue;
        }
        const size_t right = min_size(x - writer->x, UINT8_MAX);
        const size_t up = min_size(y - writer->y, UINT8_MAX);
        write_escape(sink, ESCAPE_DELTA);
        write_byte(sink, (uint32_t)right);
        write_byte(sink, (uint32_t)up);
        writer->x += right;
        writer->y += up;
    }
}

/*@ requires (bits == 4 || bits == 8) && pixels <= UINT8_MAX;
    assigns \nothing;
    ensures \result == (bits == 4 ? 4 * pixels : 8 * pixels); */
static ALWAYS_INLINE size_t bits_in(unsigned bits, size_t pixels)
{
    return bits == 4 ? 4 * pixels : 8 * pixels;
}

/* How many of `count` pixels one encoded run can paint. In RLE4 two indices take turns. */
/*@ requires count > 0 && readable(values, count);
    assigns \nothing;
    ensures 0 < \result <= count && \result <= UINT8_MAX; */
static ALWAYS_INLINE size_t run_length(unsigned bits, const uint8_t *values, size_t count)
{
    const size_t period = bits == 4 ? 2 : 1;
    const size_t most = min_size(count, UINT8_MAX);
    size_t length = min_size(period, most);
    /*@ loop invariant 0 < length <= most && (length < most ==> period <= length);
        loop assigns length;
        loop variant most - length; */
    while (most - length >= 8 && le64(values + length) == le64(values + length - period))
        length += 8;
    /*@ loop invariant 0 < length <= most && (length < most ==> period <= length);
        loop assigns length;
        loop variant most - length; */
    while (length < most && values[length] == values[length - period])
        length++;
    return length;
}

//@ requires count > 0 && readable(values, count); WRITES(sink);
static ALWAYS_INLINE void write_run(struct sink *sink, unsigned bits, const uint8_t *values,
                                    size_t count)
{
    write_byte(sink, (uint32_t)count);
    if (bits == 4)
        write_byte(sink, 16U * values[0] + (count > 1 ? values[1] : 0));
    else
        write_byte(sink, values[0]);
}

/*@ requires (bits == 4 || bits == 8) && count <= UINT8_MAX && readable(values, count);
    WRITES(sink); */
static ALWAYS_INLINE void write_absolute(struct sink *sink, unsigned bits, const uint8_t *values,
                                         size_t count)
{
    write_escape(sink, count);
    if (bits == 4) {
        //@ LOOP_WRITES(sink), i; loop variant count - i;
        for (size_t i = 0; i < count / 2; i++)
            write_byte(sink, 16U * values[2 * i] + values[2 * i + 1]);
    } else {
        write_bytes(sink, values, packed_size(bits, count));
    }
    write_zeros(sink, packed_size(bits, count) % 2);
}

/*
 * How many pixels from here on are cheaper as one absolute run than as encoded runs; or 0. It ends
 * where it has saved the most. The search stops once all that is lost again, or enough to pay for
 * starting another, and so no pixel is looked at more than a few times.
 */
/*@ requires (bits == 4 || bits == 8) && readable(values, count);
    assigns \nothing;
    ensures \result <= count && \result <= UINT8_MAX; */
static ALWAYS_INLINE size_t absolute_length(unsigned bits, const uint8_t *values, size_t count)
{
    const size_t most = min_size(count, LONGEST_ABSOLUTE_RUN);
    size_t length = 0;
    size_t runs = 0;
    size_t most_saved = 0; /* in bits */
    /*@ loop invariant length <= at <= most && runs < seen <= at + 1;
        loop assigns at, seen, length, runs, most_saved;
        loop variant most - at; */
    for (size_t at = 0, seen = 1; at < most; seen++) {
        at += run_length(bits, values + at, most - at);
        const size_t encoded = 8 * RUN_SIZE * seen;
        const size_t saved = encoded - min_size(encoded, bits_in(bits, at));
        if (saved == 0 || saved + 8 * TOKEN_HEAD_SIZE < most_saved)
            break;
        if (saved > most_saved) {
            most_saved = saved;
            length = at;
            runs = seen;
        }
    }
    /* One more pixel takes the place of the pad byte, or of half a byte in RLE4. */
    if (length % 2 != 0 && length < count)
        length++;
    if (bits == 4)
        length -= length % 2;
    const size_t size = TOKEN_HEAD_SIZE + (packed_size(bits, length) + 1) / 2 * 2;
    return length >= SHORTEST_ABSOLUTE_RUN && size < runs * RUN_SIZE ? length : 0;
}

//@ requires (bits == 4 || bits == 8) && readable(values, count); WRITES(sink);
static ALWAYS_INLINE void write_runs(struct sink *sink, unsigned bits, const uint8_t *values,
                                     size_t count)
{
    //@ loop invariant at <= count; LOOP_WRITES(sink), at; loop variant count - at;
    for (size_t at = 0; at < count;) {
        const size_t run = run_length(bits, values + at, count - at);
        const bool pays = bits_in(bits, run) >= 8 * RUN_SIZE;
        const size_t absolute = pays ? 0 : absolute_length(bits, values + at, count - at);
        if (absolute > 0) {
            write_absolute(sink, bits, values + at, absolute);
            at += absolute;
        } else {
            write_run(sink, bits, values + at, run);
            at += run;
        }
    }
}

void rlg_write_pixels(struct sink *sink, struct token_writer *writer, size_t x, size_t y,
                      const uint8_t *values, size_t count)
{
    move_to(sink, writer, x, y);
    writer->x = x + count;
    /* The depth is spelt out, so that the compiler makes a loop for each. */
    if (writer->bits == 4)
        write_runs(sink, 4, values, count);
    else
        write_runs(sink, 8, values, count);
}

void rlg_write_end_of_bitmap(struct sink *sink)
{
    write_escape(sink, ESCAPE_END_OF_BITMAP);
}
