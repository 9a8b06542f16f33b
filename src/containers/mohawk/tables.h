/* The tables of a Mohawk archive's directory, and their entries. */
#ifndef RLG_CONTAINERS_MOHAWK_TABLES_H
#define RLG_CONTAINERS_MOHAWK_TABLES_H

#include "core/reader.h"
#include "core/report.h"
#include "core/text.h"

enum {
    MOHAWK_HEADER_SIZE = 28,
    MOHAWK_TYPE_SIZE = 8,
    MOHAWK_PAIR_SIZE = 4,
    MOHAWK_FILE_SIZE = 10,
    MOHAWK_AT_RESOURCES = 4, /* in a type entry */
    MOHAWK_AT_NAMES = 6,
};

/* An archive is always the outermost file, so its offsets are those of the findings. */
struct mohawk_directory {
    struct reader file;
    size_t start;        /* the tables' offsets count from here */
    uint64_t name_list;  /* where it starts, which may be past the end */
    struct reader types; /* the entries of the type table, and of the file table */
    struct reader files;
};

struct mohawk_type {
    size_t offset;
    bool is_image;
    uint64_t resources; /* where its two tables start, which may be past the end */
    uint64_t names;
};

/* An entry of a resource table or of a name table. */
struct mohawk_pair {
    size_t offset;
    uint32_t key;   /* the ID, or an offset into the name list */
    uint32_t index; /* into the file table, from 1 */
};

struct mohawk_file {
    size_t offset;
    uint32_t start;
    uint32_t size;
};

/*
 * Finds the entries of the table at `position`: a count of `count_size` bytes, 2 or 4, and that
 * many of `entry_size`. False if they do not fit in the file.
 */
static inline MUST_USE bool find_table(struct reader file, uint64_t position, size_t count_size,
                                       size_t entry_size, struct reader *entries)
{
    const uint8_t *count;
    return seek(&file, position) && read_bytes(&file, count_size, &count) &&
           read_child(&file, (uint64_t)(count_size == 2 ? be16(count) : be32(count)) * entry_size,
                      entries);
}

/* The same, with a finding: at the count if that fits, or else at the `field` that led there. */
static inline MUST_USE bool open_table(struct walk *walk, struct reader file, size_t field,
                                       uint64_t position, size_t count_size, size_t entry_size,
                                       struct reader *entries)
{
    if (find_table(file, position, count_size, entry_size, entries))
        return true;
    return report(walk, RLG_TABLE_OUT_OF_BOUNDS,
                  position + count_size <= size_of(&file) ? position : field);
}

/* Each of these is false at the end of its table. */

static inline MUST_USE bool read_type(const struct mohawk_directory *directory,
                                      struct reader *types, struct mohawk_type *type)
{
    const uint8_t *entry;
    type->offset = offset_of(types);
    if (!read_bytes(types, MOHAWK_TYPE_SIZE, &entry))
        return false;
    type->is_image = memcmp(entry, "tBMP", 4) == 0;
    type->resources = (uint64_t)directory->start + be16(entry + MOHAWK_AT_RESOURCES);
    type->names = (uint64_t)directory->start + be16(entry + MOHAWK_AT_NAMES);
    return true;
}

static inline MUST_USE bool read_pair(struct reader *table, struct mohawk_pair *pair)
{
    const uint8_t *entry;
    pair->offset = offset_of(table);
    if (!read_bytes(table, MOHAWK_PAIR_SIZE, &entry))
        return false;
    pair->key = be16(entry);
    pair->index = be16(entry + 2);
    return true;
}

static inline MUST_USE bool read_file(struct reader *files, struct mohawk_file *file)
{
    const uint8_t *entry;
    file->offset = offset_of(files);
    if (!read_bytes(files, MOHAWK_FILE_SIZE, &entry))
        return false;
    file->start = be32(entry);
    /* The low three of the flags are the size's top bits. */
    file->size = be16(entry + 4) | (uint32_t)entry[6] << 16 | (uint32_t)(entry[7] % 8) << 24;
    return true;
}

static inline size_t file_count(const struct mohawk_directory *directory)
{
    return size_of(&directory->files) / MOHAWK_FILE_SIZE;
}

/* Findings carry this name until walk->member is emptied. */
static inline void name_image(struct walk *walk, uint32_t id)
{
    struct text name = rlg_text_start(walk->member, sizeof walk->member);
    rlg_text_string(&name, "tBMP/");
    rlg_text_number(&name, id);
}

#endif
