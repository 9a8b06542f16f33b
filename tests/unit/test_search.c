/* The encoder's search finds what trying every token at every place finds. */
#include <stdlib.h>

#include "formats/rle_dib/search.h"
#include "support/check.h"

enum {
    MOST_VALUES = 700,
    NEVER = 1000000, /* the cost of what cannot be done */
};

/* What each kind of token would take for the values from some start up to the last one added. */
struct stretch {
    bool equal;
    bool whole;    /* each can be a fill's or a literal's field */
    bool stepwise; /* each delta can be a field */
    bool all_clear;
    bool any_clear;
    uint32_t deltas[2]; /* up and down, ORed */
};

static void add_value(struct stretch *stretch, const struct channel *channel, uint32_t start,
                      uint32_t at)
{
    const uint32_t unit = channel->value_bits == 5 ? 8 : 1;
    const uint32_t value = channel->values[at];
    const uint32_t up = (256 + value - (at > 0 ? channel->values[at - 1] : 0U)) % 256;
    const bool clear = channel->clear != NULL && channel->clear[at];
    stretch->equal &= value == channel->values[start];
    stretch->whole &= value % unit == 0;
    stretch->stepwise &= up % unit == 0;
    stretch->all_clear &= clear;
    stretch->any_clear |= clear;
    stretch->deltas[0] |= up / unit;
    stretch->deltas[1] |= (256 - up) % 256 / unit;
}

static uint32_t least(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static uint32_t cheapest_step(const struct stretch *stretch, const struct channel *channel,
                              uint32_t start, uint32_t count)
{
    const bool is_alpha = channel->clear != NULL;
    if (stretch->all_clear || (is_alpha && stretch->equal && channel->values[start] == 255))
        return 2 + channel->run_bits;
    if (stretch->any_clear && channel->clear_needs_run)
        return NEVER;
    uint32_t fields = NEVER;
    if (stretch->whole)
        fields = channel->value_bits * (stretch->equal ? 1 : count);
    for (uint32_t bits = 1; bits <= 8 && stretch->stepwise; bits++) {
        if (least(stretch->deltas[0], stretch->deltas[1]) < 1U << bits)
            fields = least(fields, 3 + bits * count);
    }
    return (is_alpha ? 4 : 2) + channel->run_bits + fields;
}

static uint32_t try_everything(const struct channel *channel)
{
    uint32_t rest[MOST_VALUES + 1] = {0};
    for (uint32_t left = 1; left <= channel->count; left++) {
        const uint32_t start = channel->count - left;
        struct stretch stretch = {true, true, true, true, false, {0, 0}};
        rest[start] = NEVER;
        for (uint32_t count = 1; count <= least(left, 1U << channel->run_bits); count++) {
            add_value(&stretch, channel, start, start + count - 1);
            rest[start] = least(rest[start], cheapest_step(&stretch, channel, start, count) +
                                                 rest[start + count]);
        }
    }
    return rest[0];
}

static uint32_t cost_of_path(const struct channel *channel, const struct step *path)
{
    uint32_t bits = 0;
    for (uint32_t at = 0; at < channel->count; at += path[at].count) {
        const struct step step = path[at];
        assert_in_range(step.count, 1, least(channel->count - at, 1U << channel->run_bits));
        bits += 2 + channel->run_bits;
        if (step.type >= STEP_TRANSPARENT)
            continue;
        bits += channel->clear != NULL ? 2 : 0;
        bits += step.field_bits * (step.type == TOKEN_FILL ? 1U : step.count);
        bits += step.type == TOKEN_DELTA_UP || step.type == TOKEN_DELTA_DOWN ? 3 : 0;
    }
    return bits;
}

/* Stretches that are flat, rise, fall or jump to an extreme; each is of any length. */
static void make_values(uint64_t *seed, const struct channel *channel, uint8_t *values, bool *clear)
{
    const uint32_t unit = channel->value_bits == 5 ? 8 : 1;
    const uint32_t patience = 2U << random_below(seed, 9);
    uint32_t value = 0;
    uint32_t spread = 1;
    uint32_t sign = 1;
    for (uint32_t at = 0; at < channel->count; at++) {
        if (random_below(seed, patience) == 0) {
            spread = random_below(seed, 3) == 0 ? 1 : 1U << random_below(seed, 9);
            sign = random_below(seed, 2) == 0 ? 1 : 255;
            const uint32_t jumps[] = {value, 0, channel->clear != NULL ? 255 : 248};
            value = jumps[random_below(seed, 3)];
        } else {
            value = (value + sign * unit * random_below(seed, spread)) % 256;
        }
        values[at] = (uint8_t)value;
        clear[at] = value == 0 && random_below(seed, 8) > 0;
    }
}

static void the_search_finds_the_cheapest_path(void **state)
{
    (void)state;
    struct search *search = must_allocate(sizeof *search);
    uint8_t values[MOST_VALUES];
    bool clear[MOST_VALUES];
    struct step path[MOST_VALUES + 1];
    uint64_t seed = 7;
    for (uint32_t run = 0; run < 1200; run++) {
        const uint32_t run_bits = 1 + random_below(&seed, 8);
        const struct channel channel = {
            .values = values,
            .count = random_below(&seed, least(MOST_VALUES, 6U << run_bits)),
            .run_bits = run_bits,
            .value_bits = run % 2 == 0 ? 8 : 5,
            .clear = run % 3 > 0 ? clear : NULL,
            .clear_needs_run = run % 3 == 2,
        };
        make_values(&seed, &channel, values, clear);
        const uint32_t cost = rlg_rle_dib_search(search, &channel, path);
        assert_int_equal(cost, try_everything(&channel));
        assert_int_equal(cost, cost_of_path(&channel, path));
    }
    free(search);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_search_finds_the_cheapest_path),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
