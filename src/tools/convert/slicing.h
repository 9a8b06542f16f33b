/* Works out from a nine-patch's tiles the --slices, --dpi and --hint that would make it again. */
#ifndef RLG_TOOLS_SLICING_H
#define RLG_TOOLS_SLICING_H

#include "text/outcome.h"

/*
 * Takes each image of a walk in turn, since the last borders are known only from the last tile.
 * `slicings` is an array with a struct slicing for each picture.
 */
void add_to_slicings(struct buffer *slicings, const rlg_image *image);

/* Pictures count from 0, over the whole file. Past the last, the result is all zeros. */
struct slicing slicing_of(const struct buffer *slicings, size_t picture);

#endif
