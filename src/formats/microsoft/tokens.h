/* How the tokens of RLE4, RLE8 and RLE24 lie in a file, for their reader and their writer. */
#ifndef RLG_FORMATS_MICROSOFT_TOKENS_H
#define RLG_FORMATS_MICROSOFT_TOKENS_H

#include <stddef.h>
#include <stdint.h>

#include "core/compiler.h"

/* A token that starts with 0 is an escape. Its second byte is one of these, or a count. */
enum escape {
    ESCAPE_END_OF_LINE = 0,
    ESCAPE_END_OF_BITMAP = 1,
    ESCAPE_DELTA = 2,
};

enum {
    SHORTEST_ABSOLUTE_RUN = 3,
    TOKEN_HEAD_SIZE = 2, /* an escape's two bytes, or a whole encoded run of RLE4 or RLE8 */
    DELTA_SIZE = 4,
};

/*@ predicate is_rle_depth(integer bits) = bits == 4 || bits == 8 || bits == 24;

    logic integer packed_bytes(integer bits, integer count) =
        bits == 4 ? (count + 1) / 2 : bits == 8 ? count : 3 * count; */

/* The bytes that hold `count` packed values. */
/*@ requires is_rle_depth(bits) && count <= UINT8_MAX;
    assigns \nothing;
    ensures \result == packed_bytes(bits, count); */
static ALWAYS_INLINE size_t packed_size(unsigned bits, size_t count)
{
    return bits == 4 ? (count + 1) / 2 : count * (bits / 8);
}

#endif
