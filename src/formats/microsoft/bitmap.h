/* A still picture: a BMP file, or a packed DIB, which lacks the file header. */
#ifndef RLG_FORMATS_MICROSOFT_BITMAP_H
#define RLG_FORMATS_MICROSOFT_BITMAP_H

#include "formats/microsoft/layout.h"

struct bitmap {
    struct bitmap_layout layout;
    bool image_begun;
    bool salvaged;     /* it was opened in spite of an error */
    bool tokens_ended; /* without an error, so that their size is known */
};

//@ requires is_reader(input); assigns \nothing;
bool rlg_is_bmp(struct reader input);
//@ requires is_reader(input); assigns \nothing;
bool rlg_is_dib(struct reader input);

/* Whether a header size comes next that we know. A packed DIB that is asked for needs no more. */
//@ requires is_reader(input); assigns \nothing;
bool rlg_may_be_dib(struct reader input);

/*
 * Whether a DIB header comes next that claims RLE4 or RLE8; and whether one does whose size and
 * compression we read, rows included. An archive asks these: unlike rlg_is_dib they hold for a
 * damaged header too, so that such a member is not passed over.
 */
//@ requires is_reader(input); assigns \nothing;
bool rlg_is_rle_bitmap_header(struct reader input);
//@ requires is_reader(input); assigns \nothing;
bool rlg_is_known_bitmap_header(struct reader input);

/*@ // What the codec that the header names has checked, as far as walking the pixels relies on it.
    predicate suits_codec(struct dib_header h) =
        has_rows(h) ? is_row_depth(h.bits) : h.width <= INT32_MAX;

    predicate bitmap_is_open(struct bitmap s) = is_layout(s.layout) && suits_codec(s.layout.header);
    predicate bitmap_at_image(struct bitmap s) = bitmap_is_open(s); */

/* The steps of formats/walker.h. */

//@ OPEN_STEP(bitmap, bitmap_is_open);
bool rlg_bmp_open(struct walk *walk, struct bitmap *bitmap, struct reader input);

//@ OPEN_STEP(bitmap, bitmap_is_open);
bool rlg_dib_open(struct walk *walk, struct bitmap *bitmap, struct reader input);

//@ NEXT_STEP(bitmap, bitmap_is_open, bitmap_at_image);
bool rlg_bitmap_next(struct walk *walk, struct bitmap *bitmap);

//@ PAINT_STEP(bitmap, bitmap_is_open, bitmap_at_image);
void rlg_bitmap_image(struct walk *walk, struct bitmap *bitmap, const struct surface *out);

#endif
