/*
 * Puts a Utah image's channels into the caller's pixels. Rows are begun from the bottom up, each
 * filled with the background when data first reaches it or a row above it.
 */
#ifndef RLG_FORMATS_UTAH_PAINT_H
#define RLG_FORMATS_UTAH_PAINT_H

#include "formats/utah/header.h"
#include "pixels/palette.h"

/* What the current channel's values set. */
enum utah_target {
    TARGET_NOTHING,    /* a channel after the third */
    TARGET_INDEX,      /* a pixel of RLG_INDEX8 */
    TARGET_PIXEL,      /* all of an opaque pixel */
    TARGET_COMPONENTS, /* some bytes of a pixel */
};

struct utah_painter {
    const struct utah_header *header;
    const struct surface *out;
    struct colours colours; /* the palette; with alpha, a value's fourth byte is the value */
    uint32_t background;    /* a pixel as it lies in memory */
    uint32_t rows_begun;

    uint8_t *row;
    enum utah_target target;
    size_t first_byte; /* TARGET_COMPONENTS sets these bytes of a pixel */
    size_t end_byte;
};

/* What each value gives as red, green and blue: through the maps, or itself. */
void rlg_utah_make_palette(const struct utah_header *header, struct palette *palette);

void rlg_utah_start_painting(struct utah_painter *painter, const struct utah_header *header,
                             const struct palette *palette, const struct surface *out);

/* Aims at a declared channel of a row in the box. `y` counts from the bottom, and never falls. */
void rlg_utah_aim(struct utah_painter *painter, uint32_t y, uint32_t channel);

/* These write `count` pixels from `x` on, all of which must be in the row. */
void rlg_utah_paint_run(const struct utah_painter *painter, size_t x, uint8_t value, size_t count);
void rlg_utah_paint_values(const struct utah_painter *painter, size_t x, const uint8_t *values,
                           size_t count);

/* The rows that are not begun take the background if the image is `whole`, and zeros if not. */
void rlg_utah_end_painting(struct utah_painter *painter, bool whole);

#endif
