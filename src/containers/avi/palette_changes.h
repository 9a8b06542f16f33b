/* The pc chunks of an AVI, which recolour the canvas from the next frame on. */
#ifndef RLG_CONTAINERS_AVI_PALETTE_CHANGES_H
#define RLG_CONTAINERS_AVI_PALETTE_CHANGES_H

#include "containers/avi/chunks.h"
#include "core/poison.h"
#include "pixels/palette.h"

/* The changes that no frame has shown yet. */
struct pending_changes {
    bool any; /* if not, `set_by` has no meaning */
    /* For each palette entry, the offset of the chunk that set it, or 0. */
    size_t set_by[PALETTE_ENTRIES];
    GUARD(guard)
};

/* Applies a pc chunk to `palette`, and reports each pending change that it overwrites. */
//@ requires is_reader(chunk->data); assigns FINDINGS(walk), *palette, *pending;
void rlg_avi_change_palette(struct walk *walk, const struct chunk *chunk, struct palette *palette,
                            struct pending_changes *pending);

/* Reports the changes that follow the last frame. */
//@ assigns FINDINGS(walk), *pending;
void rlg_avi_report_unshown_changes(struct walk *walk, struct pending_changes *pending);

#endif
