/* The steps of formats/cleaner.h for Utah RLE. */
#ifndef RLG_FORMATS_UTAH_CLEAN_H
#define RLG_FORMATS_UTAH_CLEAN_H

#include "formats/cleaner.h"
#include "formats/utah/utah.h"

struct utah_cleaner {
    char unused;
};

//@ OUT_OF_SCOPE;
uint64_t rlg_utah_scratch_size(const struct walk *walk, const struct utah *utah);

//@ OUT_OF_SCOPE;
void rlg_utah_copy_image(struct walk *walk, struct utah *utah, struct utah_cleaner *cleaner,
                         struct cleaning *cleaning);

//@ OUT_OF_SCOPE;
void rlg_utah_end_copy(const struct walk *walk, const struct utah *utah,
                       struct utah_cleaner *cleaner, struct cleaning *cleaning);

#define rlg_utah_begin_copy NO_STEP

#endif
