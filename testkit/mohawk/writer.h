/* Writes Mohawk archives. */
#ifndef RLG_TESTKIT_MOHAWK_WRITER_H
#define RLG_TESTKIT_MOHAWK_WRITER_H

#include <stdbool.h>

#include "bytes.h"

/* Neighbours with one type share an entry of the type table. */
struct resource {
    const char *type;
    uint32_t id;
    uint32_t index;   /* into the files, from 1 */
    const char *name; /* or NULL */
};

struct mohawk_spec {
    const struct bytes *files;
    size_t file_count;
    const struct resource *resources;
    size_t resource_count;
    bool directory_last; /* otherwise the files' data follows it */
};

/* The directory has the type table, each type's two tables, the name list, then the file table. */
struct mohawk_archive {
    struct bytes bytes;
    size_t directory;
    size_t name_list;
    size_t file_table;
    size_t data; /* of the first file; the others follow */
};

struct mohawk_archive make_mohawk(struct mohawk_spec spec);

/* A header whose sizes are still to be set. */
void put_mohawk_header(struct bytes *bytes, size_t directory, size_t file_table, size_t file_count);
void put_mohawk_file(struct bytes *bytes, size_t start, size_t size);

/* Makes the header's two sizes those of the bytes. */
void set_mohawk_sizes(struct bytes *bytes);

/* Where the entries are; all count from 0. */
size_t type_entry(const struct mohawk_archive *archive, size_t type);
size_t resource_entry(const struct mohawk_archive *archive, size_t type, size_t resource);
size_t name_entry(const struct mohawk_archive *archive, size_t type, size_t name);
size_t file_entry(const struct mohawk_archive *archive, size_t file);

#endif
