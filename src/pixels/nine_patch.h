/* The geometry of a nine-patch. Each axis is laid out on its own. */
#ifndef RLG_PIXELS_NINE_PATCH_H
#define RLG_PIXELS_NINE_PATCH_H

#include <stdint.h>

/* An axis has three bands: two borders and the middle. A border that a picture lacks has size 0. */
enum band {
    BAND_START, /* the left or top border */
    BAND_MIDDLE,
    BAND_END,
    BANDS,
};

struct axis {
    uint32_t size[BANDS];
};

//@ requires band <= BANDS; assigns \nothing;
static inline uint64_t band_offset(const struct axis *axis, uint32_t band)
{
    uint64_t offset = 0;
    /*@ loop invariant before <= band && offset <= before * UINT32_MAX;
        loop assigns before, offset; loop variant band - before; */
    for (uint32_t before = 0; before < band; before++)
        offset += axis->size[before];
    return offset;
}

//@ requires \valid(axis); assigns \nothing;
static inline uint32_t axis_length(const struct axis *axis)
{
    return (uint32_t)band_offset(axis, BANDS);
}

/* RLE-DIB §10. If either DPI is 0, nothing scales. The scaled length must fit 32 bits. */
//@ requires \valid(axis) && dpi <= 65535; assigns *axis;
void rlg_scale_axis(struct axis *axis, uint32_t design_dpi, uint32_t dpi);

/* Makes the axis `length` long. The middle shrinks first, and then both borders in proportion. */
//@ requires \valid(axis); assigns *axis;
void rlg_fit_axis(struct axis *axis, uint32_t length);

#endif
