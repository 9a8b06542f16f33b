/*
 * Finds where a file may be changed, and which of its fields must follow when it grows or shrinks.
 * It takes any bytes, and goes as far as they make sense.
 */
#ifndef RLG_TESTKIT_LAYOUT_H
#define RLG_TESTKIT_LAYOUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "rleguard/formats.def"

enum {
    MOST_LINKS = 8192,
    MOST_READINGS = 4, /* The members that are read add up to at most this many times the file. */
};

/* A size, an offset or an index entry: a field that grows with the distance between two places. */
struct link {
    size_t field;
    size_t width;
    bool is_big_endian;
    uint64_t from;
    uint64_t to;
};

enum region_kind {
    FIXED_SIZE,
    ANY_SIZE,
    SAME_PARITY, /* its size may change by an even number */
    WHOLE,       /* it may only be dropped or repeated */
};

/* Bytes that hold tokens or pixels. */
struct region {
    size_t start;
    size_t end;
    enum region_kind kind;
};

struct layout {
    const uint8_t *data;
    size_t size;
    struct link links[MOST_LINKS];
    size_t link_count;
    bool has_more_links; /* so no size may change */
    uint64_t bytes_to_read;
    uint64_t region_count;
    struct region region; /* Each of the regions so far is equally likely to be this one. */
    uint64_t next_choice; /* The region that brings the count to this number replaces it. */
    uint32_t *seed;
};

/* Tells the format from the content, and picks one region. A file of no known format has none. */
void rlg_find_layout(struct layout *layout, const uint8_t *data, size_t size, uint32_t *seed);

/* Advances the seed, and returns a number below `bound`. */
size_t rlg_random_below(uint32_t *seed, size_t bound);

/* ---- For the code of the formats ---- */

/* A number that is not wholly in the file reads as 0. */
uint64_t rlg_layout_le(const struct layout *layout, uint64_t at, size_t width);
uint64_t rlg_layout_be(const struct layout *layout, uint64_t at, size_t width);
bool rlg_layout_has(const struct layout *layout, uint64_t at, const char *text);

/* These ignore a field or a region that is not in the file, and an empty region. */
void rlg_link_le(struct layout *layout, uint64_t field, size_t width, uint64_t from, uint64_t to);
void rlg_link_be(struct layout *layout, uint64_t field, size_t width, uint64_t from, uint64_t to);
void rlg_add_tokens(struct layout *layout, uint64_t start, uint64_t end, enum region_kind kind);

/* Adds the file or member that lies between `start` and `end`, unless it is an archive. */
void rlg_add_picture(struct layout *layout, uint64_t start, uint64_t end);

/*
 * Each walker of the format table has one of these: rlg_bitmap_layout, rlg_pe_layout and so on. It
 * adds the links and regions of a file of its own formats, and returns false for any other.
 */
typedef bool picture_layout(struct layout *layout, uint64_t start, uint64_t end);
typedef bool archive_layout(struct layout *layout);

#define DECLARE_PICTURE_LAYOUT(number, ID, id, name, extension, walker, ...)                       \
    picture_layout rlg_##walker##_layout;
#define DECLARE_ARCHIVE_LAYOUT(number, ID, id, name, extension, walker, ...)                       \
    archive_layout rlg_##walker##_layout;
RLG_FORMAT_TABLE(DECLARE_PICTURE_LAYOUT, DECLARE_ARCHIVE_LAYOUT)

#endif
