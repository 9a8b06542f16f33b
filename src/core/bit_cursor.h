/*
 * Reads bits, least significant first, a word at a time. Looking ahead is always safe: the bits
 * past the end read as zeros, and no byte there is touched. Moving ahead is what can fail, so a
 * token is looked at, measured, and then taken whole or not at all.
 */
#ifndef RLG_CORE_BIT_CURSOR_H
#define RLG_CORE_BIT_CURSOR_H

#include "core/reader.h"

/* Both positions count bits from the start of the outermost file. The end is a multiple of 8. */
struct bit_cursor {
    READER_PRIVATE const uint8_t *file;
    READER_PRIVATE uint64_t at;
    READER_PRIVATE uint64_t end;
};

/*@ predicate is_cursor(struct bit_cursor c) =
        c.at <= c.end < 1 << 63 && c.end % 8 == 0 && c.end / 8 <= SIZE_MAX &&
        \valid_read(c.file + (c.at / 8 .. c.end / 8 - 1));

    predicate advanced(struct bit_cursor before, struct bit_cursor after) =
        is_cursor(after) && before.at <= after.at && before.end == after.end; */

/* A cursor over what is left in `reader`. */
/*@ requires is_reader(*reader);
    assigns \nothing;
    ensures is_cursor(\result) && \result.at == 8 * reader->at && \result.end == 8 * reader->end; */
static inline struct bit_cursor bits_of(const struct reader *reader)
{
    return (struct bit_cursor){reader->file, (uint64_t)reader->at * 8, (uint64_t)reader->end * 8};
}

/* The position of the cursor's next bit. */
//@ assigns \nothing; ensures \result == cursor->at;
static ALWAYS_INLINE uint64_t position_of(const struct bit_cursor *cursor)
{
    return cursor->at;
}

//@ requires is_cursor(*cursor); assigns \nothing;
static ALWAYS_INLINE uint64_t bits_left(const struct bit_cursor *cursor)
{
    return cursor->end - cursor->at;
}

/* At least 57 bits from `position` on, which must not be past the end. */
//@ requires is_cursor(*cursor) && cursor->at <= position <= cursor->end; assigns \nothing;
static ALWAYS_INLINE uint64_t peek_bits(const struct bit_cursor *cursor, uint64_t position)
{
    const size_t byte = (size_t)(position / 8);
    const size_t left = (size_t)(cursor->end / 8) - byte;
    const uint8_t *bytes = cursor->file + byte;
    return (left >= 8 ? le64(bytes) : le_bytes(bytes, left)) >> (position % 8);
}

/*@ requires is_cursor(*cursor);
    assigns cursor->at;
    ensures is_cursor(*cursor) && cursor->at == \old(cursor->at) + (\result ? count : 0); */
static ALWAYS_INLINE MUST_USE bool take_bits(struct bit_cursor *cursor, uint32_t count)
{
    if (count > cursor->end - cursor->at)
        return false;
    cursor->at += count;
    return true;
}

/* The low `count` bits of a word, for a count below 32. */
/*@ requires count < 32;
    assigns \nothing;
    ensures \result < 1 << count && (count <= 8 ==> \result <= UINT8_MAX); */
static ALWAYS_INLINE uint32_t low_bits(uint64_t word, uint32_t count)
{
    return (uint32_t)(word % ((uint64_t)1 << count));
}

/* The offset of the first byte that the cursor has not entered. */
//@ requires is_cursor(*cursor); assigns \nothing; ensures \result == (cursor->at + 7) / 8;
static inline size_t next_whole_byte(const struct bit_cursor *cursor)
{
    return (size_t)((cursor->at + 7) / 8);
}

#endif
