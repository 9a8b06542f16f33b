/* Lays an entry's mask over its colours, which the bitmap's own painter has written. */
#ifndef RLG_FORMATS_ICON_PAINT_H
#define RLG_FORMATS_ICON_PAINT_H

#include "formats/icon/entry.h"

/*
 * Gives the masked pixels of an RGBA8 or BGRA8 surface an alpha of 0. Where the mask is missing,
 * they stay as they are. Each row after a cancel is cleared.
 */
//@ requires is_reader(mask) && IS_SURFACE(out); assigns WALKING(walk), OUTPUT;
void rlg_icon_paint_mask(struct walk *walk, struct reader mask, const struct surface *out);

#endif
