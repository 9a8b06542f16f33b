/*
 * Finds the cheapest tokens for one channel of one row, as a shortest path. The nodes are the
 * positions between values, and each step from one to another is a token or an alpha run.
 */
#ifndef RLG_FORMATS_RLE_DIB_SEARCH_H
#define RLG_FORMATS_RLE_DIB_SEARCH_H

#include "core/poison.h"
#include "formats/rle_dib/layout.h"

/* A step of the path is a token_type, or in the alpha channel one of these. */
enum {
    STEP_TRANSPARENT = TOKEN_LITERAL + 1,
    STEP_OPAQUE,
};

struct step {
    uint16_t count; /* of values */
    uint8_t type;
    uint8_t field_bits;
};

/*
 * In 5-bit mode a value is a multiple of 8. Alpha may also be 255, or differ from the alpha before
 * it by a multiple of 8: that is all that the mode can decode to.
 */
struct channel {
    const uint8_t *values;
    uint32_t count;
    uint32_t run_bits;
    uint32_t value_bits;
    const bool *clear;    /* for alpha, which pixels are 0 in every channel; else NULL */
    bool clear_needs_run; /* only transparent runs may cover those pixels */
};

enum {
    /*
     * A token from a queue's first start can reach each later one, so their keys exceed its own by
     * no more than a token's head, which has 15 bits. No two keys are equal, so 16 entries suffice.
     */
    QUEUE_SIZE = 16,
};

/*
 * The positions at which a token of one type and field width could start. It is the monotonic queue
 * of a sliding-window minimum, so the cheapest start is in front.
 */
struct queue {
    uint32_t front; /* both only grow, and index modulo QUEUE_SIZE */
    uint32_t end;
    struct start {
        uint32_t at;
        uint32_t key; /* the cost up to here, plus that of a field for each value left */
    } starts[QUEUE_SIZE];
};

struct search {
    uint32_t cost[MAX_WIDTH + 1]; /* the fewest bits for so many values */
    GUARD(cost_guard)
    struct queue literal;
    struct queue delta[2][8]; /* up, down; by field width */
};

/* The field that takes a delta token of this type from `before` to `value`. §14.2: it wraps. */
static inline uint32_t delta_field(uint32_t type, uint32_t before, uint32_t value,
                                   uint32_t value_bits)
{
    const uint32_t delta = type == TOKEN_DELTA_UP ? 256 + value - before : 256 + before - value;
    return delta % 256 >> (8 - value_bits);
}

/*
 * Returns the cost in bits. `path` has one entry more than there are values. The first step is
 * path[0], and one of `count` values at path[i] is followed by path[i + count].
 */
uint32_t rlg_rle_dib_search(struct search *search, const struct channel *channel,
                            struct step *path);

#endif
