/*
 * The one way to the input's bytes. A reader sees the span [start, end) of the outermost file and
 * nothing beside it. Its positions count from that file's first byte, so they serve as findings'
 * offsets at any depth. A read that does not fit fails and leaves the reader where it was.
 */
#ifndef RLG_CORE_READER_H
#define RLG_CORE_READER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "core/compiler.h"
#include "core/contracts.h"

/* scripts/dev/check-library defines this, to find every use of what it marks. */
#ifndef READER_PRIVATE
#define READER_PRIVATE
#endif

struct reader {
    READER_PRIVATE const uint8_t *file;
    READER_PRIVATE size_t start;
    READER_PRIVATE size_t at;
    READER_PRIVATE size_t end;
};

/*@ predicate readable(uint8_t *bytes, integer size) = \valid_read(bytes + (0 .. size - 1));

    // The bound on a number of 1 to 3 bytes. A wider one has that of its type.
    predicate fits(integer number, integer width) =
        (width == 1 ==> number < 1 << 8) && (width == 2 ==> number < 1 << 16) &&
        (width == 3 ==> number < 1 << 24);

    // The bound on the end lets a position be counted in bits.
    predicate is_reader(struct reader r) =
        r.start <= r.at <= r.end < 1 << 60 && \valid_read(r.file + (r.start .. r.end - 1)); */

/* A reader of the `size` bytes at `file`, which is the outermost file. */
/*@ requires size < 1 << 60 && readable(file, size);
    assigns \nothing;
    ensures is_reader(\result) && \result.start == \result.at == 0 && \result.end == size; */
static inline struct reader reader_of(const uint8_t *file, size_t size)
{
    return (struct reader){file, 0, 0, size};
}

/* This changes no value that came from `width` bytes, but shows the proofs its bound. */
//@ assigns \nothing; ensures fits(\result, width) && \result <= value;
static inline uint64_t narrowed(uint64_t value, size_t width)
{
    return width > 3 ? value : value % (width == 3 ? 1U << 24 : width == 2 ? 1U << 16 : 1U << 8);
}

/* Loads for pixel data and for fast loops. Compilers make one instruction of each. */

//@ requires readable(bytes, 2); assigns \nothing; ensures fits(\result, 2);
static inline uint32_t le16(const uint8_t *bytes)
{
    return (uint32_t)narrowed(bytes[0] | (uint32_t)bytes[1] << 8, 2);
}

//@ requires readable(bytes, 4); assigns \nothing;
static inline uint32_t le32(const uint8_t *bytes)
{
    return le16(bytes) | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

//@ requires readable(bytes, 8); assigns \nothing;
static inline uint64_t le64(const uint8_t *bytes)
{
    return le32(bytes) | (uint64_t)le32(bytes + 4) << 32;
}

//@ requires readable(bytes, 2); assigns \nothing; ensures fits(\result, 2);
static inline uint32_t be16(const uint8_t *bytes)
{
    return (uint32_t)narrowed((uint32_t)bytes[0] << 8 | bytes[1], 2);
}

/* A little-endian number of 0 to 8 bytes. */
//@ requires width <= 8 && readable(bytes, width); assigns \nothing; ensures fits(\result, width);
static inline uint64_t le_bytes(const uint8_t *bytes, size_t width)
{
    uint64_t value = 0;
    //@ loop invariant 0 <= i <= 8; loop assigns i, value; loop variant width - i;
    for (size_t i = 0; i < width; i++)
        value |= (uint64_t)bytes[i] << (8 * i);
    return narrowed(value, width);
}

/* A big-endian number of 0 to 4 bytes. */
//@ requires width <= 4 && readable(bytes, width); assigns \nothing; ensures fits(\result, width);
static inline uint32_t be_bytes(const uint8_t *bytes, size_t width)
{
    uint32_t value = 0;
    //@ loop invariant 0 <= i <= width; loop assigns i, value; loop variant width - i;
    for (size_t i = 0; i < width; i++)
        value |= (uint32_t)bytes[i] << (8 * (width - 1 - i));
    return (uint32_t)narrowed(value, width);
}

/* Where the reader's first byte is. */
//@ assigns \nothing; ensures \result == reader->start;
static inline size_t start_of(const struct reader *reader)
{
    return reader->start;
}

/* Where the reader's next byte is. */
//@ assigns \nothing; ensures \result == reader->at;
static inline size_t offset_of(const struct reader *reader)
{
    return reader->at;
}

//@ requires is_reader(*reader); assigns \nothing; ensures \result == reader->end - reader->at;
static inline size_t remaining(const struct reader *reader)
{
    return reader->end - reader->at;
}

//@ requires is_reader(*reader); assigns \nothing; ensures \result == reader->end - reader->start;
static inline size_t size_of(const struct reader *reader)
{
    return reader->end - reader->start;
}

/*@ // A read succeeds exactly if it fits, and only then moves the reader.
    predicate took(struct reader before, struct reader after, integer size, integer success) =
        is_reader(after) && (success != 0 <==> size <= before.end - before.at) &&
        after.at == before.at + (success != 0 ? size : 0); */

/* The next `size` bytes become a reader of their own. */
/*@ requires is_reader(*reader);
    assigns reader->at, *child;
    ensures took(\old(*reader), *reader, size, \result);
    ensures \result ==> is_reader(*child) && child->file == reader->file;
    ensures \result ==> child->start == child->at == \old(reader->at) && child->end == reader->at;
 */
static inline MUST_USE bool read_child(struct reader *reader, uint64_t size, struct reader *child)
{
    if (size > remaining(reader))
        return false;
    const size_t start = reader->at;
    reader->at += (size_t)size;
    *child = (struct reader){reader->file, start, start, reader->at};
    return true;
}

/* All that is left becomes a reader of its own. */
/*@ requires is_reader(*reader);
    assigns reader->at;
    ensures is_reader(*reader) && reader->at == reader->end && is_reader(\result);
    ensures \result.start == \result.at == \old(reader->at) && \result.end == reader->end;
    ensures \result.file == reader->file; */
static inline struct reader read_rest(struct reader *reader)
{
    const size_t start = reader->at;
    reader->at = reader->end;
    return (struct reader){reader->file, start, start, reader->end};
}

/* The next `size` bytes, or as many as there are, become a reader of their own. */
/*@ requires is_reader(*reader);
    assigns reader->at;
    ensures is_reader(*reader) && is_reader(\result); */
static inline struct reader read_at_most(struct reader *reader, uint64_t size)
{
    struct reader part;
    return read_child(reader, size, &part) ? part : read_rest(reader);
}

/* A block of `size` bytes that has no fields: pixels, a colour table or text. */
/*@ requires is_reader(*reader);
    assigns reader->at, *bytes;
    ensures took(\old(*reader), *reader, size, \result);
    ensures \result ==> *bytes == reader->file + \old(reader->at) && readable(*bytes, size); */
static inline MUST_USE bool read_bytes(struct reader *reader, uint64_t size, const uint8_t **bytes)
{
    if (size > remaining(reader))
        return false;
    *bytes = reader->file + reader->at;
    reader->at += (size_t)size;
    return true;
}

/*@ requires is_reader(*reader);
    assigns reader->at;
    ensures took(\old(*reader), *reader, size, \result); */
static inline MUST_USE bool skip(struct reader *reader, uint64_t size)
{
    const uint8_t *bytes;
    return read_bytes(reader, size, &bytes);
}

/* Moves to `position`, counted from the reader's own start. Its end is a position too. */
/*@ requires is_reader(*reader);
    assigns reader->at;
    ensures is_reader(*reader) && (\result <==> position <= reader->end - reader->start);
    ensures reader->at == (\result ? reader->start + position : \old(reader->at)); */
static inline MUST_USE bool seek(struct reader *reader, uint64_t position)
{
    if (position > size_of(reader))
        return false;
    reader->at = reader->start + (size_t)position;
    return true;
}

/* A little-endian number of 1 to 4 bytes. */
/*@ requires is_reader(*reader) && width <= 4;
    assigns reader->at, *value;
    ensures took(\old(*reader), *reader, width, \result) && (\result ==> fits(*value, width)); */
static inline MUST_USE bool read_le(struct reader *reader, size_t width, uint32_t *value)
{
    const uint8_t *bytes;
    if (!read_bytes(reader, width, &bytes))
        return false;
    *value = (uint32_t)le_bytes(bytes, width);
    return true;
}

/* A big-endian number of 1 to 4 bytes. */
/*@ requires is_reader(*reader) && width <= 4;
    assigns reader->at, *value;
    ensures took(\old(*reader), *reader, width, \result) && (\result ==> fits(*value, width)); */
static inline MUST_USE bool read_be(struct reader *reader, size_t width, uint32_t *value)
{
    const uint8_t *bytes;
    if (!read_bytes(reader, width, &bytes))
        return false;
    *value = be_bytes(bytes, width);
    return true;
}

/*@ requires is_reader(*reader) && \valid(to + (0 .. size - 1));
    assigns reader->at, to[0 .. size - 1];
    ensures took(\old(*reader), *reader, size, \result); */
static inline MUST_USE bool read_copy(struct reader *reader, size_t size, uint8_t *to)
{
    const uint8_t *bytes;
    if (!read_bytes(reader, size, &bytes))
        return false;
    //@ loop invariant i <= size; loop assigns i, to[0 .. size - 1]; loop variant size - i;
    for (size_t i = 0; i < size; i++)
        to[i] = bytes[i];
    return true;
}

/*
 * Several fields are read as a struct of byte arrays, which mirrors the format's table. One check
 * covers them all, and LE or BE then takes a field's width from its type:
 *
 *     struct { uint8_t id[2], offset[4]; } entry;
 *     if (!READ_STRUCT(&table, &entry))
 *         return report(...);
 *     const uint32_t offset = BE(entry.offset);
 */
#define READ_STRUCT(reader, fields) read_copy(reader, sizeof *(fields), (uint8_t *)(fields))
#define LE(field) ((uint32_t)le_bytes(field, sizeof(field)))
#define BE(field) be_bytes(field, sizeof(field))

/*
 * A fast loop may index the input itself, within margins that it has checked. These two give it the
 * remaining() bytes, and move the reader past those that it took. scripts/dev/check-library lists
 * the files that may use them.
 */
//@ requires is_reader(*reader); assigns \nothing; ensures \result == reader->file + reader->at;
static inline READER_PRIVATE const uint8_t *raw_bytes(const struct reader *reader)
{
    return reader->file + reader->at;
}

/*@ requires is_reader(*reader) && size <= reader->end - reader->at;
    assigns reader->at;
    ensures is_reader(*reader) && reader->at == \old(reader->at) + size; */
static inline READER_PRIVATE void raw_skip(struct reader *reader, size_t size)
{
    reader->at += size;
}

/* Whether these bytes come next. The reader does not move. */
/*@ requires is_reader(*reader) && \valid_read(text + (0 .. size - 1));
    assigns \nothing;
    ensures \result ==> size <= reader->end - reader->at; */
static inline bool next_is(const struct reader *reader, const char *text, size_t size)
{
    struct reader ahead = *reader;
    const uint8_t *bytes;
    if (!read_bytes(&ahead, size, &bytes))
        return false;
    //@ loop invariant i <= size; loop assigns i; loop variant size - i;
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] != (uint8_t)text[i])
            return false;
    }
    return true;
}

/* Whether something is left, and ends in this byte. The reader does not move. */
//@ requires is_reader(*reader); assigns \nothing; ensures \result ==> reader->at < reader->end;
static inline bool ends_with(const struct reader *reader, uint8_t byte)
{
    return remaining(reader) > 0 && reader->file[reader->end - 1] == byte;
}

/* Whether nothing but zeros is left. The reader does not move. */
//@ requires is_reader(*reader); assigns \nothing;
static inline bool rest_is_zero(const struct reader *reader)
{
    /* A compiler makes vector code of each block, so that a long search cannot delay a cancel. */
    const size_t block_size = 256;
    uint8_t bits = 0;
    /*@ loop invariant reader->at <= at <= reader->end;
        loop assigns at, bits; loop variant reader->end - at; */
    for (size_t at = reader->at; bits == 0 && at < reader->end;) {
        const size_t end = reader->end - at < block_size ? reader->end : at + block_size;
        /*@ loop invariant \at(at, LoopEntry) <= at <= end;
            loop assigns at, bits; loop variant end - at; */
        for (; at < end; at++)
            bits |= reader->file[at];
    }
    return bits == 0;
}

#endif
