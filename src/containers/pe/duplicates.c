#include "containers/pe/duplicates.h"

enum {
    FILTER_PROBES = 3
};

void rlg_pe_forget_paths(struct seen_paths *seen, const struct tree *root)
{
    seen->root = *root;
    seen->is_empty = true;
    //@ loop assigns i, seen->filter[..]; loop variant FILTER_BITS - i;
    for (size_t i = 0; i < sizeof seen->filter; i++)
        seen->filter[i] = 0;
}

/* One step of a polynomial hash modulo the prime 2^31 - 1. */
//@ requires hash < INT32_MAX; assigns \nothing; ensures \result < INT32_MAX;
static uint64_t hash_step(uint64_t hash, uint32_t value)
{
    return (hash * 742938285 + value) % INT32_MAX;
}

//@ requires is_resource_path(*path); assigns \nothing; ensures \result < INT32_MAX;
static uint64_t hash_path(const struct resource_path *path)
{
    uint64_t hash = 1;
    /*@ loop invariant hash < INT32_MAX;
        loop assigns level, hash;
        loop variant TREE_LEVELS - level; */
    for (size_t level = 0; level < TREE_LEVELS; level++) {
        struct resource_name name = path->name[level];
        hash = hash_step(hash, name.is_text ? UINT16_MAX + 1 : name.number);
        /*@ loop invariant hash < INT32_MAX && is_reader(name.units);
            loop assigns unit, hash, name.units.at;
            loop variant name.units.end - name.units.at; */
        for (uint32_t unit; read_le(&name.units, 2, &unit);)
            hash = hash_step(hash, unit);
    }
    return hash;
}

/* Returns whether the filter may have had the path already. */
//@ requires is_resource_path(*path); assigns seen->filter[..];
static bool add_to_filter(struct seen_paths *seen, const struct resource_path *path)
{
    uint64_t hash = hash_path(path);
    uint8_t missing = 0;
    /*@ loop invariant hash < INT32_MAX;
        loop assigns probe, hash, missing, seen->filter[..];
        loop variant FILTER_PROBES - probe; */
    for (size_t probe = 0; probe < FILTER_PROBES; probe++) {
        hash = hash_step(hash, 1);
        const size_t byte = hash % FILTER_BITS / 8;
        const uint8_t bit = bit_in_byte(hash);
        missing |= (uint8_t)(bit & ~seen->filter[byte]);
        seen->filter[byte] |= bit;
    }
    return missing == 0;
}

//@ requires is_resource_path(*a) && is_resource_path(*b); assigns \nothing;
static bool sorts_after(const struct resource_path *a, const struct resource_path *b)
{
    int order = 0;
    //@ loop assigns level, order; loop variant TREE_LEVELS - level;
    for (size_t level = 0; level < TREE_LEVELS && order == 0; level++)
        order = rlg_pe_compare_names(&a->name[level], &b->name[level]);
    return order > 0;
}

/* Directories may be shared, so a member is known only by its entries at all three levels. */
//@ assigns \nothing;
static bool is_same_place(const struct tree *a, const struct tree *b)
{
    //@ loop assigns level; loop variant TREE_LEVELS - level;
    for (size_t level = 0; level < TREE_LEVELS; level++) {
        if (offset_of(&a->entries[level]) != offset_of(&b->entries[level]))
            return false;
    }
    return true;
}

/*@ requires has_sections(*sections) && is_tree(search) && is_resource_path(tree->path);
    assigns BUDGET(walk), walk->member[..], sections->warned[..]; */
static bool is_first_with_its_path(struct walk *walk, struct sections *sections, struct tree search,
                                   const struct tree *tree)
{
    search.is_search = true;
    search.wanted = tree->path;
    struct member member;
    const bool was_muted = mute(walk);
    const bool found = rlg_pe_next_member(walk, sections, &search, &member);
    unmute(walk, was_muted);
    /* The search finds the member itself at the latest, unless the work limit stops it. */
    if (!found || !charge_work(walk, offset_of(&member.bytes), size_of(&member.bytes)))
        return false;
    if (is_same_place(&search, tree))
        return true;
    rlg_pe_name_member(walk, &tree->path);
    report(walk, RLG_MEMBER_DUPLICATE, tree->entry);
    walk->member[0] = '\0';
    return false;
}

bool rlg_pe_add_path(struct walk *walk, struct sections *sections, struct seen_paths *seen,
                     const struct tree *tree)
{
    if (!charge_work(walk, tree->entry,
                     rlg_pe_name_work(&tree->path.name[1]) + rlg_pe_name_work(&tree->path.name[2])))
        return false;
    const bool may_be_there = add_to_filter(seen, &tree->path);
    if (seen->is_empty || sorts_after(&tree->path, &seen->highest)) {
        seen->is_empty = false;
        seen->highest = tree->path;
        return true;
    }
    return !may_be_there || is_first_with_its_path(walk, sections, seen->root, tree);
}
