/*
 * Puts a Utah image's channels into the caller's pixels. The file stores a row one channel after
 * the other, so each channel's values are gathered in a plane. When the cursor leaves the row, the
 * planes are mapped and interleaved.
 */
#ifndef RLG_FORMATS_UTAH_PAINT_H
#define RLG_FORMATS_UTAH_PAINT_H

#include "core/limits.h"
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

/*@ predicate is_utah_data(struct utah_data d) =
        d.count <= UTAH_SIGNED_MAX + 1 && readable(d.values, d.is_run ? 1 : d.count); */

struct utah_plane {
    uint8_t values[UTAH_PLANE_WIDTH];
    GUARD(guard)
};

struct utah_painter {
    struct surface out;
    size_t plane_width; /* 0 if a row is wider than a plane, and so is gathered in the output */
    uint32_t colours;
    bool has_maps;
    struct palette maps;
    uint8_t start_value[RGBA_SIZE];

    uint32_t rows_begun;      /* from the bottom; the last of them is the current row */
    size_t current;           /* the component of the selected channel */
    size_t filled[RGBA_SIZE]; /* a component's values from this column on are not set yet */
    struct utah_plane planes[RGBA_SIZE];
};

#ifdef __FRAMAC__
/* clang-format off */
/* For contracts: what holds of a painter from its start on, and what data and rows change. */
#define IS_PAINTER(p)                                                                              \
    (is_surface((p)->out) && (p)->plane_width <= UTAH_PLANE_WIDTH &&                               \
     (p)->rows_begun <= (p)->out.height && (p)->current <= UTAH_DROPPED)
#define VALUES(p) (p)->filled[..], (p)->planes[..], OUTPUT
#define PAINTED(p) VALUES(p), (p)->rows_begun, (p)->current
/* clang-format on */
#endif

/* `maps` is used only if the header has any. */
/*@ requires IS_SURFACE(out) && \valid(painter) && \valid_read(header) && \valid_read(maps);
    requires \separated(painter, header, maps, out);
    assigns *painter;
    ensures IS_PAINTER(painter); */
void rlg_utah_start_painting(struct utah_painter *painter, const struct utah_header *header,
                             const struct palette *maps, const struct surface *out);

/*
 * Selects a declared channel of a row in the box. `y` counts from the bottom, and never falls.
 * False if the caller cancels on the way to that row.
 */
/*@ PROVED_FOR(!walk->avx2);
    requires APART(walk, painter) && IS_PAINTER(painter);
    assigns BUDGET(walk), PAINTED(painter);
    ensures IS_PAINTER(painter); */
MUST_USE bool rlg_utah_select_channel(struct walk *walk, struct utah_painter *painter, uint32_t y,
                                      uint32_t channel);

/* Paints data in the selected channel, which must be one that is shown. */
/*@ requires \valid(painter) && IS_PAINTER(painter) && painter->current < RGBA_SIZE;
    requires count <= UTAH_SIGNED_MAX + 1 && readable(values, is_run ? 1 : count);
    assigns VALUES(painter); */
void rlg_utah_paint_anywhere(struct utah_painter *painter, size_t x, const uint8_t *values,
                             size_t count, bool is_run);

/* Nothing after this data is set yet, so a store may pass its end. */
/*@ requires is_row_writer(*row) && is_utah_data(data);
    assigns row->at, row->bytes[0 .. row->size - 1]; */
static ALWAYS_INLINE void append_data(struct row_writer *row, uint8_t start_value,
                                      struct utah_data data)
{
    if (data.x > row->at)
        row_fill(row, start_value, data.x - row->at);
    if (!data.is_run) {
        row_copy(row, data.values, data.count);
    } else if (data.count <= UTAH_RUN_BLOCK && row_room(row) >= UTAH_RUN_BLOCK) {
        set_bytes(row->bytes + row->at, data.values[0], UTAH_RUN_BLOCK);
        row->at += data.count;
    } else {
        row_fill(row, data.values[0], data.count);
    }
}

/* Paints data that starts at or after column `filled`, and returns where it ends. */
/*@ requires \valid(plane) && width <= UTAH_PLANE_WIDTH && is_utah_data(data);
    assigns plane->values[..]; */
static ALWAYS_INLINE size_t append_to_plane(struct utah_plane *plane, size_t width, size_t filled,
                                            uint8_t start_value, struct utah_data data)
{
    struct row_writer row = row_writer_of(plane->values, width);
    row_seek(&row, filled);
    append_data(&row, start_value, data);
    return row.at;
}

/* Paints data in the selected channel. Data that does not go back takes a short cut. */
//@ requires \valid(painter) && IS_PAINTER(painter) && is_utah_data(data); assigns VALUES(painter);
static ALWAYS_INLINE void paint_data(struct utah_painter *painter, struct utah_data data)
{
    const size_t c = painter->current;
    if (c == UTAH_DROPPED)
        return;
    if (painter->plane_width == 0 || data.x < painter->filled[c]) {
        rlg_utah_paint_anywhere(painter, data.x, data.values, data.count, data.is_run);
        return;
    }
    painter->filled[c] = append_to_plane(ELEMENT(painter->planes, c), painter->plane_width,
                                         painter->filled[c], painter->start_value[c], data);
}

/* The rows not begun take the background if the image is `whole`; else, or on a cancel, zeros. */
/*@ PROVED_FOR(!walk->avx2);
    requires APART(walk, painter) && IS_PAINTER(painter);
    assigns BUDGET(walk), VALUES(painter), painter->rows_begun; */
void rlg_utah_end_painting(struct walk *walk, struct utah_painter *painter, bool whole);

#endif
