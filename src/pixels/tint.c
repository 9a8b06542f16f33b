/* The palette that tints an RLE-DIB image. Its index is 256 * saturation + lightness, as in HSL. */
#include "core/checked.h"
#include "rleguard/rleguard.h"

/*
 * The channels of a pixel spread evenly around its lightness. Where one of them lies in that spread
 * is what makes the hue: `place` is 0 for the least channel, and `range` for the greatest.
 */
//@ requires saturation <= 255 && lightness <= 255 && place <= range <= 255; assigns \nothing;
static uint8_t tinted(uint32_t saturation, uint32_t lightness, uint32_t place, uint32_t range)
{
    if (range == 0)
        return (uint8_t)lightness;
    const uint32_t radius = saturation * (lightness < 128 ? lightness : 255 - lightness);
    const uint32_t scale = 255 * range;
    const uint32_t scaled = scale * lightness + 2 * radius * place - radius * range;
    return (uint8_t)((2 * scaled + scale) / (2 * scale));
}

/*@ requires table != \null ==> \valid((uint8_t *)table + (0 .. size - 1));
    assigns ((uint8_t *)table)[0 .. RLG_TINT_PALETTE_SIZE - 1]; */
rlg_result rlg_fill_tint_palette(uint32_t rgb, void *table, size_t size)
{
    if (rgb > 0xFFFFFF || table == NULL || size < RLG_TINT_PALETTE_SIZE)
        return RLG_MISUSE;
    const uint8_t colour[3] = {(uint8_t)(rgb >> 16), (uint8_t)(rgb >> 8), (uint8_t)rgb};
    const uint32_t least = (uint32_t)min_size(colour[0], min_size(colour[1], colour[2]));
    const uint32_t greatest = (uint32_t)max_size(colour[0], max_size(colour[1], colour[2]));
    const uint32_t range = greatest - least;
    uint8_t *const bytes = table;
    /*@ loop assigns index, bytes[0 .. RLG_TINT_PALETTE_SIZE - 1];
        loop variant RLG_TINT_PALETTE_SIZE - index; */
    for (uint32_t index = 0; index < RLG_TINT_PALETTE_SIZE / 3; index++) {
        uint8_t *entry = bytes + (size_t)3 * index;
        entry[0] = tinted(index / 256, index % 256, colour[0] - least, range);
        entry[1] = tinted(index / 256, index % 256, colour[1] - least, range);
        entry[2] = tinted(index / 256, index % 256, colour[2] - least, range);
    }
    return RLG_OK;
}
