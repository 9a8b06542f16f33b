/* Goes through a PE file's resource tree, from one member to the next. */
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
    size_t entry;   /* the offset of the entry that was read last */
    bool is_search; /* only members with the `wanted` path are of interest */
    struct resource_path wanted;
};

/*@ predicate is_tree(struct tree t) =
        t.root_rva <= UINT32_MAX && t.depth <= TREE_LEVELS && is_reader(t.entries[0]) &&
        is_reader(t.entries[1]) && is_reader(t.entries[2]) && is_resource_path(t.path) &&
        is_resource_path(t.wanted);

    logic integer left_at(struct tree t, integer level) =
        level < t.depth ? 1 + t.entries[level].end - t.entries[level].at : 0;

    // Each step lowers this, since an entry outweighs any directory that it can lead to.
    logic integer left_in(struct tree t) =
        (left_at(t, 0) * (1 << 60) + left_at(t, 1)) * (1 << 60) + left_at(t, 2); */

/* False after a finding. */
/*@ requires has_sections(*sections) && is_pointer(root) && root.rva <= UINT32_MAX;
    assigns FINDINGS(walk), sections->warned[..], *tree;
    ensures is_tree(*tree); */
MUST_USE bool rlg_pe_open_tree(struct walk *walk, struct sections *sections, struct pointer root,
                               struct tree *tree);

/* Moves to the next member. False when there is none, or the walk is halted. */
/*@ requires has_sections(*sections) && is_tree(*tree);
    assigns BUDGET(walk), sections->warned[..], *member;
    assigns tree->depth, tree->entries[..], tree->path, tree->entry;
    ensures is_tree(*tree);
    ensures \result ==> is_part(member->bytes, sections->file);
    ensures \result ==> 0 <= left_in(*tree) < \old(left_in(*tree)); */
MUST_USE bool rlg_pe_next_member(struct walk *walk, struct sections *sections, struct tree *tree,
                                 struct member *member);

#endif
