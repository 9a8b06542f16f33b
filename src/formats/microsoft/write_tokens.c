#include "formats/microsoft/write_tokens.h"

#include "core/checked.h"
#include "formats/microsoft/tokens.h"

enum {
    RUN_SIZE = TOKEN_HEAD_SIZE, /* the bytes of an encoded run */
    LONGEST_ABSOLUTE_RUN = 252  /* it needs no pad byte at any depth */
};

static void write_escape(struct sink *sink, size_t code)
{
    write_be(sink, TOKEN_HEAD_SIZE, (uint32_t)code);
}

static void write_end_of_line(struct token_writer *writer)
{
    write_escape(writer->sink, ESCAPE_END_OF_LINE);
    writer->x = 0;
    writer->y++;
}

/* A delta cannot go left, and is no shorter than two ends of line. */
static void move_to(struct token_writer *writer, size_t x, size_t y)
{
    while (writer->x < x || writer->y < y) {
        if (x < writer->x || (x == 0 && y - writer->y <= 2)) {
            write_end_of_line(writer);
            continue;
        }
        const size_t right = min_size(x - writer->x, UINT8_MAX);
        const size_t up = min_size(y - writer->y, UINT8_MAX);
        write_escape(writer->sink, ESCAPE_DELTA);
        write_byte(writer->sink, (uint32_t)right);
        write_byte(writer->sink, (uint32_t)up);
        writer->x += right;
        writer->y += up;
    }
}

/* How many of `count` pixels one encoded run can paint. In RLE4 two indices take turns. */
static ALWAYS_INLINE size_t run_length(unsigned bits, const uint8_t *values, size_t count)
{
    const size_t period = 8 / bits;
    const size_t most = min_size(count, UINT8_MAX);
    size_t length = min_size(period, most);
    while (most - length >= 8 && le64(values + length) == le64(values + length - period))
        length += 8;
    while (length < most && values[length] == values[length - period])
        length++;
    return length;
}

static ALWAYS_INLINE void write_run(struct sink *sink, unsigned bits, const uint8_t *values,
                                    size_t count)
{
    write_byte(sink, (uint32_t)count);
    if (bits == 4)
        write_byte(sink, 16U * values[0] + (count > 1 ? values[1] : 0));
    else
        write_byte(sink, values[0]);
}

static ALWAYS_INLINE void write_absolute(struct sink *sink, unsigned bits, const uint8_t *values,
                                         size_t count)
{
    write_escape(sink, count);
    if (bits == 4) {
        for (size_t i = 0; i < count; i += 2)
            write_byte(sink, 16U * values[i] + values[i + 1]);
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
static ALWAYS_INLINE size_t absolute_length(unsigned bits, const uint8_t *values, size_t count)
{
    const size_t most = min_size(count, LONGEST_ABSOLUTE_RUN);
    size_t length = 0;
    size_t runs = 0;
    size_t most_saved = 0; /* in bits */
    for (size_t at = 0, seen = 1; at < most; seen++) {
        at += run_length(bits, values + at, most - at);
        const size_t encoded = 8 * RUN_SIZE * seen;
        if (encoded <= at * bits || encoded - at * bits + 8 * TOKEN_HEAD_SIZE < most_saved)
            break;
        if (encoded - at * bits > most_saved) {
            most_saved = encoded - at * bits;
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

static ALWAYS_INLINE void write_runs(struct sink *sink, unsigned bits, const uint8_t *values,
                                     size_t count)
{
    while (count > 0) {
        size_t length = run_length(bits, values, count);
        const bool pays = length * bits >= 8 * RUN_SIZE;
        const size_t absolute = pays ? 0 : absolute_length(bits, values, count);
        if (absolute > 0) {
            length = absolute;
            write_absolute(sink, bits, values, length);
        } else {
            write_run(sink, bits, values, length);
        }
        values += length;
        count -= length;
    }
}

void rlg_write_pixels(struct token_writer *writer, size_t x, size_t y, const uint8_t *values,
                      size_t count)
{
    move_to(writer, x, y);
    writer->x += count;
    /* The depth is spelt out, so that the compiler makes a loop for each. */
    if (writer->bits == 4)
        write_runs(writer->sink, 4, values, count);
    else
        write_runs(writer->sink, 8, values, count);
}

void rlg_write_end_of_bitmap(struct token_writer *writer)
{
    write_escape(writer->sink, ESCAPE_END_OF_BITMAP);
}
