/* Holds the library's map of a file to the rule that every byte is accounted for. */
#ifndef RLG_TESTKIT_CHECK_MAP_H
#define RLG_TESTKIT_CHECK_MAP_H

#include <stdbool.h>

#include "rleguard/map.h"

enum {
    MOST_MEMBERS_SUMMED_EXACTLY = 1024
};

/* One walk's map, with a kind for each byte of the input. */
struct byte_map {
    uint8_t *kinds; /* rlg_region_kind, or 0 where there was no region */
    size_t size;
    rlg_region last; /* of length 0 before the first; its member is only compared with NULL */
    const char *fault;

    /* The first members, each as the region that gave it whole. */
    rlg_region *members;
    size_t member_count;
    bool members_are_tangled; /* there are more, or two overlap without being the same bytes */
};

/* Call this before rlg_open, for an input of `size` bytes. */
void start_map(struct byte_map *map, rlg_context *context, size_t size);

/*
 * Call this once the walk has ended. It turns the map off, and returns what is wrong with it, or
 * NULL. Every region must lie in the input, and neighbours must be joined. In a valid file the
 * regions must cover every byte, the unchecked ones must sum to unchecked_bytes, and a hidden one
 * needs a warning. A PE file with tangled members is spared the sum: see docs/formats/pe.md.
 */
const char *check_map(struct byte_map *map, rlg_context *context);

void free_map(struct byte_map *map);

#endif
