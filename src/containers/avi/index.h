/* An AVI's idx1 chunk. It is compared with the frames, and never followed. */
#ifndef RLG_CONTAINERS_AVI_INDEX_H
#define RLG_CONTAINERS_AVI_INDEX_H

#include "containers/avi/movie.h"

/* Compares `index` with the frames between `position`, the movie's start, and the index itself. */
//@ requires is_position(position) && is_reader(index); assigns WALKING(walk);
void rlg_avi_check_index(struct walk *walk, struct movie_position position, struct reader index);

#endif
