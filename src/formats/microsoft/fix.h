/* What rlg_fix changes in a BMP file or a packed DIB. */
#ifndef RLG_FORMATS_MICROSOFT_FIX_H
#define RLG_FORMATS_MICROSOFT_FIX_H

#include "formats/edits.h"
#include "formats/microsoft/layout.h"

/* The walk has ended without an error. The file's trailing data runs from `end` to `size`. */
void rlg_bitmap_plan_fix(const struct walk *walk, const struct bitmap_layout *layout,
                         const uint8_t *data, size_t size, size_t end, struct edits *edits);

#endif
