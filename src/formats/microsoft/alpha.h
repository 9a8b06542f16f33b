/* Whether an uncompressed bitmap has alpha. Its header does not settle that: its pixels do. */
#ifndef RLG_FORMATS_MICROSOFT_ALPHA_H
#define RLG_FORMATS_MICROSOFT_ALPHA_H

#include "formats/microsoft/layout.h"

/*
 * Sets the alpha flag of walk->image, and makes the header's alpha mask the one in effect: implicit
 * alpha gets a mask, and alpha that is not meant loses it.
 */
/*@ requires is_layout(*layout);
    assigns WALKING(walk), walk->image.flags, layout->header.masks[MASK_ALPHA]; */
void rlg_bitmap_find_alpha(struct walk *walk, struct bitmap_layout *layout);

#endif
