#include "core/walk.h"

#include <string.h>

#include "core/checked.h"

void rlg_walk_start(struct walk *walk, const struct options *options, uint64_t size)
{
    const size_t first = offsetof(struct walk, options);
    memset((char *)walk + first, 0, offsetof(struct walk, image) - first);
    walk->workspace.needed = 0;
    walk->workspace.intact = false;
    walk->member[0] = '\0';

    walk->options = *options;
    walk->verdict = RLG_VALID;
    walk->row = RLG_NONE;
    walk->work_limit = options->value[RLG_MAX_WORK];
    if (walk->work_limit == RLG_WORK_BY_SIZE)
        walk->work_limit = saturating_add(saturating_multiply(4, size), 1U << 20);
}
