/*
 * Chooses the tokens for one channel of one row, as a shortest path. A stretch is a sequence of
 * equal values. The path's nodes are the places between stretches, and its steps are tokens.
 */
#ifndef RLG_FORMATS_RLE_DIB_SEARCH_H
#define RLG_FORMATS_RLE_DIB_SEARCH_H

#include "core/contracts.h"
#include "core/poison.h"
#include "formats/rle_dib/layout.h"

/* A step of the path is a token_type, or in the alpha channel one of these. */
enum {
    STEP_TRANSPARENT = TOKEN_LITERAL + 1,
    STEP_OPAQUE,
};

/* A token or an alpha run. */
struct step {
    uint8_t more_values; /* than one, which is how the file counts them */
    uint8_t type;
    uint8_t delta_bits; /* less 1, as in the file; only a delta token has them */
};

/*
 * In 5-bit mode a value is a multiple of 8. Alpha may also be 255, or differ from the alpha before
 * it by a multiple of 8: that is all that the mode can decode to.
 */
struct channel {
    /*
     * Value x is values[x + 1]. Before them is the 0 from which a first delta starts. They are read
     * four at a time, so three spare bytes follow.
     */
    uint8_t values[1 + MAX_WIDTH + 3];
    GUARD(values_guard)
    struct step path[MAX_WIDTH]; /* each step is at the number of its first value */
    GUARD(path_guard)
};

/* How a channel's tokens are written, and so what they cost. */
struct coding {
    uint32_t run_bits;
    uint32_t value_bits;
    bool is_alpha;
};

//@ predicate is_coding(struct coding c) = c.run_bits <= 8 && c.value_bits <= 8;

struct search {
    uint16_t ends[MAX_WIDTH]; /* of the stretches */
    GUARD(ends_guard)
    uint32_t last_steps[MAX_WIDTH + 1]; /* of the cheapest path to each of those ends */
    GUARD(last_steps_guard)
};

/* Covers the values from `first` up to `end` with as few steps like `step` as can count them. */
/*@ requires is_coding(coding) && first < end <= MAX_WIDTH;
    assigns channel->path[..]; */
static inline void add_steps(struct channel *channel, struct coding coding, struct step step,
                             uint32_t first, uint32_t end)
{
    const uint32_t longest = 1U << coding.run_bits;
    /*@ loop invariant first < end;
        loop assigns first, step.more_values, channel->path[..];
        loop variant end - first; */
    for (; end - first > longest; first += longest) {
        step.more_values = (uint8_t)(longest - 1);
        channel->path[first] = step;
    }
    step.more_values = (uint8_t)(end - first - 1);
    channel->path[first] = step;
}

/* Gives the channel a path over the values from `first` up to `end`. There must be one or more. */
/*@ requires APART(search, channel) && is_coding(coding) && first < end <= MAX_WIDTH;
    assigns *search, channel->path[..]; */
void rlg_rle_dib_search(struct search *search, struct channel *channel, struct coding coding,
                        uint32_t first, uint32_t end);

#endif
