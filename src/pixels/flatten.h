/* What cleaning does about alpha. Each surface has four bytes a pixel, with alpha in the last. */
#ifndef RLG_PIXELS_FLATTEN_H
#define RLG_PIXELS_FLATTEN_H

#include "pixels/surface.h"

bool rlg_is_opaque(const struct surface *pixels);

/* Gives each pixel whose alpha is 0 these three bytes. Returns whether any had others. */
bool rlg_recolour_clear_pixels(const struct surface *pixels, const uint8_t colour[3]);

/* Draws an RGBA8 or BGRA8 picture on an opaque colour of red, green and blue. */
void rlg_flatten(const struct surface *pixels, bool is_premultiplied, const uint8_t background[3]);

#endif
