/* The names of resources: comparing them, and writing them as a member's name. */
#ifndef RLG_CONTAINERS_PE_NAMES_H
#define RLG_CONTAINERS_PE_NAMES_H

#include "core/reader.h"
#include "core/walk.h"

enum {
    TREE_LEVELS = 3 /* type, ID, language */
};

struct resource_name {
    bool is_text;
    uint32_t number;     /* for a text, its offset from the tree's root */
    struct reader units; /* the text in UTF-16; empty for a number */
};

struct resource_path {
    struct resource_name name[TREE_LEVELS];
};

/*@ predicate is_resource_name(struct resource_name n) =
        is_reader(n.units) && n.units.end - n.units.start <= 2 * UINT16_MAX;

    predicate is_resource_path(struct resource_path p) =
        is_resource_name(p.name[0]) && is_resource_name(p.name[1]) && is_resource_name(p.name[2]);
 */

/* Below, at or above 0 as `a` sorts before, with or after `b`. Windows puts texts before numbers.
 */
//@ requires is_resource_name(*a) && is_resource_name(*b); assigns \nothing;
int rlg_pe_compare_names(const struct resource_name *a, const struct resource_name *b);

/* The work of going through a name. That of an ordinary one is paid for with its entry. */
//@ requires is_resource_name(*name); assigns \nothing; ensures \result <= 2 * UINT16_MAX;
size_t rlg_pe_name_work(const struct resource_name *name);

/* Writes TYPE/ID/LANG to walk->member. */
//@ requires is_resource_path(*path); assigns walk->member[..];
void rlg_pe_name_member(struct walk *walk, const struct resource_path *path);

#endif
