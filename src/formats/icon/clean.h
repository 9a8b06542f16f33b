/* The steps of formats/cleaner.h for icons and cursors. */
#ifndef RLG_FORMATS_ICON_CLEAN_H
#define RLG_FORMATS_ICON_CLEAN_H

#include "formats/cleaner.h"
#include "formats/icon/icon.h"

struct icon_cleaner {
    char unused;
};

//@ OUT_OF_SCOPE;
uint64_t rlg_icon_scratch_size(const struct walk *walk, const struct icon *icon);

//@ OUT_OF_SCOPE;
void rlg_icon_begin_copy(const struct icon *icon, struct icon_cleaner *cleaner,
                         struct cleaning *cleaning);

//@ OUT_OF_SCOPE;
void rlg_icon_copy_image(struct walk *walk, struct icon *icon, struct icon_cleaner *cleaner,
                         struct cleaning *cleaning);

#define rlg_icon_end_copy NO_STEP

#endif
