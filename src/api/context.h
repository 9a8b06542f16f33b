/* What an rlg_context holds. */
#ifndef RLG_API_CONTEXT_H
#define RLG_API_CONTEXT_H

#include "api/formats.h"
#include "api/steps.h"
#include "core/cpu.h"
#include "core/poison.h"
#include "formats/cleaner.h"

enum stage {
    STAGE_CLOSED,  /* no file has been opened */
    STAGE_BETWEEN, /* before the first image, or after one */
    STAGE_IMAGE,   /* an image is known, and its pixel data is still to be walked */
    STAGE_ENDED,   /* there is a verdict */
};

/*
 * What is reset for each file comes first, and ends within the walk: see CONTEXT_HEAD_SIZE. The
 * rest is room for findings and for the formats' scratch arrays, of which a file touches little.
 */
struct rlg_context {
    struct options options; /* for the next file */
    bool has_asked_cpu;
    bool cpu_has_avx2; /* false until then */

    enum stage stage;
    rlg_format outer;        /* of the file, if it is an archive; otherwise unknown */
    rlg_format picture;      /* of the file or member being walked; unknown between members */
    uint64_t members;        /* found so far */
    uint64_t pictures;       /* begun so far, in this file or member */
    uint64_t picture_number; /* of the last of them, from 0 */
    uint64_t faults_before_image;
    uint64_t images_at_target;    /* the report's count when a drawing was last charged for, or 0 */
    uint64_t cost_without_target; /* the walk's pixel_cost just before that */

    struct walk walk;
    GUARD(after_walk)
    union archive_state archive_state;
    GUARD(after_archive_state)
    union walker_state state;
    GUARD(after_state)
};

/*@ predicate has_ended(struct rlg_context c) = c.stage == STAGE_CLOSED || c.stage == STAGE_ENDED;

    predicate asks_for_plain(struct rlg_context c) =
        has_readable_palette(c.options) &&
        (c.options.value[RLG_VECTOR_CHECKS] == 0 || c.options.value[RLG_PLAIN_CODE] != 0 ||
         !c.cpu_has_avx2);

    predicate lends_output(struct workspace w) =
        is_workspace(w) && w.size < PTRDIFF_MAX && is_output(w.memory, w.size);

    // Each format's state is as its last step left it.
    predicate is_walking(struct rlg_context c) =
        (c.outer != RLG_FORMAT_UNKNOWN ==> archive_is_open(c.outer, c.archive_state)) &&
        archive_can_close(c.outer, c.archive_state) &&
        (c.stage == STAGE_IMAGE ? walker_at_image(c.picture, c.state) :
         c.stage == STAGE_BETWEEN &&
         (c.picture != RLG_FORMAT_UNKNOWN ==> walker_is_open(c.picture, c.state))); */

#ifdef __FRAMAC__
/* For contracts: what a walk changes after it has been opened. */
#define PROGRESS(c)                                                                                \
    ANY_STEP((&c->walk)), IMAGE((&c->walk)), c->walk.member[..], c->walk.report.verdict, c->stage, \
        c->picture, c->members, c->pictures, c->picture_number, c->faults_before_image, c->state,  \
        c->archive_state, OUTPUT
#define WORKSPACE(c) (c)->walk.workspace.memory[(0)..(c)->walk.workspace.size - 1]
#endif

#define CONTEXT_HEAD_SIZE offsetof(struct rlg_context, walk.last_kept)
_Static_assert(CONTEXT_HEAD_SIZE <= 2048, "what is reset for each file stays small");

/*
 * In a virtual machine, asking the CPU takes longer than cleaning a small file. So a context asks
 * only when vector code is first wanted.
 */
//@ OUT_OF_SCOPE;
static inline void ask_cpu(rlg_context *context)
{
    if (!context->has_asked_cpu)
        context->cpu_has_avx2 = rlg_cpu_has_avx2();
    context->has_asked_cpu = true;
}

/* The first address from `memory` on that is a multiple of `alignment`. */
static inline void *aligned_start(void *memory, size_t alignment)
{
    return (uint8_t *)memory + (alignment - (uintptr_t)memory % alignment) % alignment;
}

/* Whether a buffer of the caller's has the `needed` bytes for the current image. */
//@ assigns WALKING(walk); ensures \result ==> needed <= size;
static inline MUST_USE bool has_room(struct walk *walk, uint64_t needed, size_t size)
{
    if (size < needed)
        return halt(walk, RLG_BUFFER_TOO_SMALL, walk->image.offset, needed, size);
    return true;
}

/*
 * Each call of a walker or an archive stands between these two. The first poisons a guard on each
 * side of the format's state. The second also lifts the guards that the format has put inside it.
 */
#define POISON_AROUND(state, format)                                                               \
    (POISON((char *)&(state)-GUARD_SIZE, GUARD_SIZE),                                              \
     POISON((char *)&(state) + state_size(format), GUARD_SIZE))
#define UNPOISON_AROUND(state, format)                                                             \
    UNPOISON((char *)&(state)-GUARD_SIZE, GUARD_SIZE + state_size(format) + GUARD_SIZE)

/* What is reported from here on belongs to no image. */
//@ assigns walk->in_image, walk->row;
static inline void leave_image(struct walk *walk)
{
    walk->in_image = false;
    walk->row = RLG_NONE;
}

/*@ assigns context->walk.in_image, context->walk.row, context->stage;
    ensures context->stage == STAGE_BETWEEN; */
static inline void end_image(rlg_context *context)
{
    UNPOISON_AROUND(context->state, context->picture);
    leave_image(&context->walk);
    context->stage = STAGE_BETWEEN;
}

/* This is rlg_context_init, for memory that is aligned already. */
/*@ requires \valid(context);
    assigns *context;
    ensures context->options.palette == \null && !context->cpu_has_avx2;
    ensures context->walk.workspace.size == 0; */
void rlg_reset_context(rlg_context *context);

/* This is rlg_open. A file that is opened `to_clean` must not be an archive. */
/*@ requires \valid(context) && \separated(context, data + (..));
    requires size < 1 << 60 && (data != \null ==> readable(data, size));
    assigns context->walk, context->stage, context->outer, context->picture, context->members;
    assigns context->pictures, context->images_at_target, context->state, context->archive_state;
    ensures \result == RLG_OK ? is_walking(*context) && context->stage == STAGE_BETWEEN :
        context->stage == (\result == RLG_MISUSE ? STAGE_CLOSED : STAGE_ENDED);
    ensures \result == RLG_MISUSE ==> data == \null && size > 0;
    ensures \result == RLG_OK && asks_for_plain(*context) ==> is_plain(context->walk);
    ensures \result == RLG_OK && to_clean ==> context->outer == RLG_FORMAT_UNKNOWN;
    ensures same_workspace(\old(context->walk.workspace), context->walk.workspace); */
rlg_result rlg_open_for(rlg_context *context, const uint8_t *data, size_t size, bool to_clean);

/*@ // Decoding takes vector code where it can, unless the caller has asked for plain code.
    predicate decodes_plainly(struct walk w) =
        is_plain(w) && w.options.value[RLG_PLAIN_CODE] != 0; */

#ifdef __FRAMAC__
/* For contracts: a call that decodes into the caller's `size` bytes at `pixels`. */
/* clang-format off */
#define DECODES(c, pixels, size)                                                                   \
    PROVED_FOR(decodes_plainly(c->walk));                                                          \
    requires lends_output(c->walk.workspace) && (has_ended(*c) || is_walking(*c));                 \
    requires size <= PTRDIFF_MAX && (pixels != \null ==> is_output((uint8_t *)pixels, size));      \
    assigns PROGRESS(c), c->walk.avx2;                                                             \
    ensures decodes_plainly(c->walk) && (has_ended(*c) || is_walking(*c))
/* clang-format on */
#endif

/* Moves to the next image, or else ends the walk. */
/*@ PROVED_FOR(has_ended(*context) || is_plain(context->walk));
    requires is_workspace(context->walk.workspace);
    requires context->stage == STAGE_ENDED || is_walking(*context);
    assigns PROGRESS(context), WORKSPACE(context);
    ensures \result ? is_walking(*context) : context->stage == STAGE_ENDED;
    ensures \result ==> !has_ended(\old(*context));
    ensures \result ==> context->stage == STAGE_IMAGE;
    ensures \result && context->outer == RLG_FORMAT_UNKNOWN ==>
        context->picture == \old(context->picture);
    ensures counted_image(\old(context->walk.report.images), context->walk, \result); */
bool rlg_advance(rlg_context *context);

/* Gives the file its verdict. No image is walked any more. */
/*@ requires context->stage != STAGE_ENDED ==>
        archive_can_close(context->outer, context->archive_state);
    assigns FINDINGS((&context->walk)), context->walk.workspace.needed;
    assigns context->walk.report.verdict, context->stage, context->archive_state;
    ensures context->stage == STAGE_ENDED; */
void rlg_end_walk(rlg_context *context);

/* Moves to the next image of this file or member, never to another. The last one must be done. */
MUST_USE bool rlg_next_in_picture(rlg_context *context);

#endif
