#ifndef RLG_FORMATS_UTAH_UTAH_H
#define RLG_FORMATS_UTAH_UTAH_H

#include "formats/walker.h"

struct utah {
    struct reader file;
};

bool rlg_is_utah(struct reader input);
extern const struct walker rlg_utah_walker;

#endif
