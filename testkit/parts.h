/* What the generators of the formats share. */
#ifndef RLG_TESTKIT_PARTS_H
#define RLG_TESTKIT_PARTS_H

#include "sample.h"

#define PICK(choices, array) ((array)[choose(choices, sizeof(array) / sizeof((array)[0]))])

/* The list of flaws ends with NO_FLAW. */
struct generator {
    struct sample (*generate)(const struct recipe *recipe);
    const rlg_code *flaws;
};

#define DECLARE_GENERATOR(number, ID, id, ...) extern const struct generator id##_generator;
RLG_FORMAT_TABLE(DECLARE_GENERATOR, DECLARE_GENERATOR)

static inline uint32_t at_most(uint32_t value, uint32_t limit)
{
    return value < limit ? value : limit;
}

/* Whether to take a liberty: never in a file that is not loose, and else once in `times`. */
static inline bool takes_liberty(const struct recipe *recipe, uint32_t times)
{
    return recipe->is_loose && one_in(recipe->choices, times);
}

/*
 * Whether as little as possible is to follow the flaw. A decoder that misses the flaw then reads
 * past the input's end, where a sanitizer sees it.
 */
static inline bool ends_at_flaw(const struct recipe *recipe)
{
    return recipe->flaw != NO_FLAW && recipe->turn % 4 != 3;
}

/*
 * Mostly small, but at times large both ways, very wide with few rows, or very high with few
 * columns. A flawed image has at least 4 by 2 pixels, so that there is room for the flaw.
 */
struct image_size choose_size(const struct recipe *recipe, uint32_t widest, uint32_t highest);

/*
 * How many of the `room` pixels that are left in a row the next instruction covers. It is often
 * the `longest` possible, also at the row's very end.
 */
uint32_t choose_length(struct choices *choices, uint32_t room, uint32_t longest);

/* Adds `count` bytes below `bound`, at the price of one choice. */
void put_noise(struct bytes *bytes, struct choices *choices, size_t count, uint32_t bound);

/*
 * At times adds bytes after an error. Fast loops stop well before the input's end, so they would
 * otherwise never meet it.
 */
void put_tail(struct bytes *bytes, struct choices *choices);

/* Removes 1 to `most` bytes from the end. */
void cut_end(struct bytes *bytes, struct choices *choices, size_t most);

void add_image_size(struct sample *sample, struct image_size size);

/*
 * Names something that a decoder must support to read the file, such as "header-40", "depth-8" or
 * "coding-rle8". A word has only small letters, digits and hyphens, and is kept once.
 */
void add_variant(struct sample *sample, const char *word);
void add_numbered_variant(struct sample *sample, const char *stem, uint32_t number);

/* Adds the bytes that trailing-data or zero-padding calls for, if that is the flaw. */
void put_trailer(struct bytes *file, const struct recipe *recipe);

/* Writes a file to the path in RLG_SAVE_GENERATED, if that is set. The last is the one that fails.
 */
void save_if_asked(const uint8_t *data, size_t size);

/* ---- Archives ---- */

enum {
    MOST_MEMBERS = 1100,
    DISTINCT_MEMBERS = 4, /* further members repeat the bytes of these */
};

/* Mostly a few, and at times around 64 or 1,024. With a flaw, there are at least two. */
uint32_t choose_member_count(const struct recipe *recipe);

/* Leaves, reverses or shuffles `count` entries of `size` bytes. `order` gets where each was. */
void reorder_entries(struct choices *choices, uint8_t *entries, size_t size, uint32_t count,
                     uint32_t *order);

/* Adds its sizes, its pixels and its variant. */
void add_member_images(struct sample *archive, const struct sample *member);

#endif
