#include "core/walk.h"

#include "core/checked.h"

//@ assigns \nothing;
static uint64_t pixels_by_size(uint64_t size)
{
    return min_u64(saturating_add(saturating_multiply(PIXELS_FOR_A_BYTE, size), FREE_PIXELS),
                   MOST_PIXELS_BY_SIZE);
}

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
    walk->pixel_limit = options->value[RLG_MAX_TOTAL_PIXELS];
    if (walk->pixel_limit == RLG_PIXELS_BY_SIZE)
        walk->pixel_limit = pixels_by_size(size);
    walk->work_limit = options->value[RLG_MAX_WORK];
    if (walk->work_limit == RLG_WORK_BY_SIZE)
        walk->work_limit = saturating_add(saturating_multiply(4, size), 1U << 20);
    walk->halted = false;
    walk->muted = false;
    walk->tally = (struct tally){0};
    walk->tally.progress_due = PROGRESS_INTERVAL;
    walk->row = RLG_NONE;
    walk->in_image = false;
    walk->image = (rlg_image){0};
    walk->member[0] = '\0';
}
