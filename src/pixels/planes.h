/* Turns four planes of bytes into pixels. */
#ifndef RLG_PIXELS_PLANES_H
#define RLG_PIXELS_PLANES_H

#include <stddef.h>
#include <stdint.h>

#include "core/contracts.h"
#include "core/cpu.h"

/* Writes `count` pixels, each with a byte of every plane in turn. Reads and writes no more. */
/*@ PROVED_FOR(!avx2);
    requires count <= UINT32_MAX / 4 && \valid(pixels + (0 .. 4 * count - 1));
    requires \valid_read(planes + (0 .. 3));
    requires \forall integer i; 0 <= i < 4 ==> \valid_read(planes[i] + (0 .. count - 1));
    assigns pixels[0 .. 4 * count - 1]; */
void rlg_interleave(bool avx2, uint8_t *pixels, const uint8_t *const planes[4], size_t count);

#if HAVE_AVX2
enum {
    INTERLEAVE_AVX2_MINIMUM = 8
};

//@ OUT_OF_SCOPE;
void rlg_interleave_avx2(uint8_t *pixels, const uint8_t *const planes[4], size_t count);
#endif

#endif
