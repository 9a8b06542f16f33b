/*
 * The directory of an icon or a cursor, and where its entries lie. Such a file is never a member of
 * an archive, so an entry's offset is also one in the outermost file.
 */
#ifndef RLG_FORMATS_ICON_DIRECTORY_H
#define RLG_FORMATS_ICON_DIRECTORY_H

#include "formats/walker.h"

struct icon_header_fields {
    uint8_t zero[2];
    uint8_t type[2];
    uint8_t count[2];
};

/* A cursor has its hot spot in the place of the planes and the bits. */
struct icon_entry_fields {
    uint8_t width[1];
    uint8_t height[1];
    uint8_t colours[1];
    uint8_t filler[1];
    uint8_t planes[2];
    uint8_t bits[2];
    uint8_t size[4];
    uint8_t offset[4];
};

enum {
    ICON_TYPE_ICON = 1,
    ICON_TYPE_CURSOR = 2,
    ICON_HEADER_SIZE = sizeof(struct icon_header_fields),
    ICON_ENTRY_SIZE = sizeof(struct icon_entry_fields),
    ICON_LONGEST_SIDE = 256, /* that an entry can state, which it does as 0 */
};

struct icon_entry {
    size_t at; /* where the entry itself is */
    uint32_t width;
    uint32_t height;
    uint32_t colours;
    uint32_t filler;
    uint32_t planes;
    uint32_t bits;
    uint32_t size;
    uint32_t offset;
};

struct icon_directory {
    struct reader file; /* both stay at their start */
    struct reader entries;
    bool is_cursor;
    bool is_sorted;    /* by the entries' offsets */
    bool shares_bytes; /* some entries overlap */
};

/*@ predicate is_icon_directory(struct icon_directory d) =
        is_reader(d.file) && is_reader(d.entries); */

#define ICON_FIELD_OFFSET(entry, field)                                                            \
    saturating_add((entry).at, offsetof(struct icon_entry_fields, field))

//@ assigns \nothing;
static inline bool icon_can_state_side(uint32_t side)
{
    return side > 0 && side <= ICON_LONGEST_SIDE;
}

/* The byte that an entry has for this width or height. */
//@ assigns \nothing;
static inline uint32_t icon_stored_side(uint32_t side)
{
    return side < ICON_LONGEST_SIDE ? side : 0;
}

/* What the file has of the `size` bytes at `start`. */
//@ requires is_reader(file); assigns \nothing; ensures is_reader(\result);
static inline struct reader icon_part(struct reader file, uint64_t start, uint64_t size)
{
    (void)read_at_most(&file, start);
    return read_at_most(&file, size);
}

//@ requires is_icon_directory(directory); assigns \nothing;
static inline size_t icon_directory_end(struct icon_directory directory)
{
    return start_of(&directory.entries) + size_of(&directory.entries);
}

/* Whether the entry's bytes start behind the directory, and in the file. */
//@ requires is_icon_directory(directory); assigns \nothing;
static inline bool icon_entry_starts_inside(struct icon_directory directory,
                                            struct icon_entry entry)
{
    return entry.offset >= icon_directory_end(directory) &&
           entry.offset <= size_of(&directory.file);
}

//@ assigns \nothing;
static inline uint64_t icon_entry_end(struct icon_entry entry)
{
    return (uint64_t)entry.offset + entry.size;
}

//@ requires is_reader(bytes); assigns \nothing;
static inline bool starts_as_png(struct reader bytes)
{
    return next_is(&bytes, "\x89PNG\r\n\x1A\n", 8);
}

/* Whether these bytes start as a PNG does, or with the size of an icon's bitmap header. */
//@ requires is_reader(bytes); assigns \nothing;
static inline bool starts_as_icon_picture(struct reader bytes)
{
    return next_is(&bytes, "\x28\0\0\0", 4) || starts_as_png(bytes);
}

//@ requires is_reader(input); assigns \nothing;
bool rlg_is_icon(struct reader input);

/* Whether the file has the header, whatever its first entry is. */
//@ requires is_reader(input); assigns \nothing;
bool rlg_may_be_icon(struct reader input);

/* False when no entry is left. */
/*@ requires APART(entries, entry) && is_reader(*entries);
    assigns entries->at, *entry;
    ensures took(\old(*entries), *entries, ICON_ENTRY_SIZE, \result); */
MUST_USE bool rlg_icon_read_entry(struct reader *entries, struct icon_entry *entry);

/*
 * Reads the directory of a file that rlg_may_be_icon takes, and accounts for every byte that is in
 * no entry, or in two. False after a finding that leaves nothing to walk.
 */
/*@ requires APART(walk, directory) && is_reader(input);
    assigns BUDGET(walk), *directory;
    ensures \result ==> is_icon_directory(*directory); */
MUST_USE bool rlg_icon_read_directory(struct walk *walk, struct reader input,
                                      struct icon_directory *directory);

#endif
