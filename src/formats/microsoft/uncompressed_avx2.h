/* Vector code for the two commonest kinds of uncompressed bitmap. */
#ifndef RLG_FORMATS_MICROSOFT_UNCOMPRESSED_AVX2_H
#define RLG_FORMATS_MICROSOFT_UNCOMPRESSED_AVX2_H

#include "core/cpu.h"
#include "pixels/palette.h"

#if HAVE_AVX2
enum {
    LEAST_VECTOR_WIDTH = 8 /* for both functions */
};

/* As rlg_expand_indices. */
//@ OUT_OF_SCOPE;
void rlg_expand_indices_avx2(uint8_t *pixels, const uint8_t *indices, size_t count,
                             const struct colours *colours);

/* Paints all of `out` from rows of B, G, R and a fourth byte, which start `stride` bytes apart. */
//@ OUT_OF_SCOPE;
void rlg_copy_bgra_rows_avx2(struct surface out, const uint8_t *top, ptrdiff_t stride,
                             bool has_alpha);
#endif

#endif
