#include "core/walk.h"

#include "core/checked.h"

void rlg_walk_start(struct walk *walk, const struct options *options, uint64_t size)
{
    walk->workspace.needed = 0;
    walk->workspace.intact = false;
    walk->options = *options;
    walk->avx2 = false;
    walk->report = (rlg_report){0};
    walk->verdict = RLG_VALID;
    walk->reason = 0;
    walk->faults = 0;
    walk->pixel_cost = 0;
    walk->work_limit = options->value[RLG_MAX_WORK];
    if (walk->work_limit == RLG_WORK_BY_SIZE)
        walk->work_limit = saturating_add(saturating_multiply(4, size), 1U << 20);
    walk->halted = false;
    walk->muted = false;
    walk->tally = (struct tally){0};
    walk->row = RLG_NONE;
    walk->in_image = false;
    walk->member[0] = '\0';
}
