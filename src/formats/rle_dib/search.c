/*
 * A delta counts from the value before it, however that was coded, so what a token costs does not
 * depend on the tokens before it. The cheapest path to each position therefore follows from those
 * to the earlier ones, in constant time for each type and field width.
 */
#include "formats/rle_dib/search.h"

#include <stddef.h>

/* The cheapest step so far, of those that end with the value at `at`. */
struct choice {
    const struct channel *channel;
    const uint32_t *cost;
    uint32_t at;
    uint32_t earliest;  /* where the longest step would start */
    uint32_t head_bits; /* of a fill or a literal */
    uint32_t best_cost;
    struct step best;
};

static inline void consider(struct choice *choice, uint32_t start, uint32_t bits, uint32_t type,
                            uint32_t field_bits)
{
    const uint32_t cost = choice->cost[start] + bits;
    if (cost >= choice->best_cost)
        return;
    choice->best_cost = cost;
    choice->best =
        (struct step){(uint16_t)(choice->at + 1 - start), (uint8_t)type, (uint8_t)field_bits};
}

/* Fewer values never cost more, so a step of fixed cost should start as early as it can. */
static void consider_run(struct choice *choice, uint32_t run_start, uint32_t bits, uint32_t type)
{
    const uint32_t start = run_start > choice->earliest ? run_start : choice->earliest;
    consider(choice, start, bits, type, choice->channel->value_bits);
}

static inline void empty_queue(struct queue *queue)
{
    queue->front = 0;
    queue->end = 0;
}

/* Adds this position to the queue, and considers the token that starts at its front. */
static inline void consider_fields(struct choice *choice, struct queue *queue, uint32_t type,
                                   uint32_t field_bits)
{
    const uint32_t at = choice->at;
    const uint32_t key = choice->cost[at] + (choice->channel->count - at) * field_bits;
    struct start *starts = queue->starts;
    uint32_t front = queue->front;
    uint32_t end = queue->end;
    if (front < end && starts[front % QUEUE_SIZE].at < choice->earliest)
        front++;
    while (front < end && starts[(end - 1) % QUEUE_SIZE].key >= key)
        end--;
    starts[end % QUEUE_SIZE] = (struct start){at, key};
    queue->front = front;
    queue->end = end + 1;

    const uint32_t start = starts[front % QUEUE_SIZE].at;
    const uint32_t head_bits = choice->head_bits + (type == TOKEN_LITERAL ? 0 : DELTA_WIDTH_BITS);
    consider(choice, start, head_bits + (at + 1 - start) * field_bits, type, field_bits);
}

/*
 * Deltas of 8 bits always cost more than a literal. Deltas of 5 bits are still needed in 5-bit
 * mode, where an alpha that is no multiple of 8 cannot be a literal.
 */
static void consider_deltas(struct choice *choice, struct queue *queues, uint32_t type,
                            uint32_t field)
{
    const uint32_t widest = choice->channel->value_bits == 8 ? 7 : 5;
    for (uint32_t bits = 1; bits <= widest; bits++) {
        if (field >> bits == 0)
            consider_fields(choice, &queues[bits], type, bits);
        else
            empty_queue(&queues[bits]);
    }
}

static void consider_tokens(struct choice *choice, struct search *search, uint32_t fill_start,
                            bool allowed)
{
    const struct channel *channel = choice->channel;
    const uint32_t bits = channel->value_bits;
    const uint32_t low_mask = (1U << (8 - bits)) - 1; /* the bits that a 5-bit field cannot hold */
    const uint32_t value = channel->values[choice->at];
    const uint32_t before = choice->at > 0 ? channel->values[choice->at - 1] : 0;

    if (allowed && (value & low_mask) == 0) {
        consider_run(choice, fill_start, choice->head_bits + bits, TOKEN_FILL);
        consider_fields(choice, &search->literal, TOKEN_LITERAL, bits);
    } else {
        empty_queue(&search->literal);
    }
    const bool has_delta = allowed && ((value ^ before) & low_mask) == 0;
    for (uint32_t type = TOKEN_DELTA_UP; type <= TOKEN_DELTA_DOWN; type++)
        consider_deltas(choice, search->delta[type - TOKEN_DELTA_UP], type,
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
    empty_queue(&search->literal);
    for (size_t bits = 1; bits < 8; bits++) {
        empty_queue(&search->delta[0][bits]);
        empty_queue(&search->delta[1][bits]);
    }
}

uint32_t rlg_rle_dib_search(struct search *search, const struct channel *channel, struct step *path)
{
    const bool is_alpha = channel->clear != NULL;
    const uint32_t run_head = TYPE_BITS + channel->run_bits;
    const uint32_t longest = 1U << channel->run_bits;
    struct choice choice = {.channel = channel,
                            .cost = search->cost,
                            .head_bits = run_head + (is_alpha ? TYPE_BITS : 0)};
    uint32_t fill_start = 0;
    uint32_t clear_start = 0;
    start_search(search, path);
    for (uint32_t at = 0; at < channel->count; at++) {
        choice.at = at;
        choice.earliest = at < longest ? 0 : at + 1 - longest;
        choice.best_cost = UINT32_MAX;
        if (channel->values[at] != channel->values[fill_start])
            fill_start = at;

        const bool clear = is_alpha && channel->clear[at];
        const bool needs_run = clear && channel->clear_needs_run;
        if (clear)
            consider_run(&choice, clear_start, run_head, STEP_TRANSPARENT);
        else
            clear_start = at + 1;
        if (is_alpha && channel->values[at] == 255)
            consider_run(&choice, fill_start, run_head, STEP_OPAQUE);
        consider_tokens(&choice, search, fill_start, !needs_run);
        if (needs_run)
            fill_start = at + 1;

        search->cost[at + 1] = choice.best_cost;
        path[at + 1] = choice.best;
    }
    trace_back(path, channel->count);
    return search->cost[channel->count];
}
