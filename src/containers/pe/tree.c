#include "containers/pe/tree.h"

#include "containers/pe/members.h"

struct directory {
    uint8_t ignored[12];
    uint8_t named_entries[2];
    uint8_t numbered_entries[2];
};

struct entry {
    uint8_t name[4];
    uint8_t target[4];
};

struct leaf {
    uint8_t rva[4];
    uint8_t size[4];
    uint8_t ignored[8];
};

/* In a name it marks text, and in a target a directory. The other bits count from the root. */
static const uint32_t high_bit = UINT32_C(1) << 31;

/* The directory is read twice, since its size is known only from its counts. */
static bool enter_directory(struct walk *walk, struct sections *sections, struct tree *tree,
                            struct pointer pointer)
{
    struct directory directory;
    struct reader *entries = &tree->entries[tree->depth];
    if (!rlg_pe_read(walk, sections, pointer, HEAD_AND_BODY(&directory, 0), entries))
        return false;
    const size_t count = LE(directory.named_entries) + LE(directory.numbered_entries);
    trace(walk, offset_of(entries) - sizeof directory, STRING("directory level=% entries=%"),
          tree->depth + 1, count, 0);
    if (!rlg_pe_read(walk, sections, pointer,
                     HEAD_AND_BODY(&directory, count * sizeof(struct entry)), entries))
        return false;
    tree->depth++;
    return true;
}

bool rlg_pe_open_tree(struct walk *walk, struct sections *sections, struct pointer root,
                      struct tree *tree)
{
    *tree = (struct tree){.root_rva = root.rva};
    return enter_directory(walk, sections, tree, root);
}

static bool read_name(struct walk *walk, struct sections *sections, const struct tree *tree,
                      uint32_t field, struct resource_name *name)
{
    *name = (struct resource_name){field >= high_bit, field % high_bit, reader_of(NULL, 0)};
    if (field <= UINT16_MAX)
        return true;
    if (!name->is_text)
        return rlg_report_with_detail(walk, RLG_RESOURCE_NAME_OUT_OF_BOUNDS, tree->entry,
                                      UINT16_MAX, field, STRING("%a, at most %e"));
    const struct pointer pointer = {tree->root_rva + name->number, tree->entry,
                                    RLG_RESOURCE_NAME_OUT_OF_BOUNDS, tree->entry};
    uint8_t length[2];
    return rlg_pe_read(walk, sections, pointer, HEAD_AND_BODY(&length, 0), &name->units) &&
           rlg_pe_read(walk, sections, pointer, HEAD_AND_BODY(&length, 2 * LE(length)),
                       &name->units);
}

/* False after a finding, and for a leaf without data. */
static bool read_leaf(struct walk *walk, struct sections *sections, struct pointer pointer,
                      struct reader *data)
{
    struct leaf leaf;
    if (!rlg_pe_read(walk, sections, pointer, HEAD_AND_BODY(&leaf, 0), data))
        return false;
    const size_t offset = offset_of(data) - sizeof leaf;
    const struct pointer to_data = {LE(leaf.rva), offset, RLG_RESOURCE_DATA_OUT_OF_BOUNDS, offset};
    const uint32_t size = LE(leaf.size);
    trace(walk, offset, STRING("leaf rva=% size=%"), to_data.rva, size, 0);
    return size > 0 &&
           rlg_pe_read(walk, sections, to_data, (struct extent){.body_size = size}, data);
}

/* Reads the entry's name into the path, and says whether what the entry leads to is of interest. */
static bool choose_entry(struct walk *walk, struct sections *sections, struct tree *tree,
                         const struct entry *entry, const struct resource_path *wanted)
{
    const size_t level = tree->depth - 1;
    struct resource_name *name = &tree->path.name[level];
    trace(walk, tree->entry, STRING("entry level=% name=% target=%"), tree->depth, LE(entry->name),
          LE(entry->target));
    /* Entries may be shared: 24 KB of them can name a billion leaves. */
    const size_t work = sizeof *entry + sizeof(struct leaf) +
                        (wanted != NULL ? rlg_pe_name_work(&wanted->name[level]) : 0);
    if (!charge_work(walk, tree->entry, work) ||
        !read_name(walk, sections, tree, LE(entry->name), name))
        return false;
    if (wanted != NULL)
        return rlg_pe_compare_names(name, &wanted->name[level]) == 0;
    return rlg_pe_is_picture_type(&tree->path.name[0]);
}

/* Enters a directory, or reads a leaf. True if that leaf is a member. */
static bool follow_entry(struct walk *walk, struct sections *sections, struct tree *tree,
                         uint32_t target, struct member *member)
{
    /* The depth is fixed, so a cycle shows as a directory where a leaf belongs. */
    const bool is_directory = target >= high_bit;
    if (is_directory != (tree->depth < TREE_LEVELS))
        return report_expected(walk, RLG_RESOURCE_DEPTH_INVALID, tree->entry, TREE_LEVELS,
                               tree->depth + is_directory);
    const struct pointer pointer = {tree->root_rva + target % high_bit,
                                    tree->entry + offsetof(struct entry, target),
                                    RLG_RESOURCE_DIRECTORY_OUT_OF_BOUNDS, tree->entry};
    if (is_directory) {
        enter_directory(walk, sections, tree, pointer);
        return false;
    }
    return read_leaf(walk, sections, pointer, &member->bytes) &&
           rlg_pe_recognise_member(walk, &tree->path.name[0], member);
}

bool rlg_pe_next_member(struct walk *walk, struct sections *sections, struct tree *tree,
                        const struct resource_path *wanted, struct member *member)
{
    /* After a fault in one entry, the position of the next is still certain. */
    while (tree->depth > 0 && !walk->halted) {
        struct reader *entries = &tree->entries[tree->depth - 1];
        struct entry entry;
        tree->entry = offset_of(entries);
        if (!READ_STRUCT(entries, &entry))
            tree->depth--;
        else if (choose_entry(walk, sections, tree, &entry, wanted) &&
                 follow_entry(walk, sections, tree, LE(entry.target), member))
            return true;
    }
    return false;
}
