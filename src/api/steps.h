/*
 * Hands each step of a walk to its format, with that format's member of the union. The format table
 * expands to direct calls, so that the compiler and the proofs see every call's types, and a step
 * that a format lacks is a compile error.
 */
#ifndef RLG_API_STEPS_H
#define RLG_API_STEPS_H

#include "containers/avi/avi.h"
#include "containers/mohawk/mohawk.h"
#include "containers/pe/pe.h"
#include "formats/icon/icon.h"
#include "formats/microsoft/bitmap.h"
#include "formats/pcx/pcx.h"
#include "formats/rle_dib/rle_dib.h"
#include "formats/tbmp/tbmp.h"
#include "formats/tga/tga.h"
#include "formats/utah/utah.h"

#define FOR_PICTURES(ROW) RLG_FORMAT_TABLE(ROW, RLG_SKIP_ROW)
#define FOR_ARCHIVES(ROW) RLG_FORMAT_TABLE(RLG_SKIP_ROW, ROW)

#define STATE(number, ID, id, name, extension, walker, ...) struct walker id;
union walker_state {
    FOR_PICTURES(STATE)
};

union archive_state {
    FOR_ARCHIVES(STATE)
};
#undef STATE

#ifdef __FRAMAC__
/* Each is one clause of a predicate below. */
/* clang-format off */
#define IS_OPEN(number, ID, id, name, extension, walker, ...) \
    (format == RLG_FORMAT_##ID ==> walker##_is_open(s.id)) &&
#define AT_IMAGE(number, ID, id, name, extension, walker, ...) \
    (format == RLG_FORMAT_##ID ==> walker##_at_image(s.id)) &&
#define CAN_CLOSE(number, ID, id, name, extension, walker, ...) \
    (format == RLG_FORMAT_##ID ==> walker##_can_close(s.id)) &&
/* clang-format on */
#endif

/*@ predicate walker_is_open(integer format, union walker_state s) = FOR_PICTURES(IS_OPEN) \true;

    predicate walker_at_image(integer format, union walker_state s) = FOR_PICTURES(AT_IMAGE) \true;

    predicate archive_is_open(integer format, union archive_state s) = FOR_ARCHIVES(IS_OPEN) \true;

    predicate archive_can_close(integer format, union archive_state s) =
        FOR_ARCHIVES(CAN_CLOSE) \true; */

/* The size of a format's member of its union. */
//@ assigns \nothing;
static inline size_t state_size(rlg_format format)
{
    size_t size = 0;
#define ROW(number, ID, id, name, extension, walker, ...)                                          \
    if (format == RLG_FORMAT_##ID)                                                                 \
        size = sizeof(struct walker);
    RLG_FORMAT_TABLE(ROW, ROW)
#undef ROW
    return size;
}

/*@ requires APART(walk, state) && is_reader(input);
    assigns ANY_STEP(walk), *state;
    ensures \result ==> walker_is_open(format, *state); */
static inline bool open_step(rlg_format format, struct walk *walk, union walker_state *state,
                             struct reader input)
{
    bool is_open = false;
#define ROW(number, ID, id, name, extension, walker, ...)                                          \
    if (format == RLG_FORMAT_##ID)                                                                 \
        is_open = rlg_##id##_open(walk, &state->id, input);
    FOR_PICTURES(ROW)
#undef ROW
    return is_open;
}

/*@ PROVED_FOR(is_plain(*walk));
    requires APART(walk, state) && walker_is_open(format, *state);
    assigns ANY_STEP(walk), IMAGE(walk), *state;
    ensures counted_image(\old(walk->report.images), *walk, \result);
    ensures \result ==> walker_at_image(format, *state); */
static inline bool next_step(rlg_format format, struct walk *walk, union walker_state *state)
{
    bool is_found = false;
#define ROW(number, ID, id, name, extension, walker, ...)                                          \
    if (format == RLG_FORMAT_##ID)                                                                 \
        is_found = rlg_##walker##_next(walk, &state->id);
    FOR_PICTURES(ROW)
#undef ROW
    return is_found;
}

/*@ PROVED_FOR(is_plain(*walk));
    requires APART(walk, state) && walker_at_image(format, *state) && CAN_PAINT(walk, state, out);
    assigns ANY_STEP(walk), *state, OUTPUT;
    ensures walker_is_open(format, *state); */
static inline void image_step(rlg_format format, struct walk *walk, union walker_state *state,
                              const struct surface *out)
{
#define ROW(number, ID, id, name, extension, walker, ...)                                          \
    if (format == RLG_FORMAT_##ID)                                                                 \
        rlg_##walker##_image(walk, &state->id, out);
    FOR_PICTURES(ROW)
#undef ROW
}

/*@ requires APART(walk, state) && is_reader(input);
    assigns ANY_STEP(walk), *state;
    ensures archive_can_close(format, *state) && (\result ==> archive_is_open(format, *state)); */
static inline bool open_archive_step(rlg_format format, struct walk *walk,
                                     union archive_state *state, struct reader input)
{
    bool is_open = false;
#define ROW(number, ID, id, name, extension, walker, ...)                                          \
    if (format == RLG_FORMAT_##ID)                                                                 \
        is_open = rlg_##id##_open(walk, &state->id, input);
    FOR_ARCHIVES(ROW)
#undef ROW
    return is_open;
}

/*@ requires APART(walk, state) && APART(walk, member) && APART(state, member);
    requires archive_is_open(format, *state) && is_workspace(walk->workspace);
    assigns ANY_STEP(walk), walk->member[..], *state, *member;
    assigns walk->workspace.memory[0 .. walk->workspace.size - 1];
    ensures archive_can_close(format, *state);
    ensures \result ==> archive_is_open(format, *state) && is_reader(member->bytes); */
static inline bool member_step(rlg_format format, struct walk *walk, union archive_state *state,
                               struct member *member)
{
    bool is_found = false;
#define ROW(number, ID, id, name, extension, walker, ...)                                          \
    if (format == RLG_FORMAT_##ID)                                                                 \
        is_found = rlg_##walker##_next(walk, &state->id, member);
    FOR_ARCHIVES(ROW)
#undef ROW
    return is_found;
}

/*@ requires APART(walk, state) && archive_can_close(format, *state);
    assigns FINDINGS(walk), *state; */
static inline void close_archive_step(rlg_format format, struct walk *walk,
                                      union archive_state *state)
{
#define ROW(number, ID, id, name, extension, walker, ...)                                          \
    if (format == RLG_FORMAT_##ID)                                                                 \
        rlg_##walker##_close(walk, &state->id);
    FOR_ARCHIVES(ROW)
#undef ROW
}

#endif
