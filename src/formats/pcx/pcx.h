/* ZSoft PCX: one image of up to 256 colours, of 24 bits, or of 24 bits and alpha. */
#ifndef RLG_FORMATS_PCX_PCX_H
#define RLG_FORMATS_PCX_PCX_H

#include "formats/pcx/header.h"
#include "formats/walker.h"

enum {
    PCX_PALETTE_MARK = 0x0C,
    PCX_PALETTE_SIZE = 1 + 3 * PALETTE_ENTRIES, /* with its mark */
};

struct pcx {
    struct reader file; /* all that follows the header; it moves on to the end of the rows */
    bool begun;
    struct pcx_header header;
    size_t palette_offset;  /* of the mark before 256 colours, or 0 if the file has none */
    struct palette palette; /* set only for an indexed picture */
};

/*@ predicate pcx_is_open(struct pcx s) = is_reader(s.file) && is_pcx_shape(s.header.shape);
    predicate pcx_at_image(struct pcx s) = pcx_is_open(s); */

//@ requires is_reader(rest); assigns \nothing;
static inline bool pcx_starts_with_mark(struct reader rest)
{
    uint32_t byte;
    return read_le(&rest, 1, &byte) && byte == PCX_PALETTE_MARK;
}

/* The steps of formats/walker.h. */

//@ OPEN_STEP(pcx, pcx_is_open);
bool rlg_pcx_open(struct walk *walk, struct pcx *pcx, struct reader input);

//@ NEXT_STEP(pcx, pcx_is_open, pcx_at_image);
bool rlg_pcx_next(struct walk *walk, struct pcx *pcx);

//@ PAINT_STEP(pcx, pcx_is_open, pcx_at_image);
void rlg_pcx_image(struct walk *walk, struct pcx *pcx, const struct surface *out);

#endif
