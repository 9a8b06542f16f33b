/* The steps of formats/cleaner.h for bitmaps, and what they share with those for icons. */
#ifndef RLG_FORMATS_MICROSOFT_CLEAN_H
#define RLG_FORMATS_MICROSOFT_CLEAN_H

#include "formats/cleaner.h"
#include "formats/microsoft/bitmap.h"
#include "formats/microsoft/write_header.h"

struct bitmap_cleaner {
    struct surface out; /* what the walker paints; the proofs cannot take a local variable */
};

//@ requires \valid(walk) && \valid(bitmap); assigns \nothing;
uint64_t rlg_bitmap_scratch_size(const struct walk *walk, const struct bitmap *bitmap);

/*@ requires \valid(cleaner) && \separated(cleaner, walk, bitmap, cleaning);
    COPY_STEP(bitmap, bitmap_is_open, bitmap_at_image, *cleaner); */
void rlg_bitmap_copy_image(struct walk *walk, struct bitmap *bitmap, struct bitmap_cleaner *cleaner,
                           struct cleaning *cleaning);

#define rlg_bitmap_begin_copy NO_STEP
#define rlg_bitmap_end_copy NO_STEP

/* Sets the copy's palette and depth. Skipped pixels have been decoded as index 0. */
/*@ requires IS_SURFACE(indices) && (indices->height > 0 ==> indices->width > 0);
    requires APART(layout, cleaning) && APART(format, palette);
    requires \separated(layout, indices, cleaning, format, palette);
    assigns cleaning->losses, format->bits, format->is_run_length, *palette, OUTPUT;
    ensures format->bits == 1 || format->bits == 4 || format->bits == 8; */
void rlg_settle_bitmap_indices(const struct bitmap_layout *layout, const struct surface *indices,
                               struct cleaning *cleaning, struct dib_format *format,
                               struct palette *palette);

#endif
