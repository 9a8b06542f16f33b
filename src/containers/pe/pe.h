/* The resources of a PE file (DLL, EXE, MUI). Only our members and the path to them are judged. */
#ifndef RLG_CONTAINERS_PE_H
#define RLG_CONTAINERS_PE_H

#include "containers/archive.h"
#include "containers/pe/sections.h"

enum {
    TREE_LEVELS = 3, /* type, ID, language */
    SEEN_SPANS = 64,
};

struct resource_name {
    bool is_text;
    uint32_t number;
    struct reader units; /* UTF-16 */
};

struct seen_span {
    size_t start;
    size_t end;
};

struct pe {
    struct sections sections;
    uint64_t root_rva;

    size_t depth;                       /* how many directories are open */
    struct reader entries[TREE_LEVELS]; /* those that each has left */
    struct resource_name path[TREE_LEVELS];

    size_t member_offset; /* of the last member */
    uint64_t work_due;    /* what the work must have reached once that member is done */
    bool member_is_shared;
    uint64_t unchecked_before_member;

    struct seen_span seen[SEEN_SPANS]; /* they cover all members so far, and perhaps more */
    size_t seen_count;
};

extern const struct archive rlg_pe_archive;

#endif
