/*
 * The limits. Each check reports its own finding. A limit on one image ends that file or member;
 * a limit on the whole file halts the walk.
 */
#ifndef RLG_CORE_LIMITS_H
#define RLG_CORE_LIMITS_H

#include "core/report.h"

#ifdef __FRAMAC__
/* For contracts: the members that charging for work changes, and those that a new image does. */
#define BUDGET(w) FINDINGS(w), w->halted, w->report.work
#define IMAGE(w)                                                                                   \
    w->image, w->in_image, w->pixel_cost, w->report.images, w->report.width, w->report.height,     \
        w->report.total_pixels
#endif

/*@ // Each image that begins is counted against its limit, which is why the pull loop ends.
    predicate counted_image(integer before, struct walk after, integer begun) =
        before <= after.report.images &&
        (begun != 0 ==> before < after.report.images <= after.options.value[RLG_MAX_IMAGES]); */

/* Reports a stop after which nothing may be walked, and returns false. */
//@ requires is_code(code); assigns FINDINGS(walk), walk->halted; ensures !\result && walk->halted;
static inline bool halt(struct walk *walk, rlg_code code, uint64_t offset, uint64_t expected,
                        uint64_t actual)
{
    walk->halted = true;
    return report_expected(walk, code, offset, expected, actual);
}

/* The rare part of make_progress. */
//@ assigns FINDINGS(walk), walk->halted; ensures !\result ==> walk->halted;
COLD bool rlg_ask_to_go_on(struct walk *walk);

/*
 * Counts `pixels`, or other work that takes about as long, towards the next call of the caller's
 * progress function. Once that has cancelled, the walk is halted and the result is always false.
 * It works in a muted walk too. charge_work and rlg_begin_image call it for their own part.
 */
//@ assigns FINDINGS(walk), walk->halted; ensures !\result ==> walk->halted;
static inline bool make_progress(struct walk *walk, uint64_t pixels)
{
    if (pixels >= walk->tally.progress_due)
        return rlg_ask_to_go_on(walk);
    walk->tally.progress_due -= pixels;
    return true;
}

//@ assigns \nothing; ensures \result == \max(0, walk->work_limit - walk->report.work);
static inline uint64_t work_left(const struct walk *walk)
{
    return walk->work_limit - min_u64(walk->report.work, walk->work_limit);
}

/*
 * Charges for the structure at `offset`. Validating and decoding must charge alike. False if the
 * limit is passed, or if the caller has cancelled.
 */
/*@ assigns BUDGET(walk);
    ensures walk->report.work == \old(walk->report.work) + (\result ? work : 0); */
static inline MUST_USE bool charge_work(struct walk *walk, uint64_t offset, uint64_t work)
{
    if (work > work_left(walk))
        return halt(walk, RLG_LIMIT_WORK, offset, walk->work_limit, RLG_NONE);
    if (!make_progress(walk, work))
        return false;
    walk->report.work += work;
    return true;
}

/* Whether the caller's workspace has the `needed` bytes. */
/*@ assigns FINDINGS(walk), walk->halted;
    ensures \result ==> walk->workspace.needed <= walk->workspace.size; */
static inline MUST_USE bool have_workspace(struct walk *walk, uint64_t offset)
{
    const struct workspace workspace = walk->workspace;
    if (workspace.size < workspace.needed)
        return halt(walk, RLG_BUFFER_TOO_SMALL, offset, workspace.needed, workspace.size);
    return true;
}

/* Checks the count of unchecked bytes against its limit, once the walk has ended. */
//@ assigns FINDINGS(walk);
void rlg_check_unchecked(struct walk *walk);

/*
 * Checks a picture against every limit on pixels: its own count, its sides, and the file's total
 * with it. `cost` is its pixels, or more where the format pads them. Nothing is charged.
 */
/*@ assigns FINDINGS(walk), walk->halted;
    ensures \result ==> cost <= walk->options.value[RLG_MAX_PIXELS] &&
                        \max(width, height) <= walk->options.value[RLG_MAX_SIDE]; */
MUST_USE bool rlg_within_limits(struct walk *walk, uint64_t offset, uint32_t width, uint32_t height,
                                uint64_t cost);

/* The least size at which an AVI with frames of so many pixels passes the default total; or 0. */
//@ assigns \nothing;
uint64_t rlg_size_for_frames(uint64_t pixels, uint64_t frames);

/* Adds a picture that is within the limits to the file's total. */
//@ assigns walk->pixel_cost;
void rlg_charge_pixels(struct walk *walk, uint64_t cost);

/*
 * Counts an image against every limit and makes it walk->image, as a picture of one tile with no
 * flags. The walker then fills in what else it knows.
 */
/*@ assigns FINDINGS(walk), walk->halted, IMAGE(walk);
    ensures counted_image(\old(walk->report.images), *walk, \result); */
MUST_USE bool rlg_begin_image(struct walk *walk, uint64_t offset, uint32_t width, uint32_t height,
                              uint64_t cost);

#endif
