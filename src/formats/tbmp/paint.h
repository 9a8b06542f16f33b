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
    struct row_writer row; /* it drops the padding, which does not fit */
    struct colours colours;
};

/*@ predicate is_tbmp_painter(struct tbmp_painter p) =
        is_surface(p.out) && is_output_row(p.row) && (p.x == 0 || p.x < p.row_bytes); */

#ifdef __FRAMAC__
/* For contracts: what painting changes. */
#define TBMP_PAINTING(p) p->x, p->y, p->row, OUTPUT
#endif

/* `palette` is NULL for a 24-bit bitmap, whose pieces must be whole rows. */
/*@ requires \valid(painter) && IS_SURFACE(out) && (palette == \null || \valid(palette));
    requires \separated(painter, out) && \separated(painter, palette);
    assigns *painter;
    ensures is_tbmp_painter(*painter) && painter->row_bytes == row_bytes; */
void rlg_tbmp_start_painting(struct tbmp_painter *painter, const struct surface *out,
                             size_t row_bytes, const struct palette *palette);

/* The next `count` bytes, padding included. */
/*@ requires \valid(painter) && is_tbmp_painter(*painter) && readable(bytes, count);
    requires count > 0 ==> painter->row_bytes > 0;
    assigns TBMP_PAINTING(painter);
    ensures is_tbmp_painter(*painter); */
void rlg_tbmp_paint(struct tbmp_painter *painter, const uint8_t *bytes, size_t count);

/* Zeroes the pixels that were not reached. */
//@ requires \valid(painter) && is_tbmp_painter(*painter); assigns painter->row.at, OUTPUT;
void rlg_tbmp_end_painting(struct tbmp_painter *painter);

#endif
