/* The row index, the end of a payload, and shared and unused bytes: §9.2, §15. */
#include "rle_dib/encoder.h"
#include "support/rle_dib_check.h"

/* three_rows() has two entries of one byte, and then rows of 3 bytes. */
enum {
    ROW_0 = SINGLE_INDEX + 2,
    ROW_1 = ROW_0 + 3,
    ROW_2 = ROW_1 + 3,
    END_MARK = ROW_2 + 3,
    PAYLOAD_SIZE = END_MARK + 1 - SINGLE_PAYLOAD,
};

/* One pixel wide, with its second and third rows said to start at these offsets. */
static struct bytes three_rows(size_t second, size_t third)
{
    struct bytes file = flat_file(1, 3);
    set_le(&file, SINGLE_INDEX, 1, second - SINGLE_INDEX);
    set_le(&file, SINGLE_INDEX + 1, 1, third - (SINGLE_INDEX + 1));
    return file;
}

static const struct outcome *check_cut_payload(struct bytes payload, size_t size)
{
    payload.size = size;
    return check_file(rle_dib_single(payload));
}

static void each_index_width_finds_the_rows(void **state)
{
    (void)state;
    for (uint32_t width = 1; width <= 4; width++) {
        struct sub_image sub = {.width = 1, .height = 3, .index_width = width};
        for (uint32_t y = 0; y < 3; y++)
            sub_flat_row(&sub, y);
        struct bytes file = rle_dib_single(sub_payload(&sub));
        check(&file);
        assert_no_findings();
        ASSERT_PIXELS(GREY(0), GREY(8), GREY(16));

        /* With four bytes, the sum does not fit in 32 bits. */
        const uint64_t largest = (UINT64_C(1) << (8 * width)) - 1;
        set_le(&file, SINGLE_INDEX + width, width, largest);
        check_file(file);
        assert_values(assert_only_finding(RLG_ROW_INDEX_OUT_OF_BOUNDS, SINGLE_INDEX + width),
                      file.size - SINGLE_PAYLOAD, 4 + width + largest);
    }
}

static void cut_index_is_reported_at_its_start(void **state)
{
    (void)state;
    check_cut_payload(sub_flat_payload(1, 3, 0), 5);
    assert_values(assert_only_finding(RLG_ROW_INDEX_TRUNCATED, SINGLE_INDEX), 2, 1);
    assert_verdict(RLG_INVALID);
    ASSERT_PIXELS(CLEAR, CLEAR, CLEAR);
    keep_in_corpus("invalid/row-index-truncated.bin", last_file());

    check_cut_payload(sub_flat_payload(1, 3, 0), 6);
    assert_null(find_finding(RLG_ROW_INDEX_TRUNCATED));
    assert_finding(RLG_BIT_CURSOR_OVERREAD, ROW_0);
}

static void entry_past_the_payload_is_reported_at_the_entry(void **state)
{
    (void)state;
    check_file(three_rows(END_MARK + 1, ROW_2));
    const rlg_finding *finding = assert_only_finding(RLG_ROW_INDEX_OUT_OF_BOUNDS, SINGLE_INDEX);
    assert_values(finding, PAYLOAD_SIZE, PAYLOAD_SIZE);
    assert_int_equal(finding->image, 0);
    assert_int_equal(finding->row, 1);
    assert_verdict(RLG_INVALID);
    ASSERT_PIXELS(GREY(8), CLEAR, GREY(24));
    keep_in_corpus("invalid/row-index-out-of-bounds.bin", last_file());

    check_file(three_rows(END_MARK, ROW_2));
    assert_null(find_finding(RLG_ROW_INDEX_OUT_OF_BOUNDS));
    assert_finding(RLG_BIT_CURSOR_OVERREAD, END_MARK);
}

static void row_cannot_reach_into_the_next_record(void **state)
{
    (void)state;
    struct bytes file = three_rows(ROW_1, END_MARK + 1 + 4 + 4);
    file.data[3] = 2;
    rle_dib_record(&file, sub_flat_payload(1, 1, 0));
    check_file(file);
    assert_only_finding(RLG_ROW_INDEX_OUT_OF_BOUNDS, SINGLE_INDEX + 1);
    ASSERT_PIXELS(GREY(8), GREY(16), CLEAR, GREY(8));
}

static void token_that_ends_with_the_payload_fits(void **state)
{
    (void)state;
    check_cut_payload(sub_flat_payload(1, 3, 0), PAYLOAD_SIZE - 1);
    assert_no_findings();
    ASSERT_PIXELS(GREY(8), GREY(16), GREY(24));
}

static void token_one_bit_too_long_is_reported_at_its_first_bit(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 2, .height = 1, .flags = SUB_8_BIT};
    sub_flat_row(&sub, 1); /* three fills of 11 bits */
    check_cut_payload(sub_payload(&sub), 4 + 4);
    const rlg_finding *finding = assert_only_finding(RLG_BIT_CURSOR_OVERREAD, SINGLE_INDEX + 2);
    assert_values(finding, 11, 10);
    assert_int_equal(finding->bit, 6);
    assert_int_equal(finding->row, 0);
    assert_verdict(RLG_INVALID);
    ASSERT_PIXELS(CLEAR, CLEAR);
    keep_in_corpus("invalid/bit-cursor-overread.bin", last_file());
}

static void cut_alpha_run_is_reported_at_its_type(void **state)
{
    (void)state;
    for (uint32_t type = 0; type < 4; type++) {
        struct sub_image sub = {.width = 8, .height = 1, .flags = SUB_ALPHA};
        sub_row(&sub);
        sub_run(&sub, SUB_TRANSPARENT, 1);
        sub_run(&sub, type, 1);
        check_cut_payload(sub_payload(&sub), 4 + 1);
        assert_int_equal(assert_only_finding(RLG_BIT_CURSOR_OVERREAD, SINGLE_INDEX)->bit, 5);
    }
}

/* Its size field is made to agree, so only the rows can tell. */
static void every_cut_of_a_payload_is_invalid(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (uint32_t mode = 0; mode < SUB_MODES; mode++) {
        struct generated generated =
            generate_rle_dib_image(&seed, STYLE_ORDINARY, 5, 10, sub_mode(mode));
        struct bytes *file = &generated.file;
        for (file->size -= 2; file->size >= SINGLE_PAYLOAD; file->size--) {
            set_le(file, 6, 4, file->size - SINGLE_PAYLOAD);
            check(file);
            assert_verdict(RLG_INVALID);
        }
        free_generated(&generated);
    }
}

static void row_that_repeats_another_overlaps(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 1, .height = 3};
    sub_flat_row(&sub, 1);
    sub_repeat_row(&sub, 0);
    sub_flat_row(&sub, 2);
    check_sub(&sub);
    assert_int_equal(assert_only_finding(RLG_ROW_OVERLAP, SINGLE_INDEX)->row, 1);
    assert_values(find_finding(RLG_ROW_OVERLAP), 4 + 2 + 3, 4 + 2);
    assert_verdict(RLG_VALID);
    ASSERT_PIXELS(GREY(8), GREY(8), GREY(16));
    keep_in_corpus("invalid/row-overlap.bin", last_file());
}

static void row_that_shares_one_byte_or_starts_in_the_index_overlaps(void **state)
{
    (void)state;
    check_file(three_rows(ROW_1, ROW_2 - 1));
    assert_finding(RLG_ROW_OVERLAP, SINGLE_INDEX + 1);
    check_file(three_rows(SINGLE_INDEX, ROW_1));
    assert_finding(RLG_ROW_OVERLAP, SINGLE_INDEX);
}

static void rows_out_of_order_leave_a_gap_and_overlap(void **state)
{
    (void)state;
    assert_int_equal(check_file(three_rows(ROW_2, ROW_1))->report->findings, 2);
    assert_int_equal(assert_finding(RLG_UNUSED_BYTES, ROW_1)->length, 3);
    assert_finding(RLG_ROW_OVERLAP, SINGLE_INDEX + 1);
    ASSERT_PIXELS(GREY(8), GREY(24), GREY(16));
}

static void byte_between_rows_is_unused(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 1, .height = 3};
    sub_flat_row(&sub, 1);
    PUT(&sub.rows, 0xFE);
    sub_flat_row(&sub, 2);
    sub_flat_row(&sub, 3);
    check_sub(&sub);
    assert_int_equal(assert_only_finding(RLG_UNUSED_BYTES, ROW_1)->length, 1);
    assert_verdict(RLG_VALID);
    keep_in_corpus("invalid/unused-bytes.rle-dib.bin", last_file());
}

static void assert_unused_at_the_end(const char *tail, size_t unused)
{
    struct sub_image sub = {.width = 1, .height = 1, .no_end_mark = true};
    sub_flat_row(&sub, 1);
    put_text(&sub.rows, tail);
    check_sub(&sub);
    const rlg_finding *finding = assert_only_finding(RLG_UNUSED_BYTES, SINGLE_INDEX + 3);
    assert_int_equal(finding->length, unused);
    assert_int_equal(finding->row, RLG_NONE);
}

static void bytes_after_the_last_row_are_unused_but_for_one_end_mark(void **state)
{
    (void)state;
    assert_unused_at_the_end("\xFF", 1);
    assert_unused_at_the_end("\xFE\xFE", 1);
    assert_unused_at_the_end("\xFE\xFD", 2);
    assert_unused_at_the_end("hidden\xFE", 6);
}

static void last_byte_of_a_row_is_no_end_mark(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 1, .height = 1, .flags = SUB_PALETTE, .no_end_mark = true};
    sub_row(&sub);
    sub_deltas(&sub, SUB_DELTA_UP, 3, 1, (const uint8_t[]){1});
    sub_bits(&sub, 7, 127); /* padding, which is not checked */
    assert_int_equal(sub.rows.data[1], 0xFE);
    check_sub(&sub);
    assert_no_findings();
}

static void bytes_of_an_empty_image_are_unused(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 0, .height = 3};
    put_text(&sub.rows, "hidden");
    check_sub(&sub);
    assert_int_equal(assert_finding(RLG_UNUSED_BYTES, SINGLE_INDEX)->length, 6);
}

static void unused_bytes_are_not_reported_after_an_error(void **state)
{
    (void)state;
    check_file(three_rows(END_MARK + 1, ROW_0));
    assert_only_finding(RLG_ROW_INDEX_OUT_OF_BOUNDS, SINGLE_INDEX);
}

/* Stopping costs no more work than the limit, whatever the file declares. */
static void assert_bomb_is_stopped(struct bytes file)
{
    const rlg_report *report = check_without_pixels(&file)->report;
    assert_verdict(RLG_OVER_LIMIT);
    assert_true(report->work <= 4 * file.size + (1 << 20));
    assert_true(report->total_pixels <= UINT64_C(1) << 32);
    free_bytes(&file);
}

static void most_and_largest_images_of_shared_bytes_are_over_limit(void **state)
{
    (void)state;
    struct bytes file = rle_dib_header(127, 2, 15, 0);
    for (size_t i = 0; i < 1143; i++) {
        struct sub_image sub = {
            .width = 8191, .height = 4095, .flags = SUB_ALPHA, .no_end_mark = true};
        put_repeated(&sub.rows, 0xFF, 4388);
        rle_dib_record(&file, sub_payload(&sub));
    }
    assert_bomb_is_stopped(file);
    assert_true(rlg_get_report(test_context())->images <= 128);
}

static struct bytes one_row_repeated(uint32_t width, uint32_t height)
{
    struct sub_image sub = {.width = width, .height = height, .flags = SUB_8_BIT};
    sub_row(&sub);
    for (uint32_t x = 0; x < width; x++)
        sub_fill_colours(&sub, 1, x % 256);
    for (uint32_t y = 1; y < height; y++)
        sub_repeat_row(&sub, 0);
    return rle_dib_single(sub_payload(&sub));
}

static void rows_that_all_point_at_one_long_row_are_over_limit(void **state)
{
    (void)state;
    set_option(RLG_MAX_TOTAL_PIXELS, UINT64_MAX);
    assert_bomb_is_stopped(one_row_repeated(8191, 4095));
    const rlg_finding *finding = assert_finding(RLG_LIMIT_WORK, SINGLE_INDEX + 2 * 4094);
    assert_int_equal(finding->row, finding->expected / (8191 * 3 * 18 / 8));

    struct bytes small = one_row_repeated(256, 700);
    keep_in_corpus("invalid/limit-work.rle-dib.bin", &small);
    assert_bomb_is_stopped(small);
    assert_int_equal(find_finding(RLG_LIMIT_WORK)->expected, 4 * small.size + (1 << 20));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_index_width_finds_the_rows),
        TEST(cut_index_is_reported_at_its_start),
        TEST(entry_past_the_payload_is_reported_at_the_entry),
        TEST(row_cannot_reach_into_the_next_record),
        TEST(token_that_ends_with_the_payload_fits),
        TEST(token_one_bit_too_long_is_reported_at_its_first_bit),
        TEST(cut_alpha_run_is_reported_at_its_type),
        TEST(every_cut_of_a_payload_is_invalid),
        TEST(row_that_repeats_another_overlaps),
        TEST(row_that_shares_one_byte_or_starts_in_the_index_overlaps),
        TEST(rows_out_of_order_leave_a_gap_and_overlap),
        TEST(byte_between_rows_is_unused),
        TEST(bytes_after_the_last_row_are_unused_but_for_one_end_mark),
        TEST(last_byte_of_a_row_is_no_end_mark),
        TEST(bytes_of_an_empty_image_are_unused),
        TEST(unused_bytes_are_not_reported_after_an_error),
        TEST(most_and_largest_images_of_shared_bytes_are_over_limit),
        TEST(rows_that_all_point_at_one_long_row_are_over_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
