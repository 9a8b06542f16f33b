/* In each row, the last step goes back over pixels already written, rather than past the end. */
#include "formats/microsoft/uncompressed_avx2.h"

#if HAVE_AVX2
#include <immintrin.h>

/* The colours of two neighbours, in each pair of lanes. */
VECTOR_STEP __m256i pair_at(const uint8_t *indices, const struct colours *colours)
{
    uint16_t both;
    memcpy(&both, indices, sizeof both);
    return _mm256_blend_epi32(_mm256_set1_epi32((int)colours->word[both % 256]),
                              _mm256_set1_epi32((int)colours->word[both / 256]), 0xAA);
}

/* Eight loads and seven blends are faster than one gather instruction. */
VECTOR_STEP void expand_8(uint8_t *pixels, const uint8_t *indices, const struct colours *colours)
{
    const __m256i low =
        _mm256_blend_epi32(pair_at(indices, colours), pair_at(indices + 2, colours), 0xCC);
    const __m256i high =
        _mm256_blend_epi32(pair_at(indices + 4, colours), pair_at(indices + 6, colours), 0xCC);
    _mm256_storeu_si256((void *)pixels, _mm256_blend_epi32(low, high, 0xF0));
}

TARGET_AVX2 void rlg_expand_indices_avx2(uint8_t *pixels, const uint8_t *indices, size_t count,
                                         const struct colours *colours)
{
    const size_t last = count - 8;
    for (size_t x = 0; x < last; x += 8)
        expand_8(pixels + 4 * x, indices + x, colours);
    expand_8(pixels + 4 * last, indices + last, colours);
}

VECTOR_STEP void copy_8(uint8_t *pixels, const uint8_t *bgra, __m256i order, __m256i least_alpha)
{
    const __m256i ordered = _mm256_shuffle_epi8(_mm256_loadu_si256((const void *)bgra), order);
    _mm256_storeu_si256((void *)pixels, _mm256_or_si256(ordered, least_alpha));
}

TARGET_AVX2 void rlg_copy_bgra_rows_avx2(struct surface out, const uint8_t *top, ptrdiff_t stride,
                                         bool has_alpha)
{
    const __m256i order =
        _mm256_add_epi8(_mm256_set1_epi32(out.layout == RLG_BGRA8 ? 0x03020100 : 0x03000102),
                        _mm256_set_epi64x(0x0C0C0C0C08080808, 0x0404040400000000,
                                          0x0C0C0C0C08080808, 0x0404040400000000));
    const __m256i least_alpha = _mm256_set1_epi32(has_alpha ? 0 : ~0xFFFFFF);
    const size_t last = out.width - 8;
    for (size_t y = 0; y < out.height; y++) {
        uint8_t *pixels = surface_row(&out, y);
        const uint8_t *row = top + (ptrdiff_t)y * stride;
        for (size_t x = 0; x < last; x += 8)
            copy_8(pixels + 4 * x, row + 4 * x, order, least_alpha);
        copy_8(pixels + 4 * last, row + 4 * last, order, least_alpha);
    }
}
#endif
