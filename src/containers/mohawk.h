#ifndef RLG_CONTAINERS_MOHAWK_H
#define RLG_CONTAINERS_MOHAWK_H

#include "containers/archive.h"

struct mohawk {
    struct reader file;
};

bool rlg_is_mohawk(struct reader input);
extern const struct archive rlg_mohawk_archive;

#endif
