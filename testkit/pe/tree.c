#include "pe/tree.h"

#include <stdlib.h>
#include <string.h>

enum {
    LEVELS = 3,
    DIRECTORY_SIZE = 16,
    ENTRY_SIZE = 8,
    /* These are offsets in a directory. */
    AT_NAME_COUNT = 12,
    AT_NUMBER_COUNT = 14,
};

/* A resource, and the offset in the tree of the entry that leads to it from the level above. */
struct item {
    struct resource *resource;
    size_t parent;
};

static bool is_number(const char *name)
{
    return name[0] >= '0' && name[0] <= '9';
}

static int compare_names(const char *a, const char *b)
{
    if (is_number(a) != is_number(b))
        return is_number(a) ? 1 : -1;
    if (is_number(a) && strlen(a) != strlen(b))
        return strlen(a) > strlen(b) ? 1 : -1;
    return strcmp(a, b);
}

static int compare_items(const void *first, const void *second)
{
    const struct resource *a = ((const struct item *)first)->resource;
    const struct resource *b = ((const struct item *)second)->resource;
    for (size_t level = 0; level < LEVELS; level++) {
        const int order = compare_names(a->path[level], b->path[level]);
        if (order != 0)
            return order;
    }
    return (a > b) - (a < b);
}

/* Writes the directory of these items, which have one parent, and makes its entries their parents.
 */
static void put_entries(struct bytes *tree, struct item *items, size_t count, size_t level)
{
    const size_t directory = tree->size;
    size_t names = 0;
    size_t numbers = 0;
    put_repeated(tree, 0, DIRECTORY_SIZE);
    for (size_t i = 0; i < count; i++) {
        const char *name = items[i].resource->path[level];
        if (i == 0 || level == LEVELS - 1 ||
            strcmp(name, items[i - 1].resource->path[level]) != 0) {
            put_repeated(tree, 0, ENTRY_SIZE);
            numbers += is_number(name);
            names += !is_number(name);
        }
        items[i].parent = tree->size - ENTRY_SIZE;
        items[i].resource->entry[level] = PE_ROOT + items[i].parent;
    }
    set_le(tree, directory + AT_NAME_COUNT, 2, names);
    set_le(tree, directory + AT_NUMBER_COUNT, 2, numbers);
}

static void put_level(struct bytes *tree, struct item *items, size_t count, size_t level)
{
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && items[end].parent == items[first].parent)
            end++;
        if (level > 0)
            set_le(tree, items[first].parent + 4, 4, PE_HIGH_BIT | tree->size);
        put_entries(tree, items + first, end - first, level);
    }
}

static void put_names(struct bytes *tree, const struct item *items, size_t count, size_t level)
{
    for (size_t i = 0; i < count; i++) {
        const size_t entry = items[i].resource->entry[level];
        const char *name = items[i].resource->path[level];
        if (i > 0 && entry == items[i - 1].resource->entry[level])
            continue;
        if (is_number(name)) {
            set_le(tree, entry - PE_ROOT, 4, strtoul(name, NULL, 10));
            continue;
        }
        set_le(tree, entry - PE_ROOT, 4, PE_HIGH_BIT | tree->size);
        put_le(tree, 2, strlen(name));
        for (; *name != '\0'; name++)
            put_le(tree, 2, (uint8_t)*name);
    }
}

struct bytes pe_of_sorted_resources(struct resource *resources, uint32_t count, bool is_64_bit,
                                    uint32_t *order)
{
    struct item *items = must_allocate(count * sizeof *items);
    for (size_t i = 0; i < count; i++)
        items[i] = (struct item){&resources[i], 0};
    qsort(items, count, sizeof *items, compare_items);

    struct bytes tree = {0};
    for (size_t level = 0; level < LEVELS; level++)
        put_level(&tree, items, count, level);
    for (size_t i = 0; i < count; i++) {
        order[i] = (uint32_t)(items[i].resource - resources);
        set_le(&tree, items[i].parent + 4, 4, tree.size);
        items[i].resource->leaf = PE_ROOT + tree.size;
        put_leaf(&tree, 0, items[i].resource->data.size);
    }
    for (size_t level = 0; level < LEVELS; level++)
        put_names(&tree, items, count, level);
    free(items);
    return pe_of_tree(tree, resources, count, is_64_bit);
}
