/*
 * Checks a run or a row of packed pixels against the palette. `bits` is a constant in every caller,
 * so the compiler keeps only one case of each function.
 */
#ifndef RLG_FORMATS_MICROSOFT_RUNS_H
#define RLG_FORMATS_MICROSOFT_RUNS_H

#include "core/compiler.h"
#include "core/reader.h"
#include "formats/microsoft/tokens.h"

/*@ requires (bits == 4 || bits == 8) && readable(values, packed_bytes(bits, i + 1));
    assigns \nothing; */
static ALWAYS_INLINE uint8_t index_at(unsigned bits, const uint8_t *values, size_t i)
{
    if (bits == 8)
        return values[i];
    return i % 2 == 0 ? values[i / 2] / 16 : values[i / 2] % 16;
}

/* Whether a palette of so many entries has the one or two indices that are packed in `byte`. */
//@ assigns \nothing;
static ALWAYS_INLINE bool byte_in_palette(unsigned bits, size_t palette_entries, size_t byte)
{
    if (bits == 8)
        return byte < palette_entries;
    return byte / 16 < palette_entries && byte % 16 < palette_entries;
}

/* Whether a palette of so many entries has each of `count` packed values. */
/*@ requires is_rle_depth(bits) && readable(values, packed_bytes(bits, count));
    assigns \nothing;
    ensures bits == 24 ==> \result; */
static ALWAYS_INLINE bool in_palette(unsigned bits, size_t palette_entries, const uint8_t *values,
                                     size_t count)
{
    if (bits == 24 || palette_entries >= (bits == 8 ? 256 : 16))
        return true;
    const size_t whole_bytes = bits == 8 ? count : count / 2;
    //@ loop invariant 0 <= i <= whole_bytes; loop assigns i; loop variant whole_bytes - i;
    for (size_t i = 0; i < whole_bytes; i++) {
        if (!byte_in_palette(bits, palette_entries, values[i]))
            return false;
    }
    return bits == 8 || count % 2 == 0 || values[whole_bytes] / 16U < palette_entries;
}

/* An encoded run of RLE4 has two values that take turns; the others have one. */
//@ assigns \nothing; ensures \result == (bits == 4 ? 2 : 1);
static ALWAYS_INLINE size_t values_in_run(unsigned bits)
{
    return bits == 4 ? 2 : 1;
}

#endif
