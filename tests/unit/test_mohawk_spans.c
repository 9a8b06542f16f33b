/* The spans of a Mohawk archive, against slow and plain ways to the same results. */
#include "containers/mohawk/spans.h"
#include "support/check.h"

enum {
    MOST = 40,
    SIZE = 30, /* of the archive: so small that spans often touch or start together */
    ROUNDS = 2000,
};

static struct mohawk_span given[MOST];
static struct mohawk_span kept[MOST];
static uint8_t memory[MOST * SPAN_SIZE];

static struct spans invent_spans(uint64_t *seed)
{
    struct spans spans = {memory, 0};
    const uint32_t count = 1 + random_below(seed, 1 + random_below(seed, MOST));
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t start = random_below(seed, SIZE + 1);
        const uint32_t end = start + random_below(seed, 4);
        const uint16_t flags = random_below(seed, 2) ? SPAN_OPAQUE : SPAN_IMAGE;
        given[i] = (struct mohawk_span){
            .start = start, .end = end < SIZE ? end : SIZE, .file = i, .flags = flags};
        add_span(&spans, given[i]);
    }
    return spans;
}

static uint64_t first_start_from(size_t count, uint64_t position, uint64_t otherwise)
{
    for (; position <= SIZE; position++) {
        for (size_t i = 0; i < count; i++) {
            if (given[i].start == position)
                return position;
        }
    }
    return otherwise;
}

static void next_start_is_the_lowest_from_a_position_on(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t round = 0; round < ROUNDS; round++) {
        const struct spans spans = invent_spans(&seed);
        const uint64_t position = random_below(&seed, SIZE + 2);
        assert_int_equal(rlg_mohawk_next_start(&spans, position),
                         first_start_from(spans.count, position, UINT64_MAX));
    }
}

static bool runs_into_a_later_span(size_t count, size_t index)
{
    for (size_t i = index + 1; i < count; i++) {
        if (kept[i].end > kept[i].start && kept[i].start < kept[index].end)
            return true;
    }
    return false;
}

static void arranged_spans_are_in_order_and_have_their_ends_and_marks(void **state)
{
    (void)state;
    static struct walk walk;
    uint64_t seed = 2;
    for (size_t round = 0; round < ROUNDS; round++) {
        const struct spans spans = invent_spans(&seed);
        assert_true(rlg_mohawk_arrange_spans(&walk, &spans, SIZE));
        for (size_t i = 0; i < spans.count; i++)
            kept[i] = get_span(&spans, i);
        uint64_t seen = 0;
        for (size_t i = 0; i < spans.count; i++) {
            const struct mohawk_span span = given[kept[i].file];
            const uint64_t next = first_start_from(spans.count, span.start + 1, SIZE);
            const bool grows = span.flags == SPAN_OPAQUE && next > span.end;
            const int shared = runs_into_a_later_span(spans.count, i) ? SPAN_SHARED : 0;
            assert_true(i == 0 || kept[i - 1].start <= kept[i].start);
            assert_int_equal(kept[i].start, span.start);
            assert_int_equal(kept[i].end, grows ? next : span.end);
            assert_int_equal(kept[i].flags, span.flags | shared);
            seen |= UINT64_C(1) << span.file;
        }
        assert_int_equal(seen, (UINT64_C(1) << spans.count) - 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(next_start_is_the_lowest_from_a_position_on),
        TEST(arranged_spans_are_in_order_and_have_their_ends_and_marks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
