/* What rlg_fix changes in an AVI. */
#ifndef RLG_CONTAINERS_AVI_FIX_H
#define RLG_CONTAINERS_AVI_FIX_H

#include "containers/avi/avi.h"
#include "formats/edits.h"

/* The walk has ended without an error. The file's trailing data, if any, starts at `end`. */
void rlg_avi_plan_fix(const struct avi *avi, size_t end, struct edits *edits);

#endif
