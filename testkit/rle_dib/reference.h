/* What the reference decoder for PE files needs of that for RLE-DIB. */
#ifndef RLG_TESTKIT_RLE_DIB_REFERENCE_H
#define RLG_TESTKIT_RLE_DIB_REFERENCE_H

#include "../reference.h"

/* Whether the records of a file that starts with "RLE" show it to have the layout of 2007. */
bool has_2007_layout(struct reference *run, struct slice file);

#endif
