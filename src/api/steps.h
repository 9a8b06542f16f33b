/*
 * Hands each step of a walk to its format, with that format's member of the union. These are
 * switches, not tables of functions, so that the compiler and the proofs see every call's types.
 */
#ifndef RLG_API_STEPS_H
#define RLG_API_STEPS_H

#include "containers/avi/avi.h"
#include "containers/mohawk/mohawk.h"
#include "containers/pe/pe.h"
#include "formats/microsoft/bitmap.h"
#include "formats/rle_dib/rle_dib.h"
#include "formats/tbmp/tbmp.h"
#include "formats/utah/utah.h"

union walker_state {
    struct rle_dib rle_dib;
    struct bitmap bitmap;
    struct avi avi;
    struct utah utah;
    struct tbmp tbmp;
};

union archive_state {
    struct pe pe;
    struct mohawk mohawk;
};

/*@ predicate walker_is_open(integer format, union walker_state s) =
        format == RLG_FORMAT_RLE_DIB || format == RLG_FORMAT_RLE_DIB_2007 ?
            rle_dib_is_open(s.rle_dib) :
        format == RLG_FORMAT_BMP || format == RLG_FORMAT_DIB ? bitmap_is_open(s.bitmap) :
        format == RLG_FORMAT_AVI ? avi_is_open(s.avi) :
        format == RLG_FORMAT_UTAH ? utah_is_open(s.utah) : tbmp_is_open(s.tbmp);

    predicate walker_at_image(integer format, union walker_state s) =
        format == RLG_FORMAT_RLE_DIB || format == RLG_FORMAT_RLE_DIB_2007 ?
            rle_dib_at_image(s.rle_dib) :
        format == RLG_FORMAT_BMP || format == RLG_FORMAT_DIB ? bitmap_at_image(s.bitmap) :
        format == RLG_FORMAT_AVI ? avi_at_image(s.avi) :
        format == RLG_FORMAT_UTAH ? utah_at_image(s.utah) : tbmp_at_image(s.tbmp);

    predicate archive_is_open(integer format, union archive_state s) =
        format == RLG_FORMAT_PE ? pe_is_open(s.pe) : mohawk_is_open(s.mohawk);

    predicate archive_can_close(integer format, union archive_state s) =
        format == RLG_FORMAT_PE ==> pe_can_close(s.pe); */

/* The size of a format's member of its union. */
//@ assigns \nothing;
static inline size_t state_size(rlg_format format)
{
    switch (format) {
    case RLG_FORMAT_RLE_DIB:
    case RLG_FORMAT_RLE_DIB_2007:
        return sizeof(struct rle_dib);
    case RLG_FORMAT_BMP:
    case RLG_FORMAT_DIB:
        return sizeof(struct bitmap);
    case RLG_FORMAT_AVI:
        return sizeof(struct avi);
    case RLG_FORMAT_UTAH:
        return sizeof(struct utah);
    case RLG_FORMAT_PE:
        return sizeof(struct pe);
    case RLG_FORMAT_MOHAWK:
        return sizeof(struct mohawk);
    default:
        return sizeof(struct tbmp);
    }
}

/*@ requires APART(walk, state) && is_reader(input);
    assigns ANY_STEP(walk), *state;
    ensures \result ==> walker_is_open(format, *state); */
static inline bool open_step(rlg_format format, struct walk *walk, union walker_state *state,
                             struct reader input)
{
    switch (format) {
    case RLG_FORMAT_RLE_DIB:
    case RLG_FORMAT_RLE_DIB_2007:
        return rlg_rle_dib_open(walk, &state->rle_dib, input, format == RLG_FORMAT_RLE_DIB_2007);
    case RLG_FORMAT_BMP:
    case RLG_FORMAT_DIB:
        return rlg_bitmap_open(walk, &state->bitmap, input, format == RLG_FORMAT_BMP);
    case RLG_FORMAT_AVI:
        return rlg_avi_open(walk, &state->avi, input);
    case RLG_FORMAT_UTAH:
        return rlg_utah_open(walk, &state->utah, input);
    default:
        break;
    }
    return rlg_tbmp_open(walk, &state->tbmp, input);
}

/*@ PROVED_FOR(is_plain(*walk));
    requires APART(walk, state) && walker_is_open(format, *state);
    assigns ANY_STEP(walk), IMAGE(walk), *state;
    ensures counted_image(\old(walk->report.images), *walk, \result);
    ensures \result ==> walker_at_image(format, *state); */
static inline bool next_step(rlg_format format, struct walk *walk, union walker_state *state)
{
    switch (format) {
    case RLG_FORMAT_RLE_DIB:
    case RLG_FORMAT_RLE_DIB_2007:
        return rlg_rle_dib_next(walk, &state->rle_dib);
    case RLG_FORMAT_BMP:
    case RLG_FORMAT_DIB:
        return rlg_bitmap_next(walk, &state->bitmap);
    case RLG_FORMAT_AVI:
        return rlg_avi_next(walk, &state->avi);
    case RLG_FORMAT_UTAH:
        return rlg_utah_next(walk, &state->utah);
    default:
        break;
    }
    return rlg_tbmp_next(walk, &state->tbmp);
}

/*@ PROVED_FOR(out == \null && is_plain(*walk));
    requires APART(walk, state) && walker_at_image(format, *state);
    assigns ANY_STEP(walk), *state;
    ensures walker_is_open(format, *state); */
static inline void image_step(rlg_format format, struct walk *walk, union walker_state *state,
                              const struct surface *out)
{
    switch (format) {
    case RLG_FORMAT_RLE_DIB:
    case RLG_FORMAT_RLE_DIB_2007:
        rlg_rle_dib_image(walk, &state->rle_dib, out);
        break;
    case RLG_FORMAT_BMP:
    case RLG_FORMAT_DIB:
        rlg_bitmap_image(walk, &state->bitmap, out);
        break;
    case RLG_FORMAT_AVI:
        rlg_avi_image(walk, &state->avi, out);
        break;
    case RLG_FORMAT_UTAH:
        rlg_utah_image(walk, &state->utah, out);
        break;
    default:
        rlg_tbmp_image(walk, &state->tbmp, out);
        break;
    }
}

/*@ requires APART(walk, state) && is_reader(input);
    assigns ANY_STEP(walk), *state;
    ensures archive_can_close(format, *state) && (\result ==> archive_is_open(format, *state)); */
static inline bool open_archive_step(rlg_format format, struct walk *walk,
                                     union archive_state *state, struct reader input)
{
    if (format == RLG_FORMAT_PE)
        return rlg_pe_open(walk, &state->pe, input);
    return rlg_mohawk_open(walk, &state->mohawk, input);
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
    if (format == RLG_FORMAT_PE)
        return rlg_pe_next(walk, &state->pe, member);
    return rlg_mohawk_next(walk, &state->mohawk, member);
}

/* Only a PE file has sums to settle. */
/*@ requires APART(walk, state) && archive_can_close(format, *state);
    assigns FINDINGS(walk), *state; */
static inline void close_archive_step(rlg_format format, struct walk *walk,
                                      union archive_state *state)
{
    if (format == RLG_FORMAT_PE)
        rlg_pe_close(walk, &state->pe);
}

#endif
