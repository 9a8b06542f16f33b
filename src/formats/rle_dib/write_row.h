/* Encodes the values of one row as tokens and alpha runs (§9.5 to §9.7). */
#ifndef RLG_FORMATS_RLE_DIB_WRITE_ROW_H
#define RLG_FORMATS_RLE_DIB_WRITE_ROW_H

#include "formats/rle_dib/search.h"

struct row_mode {
    uint32_t width;
    uint32_t value_bits;
    uint32_t channels; /* of colour */
    bool has_alpha;
};

/*@ predicate is_row_mode(struct row_mode m) =
        m.width <= MAX_WIDTH && m.value_bits <= 8 && m.channels <= 3; */

enum {
    /* At worst each value of four channels is a token, which then takes under three bytes. */
    MAX_ROW_SIZE = 4 * 3 * MAX_WIDTH,
};

struct row_encoder {
    uint8_t pixels[4 * MAX_WIDTH]; /* the caller fills these: the channels as stored, then alpha */
    GUARD(pixels_guard)
    struct channel channels[4]; /* those of colour leave out transparent runs */
    struct search search;
    uint8_t bytes[MAX_ROW_SIZE + 4]; /* four are stored at a time */
    GUARD(bytes_guard)
};

//@ requires \valid(encoder); assigns \nothing;
void rlg_rle_dib_poison_row_guards(struct row_encoder *encoder);

/* Turns `pixels` into `bytes`, pads the last with zeros, and returns how many there are. */
/*@ requires \valid(encoder) && is_row_mode(mode);
    assigns *encoder;
    ensures \result <= MAX_ROW_SIZE; */
size_t rlg_rle_dib_encode_row(struct row_encoder *encoder, struct row_mode mode);

#endif
