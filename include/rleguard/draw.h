/*
 * Drawing a picture at any size and DPI. An RLE-DIB nine-patch keeps its borders and stretches
 * what is between them. A picture of any other format is one tile with no DPI.
 *
 * When rlg_next_image gives an image whose `tile` is 0, call rlg_measure_drawing, lend the
 * workspace that it asks for, and call rlg_draw in place of rlg_decode.
 */
#ifndef RLEGUARD_DRAW_H
#define RLEGUARD_DRAW_H

#include "rleguard.h"

#ifdef __cplusplus
extern "C" {
#endif

/* `dpi` is that of the target, up to this. With 0, or for a picture without one, nothing scales. */
#define RLG_MAX_DPI 65535

/*
 * Sizes the drawing of the picture that starts with the current image. A `*width` or `*height` of
 * 0 becomes the natural one at `dpi`, which is 0 again if there is nothing to draw.
 * `*workspace_size` is all that rlg_draw needs from rlg_set_workspace.
 *
 * The target counts towards RLG_MAX_TOTAL_PIXELS, on top of the tiles: once for each picture, at
 * the size that it was last measured or drawn at. RLG_FAILED says that it passes a limit. That is a
 * finding, and ends the walk.
 */
RLG_API RLG_MUST_USE rlg_result rlg_measure_drawing(rlg_context *context, uint32_t dpi,
                                                    uint32_t *width, uint32_t *height,
                                                    size_t *workspace_size);

typedef enum rlg_draw_flag {
    /* Draw over the caller's pixels. They are premultiplied, unless RLG_STRAIGHT_ALPHA is set. */
    RLG_DRAW_BLEND = 1 << 0,
} rlg_draw_flag;

/*
 * Checks and decodes every tile of that picture, and draws it `width` by `height`, as RLG_RGBA8 or
 * RLG_BGRA8. The next rlg_next_image gives the next picture.
 *
 * `pixels`, `size`, `stride` and the result are as for rlg_decode: what could not be drawn is
 * transparent, and rlg_finish judges the file.
 */
RLG_API RLG_MUST_USE rlg_result rlg_draw(rlg_context *context, uint32_t dpi, uint32_t width,
                                         uint32_t height, uint32_t flags, rlg_layout layout,
                                         void *pixels, size_t size, ptrdiff_t stride);

#ifdef __cplusplus
}
#endif

#endif
