#include "pe/writer.h"

#include <stdlib.h>
#include <string.h>

struct bytes pe_file(struct bytes tree, bool is_64_bit)
{
    const size_t wider = is_64_bit ? 16 : 0;
    struct bytes file = {0};
    put_text(&file, "MZ");
    put_repeated(&file, 0, PE_ROOT - 2);
    set_le(&file, 0x3C, 4, PE_SIGNATURE);
    memcpy(file.data + PE_SIGNATURE, "PE\0", 4);
    set_le(&file, PE_SIGNATURE + 4, 2, is_64_bit ? 0x8664 : 0x14C);
    set_le(&file, PE_SECTION_COUNT, 2, 1);
    set_le(&file, PE_OPTIONAL_SIZE, 2, PE_SECTIONS - PE_OPTIONAL + wider);
    set_le(&file, PE_OPTIONAL, 2, is_64_bit ? 0x20B : 0x10B);
    set_le(&file, PE_OPTIONAL + 36, 4, 512);
    set_le(&file, PE_ROOT_FIELD + wider - 20, 4, 16);
    set_le(&file, PE_ROOT_FIELD + wider, 4, PE_ROOT_RVA);
    set_le(&file, PE_ROOT_FIELD + wider + 4, 4, tree.size);

    const size_t section = PE_SECTIONS + wider;
    memcpy(file.data + section, ".rsrc", 6);
    set_le(&file, section + 8, 4, tree.size);
    set_le(&file, section + 12, 4, PE_ROOT_RVA);
    set_le(&file, section + 16, 4, tree.size);
    set_le(&file, section + 20, 4, PE_ROOT);
    put_data(&file, tree.data, tree.size);
    return file;
}

void put_directory(struct bytes *tree, size_t count, uint32_t first_name, uint32_t target)
{
    put_repeated(tree, 0, 14);
    put_le(tree, 2, count);
    for (size_t i = 0; i < count; i++) {
        put_le(tree, 4, first_name + i);
        put_le(tree, 4, target);
    }
}

void put_leaf(struct bytes *tree, size_t data_offset, size_t size)
{
    put_le(tree, 4, PE_ROOT_RVA + data_offset);
    put_le(tree, 4, size);
    put_repeated(tree, 0, 8);
}

static void name_entry(struct bytes *tree, size_t entry, const char *name)
{
    if (name[0] >= '0' && name[0] <= '9') {
        set_le(tree, entry, 4, strtoul(name, NULL, 10));
        return;
    }
    set_le(tree, entry, 4, PE_HIGH_BIT | tree->size);
    put_le(tree, 2, strlen(name));
    for (; *name != '\0'; name++)
        put_le(tree, 2, (uint8_t)*name);
}

static void put_resource(struct bytes *tree, size_t entry, struct resource *resource)
{
    for (size_t level = 0; level < 3; level++) {
        resource->entry[level] = PE_ROOT + entry;
        name_entry(tree, entry, resource->path[level]);
        set_le(tree, entry + 4, 4, (level < 2 ? PE_HIGH_BIT : 0) | tree->size);
        entry = tree->size + 16;
        if (level < 2)
            put_directory(tree, 1, 0, 0);
    }
    resource->leaf = PE_ROOT + tree->size;
    put_leaf(tree, 0, resource->data.size);
}

struct bytes pe_of_tree(struct bytes tree, struct resource *resources, size_t count, bool is_64_bit)
{
    for (size_t i = 0; i < count; i++) {
        put_repeated(&tree, 0, (4 - tree.size % 4) % 4);
        resources[i].offset = PE_ROOT + tree.size;
        set_le(&tree, resources[i].leaf - PE_ROOT, 4, PE_ROOT_RVA + tree.size);
        put_data(&tree, resources[i].data.data, resources[i].data.size);
    }
    struct bytes file = pe_file(tree, is_64_bit);
    free_bytes(&tree);
    return file;
}

struct bytes pe_of_resources(struct resource *resources, size_t count, bool is_64_bit)
{
    struct bytes tree = {0};
    put_directory(&tree, count, 0, 0);
    for (size_t i = 0; i < count; i++)
        put_resource(&tree, 16 + 8 * i, &resources[i]);
    return pe_of_tree(tree, resources, count, is_64_bit);
}

struct bytes pe_of_shared_leaves(size_t width, struct bytes data)
{
    const uint32_t directory_size = (uint32_t)(16 + 8 * width);
    struct bytes tree = {0};
    put_directory(&tree, width, 0, PE_HIGH_BIT | directory_size);
    for (size_t i = 0; i < width; i++)
        set_le(&tree, 16 + 8 * i, 4, i == 1 ? 4006 : 4000);
    put_directory(&tree, width, 1, PE_HIGH_BIT | 2 * directory_size);
    put_directory(&tree, width, 1, 3 * directory_size);
    put_leaf(&tree, tree.size + 16, data.size);
    put_data(&tree, data.data, data.size);
    struct bytes file = pe_file(tree, false);
    free_bytes(&tree);
    return file;
}
