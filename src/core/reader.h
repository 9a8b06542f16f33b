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

struct reader {
    const uint8_t *file;
    size_t start;
    size_t at;
    size_t end;
};

/* Fields of a structure whose bytes read_bytes has given. Compilers make one load of each. */

static inline uint32_t le16(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8;
}

static inline uint32_t le32(const uint8_t *bytes)
{
    return le16(bytes) | le16(bytes + 2) << 16;
}

static inline uint64_t le64(const uint8_t *bytes)
{
    return le32(bytes) | (uint64_t)le32(bytes + 4) << 32;
}

static inline uint32_t be16(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 8 | bytes[1];
}

static inline uint32_t be32(const uint8_t *bytes)
{
    return be16(bytes) << 16 | be16(bytes + 2);
}

/* A little-endian number of 0 to 8 bytes. */
static inline uint64_t le_bytes(const uint8_t *bytes, size_t width)
{
    uint64_t value = 0;
    for (size_t i = 0; i < width; i++)
        value |= (uint64_t)bytes[i] << (8 * i);
    return value;
}

static inline size_t offset_of(const struct reader *reader)
{
    return reader->at;
}

static inline size_t remaining(const struct reader *reader)
{
    return reader->end - reader->at;
}

static inline size_t size_of(const struct reader *reader)
{
    return reader->end - reader->start;
}

/* The next `size` bytes become a reader of their own. */
static inline MUST_USE bool read_child(struct reader *reader, uint64_t size, struct reader *child)
{
    if (size > remaining(reader))
        return false;
    const size_t start = reader->at;
    reader->at += (size_t)size;
    *child = (struct reader){reader->file, start, start, reader->at};
    return true;
}

static inline MUST_USE bool read_bytes(struct reader *reader, uint64_t size, const uint8_t **bytes)
{
    if (size > remaining(reader))
        return false;
    *bytes = reader->file + reader->at;
    reader->at += (size_t)size;
    return true;
}

static inline MUST_USE bool skip(struct reader *reader, uint64_t size)
{
    const uint8_t *bytes;
    return read_bytes(reader, size, &bytes);
}

/* Moves to `position`, counted from the reader's own start. Its end is a position too. */
static inline MUST_USE bool seek(struct reader *reader, uint64_t position)
{
    if (position > size_of(reader))
        return false;
    reader->at = reader->start + (size_t)position;
    return true;
}

/* A little-endian number of 1 to 4 bytes. */
static inline MUST_USE bool read_le(struct reader *reader, size_t width, uint32_t *value)
{
    const uint8_t *bytes;
    if (!read_bytes(reader, width, &bytes))
        return false;
    *value = (uint32_t)le_bytes(bytes, width);
    return true;
}

/* Whether these bytes come next. The reader does not move. */
static inline bool next_is(const struct reader *reader, const char *text, size_t size)
{
    struct reader ahead = *reader;
    const uint8_t *bytes;
    return read_bytes(&ahead, size, &bytes) && memcmp(bytes, text, size) == 0;
}

/* Whether nothing but zeros is left. The reader does not move. */
static inline bool rest_is_zero(const struct reader *reader)
{
    for (size_t at = reader->at; at < reader->end; at++) {
        if (reader->file[at] != 0)
            return false;
    }
    return true;
}

#endif
