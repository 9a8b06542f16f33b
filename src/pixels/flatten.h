/* What cleaning does about alpha. Each surface has four bytes a pixel, with alpha in the last. */
#ifndef RLG_PIXELS_FLATTEN_H
#define RLG_PIXELS_FLATTEN_H

#include "core/reader.h"
#include "pixels/surface.h"

//@ requires IS_COLOUR_SURFACE(pixels); assigns \nothing;
bool rlg_is_opaque(const struct surface *pixels);

/* Gives each pixel whose alpha is 0 these three bytes. Returns whether any had others. */
//@ requires IS_COLOUR_SURFACE(pixels) && readable(colour, 3); assigns OUTPUT;
bool rlg_recolour_clear_pixels(const struct surface *pixels, const uint8_t colour[3]);

/* Draws an RGBA8 or BGRA8 picture on an opaque colour of red, green and blue. */
//@ requires IS_COLOUR_SURFACE(pixels) && readable(background, 3); assigns OUTPUT;
void rlg_flatten(const struct surface *pixels, bool is_premultiplied, const uint8_t background[3]);

#endif
