/* Where the mutators may change a PE file. */
#include "layout.h"

enum {
    SECTION_SIZE = 40,
    MOST_ENTRIES = 4096, /* of a resource tree, whose directories may be shared */
};

#define HIGH_BIT UINT64_C(0x80000000)

struct resources {
    uint64_t root;     /* in the file */
    uint64_t root_rva; /* in memory */
    /* The directories that are still to be read, and those that were. */
    uint64_t directories[MOST_ENTRIES];
    size_t count;
    size_t entries;
};

static void add_leaf(struct layout *layout, const struct resources *tree, uint64_t leaf)
{
    const uint64_t address = tree->root + rlg_layout_le(layout, leaf, 4);
    if (address < tree->root_rva)
        return;
    const uint64_t start = address - tree->root_rva;
    const uint64_t end = start + rlg_layout_le(layout, leaf + 4, 4);
    rlg_link_le(layout, leaf, 4, tree->root, start);
    rlg_link_le(layout, leaf + 4, 4, start, end);
    rlg_add_picture(layout, start, end);
}

static void add_directory(struct layout *layout, struct resources *tree, uint64_t directory)
{
    const uint64_t count =
        rlg_layout_le(layout, directory + 12, 2) + rlg_layout_le(layout, directory + 14, 2);
    for (uint64_t i = 0; i < count && ++tree->entries < MOST_ENTRIES; i++) {
        const uint64_t entry = directory + 16 + 8 * i;
        const uint64_t name = rlg_layout_le(layout, entry, 4);
        const uint64_t target = rlg_layout_le(layout, entry + 4, 4);
        if (name & HIGH_BIT)
            rlg_link_le(layout, entry, 4, tree->root, tree->root + name % HIGH_BIT);
        rlg_link_le(layout, entry + 4, 4, tree->root, tree->root + target % HIGH_BIT);
        if (target & HIGH_BIT)
            tree->directories[tree->count++] = tree->root + target % HIGH_BIT;
        else
            add_leaf(layout, tree, tree->root + target);
    }
}

/* Returns where the file has the address `rva`, or 0. Addresses in memory stay as they are. */
static uint64_t add_sections(struct layout *layout, uint64_t table, uint64_t count, uint64_t rva)
{
    uint64_t found = 0;
    for (uint64_t at = table; count > 0 && at < layout->size; count--, at += SECTION_SIZE) {
        const uint64_t address = rlg_layout_le(layout, at + 12, 4);
        const uint64_t size = rlg_layout_le(layout, at + 16, 4);
        const uint64_t start = rlg_layout_le(layout, at + 20, 4);
        rlg_link_le(layout, at + 8, 4, start, start + rlg_layout_le(layout, at + 8, 4));
        rlg_link_le(layout, at + 16, 4, start, start + size);
        rlg_link_le(layout, at + 20, 4, 0, start);
        if (rva >= address && rva - address < size)
            found = start + (rva - address);
    }
    return found;
}

bool rlg_pe_layout(struct layout *layout)
{
    if (!rlg_layout_has(layout, 0, "MZ"))
        return false;
    const uint64_t signature = rlg_layout_le(layout, 0x3C, 4);
    const uint64_t optional = signature + 24;
    const uint64_t root_field =
        optional + (rlg_layout_le(layout, optional, 2) == 0x20B ? 128 : 112);
    struct resources tree;
    tree.root_rva = rlg_layout_le(layout, root_field, 4);
    tree.root = add_sections(layout, optional + rlg_layout_le(layout, signature + 20, 2),
                             rlg_layout_le(layout, signature + 6, 2), tree.root_rva);
    if (tree.root == 0)
        return true;
    rlg_link_le(layout, root_field + 4, 4, tree.root,
                tree.root + rlg_layout_le(layout, root_field + 4, 4));
    tree.directories[0] = tree.root;
    tree.count = 1;
    tree.entries = 0;
    for (size_t i = 0; i < tree.count; i++)
        add_directory(layout, &tree, tree.directories[i]);
    layout->has_more_links = layout->has_more_links || tree.entries >= MOST_ENTRIES;
    return true;
}
