/* Walks a PE file's resource tree, from one member to the next. */
#ifndef RLG_CONTAINERS_PE_TREE_H
#define RLG_CONTAINERS_PE_TREE_H

#include "containers/archive.h"
#include "containers/pe/names.h"
#include "containers/pe/sections.h"

/* A place in the tree. A copy goes on from there by itself. */
struct tree {
    uint64_t root_rva;
    size_t depth;                       /* how many directories are open */
    struct reader entries[TREE_LEVELS]; /* those that each of them has left */
    struct resource_path path;
    size_t entry; /* the offset of the entry that was read last */
};

/* False after a finding. */
MUST_USE bool rlg_pe_open_tree(struct walk *walk, struct sections *sections, struct pointer root,
                               struct tree *tree);

/*
 * Moves to the next member, or to the next one with the `wanted` path unless that is NULL. False
 * when there is none, or the walk is halted.
 */
MUST_USE bool rlg_pe_next_member(struct walk *walk, struct sections *sections, struct tree *tree,
                                 const struct resource_path *wanted, struct member *member);

#endif
