/* What rlg_fix must leave in a Utah RLE file. */
#ifndef RLG_FORMATS_UTAH_FIX_H
#define RLG_FORMATS_UTAH_FIX_H

#include "formats/utah/utah.h"

/* Whether the trailing data may be picture data. The walk has ended without an error. */
bool rlg_utah_may_go_on(const struct utah *utah);

#endif
