/* The chunks that the pictures do not need: metadata, padding, and those that are out of place. */
#ifndef RLG_CONTAINERS_AVI_OTHER_CHUNKS_H
#define RLG_CONTAINERS_AVI_OTHER_CHUNKS_H

#include "containers/avi/chunks.h"

/* FFmpeg reads what comes before the first movi chunk by chunk, and searches the rest for tags. */
enum chunk_place {
    BEFORE_MOVI,
    INSIDE_MOVI,
    AFTER_MOVI,
};

/*
 * Reports or counts a chunk that its parent has no use for. True if it is metadata or padding that
 * may stand in this place.
 */
//@ requires is_chunk(*chunk); assigns WALKING(walk);
bool rlg_avi_check_other_chunk(struct walk *walk, const struct chunk *chunk,
                               enum chunk_place place);

#endif
