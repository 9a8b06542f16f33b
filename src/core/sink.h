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

#include "core/bytes.h"
#include "core/checked.h"
#include "core/reader.h"
#include "rleguard/encode.h"

struct walk;

struct sink {
    uint8_t *bytes;
    size_t capacity;
    uint64_t length;

    uint64_t limit;          /* on the length */
    rlg_grow_function *grow; /* NULL if the buffer cannot grow, or could not */
    void *grow_user;
    bool is_out_of_memory;
    struct walk *walk; /* whose progress function can cancel the writing; or NULL */
};

/*@ predicate is_sink(struct sink s) = s.capacity < 1 << 60 && is_output(s.bytes, s.capacity); */

#ifdef __FRAMAC__
/* clang-format off */
/* For contracts: a function that appends to the sink, and a loop that does. */
#define WRITES(s)                                                                                  \
    requires is_sink(*(s));                                                                        \
    assigns *(s), OUTPUT;                                                                          \
    ensures is_sink(*(s)) && (s)->length >= \old((s)->length)
#define LOOP_WRITES(s)                                                                             \
    loop invariant is_sink(*(s)) && (s)->length >= \at((s)->length, LoopEntry);                    \
    loop assigns *(s), OUTPUT
/* clang-format on */
#endif

/* An empty sink that has no limit and does not grow. `bytes` may be NULL if the capacity is 0. */
/*@ requires capacity < 1 << 60 && is_output(bytes, capacity);
    assigns \nothing;
    ensures is_sink(\result) && \result.length == 0; */
static inline struct sink sink_of(uint8_t *bytes, size_t capacity)
{
    return (struct sink){.bytes = bytes, .capacity = capacity, .limit = UINT64_MAX};
}

/* Asks `grow`, if there is one, for room for the whole length. */
/*@ requires \valid(sink) && is_sink(*sink);
    assigns sink->bytes, sink->capacity, sink->grow, sink->is_out_of_memory, OUTPUT;
    ensures is_sink(*sink) && (\result ==> sink->length <= sink->capacity); */
COLD bool rlg_sink_grow(struct sink *sink);

/*
 * A writer asks this before each row, with the row's pixels. It is false once the output has passed
 * its limit, memory has run out or the walk is halted. What was written is then of no use.
 */
//@ requires \valid(sink); assigns \nothing;
MUST_USE bool rlg_sink_may_go_on(struct sink *sink, uint64_t pixels);

/* The number of bytes so far, including those that did not fit. */
//@ assigns \nothing; ensures \result == sink->length;
static inline uint64_t sink_length(const struct sink *sink)
{
    return sink->length;
}

//@ assigns \nothing; ensures \result <==> sink->length <= sink->capacity;
static inline bool sink_holds_all(const struct sink *sink)
{
    return sink->length <= sink->capacity;
}

/* Appends `size` bytes for the writer to fill in. False if they do not fit. */
/*@ WRITES(sink);
    ensures sink->length == \min(\old(sink->length) + size, UINT64_MAX);
    ensures \result ==> sink->length <= sink->capacity; */
static inline bool sink_reserve(struct sink *sink, uint64_t size)
{
    sink->length = saturating_add(sink->length, size);
    return sink_holds_all(sink) || rlg_sink_grow(sink);
}

/* The same, and gives their address until the next write; or NULL. `size` must not be 0. */
//@ WRITES(sink); ensures \result != \null ==> is_output(\result, size);
static inline uint8_t *sink_append(struct sink *sink, size_t size)
{
    return sink_reserve(sink, size) ? sink->bytes + (sink->length - size) : NULL;
}

//@ WRITES(sink);
static inline void write_byte(struct sink *sink, uint32_t value)
{
    if (sink->length < sink->capacity)
        sink->bytes[sink->length++] = (uint8_t)value;
    else if (sink_reserve(sink, 1))
        sink->bytes[sink->length - 1] = (uint8_t)value;
}

//@ requires readable(bytes, size); WRITES(sink);
static inline void write_bytes(struct sink *sink, const uint8_t *bytes, size_t size)
{
    if (size > 0 && sink_reserve(sink, size))
        copy_bytes(sink->bytes + (sink->length - size), bytes, size);
}

//@ requires \valid_read(text + (0 .. size - 1)); WRITES(sink);
static inline void write_text(struct sink *sink, const char *text, size_t size)
{
    //@ LOOP_WRITES(sink), i; loop variant size - i;
    for (size_t i = 0; i < size; i++)
        write_byte(sink, (uint8_t)text[i]);
}

//@ WRITES(sink);
static inline void write_zeros(struct sink *sink, size_t count)
{
    if (count > 0 && sink_reserve(sink, count))
        set_bytes(sink->bytes + (sink->length - count), 0, count);
}

/* A number of 1 to 4 bytes. */
//@ requires width <= 4; WRITES(sink);
static inline void write_le(struct sink *sink, size_t width, uint32_t value)
{
    //@ LOOP_WRITES(sink), i; loop variant width - i;
    for (size_t i = 0; i < width; i++)
        write_byte(sink, value >> (8 * i));
}

//@ requires width <= 4; WRITES(sink);
static inline void write_be(struct sink *sink, size_t width, uint32_t value)
{
    //@ loop invariant i <= width; LOOP_WRITES(sink), i; loop variant i;
    for (size_t i = width; i > 0; i--)
        write_byte(sink, value >> (8 * (i - 1)));
}

/* Whether these bytes have been written or reserved, and the output has not outgrown the buffer. */
/*@ requires is_sink(*sink);
    assigns \nothing;
    ensures \result ==> offset + size <= sink->length <= sink->capacity; */
static inline bool sink_holds(const struct sink *sink, uint64_t offset, uint64_t size)
{
    return sink_holds_all(sink) && saturating_add(offset, size) <= sink->length;
}

/* The next two change bytes that the sink holds, and otherwise do nothing. No size may be 0. */

/* Stores a little-endian number of 1 to 4 bytes. */
//@ requires is_sink(*sink) && width <= 4; assigns OUTPUT;
static inline void sink_patch_le(struct sink *sink, uint64_t offset, size_t width, uint32_t value)
{
    if (!sink_holds(sink, offset, width))
        return;
    //@ loop assigns i, OUTPUT; loop variant width - i;
    for (size_t i = 0; i < width; i++)
        sink->bytes[offset + i] = (uint8_t)(value >> (8 * i));
}

/* The two ranges may overlap. */
//@ requires is_sink(*sink); assigns OUTPUT;
static inline void sink_move(struct sink *sink, uint64_t to, uint64_t from, uint64_t size)
{
    if (sink_holds(sink, to > from ? to : from, size))
        move_bytes(sink->bytes + to, sink->bytes + from, (size_t)size);
}

/* A sink that starts again at the first byte, to fill in the headers that were reserved there. */
//@ requires is_sink(*sink); assigns \nothing; ensures is_sink(\result);
static inline struct sink sink_from_start(const struct sink *sink)
{
    return sink_of(sink->bytes, sink->capacity);
}

/* What has been written so far; or nothing, once the output has outgrown the buffer. */
//@ requires is_sink(*sink); assigns \nothing; ensures is_reader(\result);
static inline struct reader sink_contents(const struct sink *sink)
{
    return reader_of(sink->bytes, sink_holds_all(sink) ? (size_t)sink->length : 0);
}

/* This takes any object as bytes. A proof cannot follow that cast, so proved code passes bytes. */
#define write_bytes(sink, bytes, size) write_bytes(sink, (const uint8_t *)(bytes), size)

#endif
