/* The tables of a Mohawk archive's directory, and their entries. */
#ifndef RLG_CONTAINERS_MOHAWK_TABLES_H
#define RLG_CONTAINERS_MOHAWK_TABLES_H

#include "core/reader.h"
#include "core/report.h"
#include "core/text.h"

struct mohawk_type_entry {
    uint8_t tag[4];
    uint8_t resources[2];
    uint8_t names[2];
};

struct mohawk_pair_entry {
    uint8_t key[2];
    uint8_t index[2];
};

struct mohawk_file_entry {
    uint8_t start[4];
    uint8_t size_low[2];
    uint8_t size_high[1];
    uint8_t flags[1]; /* the low three are the size's top bits */
    uint8_t ignored[2];
};

enum {
    MOHAWK_HEADER_SIZE = 28,
    MOHAWK_TYPE_SIZE = sizeof(struct mohawk_type_entry),
    MOHAWK_PAIR_SIZE = sizeof(struct mohawk_pair_entry),
    MOHAWK_FILE_SIZE = sizeof(struct mohawk_file_entry),
};

/* An archive is always the outermost file, so its offsets are those of the findings. */
struct mohawk_directory {
    struct reader file;
    size_t start;        /* the tables' offsets count from here */
    uint64_t name_list;  /* where it starts, which may be past the end */
    struct reader types; /* the entries of the type table, and of the file table */
    struct reader files;
};

/*@ // A table's entries, of which none is read yet. At least `head` bytes precede them.
    predicate is_table(struct reader r, integer head) = is_reader(r) && head <= r.start == r.at;

    predicate is_directory(struct mohawk_directory d) =
        is_reader(d.file) && d.start <= UINT32_MAX && is_table(d.types, 4) && is_table(d.files, 4);

    logic integer files_in(struct mohawk_directory d) =
        (d.files.end - d.files.start) / MOHAWK_FILE_SIZE; */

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

/* Where a table is, and how it is made: a count, and then that many entries. */
struct mohawk_table {
    size_t field; /* that gives the position */
    uint64_t position;
    size_t count_size;
    size_t entry_size;
};

/*@ predicate is_table_place(struct mohawk_table t) =
        t.position < 1 << 33 && 2 <= t.count_size <= 4 && t.entry_size <= MOHAWK_FILE_SIZE; */

/* Finds a table's entries. If they do not fit, the finding is at the count, or else at the field.
 */
/*@ requires is_reader(file) && is_table_place(table);
    assigns FINDINGS(walk), *entries;
    ensures \result ==> is_table(*entries, table.position + table.count_size); */
static inline MUST_USE bool open_table(struct walk *walk, struct reader file,
                                       struct mohawk_table table, struct reader *entries)
{
    uint32_t count;
    if (!seek(&file, table.position) || !read_be(&file, table.count_size, &count))
        return report_expected(walk, RLG_TABLE_OUT_OF_BOUNDS, table.field, size_of(&file),
                               table.position + table.count_size);
    const uint64_t size = (uint64_t)count * table.entry_size;
    if (!read_child(&file, size, entries))
        return report_expected(walk, RLG_TABLE_OUT_OF_BOUNDS, table.position, size_of(&file),
                               offset_of(&file) + size);
    return true;
}

/* Opens a table again. The first time has reported what is wrong with it. */
/*@ requires is_reader(file) && is_table_place(table);
    assigns FINDINGS(walk), *entries;
    ensures \result ==> is_reader(*entries); */
static inline MUST_USE bool reopen_table(struct walk *walk, struct reader file,
                                         struct mohawk_table table, struct reader *entries)
{
    const bool was_muted = mute(walk);
    const bool opened = open_table(walk, file, table, entries);
    unmute(walk, was_muted);
    return opened;
}

struct mohawk_type {
    size_t offset;
    bool is_image;
    struct mohawk_table resources;
    struct mohawk_table names;
};

/* Each of these is false at the end of its table. */

/*@ requires directory->start <= UINT32_MAX && is_reader(*types);
    assigns types->at, *type;
    ensures took(\old(*types), *types, MOHAWK_TYPE_SIZE, \result);
    ensures \result ==> is_table_place(type->resources) && is_table_place(type->names); */
static inline MUST_USE bool read_type(const struct mohawk_directory *directory,
                                      struct reader *types, struct mohawk_type *type)
{
    struct mohawk_type_entry entry;
    const size_t offset = offset_of(types);
    const bool is_image = next_is(types, "tBMP", sizeof entry.tag);
    if (!READ_STRUCT(types, &entry))
        return false;
    const uint64_t base = directory->start;
    *type = (struct mohawk_type){
        .offset = offset,
        .is_image = is_image,
        .resources = {offset + offsetof(struct mohawk_type_entry, resources),
                      base + BE(entry.resources), 2, MOHAWK_PAIR_SIZE},
        .names = {offset + offsetof(struct mohawk_type_entry, names), base + BE(entry.names), 2,
                  MOHAWK_PAIR_SIZE},
    };
    return true;
}

/*@ requires is_reader(*table);
    assigns table->at, *pair;
    ensures took(\old(*table), *table, MOHAWK_PAIR_SIZE, \result);
    ensures \result ==> pair->key <= UINT16_MAX; */
static inline MUST_USE bool read_pair(struct reader *table, struct mohawk_pair *pair)
{
    struct mohawk_pair_entry entry;
    const size_t offset = offset_of(table);
    if (!READ_STRUCT(table, &entry))
        return false;
    *pair = (struct mohawk_pair){offset, BE(entry.key), BE(entry.index)};
    return true;
}

/*@ requires is_reader(*files);
    assigns files->at, *file;
    ensures took(\old(*files), *files, MOHAWK_FILE_SIZE, \result); */
static inline MUST_USE bool read_file(struct reader *files, struct mohawk_file *file)
{
    struct mohawk_file_entry entry;
    const size_t offset = offset_of(files);
    if (!READ_STRUCT(files, &entry))
        return false;
    const uint32_t size =
        BE(entry.size_low) + entry.size_high[0] * 0x10000U + entry.flags[0] % 8U * 0x1000000U;
    *file = (struct mohawk_file){offset, BE(entry.start), size};
    return true;
}

//@ requires is_reader(directory->files); assigns \nothing; ensures \result == files_in(*directory);
static inline size_t file_count(const struct mohawk_directory *directory)
{
    return size_of(&directory->files) / MOHAWK_FILE_SIZE;
}

/* The bytes that an entry of the file table states. `index` counts from 1. */
/*@ requires is_directory(*directory) && index <= 1 << 32;
    assigns *bytes;
    ensures \result ==> is_reader(*bytes); */
static inline MUST_USE bool find_bytes(const struct mohawk_directory *directory, uint64_t index,
                                       struct reader *bytes)
{
    struct reader files = directory->files;
    struct reader archive = directory->file;
    struct mohawk_file file;
    return index > 0 && seek(&files, (index - 1) * MOHAWK_FILE_SIZE) && read_file(&files, &file) &&
           seek(&archive, file.start) && read_child(&archive, file.size, bytes);
}

/* Findings carry this name until walk->member is emptied. */
//@ requires \valid(walk); assigns walk->member[..];
static inline void name_image(struct walk *walk, uint32_t id)
{
    struct text name = {0};
    rlg_text_string(&name, STRING("tBMP/"));
    rlg_text_number(&name, id);
    rlg_name_member(walk, &name);
}

#endif
