/*
 * Finds members that have the type, ID and language of an earlier one, in a fixed amount of memory.
 *
 * Real trees are sorted, and a path above all before it is new. Any other path goes through a Bloom
 * filter of the earlier ones. Only if that may have it is the tree searched, at a cost in work.
 */
#ifndef RLG_CONTAINERS_PE_DUPLICATES_H
#define RLG_CONTAINERS_PE_DUPLICATES_H

#include "containers/pe/tree.h"

enum {
    FILTER_BITS = 1 << 18
};

struct seen_paths {
    struct tree root; /* the tree before its first member */
    bool is_empty;
    struct resource_path highest;
    uint8_t filter[FILTER_BITS / 8];
    GUARD(after_filter)
};

/*@ predicate has_paths(struct seen_paths s) =
        is_tree(s.root) && (s.is_empty || is_resource_path(s.highest)); */

//@ requires is_tree(*root); assigns *seen; ensures has_paths(*seen);
void rlg_pe_forget_paths(struct seen_paths *seen, const struct tree *root);

/* `tree` is at a member. False if its path is not new, after a finding, or if the walk is halted.
 */
/*@ requires has_sections(*sections) && has_paths(*seen) && is_tree(*tree);
    assigns BUDGET(walk), walk->member[..], sections->warned[..], *seen;
    ensures has_paths(*seen); */
MUST_USE bool rlg_pe_add_path(struct walk *walk, struct sections *sections, struct seen_paths *seen,
                              const struct tree *tree);

#endif
