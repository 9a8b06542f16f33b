/* What the caller can set in a context. */
#ifndef RLG_CORE_OPTIONS_H
#define RLG_CORE_OPTIONS_H

#include "core/codes.h"
#include "rleguard/map.h"

enum {
    OPTION_SLOTS = RLG_VECTOR_CHECKS + 1
};

struct options {
    uint64_t value[OPTION_SLOTS]; /* by rlg_option */
    uint8_t policy[CODE_SLOTS];   /* an rlg_policy for each code */
    const uint8_t *palette;       /* RLE-DIB's, or NULL */
    size_t palette_size;
    rlg_trace_function *trace;
    void *trace_user;
    rlg_progress_function *progress;
    void *progress_user;
    rlg_region_function *map;
    void *map_user;
};

#endif
