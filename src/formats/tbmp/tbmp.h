#ifndef RLG_FORMATS_TBMP_TBMP_H
#define RLG_FORMATS_TBMP_TBMP_H

#include "formats/walker.h"

struct tbmp {
    struct reader file;
};

bool rlg_is_tbmp(struct reader input);
extern const struct walker rlg_tbmp_walker;

#endif
