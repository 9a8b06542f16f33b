/* Writes the parts of a PCX file. */
#ifndef RLG_TESTKIT_PCX_WRITER_H
#define RLG_TESTKIT_PCX_WRITER_H

#include "bytes.h"

/* Offsets in the header. */
enum {
    PCX_AT_VERSION = 1,
    PCX_AT_CODING = 2,
    PCX_AT_BITS = 3,
    PCX_AT_LEFT = 4,
    PCX_AT_TOP = 6,
    PCX_AT_RIGHT = 8,
    PCX_AT_BOTTOM = 10,
    PCX_AT_RESOLUTION = 12,
    PCX_AT_COLOURS = 16,
    PCX_AT_FILLER = 64,
    PCX_AT_PLANES = 65,
    PCX_AT_STEP = 66,
    PCX_AT_HINT = 68,
    PCX_AT_LAST_FILLER = 74,
    PCX_AT_ROWS = 128,
};

enum {
    PCX_MARK = 0x0C,         /* before a palette of 256 colours */
    PCX_PALETTE_BYTES = 769, /* with that mark */
};

struct pcx_form {
    uint32_t width;
    uint32_t height;
    uint32_t planes;
    uint32_t bits;
    uint32_t step;
};

/*
 * A header of version 5 for run-length rows. Its colour i is i, 16 + i, 32 + i, but a picture of
 * 1 bit gets black and white.
 */
struct bytes pcx_header(struct pcx_form form);

/* A run of 0 to 63 bytes. */
void put_pcx_run(struct bytes *file, uint32_t count, uint8_t value);

/* The mark and 256 colours. Colour i is i, 255 - i, 7. */
void put_pcx_palette(struct bytes *file);

#endif
