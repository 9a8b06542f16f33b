/* The caller's output, after its size has been checked against the image. */
#ifndef RLG_PIXELS_SURFACE_H
#define RLG_PIXELS_SURFACE_H

#include <stdbool.h>

#include "core/bytes.h"
#include "core/contracts.h"
#include "rleguard/rleguard.h"

/* A pixel of any layout but RLG_INDEX8 has four bytes, and the last of them is alpha. */
enum {
    RGBA_SIZE = 4,
    RGBA_ALPHA = 3,
};

struct surface {
    uint8_t *top;
    ptrdiff_t stride; /* may be negative; the bytes between rows are not ours */
    uint32_t width;
    uint32_t height;
    rlg_layout layout;
};

/*@ logic integer row_bytes(struct surface s) = s.width * (s.layout == RLG_INDEX8 ? 1 : 4);

    // The surface's first and last bytes, counted from the start of its top row.
    logic integer first_byte(struct surface s) = s.stride < 0 ? (s.height - 1) * s.stride : 0;
    logic integer last_byte(struct surface s) =
        s.height == 0 ? -1 : (s.stride < 0 ? 0 : (s.height - 1) * s.stride) + row_bytes(s) - 1;

    predicate is_surface(struct surface s) =
        row_bytes(s) <= PTRDIFF_MAX &&
        (s.height > 0 ==> last_byte(s) - first_byte(s) < PTRDIFF_MAX &&
                          is_output(s.top + first_byte(s), last_byte(s) - first_byte(s) + 1)); */

#ifdef __FRAMAC__
/* For contracts: a surface to read or write, and one that has four bytes a pixel. */
#define IS_SURFACE(s) (\valid_read(s) && is_surface(*(s)))
#define IS_COLOUR_SURFACE(s) (IS_SURFACE(s) && (s)->layout != RLG_INDEX8)
#endif

//@ assigns \nothing; ensures \result == (layout == RLG_INDEX8 ? 1 : 4);
static inline size_t pixel_size(rlg_layout layout)
{
    return layout == RLG_INDEX8 ? 1 : 4;
}

/*@ requires IS_SURFACE(surface) && y < surface->height;
    assigns \nothing;
    ensures is_output(\result, row_bytes(*surface)); */
static inline uint8_t *surface_row(const struct surface *surface, size_t y)
{
    /*@ assert \let stride = surface->stride; \let below = surface->height - 1 - y;
            stride < 0 ? y * stride <= 0 && below * stride <= 0
                       : y * stride >= 0 && below * stride >= 0; */
    //@ assert first_byte(*surface) <= y * surface->stride;
    //@ assert y * surface->stride <= last_byte(*surface) + 1 - row_bytes(*surface);
    return surface->top + (ptrdiff_t)y * surface->stride;
}

/*
 * Lays `width` by `height` pixels over a caller's buffer, with `stride` as rlg_decode takes it.
 * Returns false if the arguments make no sense. Otherwise `needed` is the size that the buffer
 * should have; if it is shorter, the surface has only the rows that fit.
 */
/*@ requires APART(surface, needed) && size <= PTRDIFF_MAX;
    requires pixels != \null ==> is_output(pixels, size);
    assigns *surface, *needed;
    ensures \result ==> is_surface(*surface) && surface->layout == layout; */
MUST_USE bool rlg_surface_init(struct surface *surface, uint32_t width, uint32_t height,
                               rlg_layout layout, uint8_t *pixels, size_t size, ptrdiff_t stride,
                               uint64_t *needed);

/* Zeroes the rows from `first` up to, and without, `end`. */
//@ requires IS_SURFACE(surface) && end <= surface->height; assigns OUTPUT;
void rlg_clear_rows(const struct surface *surface, size_t first, size_t end);

/* Undoes premultiplication, in an RGBA8 or BGRA8 surface. */
//@ requires IS_COLOUR_SURFACE(surface); assigns OUTPUT;
void rlg_straighten_alpha(const struct surface *surface);

/* RLE-DIB §9.8.4. An opaque pixel keeps its colour. */
//@ assigns \nothing;
static inline uint8_t premultiply(uint8_t colour, uint8_t alpha)
{
    return alpha == 255 ? colour : (uint8_t)((colour * alpha + 128) >> 8);
}

#endif
