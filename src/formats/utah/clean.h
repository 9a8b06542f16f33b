/* The steps of formats/cleaner.h for Utah RLE. */
#ifndef RLG_FORMATS_UTAH_CLEAN_H
#define RLG_FORMATS_UTAH_CLEAN_H

#include "formats/cleaner.h"
#include "formats/utah/utah.h"

struct utah_cleaner {
    struct surface out; /* what the walker paints; the proofs cannot take a local variable */
    bool leaves_images; /* an error ended the last image, and another seems to follow it */
};

//@ requires \valid(walk) && \valid(utah); assigns \nothing;
uint64_t rlg_utah_scratch_size(const struct walk *walk, const struct utah *utah);

/*@ requires \valid(cleaner) && \separated(cleaner, walk, utah, cleaning);
    COPY_STEP(utah, utah_is_open, utah_at_image, *cleaner); */
void rlg_utah_copy_image(struct walk *walk, struct utah *utah, struct utah_cleaner *cleaner,
                         struct cleaning *cleaning);

/*@ requires APART(walk, utah) && APART(cleaner, cleaning);
    requires \separated(cleaner, walk, utah, cleaning);
    CLEANS(cleaning); */
void rlg_utah_end_copy(const struct walk *walk, const struct utah *utah,
                       struct utah_cleaner *cleaner, struct cleaning *cleaning);

#define rlg_utah_begin_copy NO_STEP

#endif
