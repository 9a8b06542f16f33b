/* The steps of formats/cleaner.h for AVI. */
#ifndef RLG_CONTAINERS_AVI_CLEAN_H
#define RLG_CONTAINERS_AVI_CLEAN_H

#include "containers/avi/avi.h"
#include "containers/avi/clean_palette.h"
#include "formats/cleaner.h"

struct avi_cleaner {
    struct avi_writer writer;
    struct frame_entries entries;
    struct palette first_palette; /* the input's, before any change */
    struct surface out; /* what the walker paints; the proofs cannot take a local variable */
};

//@ requires \valid(walk) && \valid(avi); assigns \nothing;
uint64_t rlg_avi_scratch_size(const struct walk *walk, const struct avi *avi);

/*@ requires APART(avi, copy) && APART(avi, cleaning) && APART(copy, cleaning);
    CLEANS(cleaning); assigns *copy; */
void rlg_avi_begin_copy(const struct avi *avi, struct avi_cleaner *copy, struct cleaning *cleaning);

/*@ requires \valid(copy) && \separated(copy, walk, avi, cleaning);
    COPY_STEP(avi, avi_is_open, avi_at_image, *copy); */
void rlg_avi_copy_image(struct walk *walk, struct avi *avi, struct avi_cleaner *copy,
                        struct cleaning *cleaning);

/*@ requires APART(walk, avi) && APART(copy, cleaning) && \separated(copy, walk, avi, cleaning);
    CLEANS(cleaning); assigns *copy; */
void rlg_avi_end_copy(const struct walk *walk, const struct avi *avi, struct avi_cleaner *copy,
                      struct cleaning *cleaning);

#endif
