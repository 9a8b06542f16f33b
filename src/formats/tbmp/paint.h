/* Turns a tBMP's bitmap, which arrives in pieces of any size, into the caller's rows. */
#ifndef RLG_FORMATS_TBMP_PAINT_H
#define RLG_FORMATS_TBMP_PAINT_H

#include "pixels/palette.h"
#include "pixels/row_writer.h"

struct tbmp_painter {
    struct surface out;
    size_t row_bytes;
    bool is_24_bit;
    size_t x; /* of the next byte, which may be padding */
    size_t y;
    struct row_writer row;  /* it drops the padding, which does not fit */
    struct colours colours; /* last, so that a guard can follow it */
};

/* `palette` is NULL for a 24-bit bitmap, whose pieces must be whole rows. */
void rlg_tbmp_start_painting(struct tbmp_painter *painter, const struct surface *out,
                             size_t row_bytes, const struct palette *palette);

/* The next `count` bytes, padding included. */
void rlg_tbmp_paint(struct tbmp_painter *painter, const uint8_t *bytes, size_t count);

/* Zeroes the pixels that were not reached. */
void rlg_tbmp_end_painting(struct tbmp_painter *painter);

#endif
