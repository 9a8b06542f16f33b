/* The aspect ratio that an AVI's frames are shown at, which an OpenDML vprp chunk gives. */
#ifndef RLG_CONTAINERS_AVI_ASPECT_H
#define RLG_CONTAINERS_AVI_ASPECT_H

#include "containers/avi/streams.h"

/*
 * Sets streams->aspect from `riff`, the chunks of the first RIFF. It reports nothing, but notes the
 * loss of a vprp that is not the video's.
 */
//@ requires is_reader(riff); assigns walk->tally.losses, streams->aspect[..];
void rlg_avi_read_aspect(struct walk *walk, struct reader riff, struct streams *streams);

#endif
