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

bool rlg_is_bmp(struct reader input);
extern const struct walker rlg_bmp_walker;
bool rlg_is_dib(struct reader input);
extern const struct walker rlg_dib_walker;

/* Whether a header size comes next that we know. A packed DIB that is asked for needs no more. */
bool rlg_may_be_dib(struct reader input);

/*
 * Whether a DIB header comes next that claims RLE4 or RLE8, or else rows. An archive asks these:
 * unlike rlg_is_dib they hold for a damaged header too, so that such a member is not passed over.
 */
bool rlg_is_rle_bitmap_header(struct reader input);
bool rlg_is_uncompressed_bitmap_header(struct reader input);

#endif
