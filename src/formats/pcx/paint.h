/* Turns the bytes of a PCX file's planes into the caller's rows. */
#ifndef RLG_FORMATS_PCX_PAINT_H
#define RLG_FORMATS_PCX_PAINT_H

#include "formats/pcx/header.h"
#include "pixels/palette.h"

struct pcx_painter {
    struct surface out;
    uint32_t planes;
    uint32_t bits;
    bool avx2;
    struct colours colours; /* set only if indices are to become colours */
};

#ifdef __FRAMAC__
/* For contracts: a painter that uses no vector code. */
#define IS_PCX_PAINTER(p) (\valid(p) && is_surface(p->out) && is_pcx_depth(p->bits) && !p->avx2)
#endif

/* A piece is some bytes of one plane in one row. */
struct pcx_piece {
    uint32_t y;
    uint32_t plane;
    uint32_t start; /* the plane's bytes that come before it in the row */
    uint32_t size;
};

/*
 * Padding is dropped. Pieces must come in the file's order, and a row's pixels mean nothing until
 * its last plane is painted.
 */
/*@ requires IS_PCX_PAINTER(painter) && readable(bytes, piece.size);
    requires piece.plane < PCX_MOST_PLANES && piece.start <= 65535 && piece.size <= 65535;
    assigns OUTPUT; */
void rlg_pcx_paint(const struct pcx_painter *painter, struct pcx_piece piece, const uint8_t *bytes);

#endif
