/* The checks on an entry's transparency: its mask, and at 32 bits its fourth bytes. */
#ifndef RLG_FORMATS_ICON_MASK_H
#define RLG_FORMATS_ICON_MASK_H

#include "formats/icon/entry.h"
#include "formats/microsoft/layout.h"

/* Whether the picture has 32 bits, and a fourth byte that is not 0. The mask then has no effect. */
//@ requires APART(walk, layout) && is_layout(*layout); assigns WALKING(walk);
MUST_USE bool rlg_icon_has_alpha(struct walk *walk, const struct bitmap_layout *layout);

/* This is for a layout whose alpha mask is settled. */
//@ assigns \nothing;
static inline bool icon_uses_mask(const struct bitmap_layout *layout)
{
    return layout->header.masks[MASK_ALPHA] == 0;
}

/* Checks the rows of the mask that are whole, and the pixels under them. */
/*@ requires APART(walk, layout) && is_layout(*layout) && is_reader(mask);
    requires is_row_depth(layout->header.bits);
    assigns WALKING(walk); */
void rlg_icon_check_mask(struct walk *walk, const struct bitmap_layout *layout, struct reader mask);

#endif
