/* Each limit on both sides of its boundary, and the cap on repeated findings. */
#include "support/rle_dib_check.h"

static struct bytes images_of(uint32_t count, uint32_t width, uint32_t height)
{
    struct bytes file = rle_dib_header(count, 4, 0, 0);
    for (uint32_t i = 0; i < count; i++)
        rle_dib_record(&file, sub_flat_payload(width, height, 0));
    return file;
}

/* The file is valid with the limit at `enough`. Returns the finding that one less gives. */
static const rlg_finding *assert_boundary(struct bytes file, rlg_option limit, uint64_t enough,
                                          rlg_code code, uint64_t offset)
{
    set_option(limit, enough);
    check_file(file);
    assert_no_findings();
    set_option(limit, enough - 1);
    check(last_file());
    assert_verdict(RLG_OVER_LIMIT);
    const rlg_finding *finding = assert_only_finding(code, offset);
    assert_int_equal(finding->expected, enough - 1);
    assert_int_equal(finding->rejects, 0);
    return finding;
}

static void max_bytes_bounds_the_input(void **state)
{
    (void)state;
    const struct bytes file = flat_file(1, 1);
    assert_int_equal(assert_boundary(file, RLG_MAX_BYTES, file.size, RLG_LIMIT_BYTES, 0)->actual,
                     file.size);
    keep_in_corpus("invalid/limit-bytes.rle-dib.bin", last_file());
}

static void max_pixels_bounds_each_image_not_their_sum(void **state)
{
    (void)state;
    const rlg_finding *finding =
        assert_boundary(images_of(2, 3, 2), RLG_MAX_PIXELS, 6, RLG_LIMIT_PIXELS, SINGLE_PAYLOAD);
    assert_int_equal(finding->actual, 6);
    keep_in_corpus("invalid/limit-pixels.rle-dib.bin", last_file());
}

static void max_side_bounds_the_width_and_the_height(void **state)
{
    (void)state;
    for (uint32_t width = 2; width <= 3; width++) {
        const rlg_finding *finding = assert_boundary(flat_file(width, 5 - width), RLG_MAX_SIDE, 3,
                                                     RLG_LIMIT_SIDE, SINGLE_PAYLOAD);
        assert_int_equal(finding->actual, 3);
    }
    keep_in_corpus("invalid/limit-side.rle-dib.bin", last_file());
}

static size_t second_payload(const struct bytes *file_of_two)
{
    return SINGLE_PAYLOAD + (file_of_two->size - 6) / 2;
}

static void max_total_pixels_bounds_the_sum(void **state)
{
    (void)state;
    const struct bytes file = images_of(2, 3, 2);
    const rlg_finding *finding = assert_boundary(file, RLG_MAX_TOTAL_PIXELS, 12,
                                                 RLG_LIMIT_TOTAL_PIXELS, second_payload(&file));
    assert_int_equal(finding->actual, 12);
    assert_int_equal(rlg_get_report(test_context())->total_pixels, 6);
    keep_in_corpus("invalid/limit-total-pixels.rle-dib.bin", last_file());
}

static void max_images_bounds_their_number(void **state)
{
    (void)state;
    const struct bytes file = images_of(2, 1, 1);
    const rlg_finding *finding =
        assert_boundary(file, RLG_MAX_IMAGES, 2, RLG_LIMIT_IMAGES, second_payload(&file));
    assert_int_equal(finding->image, 1);
    ASSERT_PIXELS(GREY(8));
    keep_in_corpus("invalid/limit-images.rle-dib.bin", last_file());
}

static void max_work_counts_each_byte_but_the_end_mark(void **state)
{
    (void)state;
    const struct bytes file = flat_file(1, 2);
    const size_t last_row = file.size - 1 - 3;
    assert_int_equal(
        assert_boundary(file, RLG_MAX_WORK, file.size - 1, RLG_LIMIT_WORK, last_row)->row, 1);
    ASSERT_PIXELS(GREY(8), CLEAR);
}

static void work_limit_is_reported_at_the_structure_that_passes_it(void **state)
{
    (void)state;
    /* The header, a record's size and header, the index, two rows. */
    static const size_t starts[] = {0, 6, SINGLE_INDEX, SINGLE_INDEX + 1, SINGLE_INDEX + 4};
    check_file(flat_file(1, 2));
    for (size_t i = 0; i + 1 < sizeof starts / sizeof starts[0]; i++) {
        for (size_t limit = starts[i]; limit < starts[i + 1]; limit++) {
            set_option(RLG_MAX_WORK, limit);
            assert_int_equal(check(last_file())->report->work, starts[i]);
            assert_only_finding(RLG_LIMIT_WORK, starts[i]);
        }
    }
}

static void error_outweighs_a_limit_reached_later(void **state)
{
    (void)state;
    struct bytes file = images_of(2, 1, 2);
    file.data[SINGLE_INDEX] = 255;
    set_option(RLG_MAX_IMAGES, 1);
    check_file(file);
    assert_finding(RLG_LIMIT_IMAGES, second_payload(&file));
    assert_verdict(RLG_INVALID);
}

static void repeats_past_the_cap_are_counted_on_the_last_one_kept(void **state)
{
    (void)state;
    for (uint32_t count = RLG_MAX_REPEATS; count <= RLG_MAX_REPEATS + 2; count++) {
        struct bytes file = images_of(count, 0, 0);
        PUT(&file, 1);
        assert_int_equal(check_file(file)->report->findings, RLG_MAX_REPEATS + 1);
        for (size_t i = 0; i < RLG_MAX_REPEATS; i++) {
            const rlg_finding *finding = rlg_get_finding(test_context(), i);
            assert_int_equal(finding->image, i);
            assert_int_equal(finding->omitted, i + 1 < RLG_MAX_REPEATS ? 0 : count - i - 1);
        }
        assert_int_equal(assert_finding(RLG_TRAILING_DATA, file.size - 1)->omitted, 0);
        assert_null(rlg_get_finding(test_context(), RLG_MAX_REPEATS + 1));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(max_bytes_bounds_the_input),
        TEST(max_pixels_bounds_each_image_not_their_sum),
        TEST(max_side_bounds_the_width_and_the_height),
        TEST(max_total_pixels_bounds_the_sum),
        TEST(max_images_bounds_their_number),
        TEST(max_work_counts_each_byte_but_the_end_mark),
        TEST(work_limit_is_reported_at_the_structure_that_passes_it),
        TEST(error_outweighs_a_limit_reached_later),
        TEST(repeats_past_the_cap_are_counted_on_the_last_one_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
