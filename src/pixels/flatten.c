#include "pixels/flatten.h"

#include "core/checked.h"

bool rlg_is_opaque(const struct surface *pixels)
{
    uint8_t common_bits = UINT8_MAX;
    //@ loop assigns y, common_bits; loop variant pixels->height - y;
    for (size_t y = 0; y < pixels->height && common_bits == UINT8_MAX; y++) {
        const uint8_t *row = surface_row(pixels, y);
        //@ loop assigns x, common_bits; loop variant pixels->width - x;
        for (size_t x = 0; x < pixels->width; x++)
            common_bits &= row[RGBA_SIZE * x + RGBA_ALPHA];
    }
    return common_bits == UINT8_MAX;
}

/* It has no branch on a pixel, so compilers make vector code of it. */
bool rlg_recolour_clear_pixels(const struct surface *pixels, const uint8_t colour[3])
{
    const uint8_t alpha_bytes[RGBA_SIZE] = {0, 0, 0, UINT8_MAX};
    const uint8_t clear_bytes[RGBA_SIZE] = {colour[0], colour[1], colour[2], 0};
    const uint32_t alpha = load_word(alpha_bytes);
    const uint32_t clear = load_word(clear_bytes);
    const size_t width = pixels->width;
    uint32_t differences = 0;
    //@ loop assigns y, differences, OUTPUT; loop variant pixels->height - y;
    for (size_t y = 0; y < pixels->height; y++) {
        uint8_t *row = surface_row(pixels, y);
        //@ loop assigns x, differences, OUTPUT; loop variant width - x;
        for (size_t x = 0; x < width; x++) {
            const uint32_t before = load_word(row + RGBA_SIZE * x);
            const uint32_t after = before & alpha ? before : clear;
            store_word(row + RGBA_SIZE * x, after);
            differences |= before ^ after;
        }
    }
    return differences != 0;
}

//@ requires \valid(pixel + (0 .. 3)) && readable(behind, 3); assigns pixel[0 .. 3];
static void flatten_pixel(uint8_t *pixel, bool is_premultiplied, const uint8_t behind[3])
{
    const uint32_t alpha = pixel[RGBA_ALPHA];
    /* Premultiplied colour may exceed its alpha, so it needs a clamp, and must not show through 0.
     */
    const uint32_t weight = is_premultiplied && alpha > 0 ? UINT8_MAX : alpha;
    //@ loop assigns c, pixel[0 .. 2]; loop variant 3 - c;
    for (size_t c = 0; c < 3; c++) {
        const uint32_t sum = pixel[c] * weight + behind[c] * (UINT8_MAX - alpha);
        pixel[c] = (uint8_t)min_size((sum + 127) / UINT8_MAX, UINT8_MAX);
    }
    pixel[RGBA_ALPHA] = UINT8_MAX;
}

void rlg_flatten(const struct surface *pixels, bool is_premultiplied, const uint8_t background[3])
{
    const size_t red = pixels->layout == RLG_BGRA8 ? 2 : 0;
    const uint8_t behind[3] = {background[red], background[1], background[2 - red]};
    //@ loop assigns y, OUTPUT; loop variant pixels->height - y;
    for (size_t y = 0; y < pixels->height; y++) {
        uint8_t *row = surface_row(pixels, y);
        //@ loop assigns x, OUTPUT; loop variant pixels->width - x;
        for (size_t x = 0; x < pixels->width; x++)
            flatten_pixel(row + RGBA_SIZE * x, is_premultiplied, behind);
    }
}
