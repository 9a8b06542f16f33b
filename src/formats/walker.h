/*
 * A walker is the three steps that a picture format gives the API. Each takes the walk and the
 * format's own state, which is in the context and is not initialised before the first step. The
 * calls come as: open, then (next, image) until next fails. None comes after the walk is halted.
 *
 * open   Reads what comes before the images. False, after a finding, if there is nothing to walk.
 * next   Goes as far as the next image's size, calls rlg_begin_image and completes walk->image.
 *        False when none is left, after the checks on the input's end, or after a finding.
 * image  Walks that image's pixel data. `out` is NULL when validating, and for an image without
 *        pixels. Otherwise every pixel of it is written, whatever happens. The findings and the
 *        work are the same either way, unless the caller cancels.
 */
#ifndef RLG_FORMATS_WALKER_H
#define RLG_FORMATS_WALKER_H

#include "core/limits.h"
#include "core/reader.h"
#include "pixels/surface.h"

#ifdef __FRAMAC__
/*
 * The steps' contracts. A format names two predicates on its state: one that holds between images,
 * and one that holds while an image waits to be walked.
 */
/* clang-format off */
/* What a loop changes that reports findings, and that the caller can cancel. */
#define WALKING(w) FINDINGS(w), w->halted

#define ANY_STEP(w) BUDGET(w), w->workspace.needed, w->workspace.intact

#define OPEN_STEP(state, between_images)                                                           \
    requires APART(walk, state) && is_reader(input);                                               \
    assigns ANY_STEP(walk), *state;                                                                \
    ensures \result ==> between_images(*state)

#define NEXT_STEP(state, between_images, at_image)                                                 \
    requires scope: is_plain(*walk);                                                               \
    requires APART(walk, state) && between_images(*state);                                         \
    assigns ANY_STEP(walk), IMAGE(walk), *state;                                                   \
    ensures counted_image(\old(walk->report.images), *walk, \result);                              \
    ensures \result ==> at_image(*state)

/* `out` may have any size. */
#define PAINT_STEP(state, between_images, at_image)                                                \
    requires scope: is_plain(*walk);                                                               \
    requires APART(walk, state) && at_image(*state) && CAN_PAINT(walk, state, out);                \
    assigns ANY_STEP(walk), *state, OUTPUT;                                                        \
    ensures between_images(*state)

#define CAN_PAINT(w, state, out)                                                                   \
    (out != \null ==> \valid(out) && is_surface(*out) && \separated(out, w, state) &&              \
                      NOT_OUTPUT(state) && has_workspace(w->workspace))
/* clang-format on */
#endif

/*@ predicate has_readable_palette(struct options o) =
        o.palette != \null ==> readable(o.palette, o.palette_size);

    // No vector code is in use, and if the caller has set a palette, it is still there.
    predicate is_plain(struct walk w) = !w.avx2 && has_readable_palette(w.options);

    predicate has_workspace(struct workspace w) =
        w.needed <= w.size && is_output(w.memory, w.size); */

#endif
