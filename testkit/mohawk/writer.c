#include "mohawk/writer.h"

#include <string.h>

enum {
    HEADER_SIZE = 28
};

void put_mohawk_header(struct bytes *bytes, size_t directory, size_t file_table, size_t file_count)
{
    put_text(bytes, "MHWK....RSRC");
    PUT(bytes, 1, 0, 0, 0, 0, 0, 0, 0);
    put_be(bytes, 4, directory);
    put_be(bytes, 2, file_table - directory);
    put_be(bytes, 2, 4 + 10 * file_count);
}

void put_mohawk_file(struct bytes *bytes, size_t start, size_t size)
{
    put_be(bytes, 4, start);
    put_be(bytes, 2, size % 65536);
    put_le(bytes, 4, size / 65536);
}

void set_mohawk_sizes(struct bytes *bytes)
{
    set_be(bytes, 4, 4, bytes->size - 8);
    set_be(bytes, 16, 4, bytes->size);
}

/* Where the resources of the next type start. */
static size_t end_of_type(const struct mohawk_spec *spec, size_t first)
{
    size_t end = first + 1;
    while (end < spec->resource_count &&
           strcmp(spec->resources[end].type, spec->resources[first].type) == 0)
        end++;
    return end;
}

static void put_type(struct bytes *directory, size_t entry, const struct resource *resources,
                     size_t count, struct bytes *names)
{
    memcpy(directory->data + entry, resources[0].type, 4);
    set_be(directory, entry + 4, 2, directory->size);
    put_be(directory, 2, count);
    for (size_t i = 0; i < count; i++) {
        put_be(directory, 2, resources[i].id);
        put_be(directory, 2, resources[i].index);
    }
    const size_t table = directory->size;
    set_be(directory, entry + 6, 2, table);
    put_be(directory, 2, 0);
    for (size_t i = 0; i < count; i++) {
        if (resources[i].name == NULL)
            continue;
        put_be(directory, 2, names->size);
        put_be(directory, 2, resources[i].index);
        put_data(names, resources[i].name, strlen(resources[i].name) + 1);
    }
    set_be(directory, table, 2, (directory->size - table) / 4);
}

/* All of the directory that precedes the file table. */
static struct bytes make_tables(const struct mohawk_spec *spec, size_t *name_list)
{
    size_t types = 0;
    for (size_t first = 0; first < spec->resource_count; first = end_of_type(spec, first))
        types++;
    struct bytes directory = {0};
    struct bytes names = {0};
    put_be(&directory, 4, types);
    put_repeated(&directory, 0, 8 * types);
    for (size_t first = 0, type = 0; first < spec->resource_count; type++) {
        const size_t end = end_of_type(spec, first);
        put_type(&directory, 4 + 8 * type, spec->resources + first, end - first, &names);
        first = end;
    }
    *name_list = directory.size;
    set_be(&directory, 0, 2, directory.size);
    put_data(&directory, names.data, names.size);
    free_bytes(&names);
    return directory;
}

struct mohawk_archive make_mohawk(struct mohawk_spec spec)
{
    struct mohawk_archive archive = {0};
    struct bytes directory = make_tables(&spec, &archive.name_list);
    const size_t tables_size = directory.size;
    archive.data = HEADER_SIZE + (spec.directory_last ? 0 : tables_size + 4 + 10 * spec.file_count);
    struct bytes data = {0};
    put_be(&directory, 4, spec.file_count);
    for (size_t i = 0; i < spec.file_count; i++) {
        put_mohawk_file(&directory, archive.data + data.size, spec.files[i].size);
        put_data(&data, spec.files[i].data, spec.files[i].size);
    }
    archive.directory = HEADER_SIZE + (spec.directory_last ? data.size : 0);
    archive.name_list += archive.directory;
    archive.file_table = archive.directory + tables_size;

    put_mohawk_header(&archive.bytes, archive.directory, archive.file_table, spec.file_count);
    put_data(&archive.bytes, data.data, spec.directory_last ? data.size : 0);
    put_data(&archive.bytes, directory.data, directory.size);
    put_data(&archive.bytes, data.data, spec.directory_last ? 0 : data.size);
    set_mohawk_sizes(&archive.bytes);
    free_bytes(&directory);
    free_bytes(&data);
    return archive;
}

size_t type_entry(const struct mohawk_archive *archive, size_t type)
{
    return archive->directory + 4 + 8 * type;
}

static size_t table_at(const struct mohawk_archive *archive, size_t field)
{
    const uint8_t *offset = archive->bytes.data + field;
    return archive->directory + (size_t)256 * offset[0] + offset[1];
}

size_t resource_entry(const struct mohawk_archive *archive, size_t type, size_t resource)
{
    return table_at(archive, type_entry(archive, type) + 4) + 2 + 4 * resource;
}

size_t name_entry(const struct mohawk_archive *archive, size_t type, size_t name)
{
    return table_at(archive, type_entry(archive, type) + 6) + 2 + 4 * name;
}

size_t file_entry(const struct mohawk_archive *archive, size_t file)
{
    return archive->file_table + 4 + 10 * file;
}
