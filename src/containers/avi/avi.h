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

//@ requires is_reader(input); assigns \nothing;
bool rlg_is_avi(struct reader input);

/*
 * Whether an archive's member is an AVI that may hold Microsoft RLE, however damaged it is. It
 * reports no fault. Finding out that the codec is another one costs the member's size in work.
 */
/*@ requires \valid(walk) && is_reader(input);
    assigns BUDGET(walk);
    ensures walk->report.work >= \old(walk->report.work); */
bool rlg_is_rle_avi(struct walk *walk, struct reader input);

/*@ predicate avi_is_open(struct avi s) =
        is_video_format(s.streams.header) && is_position(s.start) && is_position(s.current) &&
        is_position(s.painted);
    predicate avi_at_image(struct avi s) = avi_is_open(s) && is_reader(s.frame.data); */

/* The steps of formats/walker.h. */

//@ OPEN_STEP(avi, avi_is_open);
bool rlg_avi_open(struct walk *walk, struct avi *avi, struct reader input);

//@ NEXT_STEP(avi, avi_is_open, avi_at_image);
bool rlg_avi_next(struct walk *walk, struct avi *avi);

//@ PAINT_STEP(avi, avi_is_open, avi_at_image);
void rlg_avi_image(struct walk *walk, struct avi *avi, const struct surface *out);

#endif
