#ifndef RLG_CONTAINERS_AVI_H
#define RLG_CONTAINERS_AVI_H

#include "formats/walker.h"

struct avi {
    struct reader file;
};

bool rlg_is_avi(struct reader input);
extern const struct walker rlg_avi_walker;

#endif
