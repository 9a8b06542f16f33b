#include "pixels/nine_patch.h"

void rlg_scale_axis(struct axis *axis, uint32_t design_dpi, uint32_t dpi)
{
    if (design_dpi == 0 || dpi == 0)
        return;
    //@ loop assigns band, axis->size[..]; loop variant BANDS - band;
    for (uint32_t band = 0; band < BANDS; band++) {
        const uint64_t doubled = UINT64_C(2) * axis->size[band] * dpi;
        axis->size[band] = (uint32_t)((doubled + design_dpi) / (UINT64_C(2) * design_dpi));
    }
}

void rlg_fit_axis(struct axis *axis, uint32_t length)
{
    uint32_t start = axis->size[BAND_START];
    uint32_t end = axis->size[BAND_END];
    const uint64_t borders = (uint64_t)start + end;
    if (length < borders) {
        start = (uint32_t)((uint64_t)length * start / borders);
        end = length - start;
    }
    *axis = (struct axis){{start, length - start - end, end}};
}
