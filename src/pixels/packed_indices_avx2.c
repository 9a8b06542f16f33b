#include "pixels/packed_indices.h"

#if HAVE_AVX2
#include <immintrin.h>

/* Eight indices take `bits` bytes. Each comes to the low bits of its lane, with others above it. */
VECTOR_STEP __m256i load_8(const uint8_t *packed, unsigned bits)
{
    int32_t word = 0;
    memcpy(&word, packed, bits);
    const __m256i shifts = bits == 4   ? _mm256_setr_epi32(4, 0, 12, 8, 20, 16, 28, 24)
                           : bits == 2 ? _mm256_setr_epi32(6, 4, 2, 0, 14, 12, 10, 8)
                                       : _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0);
    return _mm256_srlv_epi32(_mm256_set1_epi32(word), shifts);
}

VECTOR_STEP void expand_groups(uint8_t *pixels, const uint8_t *packed, unsigned bits, size_t groups,
                               const struct colours *colours)
{
    const __m256 first_8 = _mm256_loadu_ps((const void *)colours->word);
    const __m256 next_8 = _mm256_loadu_ps((const void *)(colours->word + 8));
    const __m256i mask = _mm256_set1_epi32((1 << bits) - 1);
    for (size_t group = 0; group < groups; group++) {
        const __m256i indices = _mm256_and_si256(load_8(packed + group * bits, bits), mask);
        /* A permutation takes an index's low three bits. The fourth chooses between two of them. */
        __m256 result = _mm256_permutevar8x32_ps(first_8, indices);
        if (bits == 4)
            result = _mm256_blendv_ps(result, _mm256_permutevar8x32_ps(next_8, indices),
                                      _mm256_castsi256_ps(_mm256_slli_epi32(indices, 28)));
        _mm256_storeu_ps((void *)(pixels + 32 * group), result);
    }
}

TARGET_AVX2 void rlg_expand_packed_indices_avx2(uint8_t *pixels, const uint8_t *packed,
                                                unsigned bits, size_t groups,
                                                const struct colours *colours)
{
    if (bits == 4)
        expand_groups(pixels, packed, 4, groups, colours);
    else if (bits == 2)
        expand_groups(pixels, packed, 2, groups, colours);
    else
        expand_groups(pixels, packed, 1, groups, colours);
}
#endif
