/*
 * Hands each step of cleaning to its format, as api/steps.h does for a walk. It is apart from that
 * file, so that a program that only reads links no writer.
 */
#ifndef RLG_API_CLEANERS_H
#define RLG_API_CLEANERS_H

#include "api/steps.h"
#include "containers/avi/clean.h"
#include "formats/icon/clean.h"
#include "formats/microsoft/clean.h"
#include "formats/pcx/clean.h"
#include "formats/rle_dib/clean.h"
#include "formats/tbmp/clean.h"
#include "formats/tga/clean.h"
#include "formats/utah/clean.h"

#define STATE(number, ID, id, name, extension, walker, ...) struct walker##_cleaner id;
union cleaner_state {
    FOR_PICTURES(STATE)
};
#undef STATE

/*@ requires APART(walk, state) && walker_at_image(format, *state);
    assigns \nothing; */
static inline uint64_t scratch_size_step(rlg_format format, const struct walk *walk,
                                         const union walker_state *state)
{
    uint64_t size = 0;
#define ROW(number, ID, id, name, extension, walker, ...)                                          \
    if (format == RLG_FORMAT_##ID)                                                                 \
        size = rlg_##walker##_scratch_size(walk, &state->id);
    FOR_PICTURES(ROW)
#undef ROW
    return size;
}

/*@ requires APART(state, cleaner) && APART(state, cleaning) && APART(cleaner, cleaning);
    requires walker_is_open(format, *state);
    CLEANS(cleaning); assigns *cleaner; */
static inline void begin_copy_step(rlg_format format, const union walker_state *state,
                                   union cleaner_state *cleaner, struct cleaning *cleaning)
{
#define ROW(number, ID, id, name, extension, walker, ...)                                          \
    if (format == RLG_FORMAT_##ID)                                                                 \
        rlg_##walker##_begin_copy(&state->id, &cleaner->id, cleaning);
    FOR_PICTURES(ROW)
#undef ROW
}

#ifdef __FRAMAC__
#define FORMAT_IS_OPEN(state) walker_is_open(format, state)
#define FORMAT_AT_IMAGE(state) walker_at_image(format, state)
#endif

/*@ requires \valid(cleaner) && \separated(cleaner, walk, state, cleaning);
    COPY_STEP(state, FORMAT_IS_OPEN, FORMAT_AT_IMAGE, *cleaner); */
static inline void copy_image_step(rlg_format format, struct walk *walk, union walker_state *state,
                                   union cleaner_state *cleaner, struct cleaning *cleaning)
{
#define ROW(number, ID, id, name, extension, walker, ...)                                          \
    if (format == RLG_FORMAT_##ID)                                                                 \
        rlg_##walker##_copy_image(walk, &state->id, &cleaner->id, cleaning);
    FOR_PICTURES(ROW)
#undef ROW
}

/*@ requires APART(walk, state) && APART(cleaner, cleaning);
    requires \separated(cleaner, walk, state, cleaning);
    CLEANS(cleaning); assigns *cleaner; */
static inline void end_copy_step(rlg_format format, const struct walk *walk,
                                 const union walker_state *state, union cleaner_state *cleaner,
                                 struct cleaning *cleaning)
{
#define ROW(number, ID, id, name, extension, walker, ...)                                          \
    if (format == RLG_FORMAT_##ID)                                                                 \
        rlg_##walker##_end_copy(walk, &state->id, &cleaner->id, cleaning);
    FOR_PICTURES(ROW)
#undef ROW
}

#endif
