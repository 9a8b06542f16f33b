/* What the reference decoder for PE files needs of that for AVI files. */
#ifndef RLG_TESTKIT_AVI_REFERENCE_H
#define RLG_TESTKIT_AVI_REFERENCE_H

#include "../reference.h"

/* Whether the headers of an AVI show its video to be of another codec. */
bool avi_has_other_codec(struct reference *run, struct slice file);

#endif
