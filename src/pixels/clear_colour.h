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
#include "pixels/vote.h"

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

//@ requires count <= SIZE_MAX / 4 && readable(row, 4 * count); assigns vote->colour, vote->lead;
static inline void vote_on_row(struct clear_vote *vote, const uint8_t *row, size_t count)
{
    struct vote so_far = {vote->colour, vote->lead};
    //@ loop assigns x, so_far; loop variant count - x;
    for (size_t x = 0; x < count; x++) {
        const uint32_t pixel = le32(row + 4 * x);
        if (is_clear_pixel(pixel))
            so_far = with_vote_for(so_far, pixel);
    }
    vote->colour = so_far.candidate;
    vote->lead = so_far.lead;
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

//@ assigns \nothing;
static inline bool has_clear_colour(const struct clear_vote *vote)
{
    return vote->of_colour > vote->clear / 2;
}

#endif
