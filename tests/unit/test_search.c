/* The encoder's search finds what trying every token between any two stretches finds. */
#include <stdlib.h>

#include "formats/rle_dib/search.h"
#include "support/check.h"

enum {
    NEVER = 1000000, /* the cost of what cannot be done */
};

/* What each kind of token would take for the values from some start up to the last one added. */
struct span {
    bool equal;
    bool whole;         /* each can be a fill's or a literal's field */
    bool stepwise;      /* each delta can be a field */
    uint32_t deltas[2]; /* up and down, ORed */
};

static uint32_t least(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static void add_value(struct span *span, const struct channel *channel, struct coding coding,
                      uint32_t start, uint32_t at)
{
    const uint32_t unit = coding.value_bits == 5 ? 8 : 1;
    const uint32_t value = channel->values[at + 1];
    const uint32_t up = (256 + value - channel->values[at]) % 256;
    span->equal &= value == channel->values[start + 1];
    span->whole &= value % unit == 0;
    span->stepwise &= up % unit == 0;
    /* A delta goes the shorter way round, and a token that starts with a delta of 0 goes up. */
    span->deltas[0] |= up < 128 ? up / unit : NEVER;
    if (up > 0 || at == start)
        span->deltas[1] |= up >= 128 ? (256 - up) / unit : NEVER;
}

static uint32_t cheapest_step(const struct span *span, struct coding coding, uint32_t value,
                              uint32_t count)
{
    if (coding.is_alpha && span->equal && value == 255)
        return 2 + coding.run_bits;
    uint32_t fields = NEVER;
    if (span->whole)
        fields = coding.value_bits * (span->equal ? 1 : count);
    for (uint32_t bits = 1; bits <= 5 && span->stepwise; bits++) {
        if (least(span->deltas[0], span->deltas[1]) < 1U << bits)
            fields = least(fields, 3 + bits * count);
    }
    return (coding.is_alpha ? 4 : 2) + coding.run_bits + fields;
}

static uint32_t try_everything(const struct channel *channel, struct coding coding, uint32_t first,
                               uint32_t end)
{
    uint32_t rest[MAX_RUN + 1] = {0};
    for (uint32_t start = end; start-- > first;) {
        rest[start] = NEVER;
        if (start > first && channel->values[start + 1] == channel->values[start])
            continue;
        struct span span = {true, true, true, {0, 0}};
        for (uint32_t at = start; at < end; at++) {
            add_value(&span, channel, coding, start, at);
            const uint32_t step =
                cheapest_step(&span, coding, channel->values[start + 1], at + 1 - start);
            rest[start] = least(rest[start], step + rest[at + 1]);
        }
    }
    return rest[first];
}

static uint32_t cost_of_path(const struct channel *channel, struct coding coding, uint32_t at,
                             uint32_t end)
{
    uint32_t bits = 0;
    while (at < end) {
        const struct step step = channel->path[at];
        const uint32_t count = step.more_values + 1U;
        at += count;
        bits += 2 + coding.run_bits;
        if (step.type == STEP_OPAQUE)
            continue;
        bits += coding.is_alpha ? 2 : 0;
        if (step.type == TOKEN_DELTA_UP || step.type == TOKEN_DELTA_DOWN)
            bits += 3 + (step.delta_bits + 1U) * count;
        else
            bits += coding.value_bits * (step.type == TOKEN_FILL ? 1 : count);
    }
    assert_int_equal(at, end);
    return bits;
}

/* Stretches that are flat, rise, fall or jump to an extreme; each is of any length. */
static void make_values(uint64_t *seed, struct channel *channel, struct coding coding,
                        uint32_t count)
{
    const uint32_t unit = coding.value_bits == 5 ? 8 : 1;
    const uint32_t patience = 2U << random_below(seed, 9);
    uint32_t value = 0;
    uint32_t spread = 1;
    uint32_t sign = 1;
    channel->values[0] = 0;
    for (uint32_t at = 0; at < count; at++) {
        if (random_below(seed, patience) == 0) {
            spread = random_below(seed, 3) == 0 ? 1 : 1U << random_below(seed, 9);
            sign = random_below(seed, 2) == 0 ? 1 : 255;
            const uint32_t jumps[] = {value, 0, coding.is_alpha ? 255 : 248};
            value = jumps[random_below(seed, 3)];
        } else {
            value = (value + sign * unit * random_below(seed, spread)) % 256;
        }
        channel->values[at + 1] = (uint8_t)value;
    }
}

static void the_search_finds_the_cheapest_path(void **state)
{
    (void)state;
    struct search *search = must_allocate(sizeof *search);
    struct channel *channel = must_allocate(sizeof *channel);
    uint64_t seed = 7;
    for (uint32_t run = 0; run < 3000; run++) {
        const struct coding coding = {.run_bits = 1 + random_below(&seed, 8),
                                      .value_bits = run % 2 == 0 ? 8 : 5,
                                      .is_alpha = run % 3 > 0};
        const uint32_t end = 1 + random_below(&seed, 1U << coding.run_bits);
        const uint32_t first = run % 3 == 2 ? random_below(&seed, end) : 0;
        make_values(&seed, channel, coding, end);
        rlg_rle_dib_search(search, channel, coding, first, end);
        assert_int_equal(cost_of_path(channel, coding, first, end),
                         try_everything(channel, coding, first, end));
    }
    free(channel);
    free(search);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_search_finds_the_cheapest_path),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
