/* The resources of a PE file (DLL, EXE, MUI). Only our members and the path to them are judged. */
#ifndef RLG_CONTAINERS_PE_H
#define RLG_CONTAINERS_PE_H

#include "containers/pe/duplicates.h"
#include "containers/spans.h"

enum {
    /* A PE file is validated without a workspace, so the spans of its members are kept here. */
    PE_SPANS = 1024
};

struct pe {
    struct tree tree;

    bool in_member;
    struct reader member; /* its bytes */
    uint64_t work_due;    /* what the work must have reached once it is done */

    size_t span_count;
    struct span spans[PE_SPANS];
    GUARD(after_spans)
    struct sections sections;
    struct seen_paths seen;
};

extern const struct archive rlg_pe_archive;

#endif
