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
#include "pixels/row_writer.h"

enum {
    UTAH_DROPPED = RGBA_SIZE, /* stands for the component of a channel that is not shown */
    UTAH_PLANE_WIDTH = 8192,
    UTAH_RUN_BLOCK = 32, /* a short run is stored as this many bytes, which may pass its end */
};

/* The values that one instruction gives a channel, from column `x` on. */
struct utah_data {
    size_t x;
    size_t count;          /* may be 0 */
    const uint8_t *values; /* a run has one for all its pixels */
    bool is_run;
};

/* One component of the current row. The values from the writer's position on are not set yet. */
struct utah_component {
    struct row_writer row;
    uint8_t start_value;
};

struct utah_plane {
    uint8_t values[UTAH_PLANE_WIDTH];
    GUARD(guard)
};

struct utah_painter {
    struct surface out;
    const struct palette *maps; /* NULL without them */
    uint32_t colours;
    bool avx2;
    uint32_t rows_begun; /* from the bottom; the last of them is the current row */

    /*
     * Indices are gathered in the caller's row. So are the values of a row that is wider than a
     * plane, each in its own pixel. `step` is the distance from one value to the next.
     */
    bool in_planes;
    size_t step;
    size_t current;
    struct utah_component components[UTAH_DROPPED + 1]; /* the last never has a row */
    struct utah_plane planes[RGBA_SIZE];
};

//@ OUT_OF_SCOPE;
void rlg_utah_start_painting(struct utah_painter *painter, const struct utah_header *header,
                             const struct palette *palette, const struct surface *out, bool avx2);

/*
 * Selects a declared channel of a row in the box. `y` counts from the bottom, and never falls.
 * False if the caller cancels on the way to that row.
 */
MUST_USE bool rlg_utah_select_channel(struct walk *walk, struct utah_painter *painter, uint32_t y,
                                      uint32_t channel);

/* Paints data in the selected channel. */
void rlg_utah_paint_anywhere(struct utah_painter *painter, size_t x, const uint8_t *values,
                             size_t count, bool is_run);

/*
 * The same, but faster for the usual data, which does not go back. Nothing after it is set yet, so
 * a store may pass its end.
 */
static ALWAYS_INLINE void paint_data(struct utah_painter *painter, struct utah_data data)
{
    struct utah_component *component = &painter->components[painter->current];
    struct row_writer *row = &component->row;
    if (painter->step != 1 || data.x < row->at) {
        rlg_utah_paint_anywhere(painter, data.x, data.values, data.count, data.is_run);
        return;
    }
    if (data.x > row->at)
        row_fill(row, component->start_value, data.x - row->at);
    if (!data.is_run) {
        row_copy(row, data.values, data.count);
    } else if (data.count <= UTAH_RUN_BLOCK && row_room(row) >= UTAH_RUN_BLOCK) {
        uint8_t *block = row->bytes + row->at;
        row->at += data.count;
        set_bytes(block, data.values[0], UTAH_RUN_BLOCK);
    } else {
        row_fill(row, data.values[0], data.count);
    }
}

/* The rows not begun take the background if the image is `whole`; else, or on a cancel, zeros. */
void rlg_utah_end_painting(struct walk *walk, struct utah_painter *painter, bool whole);

#endif
