/*
 * A delta counts from the value before it, however that was coded, so what a token costs does not
 * depend on the tokens before it. The cheapest path to each place then follows from those to the
 * earlier ones, at a constant cost for each type and field width.
 */
#include "formats/rle_dib/search.h"

#include <stddef.h>

/* The search for the cheapest step that ends with the value at `at`. */
struct frontier {
    const struct channel *channel;
    const uint32_t *cost;
    uint32_t at;
    uint32_t earliest;  /* where the longest step would start */
    uint32_t head_bits; /* of a fill or a literal */
    uint32_t best_cost;
    struct step best;
};

static inline void offer(struct frontier *frontier, uint32_t start, uint32_t bits, uint32_t type,
                         uint32_t field_bits)
{
    const uint32_t cost = frontier->cost[start] + bits;
    if (cost >= frontier->best_cost)
        return;
    frontier->best_cost = cost;
    frontier->best =
        (struct step){(uint16_t)(frontier->at + 1 - start), (uint8_t)type, (uint8_t)field_bits};
}

/* Fewer values never cost more, so a step of fixed cost best starts as early as it can. */
static void offer_run(struct frontier *frontier, uint32_t run_start, uint32_t bits, uint32_t type)
{
    const uint32_t start = run_start > frontier->earliest ? run_start : frontier->earliest;
    offer(frontier, start, bits, type, frontier->channel->value_bits);
}

static inline void close_window(struct window *window)
{
    window->front = 0;
    window->end = 0;
}

/* Moves the window on by one value, and offers the token that starts at its front. */
static inline void offer_fields(struct frontier *frontier, struct window *window, uint32_t type,
                                uint32_t field_bits)
{
    const uint32_t at = frontier->at;
    const uint32_t key = frontier->cost[at] + (frontier->channel->count - at) * field_bits;
    struct start *starts = window->starts;
    uint32_t front = window->front;
    uint32_t end = window->end;
    if (front < end && starts[front % WINDOW_SIZE].at < frontier->earliest)
        front++;
    while (front < end && starts[(end - 1) % WINDOW_SIZE].key >= key)
        end--;
    starts[end % WINDOW_SIZE] = (struct start){at, key};
    window->front = front;
    window->end = end + 1;

    const uint32_t start = starts[front % WINDOW_SIZE].at;
    const uint32_t head_bits = frontier->head_bits + (type == TOKEN_LITERAL ? 0 : DELTA_WIDTH_BITS);
    offer(frontier, start, head_bits + (at + 1 - start) * field_bits, type, field_bits);
}

/* Fields of 8 bits would lose to a literal. Those of 5 need not: alpha may have no literal. */
static void offer_deltas(struct frontier *frontier, struct window *windows, uint32_t type,
                         uint32_t field)
{
    const uint32_t widest = frontier->channel->value_bits == 8 ? 7 : 5;
    for (uint32_t bits = 1; bits <= widest; bits++) {
        if (field >> bits == 0)
            offer_fields(frontier, &windows[bits], type, bits);
        else
            close_window(&windows[bits]);
    }
}

static void offer_tokens(struct frontier *frontier, struct search *search, uint32_t fill_start,
                         bool allowed)
{
    const struct channel *channel = frontier->channel;
    const uint32_t bits = channel->value_bits;
    const uint32_t lost = (1U << (8 - bits)) - 1; /* the bits that no field has */
    const uint32_t value = channel->values[frontier->at];
    const uint32_t before = frontier->at > 0 ? channel->values[frontier->at - 1] : 0;

    if (allowed && (value & lost) == 0) {
        offer_run(frontier, fill_start, frontier->head_bits + bits, TOKEN_FILL);
        offer_fields(frontier, &search->literal, TOKEN_LITERAL, bits);
    } else {
        close_window(&search->literal);
    }
    const bool has_delta = allowed && ((value ^ before) & lost) == 0;
    for (uint32_t type = TOKEN_DELTA_UP; type <= TOKEN_DELTA_DOWN; type++)
        offer_deltas(frontier, search->delta[type - TOKEN_DELTA_UP], type,
                     has_delta ? delta_field(type, before, value, bits) : UINT32_MAX);
}

/* Each step is stored at its end. Moves those of the cheapest path to their starts. */
static void trace_back(struct step *path, uint32_t end)
{
    struct step step = path[end];
    while (end > 0) {
        end -= step.count;
        const struct step before = path[end];
        path[end] = step;
        step = before;
    }
}

static void start_search(struct search *search, struct step *path)
{
    search->cost[0] = 0;
    path[0] = (struct step){0};
    close_window(&search->literal);
    for (size_t bits = 1; bits < 8; bits++) {
        close_window(&search->delta[0][bits]);
        close_window(&search->delta[1][bits]);
    }
}

uint32_t rlg_rle_dib_search(struct search *search, const struct channel *channel, struct step *path)
{
    const bool is_alpha = channel->blank != NULL;
    const uint32_t run_head = TYPE_BITS + channel->run_bits;
    const uint32_t longest = 1U << channel->run_bits;
    struct frontier frontier = {.channel = channel,
                                .cost = search->cost,
                                .head_bits = run_head + (is_alpha ? TYPE_BITS : 0)};
    uint32_t fill_start = 0;
    uint32_t blank_start = 0;
    start_search(search, path);
    for (uint32_t at = 0; at < channel->count; at++) {
        frontier.at = at;
        frontier.earliest = at < longest ? 0 : at + 1 - longest;
        frontier.best_cost = UINT32_MAX;
        if (channel->values[at] != channel->values[fill_start])
            fill_start = at;

        const bool blank = is_alpha && channel->blank[at];
        const bool apart = blank && channel->blanks_stay_apart;
        if (blank)
            offer_run(&frontier, blank_start, run_head, STEP_TRANSPARENT);
        else
            blank_start = at + 1;
        if (is_alpha && channel->values[at] == 255)
            offer_run(&frontier, fill_start, run_head, STEP_OPAQUE);
        offer_tokens(&frontier, search, fill_start, !apart);
        if (apart)
            fill_start = at + 1;

        search->cost[at + 1] = frontier.best_cost;
        path[at + 1] = frontier.best;
    }
    trace_back(path, channel->count);
    return search->cost[channel->count];
}
