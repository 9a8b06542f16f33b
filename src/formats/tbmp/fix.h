/* What rlg_fix must leave in a tBMP. */
#ifndef RLG_FORMATS_TBMP_FIX_H
#define RLG_FORMATS_TBMP_FIX_H

#include "formats/tbmp/tbmp.h"

/* Whether the trailing data may be picture data. The walk has ended without an error. */
bool rlg_tbmp_may_go_on(const struct walk *walk, const struct tbmp *tbmp);

#endif
