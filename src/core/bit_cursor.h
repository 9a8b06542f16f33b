/*
 * Reads bits, least significant first, a word at a time. Looking ahead is always safe: the bits
 * past the end read as zeros, and no byte there is touched. Moving ahead is what can fail, so a
 * token is looked at, measured, and then taken whole or not at all.
 */
#ifndef RLG_CORE_BIT_CURSOR_H
#define RLG_CORE_BIT_CURSOR_H

#include "core/reader.h"

/* Both positions count bits from the start of the outermost file. The end is a byte's. */
struct bit_cursor {
    const uint8_t *file;
    uint64_t at;
    uint64_t end;
};

/* A cursor over what is left in `reader`. */
static inline struct bit_cursor bits_of(const struct reader *reader)
{
    return (struct bit_cursor){reader->file, (uint64_t)reader->at * 8, (uint64_t)reader->end * 8};
}

/* At least 57 bits from `position` on, which must not be past the end. */
static ALWAYS_INLINE uint64_t peek_bits(const struct bit_cursor *cursor, uint64_t position)
{
    const size_t byte = (size_t)(position / 8);
    const size_t left = (size_t)(cursor->end / 8) - byte;
    const uint8_t *bytes = cursor->file + byte;
    return (left >= 8 ? le64(bytes) : le_bytes(bytes, left)) >> (position % 8);
}

static ALWAYS_INLINE MUST_USE bool take_bits(struct bit_cursor *cursor, uint32_t count)
{
    if (count > cursor->end - cursor->at)
        return false;
    cursor->at += count;
    return true;
}

/* The low `count` bits of a word, for a count below 32. */
static ALWAYS_INLINE uint32_t low_bits(uint64_t word, uint32_t count)
{
    return (uint32_t)(word % ((uint64_t)1 << count));
}

/* The offset of the first byte that the cursor has not entered. */
static inline size_t next_whole_byte(const struct bit_cursor *cursor)
{
    return (size_t)((cursor->at + 7) / 8);
}

#endif
