/*
 * A delta counts from the value before it, however that was coded, so what a token costs does not
 * depend on the tokens before it. The cheapest path to each position therefore follows from those
 * to the earlier ones, in constant time for each type and field width.
 */
#include "formats/rle_dib/search.h"

#include <stddef.h>

enum {
    /* Putting a fill into the middle of a token costs at most the fill and a second token's head.
     */
    COST_OF_A_BREAK = 2 * (2 * TYPE_BITS + 8) + 8 + DELTA_WIDTH_BITS,
};

/* Neighbours with one value, which in the alpha channel are also all clear or all not. */
struct stretch {
    uint32_t start;
    uint32_t end;
    bool can_be_filled; /* by a step without fields */
};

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

/* Considers the queue's token if its field can hold the value, and otherwise ends all such tokens.
 */
static inline void consider_if(bool fits, struct choice *choice, struct queue *queue, uint32_t type,
                               uint32_t field_bits)
{
    if (fits)
        consider_fields(choice, queue, type, field_bits);
    else
        empty_queue(queue);
}

static bool is_literal(const struct channel *channel, uint32_t value)
{
    return (value & 0xFFU >> channel->value_bits) == 0;
}

/*
 * No field is wider than `widest`. Deltas of 8 bits always cost more than a literal. Deltas of 5
 * bits are still needed in 5-bit mode, where an alpha that is no multiple of 8 cannot be a literal.
 */
static void consider_tokens_with_fields(struct choice *choice, struct search *search,
                                        uint32_t widest)
{
    const struct channel *channel = choice->channel;
    const uint32_t value_bits = channel->value_bits;
    const uint32_t value = channel->values[choice->at];
    const uint32_t before = choice->at > 0 ? channel->values[choice->at - 1] : 0;
    consider_if(value_bits <= widest && is_literal(channel, value), choice, &search->literal,
                TOKEN_LITERAL, value_bits);

    const uint32_t widest_delta = is_literal(channel, value ^ before) ? widest : 0;
    for (uint32_t type = TOKEN_DELTA_UP; type <= TOKEN_DELTA_DOWN; type++) {
        const uint32_t field = delta_field(type, before, value, value_bits);
        for (uint32_t bits = 1; bits <= (value_bits == 8 ? 7 : 5); bits++)
            consider_if(bits <= widest_delta && field >> bits == 0, choice,
                        &search->delta[type - TOKEN_DELTA_UP][bits], type, bits);
    }
}

static bool is_clear(const struct channel *channel, uint32_t at)
{
    return channel->clear != NULL && channel->clear[at];
}

static struct stretch stretch_from(const struct channel *channel, uint32_t start)
{
    const uint32_t value = channel->values[start];
    const bool clear = is_clear(channel, start);
    uint32_t end = start + 1;
    while (end < channel->count && channel->values[end] == value && is_clear(channel, end) == clear)
        end++;
    const bool is_opaque = channel->clear != NULL && value == 255;
    return (struct stretch){start, end, is_opaque || is_literal(channel, value)};
}

/*
 * The widest field that a cheapest path needs at this position. A token that reaches it from an end
 * of the stretch pays for a field at each value on the way, and beyond some length a fill in their
 * place is cheaper. A token that lies inside the stretch could as well lie at its end.
 */
static uint32_t widest_useful_field(struct stretch stretch, uint32_t at)
{
    const uint32_t from_start = at + 1 - stretch.start;
    const uint32_t depth = from_start < stretch.end - at ? from_start : stretch.end - at;
    if (depth <= COST_OF_A_BREAK / 8 || !stretch.can_be_filled)
        return 8;
    return depth > COST_OF_A_BREAK ? 0 : COST_OF_A_BREAK / depth;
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
    struct stretch stretch = {0, 0, false};
    uint32_t last_widest = 0;
    start_search(search, path);
    for (uint32_t at = 0; at < channel->count; at++) {
        choice.at = at;
        choice.earliest = at < longest ? 0 : at + 1 - longest;
        choice.best_cost = UINT32_MAX;
        if (at == stretch.end)
            stretch = stretch_from(channel, at);
        const uint32_t value = channel->values[at];
        if (value != channel->values[fill_start])
            fill_start = at;

        const bool needs_run = is_clear(channel, at) && channel->clear_needs_run;
        if (is_clear(channel, at))
            consider_run(&choice, stretch.start, run_head, STEP_TRANSPARENT);
        if (is_alpha && value == 255)
            consider_run(&choice, fill_start, run_head, STEP_OPAQUE);
        if (needs_run)
            fill_start = at + 1;
        else if (is_literal(channel, value))
            consider_run(&choice, fill_start, choice.head_bits + channel->value_bits, TOKEN_FILL);

        /* The first position that needs no field empties the queues, and they then stay so. */
        const uint32_t widest = needs_run ? 0 : widest_useful_field(stretch, at);
        if (widest > 0 || last_widest > 0)
            consider_tokens_with_fields(&choice, search, widest);
        last_widest = widest;

        search->cost[at + 1] = choice.best_cost;
        path[at + 1] = choice.best;
    }
    trace_back(path, channel->count);
    return search->cost[channel->count];
}
