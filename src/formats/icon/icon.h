/* Windows icons and cursors. Each entry that holds a bitmap is an image. */
#ifndef RLG_FORMATS_ICON_ICON_H
#define RLG_FORMATS_ICON_ICON_H

#include "formats/icon/directory.h"
#include "formats/microsoft/layout.h"

struct icon {
    struct icon_directory directory;
    size_t images;          /* the entries that give one */
    struct reader unwalked; /* the entries after the current one */

    /* The current image. Its layout has the picture's height, and its rows as the pixel data. */
    struct icon_entry entry;
    struct reader mask;
    struct bitmap_layout layout;
};

/*@ predicate icon_is_open(struct icon s) = is_icon_directory(s.directory) && is_reader(s.unwalked);

    predicate icon_at_image(struct icon s) =
        icon_is_open(s) && is_reader(s.mask) && is_layout(s.layout) &&
        is_row_depth(s.layout.header.bits); */

/* The steps of formats/walker.h. */

//@ OPEN_STEP(icon, icon_is_open);
bool rlg_icon_open(struct walk *walk, struct icon *icon, struct reader input);

//@ NEXT_STEP(icon, icon_is_open, icon_at_image);
bool rlg_icon_next(struct walk *walk, struct icon *icon);

//@ PAINT_STEP(icon, icon_is_open, icon_at_image); ensures icon_at_image(*icon);
void rlg_icon_image(struct walk *walk, struct icon *icon, const struct surface *out);

#endif
