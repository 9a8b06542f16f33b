/* Encodes the values of one row as tokens and alpha runs (§9.5 to §9.7). */
#ifndef RLG_FORMATS_RLE_DIB_WRITE_ROW_H
#define RLG_FORMATS_RLE_DIB_WRITE_ROW_H

#include "core/sink.h"
#include "formats/rle_dib/search.h"

struct row_mode {
    uint32_t width;
    uint32_t value_bits;
    uint32_t channels; /* of colour */
    bool has_alpha;
};

struct channel_values {
    uint8_t values[MAX_WIDTH];
    GUARD(guard)
};

struct channel_path {
    struct step steps[MAX_WIDTH + 1];
    GUARD(guard)
};

/* One way to write a row. */
struct row_plan {
    uint32_t cost;                    /* in bits */
    uint32_t coloured;                /* pixels outside transparent runs */
    struct channel_values colours[3]; /* of those pixels */
    struct channel_path paths[4];     /* of the colour channels, then of alpha */
};

struct row_encoder {
    uint8_t pixels[MAX_WIDTH][4]; /* the caller fills these: the channels as stored, then alpha */
    GUARD(pixels_guard)
    struct channel_values alpha;
    bool clear[MAX_WIDTH]; /* whether a pixel is 0 in every channel */
    GUARD(clear_guard)
    struct search search;
    struct row_plan plans[2];
};

void rlg_rle_dib_poison_row_guards(struct row_encoder *writer);

/* Writes `pixels`, and pads them to a whole byte. */
void rlg_rle_dib_write_row(struct row_encoder *writer, const struct row_mode *mode,
                           struct sink *sink);

#endif
