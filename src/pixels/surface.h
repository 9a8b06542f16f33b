/* The caller's output, after its size has been checked against the image. */
#ifndef RLG_PIXELS_SURFACE_H
#define RLG_PIXELS_SURFACE_H

#include <stdbool.h>

#include "core/compiler.h"
#include "core/contracts.h"
#include "rleguard/rleguard.h"

struct surface {
    uint8_t *top;
    ptrdiff_t stride; /* may be negative; the bytes between rows are not ours */
    uint32_t width;
    uint32_t height;
    rlg_layout layout;
};

//@ NEVER_CALLED;
static inline size_t pixel_size(rlg_layout layout)
{
    return layout == RLG_INDEX8 ? 1 : 4;
}

//@ NEVER_CALLED;
static inline uint8_t *surface_row(const struct surface *surface, size_t y)
{
    return surface->top + (ptrdiff_t)y * surface->stride;
}

/*
 * Lays `width` by `height` pixels over a caller's buffer, with `stride` as rlg_decode takes it.
 * Returns false if the arguments make no sense. Otherwise `needed` is the size that the buffer
 * should have; if it is shorter, the surface has only the rows that fit.
 */
MUST_USE bool rlg_surface_init(struct surface *surface, uint32_t width, uint32_t height,
                               rlg_layout layout, void *pixels, size_t size, ptrdiff_t stride,
                               uint64_t *needed);

/* Zeroes the rows from `first` up to, and without, `end`. */
//@ NEVER_CALLED;
void rlg_clear_rows(const struct surface *surface, size_t first, size_t end);

/* Zeroes the colour of each pixel whose alpha is 0. The surface has four bytes a pixel. */
void rlg_clear_hidden_colour(const struct surface *surface);

/* Undoes premultiplication, in an RGBA8 or BGRA8 surface. */
void rlg_straighten_alpha(const struct surface *surface);

/* RLE-DIB §9.8.4. An opaque pixel keeps its colour. */
static inline uint8_t premultiply(uint8_t colour, uint8_t alpha)
{
    return alpha == 255 ? colour : (uint8_t)((colour * alpha + 128) >> 8);
}

#endif
