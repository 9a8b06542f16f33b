/* Microsoft RLE in an AVI: each frame paints on a canvas of indices, and gives one image. */
#ifndef RLG_CONTAINERS_AVI_H
#define RLG_CONTAINERS_AVI_H

#include "containers/avi/movie.h"
#include "containers/avi/palette_changes.h"

struct avi {
    struct streams streams;
    struct movie start;
    struct movie movie;   /* just after `frame` */
    struct movie painted; /* just after the last frame that is on the canvas */
    struct chunk frame;
    uint64_t frames; /* found so far */
    struct pending_changes pending;
};

bool rlg_is_avi(struct reader input);
extern const struct walker rlg_avi_walker;

#endif
