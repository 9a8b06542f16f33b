/*
 * Puts a Utah image's channels into the caller's pixels. The file stores a row one channel after
 * the other, so each channel's values are gathered in a plane. When the cursor leaves the row, the
 * planes are mapped and interleaved.
 */
#ifndef RLG_FORMATS_UTAH_PAINT_H
#define RLG_FORMATS_UTAH_PAINT_H

#include "core/poison.h"
#include "formats/utah/header.h"
#include "pixels/palette.h"

enum {
    UTAH_COMPONENTS = 4, /* three channels and alpha */
    UTAH_PLANE_WIDTH = 8192,
    UTAH_RUN_BLOCK = 32, /* a short run is stored as this many bytes, which may pass its end */
};

/* One channel of the current row. */
struct utah_channel_row {
    uint8_t *values;
    size_t filled; /* the values from here on are not set yet */
    uint8_t start_value;
};

struct utah_plane {
    uint8_t values[UTAH_PLANE_WIDTH + UTAH_RUN_BLOCK];
    GUARD(guard)
};

struct utah_painter {
    const struct utah_header *header;
    const struct palette *palette;
    const struct surface *out;
    bool avx2;
    uint32_t rows_begun; /* from the bottom; the last of them is the current row */

    /* For indices, and for a row wider than a plane, values are gathered in the caller's row. */
    bool in_planes;
    struct utah_channel_row channels[UTAH_COMPONENTS];
    struct utah_channel_row *current; /* NULL for a channel that is dropped */
    struct utah_plane planes[UTAH_COMPONENTS];
};

//@ OUT_OF_SCOPE;
void rlg_utah_start_painting(struct utah_painter *painter, const struct utah_header *header,
                             const struct palette *palette, const struct surface *out, bool avx2);

/*
 * Selects a declared channel of a row in the box. `y` counts from the bottom, and never falls.
 * False if the caller cancels on the way to that row.
 */
//@ OUT_OF_SCOPE;
MUST_USE bool rlg_utah_select_channel(struct walk *walk, struct utah_painter *painter, uint32_t y,
                                      uint32_t channel);

/* Sets `count` values from `x` on, all in the row: to these, or for a run to the first of them. */
//@ OUT_OF_SCOPE;
void rlg_utah_paint_anywhere(const struct utah_painter *painter, size_t x, const uint8_t *values,
                             size_t count, bool is_run);

/*
 * The same, but faster for the usual data, which starts where the last ended. Nothing after it is
 * set yet, so a store may pass its end.
 */
//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void paint_data(const struct utah_painter *painter, size_t x,
                                     const uint8_t *values, size_t count, bool is_run)
{
    struct utah_channel_row *row = painter->current;
    if (row == NULL)
        return;
    if (!painter->in_planes || x != row->filled) {
        rlg_utah_paint_anywhere(painter, x, values, count, is_run);
        return;
    }
    uint8_t *to = row->values + x;
    row->filled = x + count;
    if (!is_run)
        memcpy(to, values, count);
    else if (count <= UTAH_RUN_BLOCK)
        memset(to, values[0], UTAH_RUN_BLOCK);
    else
        memset(to, values[0], count);
}

/* The rows not begun take the background if the image is `whole`; else, or on a cancel, zeros. */
//@ OUT_OF_SCOPE;
void rlg_utah_end_painting(struct walk *walk, struct utah_painter *painter, bool whole);

#endif
