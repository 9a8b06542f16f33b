/*
 * Which rows the vector path takes. No result shows that, since the plain loop does the rest: if
 * it took none, the tests that compare the two would still pass.
 */
#include <stdlib.h>
#include <string.h>

#include "api/context.h"
#include "formats/rle_dib/fast.h"
#include "rle_dib/encoder.h"
#include "support/rle_dib_check.h"

/* Without vector code there is nothing to test. */
static struct walk *vector_walk(uint64_t work_limit)
{
    if (!rlg_cpu_has_avx2())
        skip();
    check_file(flat_file(1, 1));
    set_option(RLG_VECTOR_CHECKS, 1);
    assert_int_equal(rlg_open(test_context(), last_file()->data, last_file()->size), RLG_OK);
    struct walk *walk = &test_context()->walk;
    assert_true(walk->avx2);
    walk->report.work = 0;
    walk->work_limit = work_limit;
    return walk;
}

static struct payload payload_of(struct bytes bytes)
{
    struct reader reader = reader_of(bytes.data, bytes.size);
    uint32_t header = 0;
    assert_true(read_le(&reader, 4, &header));
    const struct sub_image sub = {.width = header >> 3 & 8191, .flags = header};
    return (struct payload){.bytes = reader,
                            .width = sub.width,
                            .height = header >> 20,
                            .index_width = (header >> 18 & 3) + 1,
                            .run_bits = sub_run_bits(&sub),
                            .value_bits = sub_value_bits(&sub),
                            .channels = sub_channels(&sub),
                            .has_alpha = header & SUB_ALPHA};
}

static uint32_t rows_taken(struct walk *walk, struct bytes bytes, bool painting)
{
    static struct planes planes;
    const struct payload payload = payload_of(bytes);
    const size_t stride = (size_t)4 * payload.width;
    const struct surface out = {must_allocate(stride * payload.height), (ptrdiff_t)stride,
                                payload.width, payload.height, RLG_RGBA8};
    size_t used_end = 4 + (payload.height - 1) * payload.index_width;
    const uint32_t rows =
        take_fast_rows(walk, &payload, &planes, painting ? &out : NULL, &used_end);
    free(out.top);
    return rows;
}

static void every_row_of_an_ordinary_image_is_taken(void **state)
{
    (void)state;
    struct walk *walk = vector_walk(UINT64_MAX);
    uint64_t seed = 1;
    for (uint32_t height = 1; height <= 2 * LANES + 1; height++) {
        for (uint32_t mode = 0; mode < SUB_MODES; mode++) {
            struct generated made =
                generate_rle_dib_image(&seed, STYLE_ORDINARY, 20, height, sub_mode(mode));
            const size_t start = 6 + made.file.data[4] % 4U + 1;
            const struct bytes payload = {made.file.data + start, made.file.size - start, 0};
            assert_int_equal(rows_taken(walk, payload, false), height);
            assert_int_equal(rows_taken(walk, payload, true), height);
            free_generated(&made);
        }
    }
}

static void a_row_is_painted_only_if_its_tokens_can_be_saved(void **state)
{
    (void)state;
    struct walk *walk = vector_walk(UINT64_MAX);
    for (uint32_t tokens = MAX_SAVED_TOKENS; tokens <= MAX_SAVED_TOKENS + 1; tokens++) {
        struct sub_image sub = {.width = tokens, .height = 1, .flags = SUB_PALETTE};
        sub_row(&sub);
        for (uint32_t i = 0; i < tokens; i++)
            sub_fill(&sub, 1, 0);
        struct bytes payload = sub_payload(&sub);
        assert_int_equal(rows_taken(walk, payload, false), 1);
        assert_int_equal(rows_taken(walk, payload, true), tokens == MAX_SAVED_TOKENS);
        free_bytes(&payload);
    }
}

static void the_work_left_must_pay_for_the_whole_payload(void **state)
{
    (void)state;
    struct bytes payload = sub_flat_payload(3, 2, 0);
    assert_int_equal(rows_taken(vector_walk(payload.size), payload, false), 2);
    assert_int_equal(rows_taken(vector_walk(payload.size - 1), payload, false), 0);
    free_bytes(&payload);
}

static void a_payload_whose_bits_a_lane_cannot_count_is_left_alone(void **state)
{
    (void)state;
    struct walk *walk = vector_walk(UINT64_MAX);
    struct bytes payload = sub_flat_payload(3, 1, 0);
    const size_t most = (size_t)1 << 27;
    uint8_t *memory = calloc(most + 1, 1);
    assert_non_null(memory);
    memcpy(memory, payload.data, payload.size);
    assert_int_equal(rows_taken(walk, (struct bytes){memory, most, 0}, false), 1);
    assert_int_equal(rows_taken(walk, (struct bytes){memory, most + 1, 0}, false), 0);
    free(memory);
    free_bytes(&payload);
}

/* Zeros are fills of one pixel, here of 13 bits. A lane that went on would do unpaid work. */
static void a_lane_starts_no_token_at_or_after_its_limit(void **state)
{
    (void)state;
    vector_walk(UINT64_MAX);
#if HAVE_AVX2
    static const uint8_t zeros[13 * LANES];
    const struct payload payload = {.bytes = reader_of(zeros, sizeof zeros),
                                    .width = 64,
                                    .height = LANES,
                                    .index_width = 1,
                                    .run_bits = 6,
                                    .value_bits = 5,
                                    .channels = 1};
    for (uint32_t bytes = 0; bytes <= 13; bytes++) {
        struct scan scan;
        for (uint32_t lane = 0; lane <= LANES; lane++)
            scan.start[lane] = lane * bytes;
        rlg_rle_dib_scan_avx2(&payload, &scan, NULL);
        for (size_t lane = 0; lane < LANES; lane++)
            assert_int_equal(scan.tokens[lane], (8 * bytes + 12) / 13);
    }
#endif
}

static void each_plane_and_the_saved_tokens_have_a_guard_while_painting(void **state)
{
    (void)state;
    const struct planes *planes = &test_context()->state.rle_dib.planes;
    struct guard_watch watch = {planes, sizeof *planes, 0};
    watch_guards(&watch);
    struct bytes file = flat_file(1, 1);
    const rlg_image *image;
    uint8_t pixel[4];
    assert_int_equal(rlg_open(test_context(), file.data, file.size), RLG_OK);
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    assert_int_equal(rlg_decode(test_context(), RLG_RGBA8, pixel, sizeof pixel, 0), RLG_OK);
    assert_guards_seen_and_lifted(&watch, 4 + HAVE_AVX2);
    free_bytes(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_row_of_an_ordinary_image_is_taken),
        TEST(a_row_is_painted_only_if_its_tokens_can_be_saved),
        TEST(the_work_left_must_pay_for_the_whole_payload),
        TEST(a_payload_whose_bits_a_lane_cannot_count_is_left_alone),
        TEST(a_lane_starts_no_token_at_or_after_its_limit),
        TEST(each_plane_and_the_saved_tokens_have_a_guard_while_painting),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
