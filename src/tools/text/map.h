/*
 * Puts the library's regions in the order of the file, so that each byte is in exactly one. It
 * takes O(n log n) time and O(n) memory for n regions. The gaps that a file leaves if it is not
 * valid become unchecked regions with the name "not reached".
 */
#ifndef RLG_TOOLS_MAP_H
#define RLG_TOOLS_MAP_H

#include "text/buffer.h"

#include <rleguard/map.h>

struct region {
    uint64_t offset;
    uint64_t length;
    uint64_t image; /* or RLG_NONE */
    const char *name;
    const char *looks_like; /* the foreign format whose magic it starts with, or NULL */
    size_t member;          /* for map_member_name */
    rlg_region_kind kind;
};

/* A whole member of an archive. It may overlap others. */
struct map_member {
    struct region region;
    rlg_format format; /* that of its images; RLG_FORMAT_UNKNOWN if it has none */
};

/* All zeros is an empty map. */
struct map {
    struct buffer marks;   /* an array of struct region, as the library gave them */
    struct buffer regions; /* an array of struct region, once the map is finished */
    struct buffer members; /* an array of struct map_member, in the order of the walk */
    struct buffer member_names;
    size_t last_member;
    bool is_finished;
};

/* This is the function for rlg_set_map, whose `user` is the map. */
void map_add(void *user, const rlg_region *region);

/* A caller that wants the formats of the members passes each image of the walk to this. */
void map_add_image(struct map *map, const rlg_image *image);

/* Call this once the walk has ended. It returns false if memory ran out, then or earlier. */
bool map_finish(struct map *map, const char *input, size_t size);

/* Leaves an empty map. */
void map_free(struct map *map);

/* Both return NULL past the last. */
const struct region *map_region(const struct map *map, size_t index);
const struct map_member *map_member(const struct map *map, size_t index);

/* Returns NULL for a region outside any member. */
const char *map_member_name(const struct map *map, const struct region *region);

#endif
