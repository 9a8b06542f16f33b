/* The map of a file: which of its bytes are what. */
#ifndef RLEGUARD_MAP_H
#define RLEGUARD_MAP_H

#include "rleguard.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum rlg_region_kind {
    RLG_REGION_HEADER = 1, /* any structure that describes or locates others */
    RLG_REGION_PALETTE = 2,
    RLG_REGION_PIXELS = 3, /* with the padding of their rows */
    RLG_REGION_PADDING = 4,
    RLG_REGION_UNCHECKED = 5, /* counted in the report's unchecked_bytes */
    RLG_REGION_HIDDEN = 6,    /* no structure uses it, and a warning says so */
} rlg_region_kind;

/* "header", "palette" and so on; NULL for any other value. */
RLG_API const char *rlg_region_kind_name(rlg_region_kind kind);

typedef struct rlg_region {
    rlg_region_kind kind;
    uint64_t offset;  /* in the outermost file */
    uint64_t length;  /* never 0 */
    uint64_t image;   /* an rlg_image's index, or RLG_NONE */
    const char *name; /* constant ASCII for people, such as "file header"; its wording may change */
    const char *member; /* as in rlg_image */
} rlg_region;

/*
 * `function` is told of each region that a walk meets, in the order of the walk, which need not be
 * that of the file. Neighbours of one kind, name and image are joined. The region lasts for the
 * call, which must not use the context. NULL, the default, turns the map off.
 *
 * Where regions overlap, the later one holds. An archive is first given whole as unchecked, and so
 * is each of its members, under the fixed name "member". The parts that are found in them then take
 * their bytes from that. A valid file's regions cover it. Those of any other may leave gaps.
 * rlg_clean and rlg_fix walk more than once, and map each walk.
 */
typedef void rlg_region_function(void *user, const rlg_region *region);
RLG_API RLG_MUST_USE rlg_result rlg_set_map(rlg_context *context, rlg_region_function *function,
                                            void *user);

#ifdef __cplusplus
}
#endif

#endif
