#include "pixels/planes.h"

void rlg_interleave(bool avx2, uint8_t *pixels, const uint8_t *const planes[4], size_t count)
{
#if HAVE_AVX2
    if (avx2 && count >= INTERLEAVE_AVX2_MINIMUM) {
        rlg_interleave_avx2(pixels, planes, count);
        return;
    }
#else
    (void)avx2;
#endif
    const uint8_t *const first = planes[0];
    const uint8_t *const second = planes[1];
    const uint8_t *const third = planes[2];
    const uint8_t *const fourth = planes[3];
    //@ loop assigns x, pixels[0 .. 4 * count - 1]; loop variant count - x;
    for (size_t x = 0; x < count; x++) {
        pixels[4 * x] = first[x];
        pixels[4 * x + 1] = second[x];
        pixels[4 * x + 2] = third[x];
        pixels[4 * x + 3] = fourth[x];
    }
}
