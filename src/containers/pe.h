#ifndef RLG_CONTAINERS_PE_H
#define RLG_CONTAINERS_PE_H

#include "containers/archive.h"

struct pe {
    struct reader file;
};

bool rlg_is_pe(struct reader input);
extern const struct archive rlg_pe_archive;

#endif
