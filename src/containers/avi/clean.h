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
};

//@ OUT_OF_SCOPE;
uint64_t rlg_avi_scratch_size(const struct walk *walk, const struct avi *avi);

//@ OUT_OF_SCOPE;
void rlg_avi_begin_copy(const struct avi *avi, struct avi_cleaner *copy, struct cleaning *cleaning);

//@ OUT_OF_SCOPE;
void rlg_avi_copy_image(struct walk *walk, struct avi *avi, struct avi_cleaner *copy,
                        struct cleaning *cleaning);

//@ OUT_OF_SCOPE;
void rlg_avi_end_copy(const struct walk *walk, const struct avi *avi, struct avi_cleaner *copy,
                      struct cleaning *cleaning);

#endif
