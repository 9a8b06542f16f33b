/* Rows of indices of 1, 2, 4 or 8 bits, with the leftmost pixel in a byte's high bits. */
#ifndef RLG_PIXELS_PACKED_INDICES_H
#define RLG_PIXELS_PACKED_INDICES_H

#include "core/cpu.h"
#include "pixels/palette.h"

/*@ predicate is_packed_depth(integer bits) = bits == 1 || bits == 2 || bits == 4 || bits == 8;

    predicate is_packed_row(uint8_t *packed, integer bits, integer count) =
        is_packed_depth(bits) && readable(packed, (count * bits + 7) / 8); */

/* Each of these reads only the bytes that hold `count` indices. */

/* The greatest of the indices, or 0 if there is none. */
/*@ requires is_packed_depth(bits);
    requires \valid_read(packed + (0 .. (count * bits + 7) / 8 - 1));
    assigns \nothing; */
uint8_t rlg_greatest_index(const uint8_t *packed, unsigned bits, size_t count);

/* Writes a byte for each index. */
/*@ requires is_packed_row(packed, bits, count) && \valid(indices + (0 .. count - 1));
    assigns indices[0 .. count - 1]; */
void rlg_unpack_indices(uint8_t *indices, const uint8_t *packed, unsigned bits, size_t count);

/* Writes a pixel of four bytes for each index. */
/*@ PROVED_FOR(!avx2);
    requires is_packed_row(packed, bits, count) && \valid_read(colours);
    requires count <= SIZE_MAX / 4 && \valid(pixels + (0 .. 4 * count - 1));
    assigns pixels[0 .. 4 * count - 1]; */
void rlg_expand_packed_indices(bool avx2, uint8_t *pixels, const uint8_t *packed, unsigned bits,
                               size_t count, const struct colours *colours);

#if HAVE_AVX2
/* The same, for whole groups of eight indices of 1, 2 or 4 bits. */
//@ OUT_OF_SCOPE;
void rlg_expand_packed_indices_avx2(uint8_t *pixels, const uint8_t *packed, unsigned bits,
                                    size_t groups, const struct colours *colours);
#endif

#endif
