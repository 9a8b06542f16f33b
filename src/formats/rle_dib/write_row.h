/* From the values of a row to its bits: §9.5 to §9.7, the other way round. */
#ifndef RLG_FORMATS_RLE_DIB_WRITE_ROW_H
#define RLG_FORMATS_RLE_DIB_WRITE_ROW_H

#include "formats/rle_dib/search.h"
#include "formats/rle_dib/sink.h"

struct row_mode {
    uint32_t width;
    uint32_t value_bits;
    uint32_t channels; /* of colour */
    bool has_alpha;
};

/* One way to write a row. */
struct row_plan {
    uint32_t cost;
    uint32_t coloured;             /* pixels outside transparent runs */
    uint8_t colours[3][MAX_WIDTH]; /* of those pixels */
    struct step paths[4][MAX_WIDTH + 1];
};

struct row_writer {
    uint8_t pixels[MAX_WIDTH][4]; /* the caller's to fill: the channels as stored, then alpha */
    uint8_t alpha[MAX_WIDTH];
    bool blank[MAX_WIDTH];
    struct search search;
    struct row_plan plans[2];
};

/* Writes `pixels`, and pads them to a whole byte. */
void rlg_rle_dib_write_row(struct row_writer *writer, const struct row_mode *mode,
                           struct sink *sink);

#endif
