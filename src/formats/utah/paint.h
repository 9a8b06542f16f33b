/*
 * Puts a Utah image's channels into the caller's pixels. A row's values are gathered as they are
 * stored, each channel in a lane, and become pixels when the cursor has left the row.
 */
#ifndef RLG_FORMATS_UTAH_PAINT_H
#define RLG_FORMATS_UTAH_PAINT_H

#include "formats/utah/header.h"
#include "pixels/palette.h"

enum {
    UTAH_LANES = 4, /* three channels and alpha */
    UTAH_PLANE_WIDTH = 8192,
    UTAH_BLOCK = 32, /* a run is stored in blocks, which may pass its end */
};

struct utah_lane {
    uint8_t *values;
    size_t filled; /* the values from here on are not set yet */
    uint8_t start_value;
};

struct utah_painter {
    const struct utah_header *header;
    const struct palette *palette;
    const struct surface *out;
    bool avx2;
    uint32_t rows_begun; /* from the bottom; the last of them is in the lanes */

    /* The lanes are the planes. For indices, or a row too wide, they lie in the caller's row. */
    bool in_planes;
    struct utah_lane lanes[UTAH_LANES];
    struct utah_lane *lane; /* the current channel's; NULL if that is dropped */
    uint8_t planes[UTAH_LANES][UTAH_PLANE_WIDTH + UTAH_BLOCK];
};

/* What each value gives as red, green and blue: through the maps, or itself. */
void rlg_utah_make_palette(const struct utah_header *header, struct palette *palette);

void rlg_utah_start_painting(struct utah_painter *painter, const struct utah_header *header,
                             const struct palette *palette, const struct surface *out, bool avx2);

/* Aims at a declared channel of a row in the box. `y` counts from the bottom, and never falls. */
void rlg_utah_aim(struct utah_painter *painter, uint32_t y, uint32_t channel);

/* Sets `count` values from `x` on, all in the row: to these, or for a run to the first of them. */
void rlg_utah_paint_exactly(const struct utah_painter *painter, size_t x, const uint8_t *values,
                            size_t count, bool is_run);

/* The same. Nearly all data continues its lane, where nothing after it can be spoilt. */
static ALWAYS_INLINE void paint_data(const struct utah_painter *painter, size_t x,
                                     const uint8_t *values, size_t count, bool is_run)
{
    struct utah_lane *lane = painter->lane;
    if (lane == NULL)
        return;
    if (!painter->in_planes || x != lane->filled) {
        rlg_utah_paint_exactly(painter, x, values, count, is_run);
        return;
    }
    uint8_t *to = lane->values + x;
    lane->filled = x + count;
    if (!is_run)
        memcpy(to, values, count);
    else if (count <= UTAH_BLOCK)
        memset(to, values[0], UTAH_BLOCK);
    else
        memset(to, values[0], count);
}

/* The rows that are not begun take the background if the image is `whole`, and zeros if not. */
void rlg_utah_end_painting(struct utah_painter *painter, bool whole);

#endif
