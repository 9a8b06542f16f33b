/* Writes a DLL that has nothing but resources. */
#ifndef RLG_TESTKIT_PE_WRITER_H
#define RLG_TESTKIT_PE_WRITER_H

#include <stdbool.h>

#include "bytes.h"

/* Offsets in a PE32 file written here. In PE32+, PE_ROOT_FIELD and PE_SECTIONS are 16 more. */
enum {
    PE_SIGNATURE = 64,
    PE_SECTION_COUNT = PE_SIGNATURE + 6,
    PE_OPTIONAL_SIZE = PE_SIGNATURE + 20,
    PE_OPTIONAL = PE_SIGNATURE + 24,
    PE_ROOT_FIELD = PE_OPTIONAL + 112,
    PE_SECTIONS = PE_OPTIONAL + 224,
    PE_ROOT = 512,
    PE_ROOT_RVA = 0x2000,
};

/* In a name it marks text, and in a target a directory. */
#define PE_HIGH_BIT UINT32_C(0x80000000)

/* A file whose one section is `tree`, which starts with the root directory. */
struct bytes pe_file(struct bytes tree, bool is_64_bit);

/* A directory whose entries all have one target. They are numbered from `first_name`. */
void put_directory(struct bytes *tree, size_t count, uint32_t first_name, uint32_t target);
void put_leaf(struct bytes *tree, size_t data_offset, size_t size);

struct resource {
    const char *path[3]; /* type, ID and language: a number if it starts with a digit */
    struct bytes data;

    /* pe_of_resources sets these offsets in the file. */
    size_t entry[3];
    size_t leaf;
    size_t offset;
};

/* Each resource has an entry of its own in the root, and directories of its own below that. */
struct bytes pe_of_resources(struct resource *resources, size_t count, bool is_64_bit);

/* Puts the data behind a tree that has a leaf for each resource, and frees the tree. */
struct bytes pe_of_tree(struct bytes tree, struct resource *resources, size_t count,
                        bool is_64_bit);

/* A tree that names `width` cubed leaves, all with this data, for RLE-DIB. Only two types hold it,
 * so above a width of 2 the later paths are duplicates. */
struct bytes pe_of_shared_leaves(size_t width, struct bytes data);

#endif
