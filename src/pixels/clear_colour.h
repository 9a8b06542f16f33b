/*
 * The clear colour of a picture is the one that more than half of its clear pixels have, if there
 * is such a colour. A majority vote finds it without a table, in two passes over
 * rows of four bytes a pixel, the last of which is alpha:
 *
 *     struct clear_vote vote = {0};
 *     for each row: vote_on_row(&vote, row, width);
 *     for each row: recount_row(&vote, row, width);
 *     if (has_clear_colour(&vote)) use vote.colour;
 */
#ifndef RLG_PIXELS_CLEAR_COLOUR_H
#define RLG_PIXELS_CLEAR_COLOUR_H

#include "core/checked.h"
#include "core/reader.h"

struct clear_vote {
    uint32_t colour; /* the candidate, as a little-endian pixel: 0xRRGGBB for B, G, R, A */
    uint64_t lead;   /* its votes that no other colour has cancelled */

    /* The second pass counts these. */
    uint64_t clear;
    uint64_t of_colour;
};

/* `pixel` is its four bytes as a little-endian number. */
//@ assigns \nothing;
static inline bool is_clear_pixel(uint32_t pixel)
{
    return pixel <= 0xFFFFFF;
}

/*@ requires count <= SIZE_MAX / 4 && readable(row, 4 * count);
    assigns vote->clear, vote->of_colour; */
static inline void recount_row(struct clear_vote *vote, const uint8_t *row, size_t count)
{
    size_t clear = 0;
    size_t of_colour = 0;
    /*@ loop invariant clear <= x && of_colour <= x;
        loop assigns x, clear, of_colour;
        loop variant count - x; */
    for (size_t x = 0; x < count; x++) {
        const uint32_t pixel = le32(row + 4 * x);
        clear += is_clear_pixel(pixel) ? 1 : 0;
        of_colour += pixel == vote->colour ? 1 : 0;
    }
    vote->clear = saturating_add(vote->clear, clear);
    vote->of_colour = saturating_add(vote->of_colour, of_colour);
}

/* This is the vote of pixels/vote.h without a branch, since noise would make each one a miss. */
/*@ requires count <= UINT32_MAX && count <= SIZE_MAX / 4 && readable(row, 4 * count);
    assigns vote->colour, vote->lead; */
static inline void vote_on_each(struct clear_vote *vote, const uint8_t *row, size_t count)
{
    uint32_t colour = vote->colour;
    int64_t lead = (int64_t)min_u64(vote->lead, INT64_MAX / 2);
    /*@ loop invariant x <= count && -x <= lead <= INT64_MAX / 2 + 2 * x;
        loop assigns x, colour, lead;
        loop variant count - x; */
    for (size_t x = 0; x < count; x++) {
        const uint32_t pixel = le32(row + 4 * x);
        const bool is_clear = is_clear_pixel(pixel);
        const bool takes_over = lead < is_clear;
        const bool is_for = (unsigned)takes_over | (unsigned)(pixel == colour);
        lead += 2 * is_for - is_clear;
        colour ^= (colour ^ pixel) & takes_over * UINT32_MAX;
    }
    vote->colour = colour;
    vote->lead = (uint64_t)lead;
}

/* In most rows every clear pixel has the candidate's colour, and counting them is quicker. */
/*@ requires count <= UINT32_MAX && count <= SIZE_MAX / 4 && readable(row, 4 * count);
    assigns vote->colour, vote->lead; */
static inline void vote_on_row(struct clear_vote *vote, const uint8_t *row, size_t count)
{
    struct clear_vote in_row = {.colour = vote->colour};
    recount_row(&in_row, row, count);
    if (in_row.of_colour == in_row.clear)
        vote->lead = saturating_add(vote->lead, in_row.clear);
    else
        vote_on_each(vote, row, count);
}

//@ assigns \nothing;
static inline bool has_clear_colour(const struct clear_vote *vote)
{
    return vote->of_colour > vote->clear / 2;
}

#endif
