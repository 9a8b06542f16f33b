/* Microsoft RLE in an AVI: each frame paints on a canvas of indices, and gives one image. */
#ifndef RLG_CONTAINERS_AVI_H
#define RLG_CONTAINERS_AVI_H

#include "containers/avi/movie.h"
#include "containers/avi/palette_changes.h"

struct avi {
    struct streams streams;
    struct movie_position start;
    struct movie_position current; /* just after `frame` */
    struct movie_position painted; /* just after the last frame that is on the canvas */
    struct chunk frame;
    uint64_t frames; /* found so far */
    struct pending_changes pending;
};

bool rlg_is_avi(struct reader input);
extern const struct walker rlg_avi_walker;

/*
 * Whether an archive's member is an AVI that may hold Microsoft RLE, however damaged it is. It
 * reports no fault. Finding out that the codec is another one costs the member's size in work.
 */
bool rlg_is_rle_avi(struct walk *walk, struct reader input);

#endif
