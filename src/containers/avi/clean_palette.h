/*
 * Chooses the entries of a clean AVI from the colours that its frames show. A colour keeps its
 * entry for as long as it can, so a palette change that shows nothing new leaves no trace.
 */
#ifndef RLG_CONTAINERS_AVI_CLEAN_PALETTE_H
#define RLG_CONTAINERS_AVI_CLEAN_PALETTE_H

#include "containers/avi/write.h"

struct frame_entries {
    struct index_map map;   /* from the input's indices to the copy's */
    struct usage usage;     /* the copy's entries that the frame uses */
    struct palette palette; /* their colours */
};

/*
 * `palette` and `usage` are those of the input's frame. `entries` is as the last frame left it, or
 * all zeros; its map is tried first, which spares most frames any search.
 */
/*@ requires APART(writer, entries) && APART(palette, usage);
    requires \separated(writer, entries, palette, usage);
    assigns *entries; */
void rlg_avi_choose_entries(const struct avi_writer *writer, const struct palette *palette,
                            const struct usage *usage, struct frame_entries *entries);

#endif
