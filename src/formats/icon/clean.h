/* The steps of formats/cleaner.h for icons and cursors. */
#ifndef RLG_FORMATS_ICON_CLEAN_H
#define RLG_FORMATS_ICON_CLEAN_H

#include "formats/cleaner.h"
#include "formats/icon/icon.h"

struct icon_cleaner {
    struct surface out; /* what is painted; the proofs cannot take a local variable */
};

//@ requires \valid(walk) && \valid(icon); assigns \nothing;
uint64_t rlg_icon_scratch_size(const struct walk *walk, const struct icon *icon);

/*@ requires APART(icon, cleaning) && \valid(cleaner) && \separated(cleaner, icon, cleaning);
    CLEANS(cleaning); */
void rlg_icon_begin_copy(const struct icon *icon, struct icon_cleaner *cleaner,
                         struct cleaning *cleaning);

/*@ requires \valid(cleaner) && \separated(cleaner, walk, icon, cleaning);
    COPY_STEP(icon, icon_is_open, icon_at_image, *cleaner); */
void rlg_icon_copy_image(struct walk *walk, struct icon *icon, struct icon_cleaner *cleaner,
                         struct cleaning *cleaning);

#define rlg_icon_end_copy NO_STEP

#endif
