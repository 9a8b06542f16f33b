#include "pixels/planes.h"

#if HAVE_AVX2
#include <immintrin.h>

#include "core/compiler.h"

static ALWAYS_INLINE TARGET_AVX2 __m128i load_8(const uint8_t *bytes)
{
    return _mm_loadl_epi64((const void *)bytes);
}

static ALWAYS_INLINE TARGET_AVX2 void interleave_8(uint8_t *pixels, const uint8_t *const planes[4],
                                                   size_t x)
{
    const __m128i front = _mm_unpacklo_epi8(load_8(planes[0] + x), load_8(planes[1] + x));
    const __m128i back = _mm_unpacklo_epi8(load_8(planes[2] + x), load_8(planes[3] + x));
    _mm_storeu_si128((void *)(pixels + 4 * x), _mm_unpacklo_epi16(front, back));
    _mm_storeu_si128((void *)(pixels + 4 * x + 16), _mm_unpackhi_epi16(front, back));
}

TARGET_AVX2 void rlg_interleave_avx2(uint8_t *pixels, const uint8_t *const planes[4], size_t count)
{
    /* A store to the pixels cannot change this copy, so the pointers stay in registers. */
    const uint8_t *const local[4] = {planes[0], planes[1], planes[2], planes[3]};
    /* The last step goes back over pixels already written, rather than past the end. */
    const size_t last = count - 8;
    for (size_t x = 0; x < last; x += 8)
        interleave_8(pixels, local, x);
    interleave_8(pixels, local, last);
}
#endif
