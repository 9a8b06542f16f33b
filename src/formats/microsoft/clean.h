/* What the cleaner of bitmaps shares with that of icons. */
#ifndef RLG_FORMATS_MICROSOFT_CLEAN_H
#define RLG_FORMATS_MICROSOFT_CLEAN_H

#include "formats/cleaner.h"
#include "formats/microsoft/layout.h"
#include "formats/microsoft/write_header.h"

/* Sets the copy's palette and depth. Skipped pixels have been decoded as index 0. */
void rlg_settle_bitmap_indices(const struct bitmap_layout *layout, const struct surface *indices,
                               struct cleaning *cleaning, struct dib_format *format,
                               struct palette *palette);

#endif
