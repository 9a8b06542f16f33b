/*
 * The one way to a writer's output. If the buffer is full, the caller's function may give a larger
 * one. Bytes that still do not fit are counted but not stored, so a writer needs no checks of its
 * own, and a run with no buffer measures the file.
 */
#ifndef RLG_CORE_SINK_H
#define RLG_CORE_SINK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "core/reader.h"
#include "rleguard/encode.h"

struct walk;

struct sink {
    uint8_t *bytes;
    size_t capacity;
    uint64_t length;
    uint32_t bits; /* those that do not fill a byte yet */
    uint32_t bit_count;

    uint64_t limit;          /* on the length */
    rlg_grow_function *grow; /* NULL if the buffer cannot grow, or could not */
    void *grow_user;
    bool is_out_of_memory;
    struct walk *walk; /* whose progress function can cancel the writing; or NULL */
};

/* An empty sink that has no limit and does not grow. `bytes` may be NULL if the capacity is 0. */
static inline struct sink sink_of(void *bytes, size_t capacity)
{
    return (struct sink){.bytes = bytes, .capacity = capacity, .limit = UINT64_MAX};
}

/* Asks `grow` for room for the whole length. */
COLD bool rlg_sink_grow(struct sink *sink);

/*
 * A writer asks this before each row, with the row's pixels. It is false once the output has passed
 * its limit, memory has run out or the walk is halted. What was written is then of no use.
 */
MUST_USE bool rlg_sink_may_go_on(struct sink *sink, uint64_t pixels);

/* The number of whole bytes so far, including those that did not fit. */
static inline uint64_t sink_length(const struct sink *sink)
{
    return sink->length;
}

static inline bool sink_holds_all(const struct sink *sink)
{
    return sink->length <= sink->capacity;
}

/* Appends `size` bytes, at a byte boundary, for the writer to fill in. False if they do not fit. */
static inline bool sink_reserve(struct sink *sink, uint64_t size)
{
    sink->length += size;
    return sink_holds_all(sink) || (sink->grow != NULL && rlg_sink_grow(sink));
}

/* The same, and gives their address until the next write; or NULL. `size` must not be 0. */
static inline uint8_t *sink_append(struct sink *sink, size_t size)
{
    return sink_reserve(sink, size) ? sink->bytes + (sink->length - size) : NULL;
}

/* The next five append whole bytes, at a byte boundary. */

static inline void write_byte(struct sink *sink, uint32_t value)
{
    if (sink_reserve(sink, 1))
        sink->bytes[sink->length - 1] = (uint8_t)value;
}

static inline void write_bytes(struct sink *sink, const void *bytes, size_t size)
{
    if (size > 0 && sink_reserve(sink, size))
        memcpy(sink->bytes + (sink->length - size), bytes, size);
}

static inline void write_zeros(struct sink *sink, size_t count)
{
    if (count > 0 && sink_reserve(sink, count))
        memset(sink->bytes + (sink->length - count), 0, count);
}

/* A number of 1 to 4 bytes. */
static inline void write_le(struct sink *sink, size_t width, uint32_t value)
{
    for (size_t i = 0; i < width; i++)
        write_byte(sink, value >> (8 * i));
}

static inline void write_be(struct sink *sink, size_t width, uint32_t value)
{
    for (size_t i = width; i > 0; i--)
        write_byte(sink, value >> (8 * (i - 1)));
}

/* Appends `count` bits, least significant first. There are 24 at most, and `value` fits them. */
static inline void write_bits(struct sink *sink, uint32_t value, uint32_t count)
{
    sink->bits |= value << sink->bit_count;
    for (sink->bit_count += count; sink->bit_count >= 8; sink->bit_count -= 8) {
        write_byte(sink, sink->bits);
        sink->bits >>= 8;
    }
}

/* Fills the last byte with zero bits. */
static inline void pad_to_byte(struct sink *sink)
{
    write_bits(sink, 0, (8 - sink->bit_count) % 8);
}

/*
 * The functions below change bytes that are already written or reserved: a range must not be empty,
 * and must end within sink_length(). They do nothing once the output has outgrown the buffer.
 */

static inline void sink_patch(struct sink *sink, uint64_t offset, const void *bytes, size_t size)
{
    if (sink_holds_all(sink))
        memcpy(sink->bytes + offset, bytes, size);
}

/* Stores a little-endian number of 1 to 4 bytes. */
static inline void sink_patch_le(struct sink *sink, uint64_t offset, size_t width, uint32_t value)
{
    if (!sink_holds_all(sink))
        return;
    for (size_t i = 0; i < width; i++)
        sink->bytes[offset + i] = (uint8_t)(value >> (8 * i));
}

/* The two ranges may overlap. */
static inline void sink_move(struct sink *sink, uint64_t to, uint64_t from, uint64_t size)
{
    if (sink_holds_all(sink))
        memmove(sink->bytes + to, sink->bytes + from, (size_t)size);
}

/* A sink that starts again at the first byte, to fill in the headers that were reserved there. */
static inline struct sink sink_from_start(const struct sink *sink)
{
    return sink_of(sink->bytes, sink->capacity);
}

/* What has been written so far; or nothing, once the output has outgrown the buffer. */
static inline struct reader sink_contents(const struct sink *sink)
{
    return reader_of(sink->bytes, sink_holds_all(sink) ? (size_t)sink->length : 0);
}

#endif
