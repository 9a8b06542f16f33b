#include "pixels/nine_patch.h"

void rlg_scale_axis(struct axis *axis, uint32_t design_dpi, uint32_t dpi)
{
    if (design_dpi == 0 || dpi == 0)
        return;
    for (uint32_t band = 0; band < BANDS; band++) {
        const uint64_t doubled = UINT64_C(2) * axis->size[band] * dpi;
        axis->size[band] = (uint32_t)((doubled + design_dpi) / (UINT64_C(2) * design_dpi));
    }
}

void rlg_fit_axis(struct axis *axis, uint32_t length)
{
    uint32_t *size = axis->size;
    const uint32_t borders = size[BAND_START] + size[BAND_END];
    if (length < borders) {
        size[BAND_START] = (uint32_t)((uint64_t)length * size[BAND_START] / borders);
        size[BAND_END] = length - size[BAND_START];
    }
    size[BAND_MIDDLE] = length - size[BAND_START] - size[BAND_END];
}
