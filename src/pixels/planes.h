/* Turns four planes of bytes into pixels. */
#ifndef RLG_PIXELS_PLANES_H
#define RLG_PIXELS_PLANES_H

#include <stddef.h>
#include <stdint.h>

#include "core/cpu.h"

/* Writes `count` pixels, each with a byte of every plane in turn. Reads and writes no more. */
void rlg_interleave(bool avx2, uint8_t *pixels, const uint8_t *const planes[4], size_t count);

#if HAVE_AVX2
enum {
    INTERLEAVE_AVX2_MINIMUM = 8
};

void rlg_interleave_avx2(uint8_t *pixels, const uint8_t *const planes[4], size_t count);
#endif

#endif
