/*
 * The pixels of an uncompressed bitmap: rows of indices or of bit fields, each padded to a multiple
 * of four bytes. The functions are in the order in which a walk calls them.
 */
#ifndef RLG_FORMATS_MICROSOFT_UNCOMPRESSED_H
#define RLG_FORMATS_MICROSOFT_UNCOMPRESSED_H

#include "formats/microsoft/layout.h"

/* Whether `rest`, which follows the header, is what a packed DIB has there, and no more. */
//@ requires is_reader(rest); assigns \nothing;
bool rlg_uncompressed_fills(const struct dib_header *header, struct reader rest);

/* Checks the header, and reads the masks that may follow it. False after an error. */
/*@ requires is_reader(*input) && is_dib_header(*header);
    assigns FINDINGS(walk), input->at, header->masks[..];
    ensures is_reader(*input) && input->at >= \old(input->at);
    ensures \result ==> is_row_depth(header->bits); */
MUST_USE bool rlg_uncompressed_check_header(struct walk *walk, struct reader *input,
                                            struct dib_header *header);

/* False, after an error, if a row is missing and none is to be salvaged. */
//@ requires is_layout(*layout); assigns FINDINGS(walk);
MUST_USE bool rlg_uncompressed_check_size(struct walk *walk, const struct bitmap_layout *layout);

/* Checks the rows that are whole, and paints `out` unless it is NULL. */
/*@ PROVED_FOR(out == \null || !walk->avx2);
    requires \valid_read(layout) && is_layout(*layout) && is_row_depth(layout->header.bits);
    requires out != \null ==> IS_SURFACE(out);
    assigns WALKING(walk), OUTPUT; */
void rlg_uncompressed_walk(struct walk *walk, const struct bitmap_layout *layout,
                           const struct surface *out);

/* Moves `pixel_data` past the rows, and checks the image size field. False if a row is missing. */
/*@ requires is_layout(*layout);
    assigns FINDINGS(walk), layout->pixel_data.at;
    ensures is_reader(layout->pixel_data); */
MUST_USE bool rlg_uncompressed_finish(struct walk *walk, struct bitmap_layout *layout);

#endif
