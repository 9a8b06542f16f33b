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

/*@ // What an entry of the innermost directory adds to left_in.
    logic integer entry_weight(integer depth) =
        depth == 3 ? 8 : depth == 2 ? 8 << 60 : depth == 1 ? 8 << 120 : 8 << 180; */

/* The directory is read twice, since its size is known only from its counts. */
/*@ requires has_sections(*sections) && is_pointer(pointer) && depth < TREE_LEVELS;
    assigns FINDINGS(walk), sections->warned[..], *entries;
    ensures \result ==> is_reader(*entries); */
static bool read_directory(struct walk *walk, struct sections *sections, struct pointer pointer,
                           size_t depth, struct reader *entries)
{
    struct directory directory;
    if (!rlg_pe_read(walk, sections, pointer, HEAD_AND_BODY(&directory, 0), entries))
        return false;
    const size_t count = LE(directory.named_entries) + LE(directory.numbered_entries);
    trace(walk, offset_of(entries) - sizeof directory, STRING("directory level=% entries=%"),
          depth + 1, count, 0);
    return rlg_pe_read(walk, sections, pointer,
                       HEAD_AND_BODY(&directory, count * sizeof(struct entry)), entries);
}

/*@ requires has_sections(*sections) && is_pointer(pointer);
    requires is_tree(*tree) && tree->depth < TREE_LEVELS;
    assigns FINDINGS(walk), sections->warned[..], tree->depth, tree->entries[..];
    ensures is_tree(*tree) && left_in(*tree) < \old(left_in(*tree) + entry_weight(tree->depth)); */
static bool enter_directory(struct walk *walk, struct sections *sections, struct tree *tree,
                            struct pointer pointer)
{
    struct reader entries;
    if (!read_directory(walk, sections, pointer, tree->depth, &entries))
        return false;
    tree->entries[tree->depth++] = entries;
    return true;
}

bool rlg_pe_open_tree(struct walk *walk, struct sections *sections, struct pointer root,
                      struct tree *tree)
{
    *tree = (struct tree){.root_rva = root.rva};
    return enter_directory(walk, sections, tree, root);
}

/*@ requires has_sections(*sections) && tree->root_rva <= UINT32_MAX;
    assigns FINDINGS(walk), sections->warned[..], *name;
    ensures \result ==> is_resource_name(*name); */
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
/*@ requires has_sections(*sections) && is_pointer(pointer);
    assigns FINDINGS(walk), sections->warned[..], *data;
    ensures \result ==> is_part(*data, sections->file); */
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
/*@ requires has_sections(*sections) && is_tree(*tree) && tree->depth > 0;
    assigns BUDGET(walk), sections->warned[..], tree->path;
    ensures is_resource_path(tree->path); */
static bool choose_entry(struct walk *walk, struct sections *sections, struct tree *tree,
                         uint32_t name_field)
{
    const size_t level = tree->depth - 1;
    /* Entries may be shared: 24 KB of them can name a billion leaves. */
    const size_t work = sizeof(struct entry) + sizeof(struct leaf) +
                        (tree->is_search ? rlg_pe_name_work(&tree->wanted.name[level]) : 0);
    struct resource_name name;
    if (!charge_work(walk, tree->entry, work) ||
        !read_name(walk, sections, tree, name_field, &name))
        return false;
    tree->path.name[level] = name;
    if (tree->is_search)
        return rlg_pe_compare_names(&name, &tree->wanted.name[level]) == 0;
    return rlg_pe_is_picture_type(&tree->path.name[0]);
}

/* Enters a directory, or reads a leaf. True if that leaf is a member. */
/*@ requires has_sections(*sections) && is_tree(*tree);
    requires tree->entry + sizeof(struct entry) <= SIZE_MAX;
    assigns BUDGET(walk), sections->warned[..], tree->depth, tree->entries[..], *member;
    ensures is_tree(*tree) && left_in(*tree) < \old(left_in(*tree) + entry_weight(tree->depth));
    ensures \result ==> is_part(member->bytes, sections->file); */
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
           rlg_pe_recognise_member(walk, tree->path.name[0], member);
}

/*@ requires is_reader(*entries);
    assigns entries->at, *name, *target;
    ensures took(\old(*entries), *entries, sizeof(struct entry), \result); */
static bool read_entry(struct reader *entries, uint32_t *name, uint32_t *target)
{
    struct entry entry;
    if (!READ_STRUCT(entries, &entry))
        return false;
    *name = LE(entry.name);
    *target = LE(entry.target);
    return true;
}

/* Reads the innermost directory's next entry. If it has none left, leaves it and returns false. */
/*@ requires is_tree(*tree) && tree->depth > 0;
    assigns tree->depth, tree->entries[..], tree->entry, *name, *target;
    ensures is_tree(*tree) && left_in(*tree) < \old(left_in(*tree));
    ensures \result ==> left_in(*tree) + entry_weight(tree->depth) == \old(left_in(*tree)) &&
                        tree->depth > 0 && tree->entry + sizeof(struct entry) <= SIZE_MAX; */
static bool next_entry(struct tree *tree, uint32_t *name, uint32_t *target)
{
    struct reader entries = tree->entries[tree->depth - 1];
    tree->entry = offset_of(&entries);
    if (!read_entry(&entries, name, target)) {
        tree->depth--;
        return false;
    }
    tree->entries[tree->depth - 1] = entries;
    return true;
}

bool rlg_pe_next_member(struct walk *walk, struct sections *sections, struct tree *tree,
                        struct member *member)
{
    /* After a fault in one entry, the position of the next is still certain. */
    /*@ loop invariant is_tree(*tree) && left_in(*tree) <= \at(left_in(*tree), Pre);
        loop assigns BUDGET(walk), sections->warned[..], *member;
        loop assigns tree->depth, tree->entries[..], tree->path, tree->entry;
        loop variant left_in(*tree); */
    while (tree->depth > 0 && !walk->halted) {
        uint32_t name, target;
        if (!next_entry(tree, &name, &target))
            continue;
        trace(walk, tree->entry, STRING("entry level=% name=% target=%"), tree->depth, name,
              target);
        if (choose_entry(walk, sections, tree, name) &&
            follow_entry(walk, sections, tree, target, member))
            return true;
    }
    return false;
}
