/* Which entries of a palette a picture uses, and merging those that have one colour. */
#ifndef RLG_PIXELS_USAGE_H
#define RLG_PIXELS_USAGE_H

#include "pixels/palette.h"

struct usage {
    bool used[PALETTE_ENTRIES];
};

/* For each index in use, the one that takes its place. */
struct index_map {
    uint8_t to[PALETTE_ENTRIES];
};

//@ requires readable(a, 3) && readable(b, 3); assigns \nothing;
static inline bool is_same_colour(const uint8_t *a, const uint8_t *b)
{
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

/* `indices` is an RLG_INDEX8 surface, in all of these. */
//@ requires IS_SURFACE(indices); assigns \nothing;
struct usage rlg_find_usage(const struct surface *indices);

/*
 * The entry that stands for all which have the colour of this used one: the first of them. Since
 * cleaning blackens unused entries, black takes its first used entry. Otherwise a second cleaning
 * would move it.
 */
/*@ requires \valid_read(palette) && \valid_read(usage) && index < PALETTE_ENTRIES;
    assigns \nothing; */
uint8_t rlg_first_entry_like(const struct palette *palette, const struct usage *usage,
                             size_t index);

/* Returns whether any index has changed. */
//@ requires IS_SURFACE(indices) && \valid_read(usage) && \valid_read(map); assigns OUTPUT;
bool rlg_map_indices(const struct surface *indices, const struct usage *usage,
                     const struct index_map *map);

/*
 * Gives all pixels of one colour one entry. `merged` gets those entries, and is otherwise black.
 * Returns whether any index has changed.
 */
/*@ requires IS_SURFACE(indices) && \valid_read(palette) && \valid(merged);
    requires \separated(indices, palette, merged);
    assigns *merged, OUTPUT; */
bool rlg_merge_entries(const struct surface *indices, const struct palette *palette,
                       struct palette *merged);

/* Whether `after` has another colour in any entry that `before` defines. */
//@ requires \valid_read(before) && \valid_read(after); assigns \nothing;
bool rlg_any_entry_differs(const struct palette *before, const struct palette *after);

#endif
