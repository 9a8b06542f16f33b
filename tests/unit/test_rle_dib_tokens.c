/* Tokens, the order of channels and alpha runs: §9.4 to §9.7, §14. */
#include <string.h>

#include "support/rle_dib_check.h"

#define VALUES(...)                                                                                \
    sizeof((const uint8_t[]){__VA_ARGS__}), (const uint8_t[])                                      \
    {                                                                                              \
        __VA_ARGS__                                                                                \
    }

/* A sub-image of one row, ready for its tokens. */
static struct sub_image one_row(uint32_t width, uint32_t flags)
{
    struct sub_image sub = {.width = width, .height = 1, .flags = flags};
    sub_row(&sub);
    return sub;
}

static void appendix_a_gives_the_picture_of_appendix_b(void **state)
{
    (void)state;
    struct bytes file = {0};
    PUT(&file, 0x52, 0x4C, 0x45, 0x01, 0x00, 0x00, 0x45, 0x38, 0x00, 0x71, 0x00);
    PUT(&file, 0x10, 0x19, 0x1E, 0x23, 0x28, 0x31);
    PUT(&file, 0x86, 0x14, 0x92, 0x48, 0x44, 0x86, 0x14, 0x92, 0x48, 0x04);
    PUT(&file, 0x0A, 0x15, 0x94, 0x50, 0x04, 0x0A, 0x15, 0x94, 0x50, 0x04);
    PUT(&file, 0x40, 0xC2, 0x02, 0x13, 0x8C, 0x00);
    PUT(&file, 0x44, 0xA1, 0x82, 0x12, 0x8A, 0x04);
    PUT(&file, 0x40, 0xC2, 0x02, 0x13, 0x8C, 0x00);
    PUT(&file, 0x0A, 0x15, 0x94, 0x50, 0x04, 0x0A, 0x15, 0x94, 0x50, 0x04);
    PUT(&file, 0x86, 0x14, 0x92, 0x48, 0x44, 0x86, 0x14, 0x92, 0x48, 0x04, 0xFE);
    struct bytes picture = {0};
    for (const char *c = "##...##"
                         "###.###"
                         ".#####."
                         "..###.."
                         ".#####."
                         "###.###"
                         "##...##";
         *c != '\0'; c++)
        put_be(&picture, 4, *c == '#' ? 0x284888FF : 0);

    const rlg_report *report = check_file(file)->report;
    assert_no_findings();
    assert_int_equal(report->format, RLG_FORMAT_RLE_DIB);
    assert_int_equal(report->width, 7);
    assert_int_equal(report->unchecked_bytes, 0);
    assert_pixels(picture.data, picture.size);
    assert_prefixes_refused(last_file());
    free_bytes(&picture);
}

static void count_has_the_bits_of_algorithm_4(void **state)
{
    (void)state;
    static const uint32_t bits[][2] = {{1, 1},  {2, 1},  {3, 2},   {4, 2},   {5, 3},   {6, 3},
                                       {16, 4}, {17, 5}, {128, 7}, {129, 8}, {255, 8}, {256, 8}};
    for (size_t i = 0; i < sizeof bits / sizeof bits[0]; i++) {
        const size_t width = bits[i][0];
        struct sub_image sub = one_row(bits[i][0], SUB_PALETTE);
        sub_bits(&sub, 2, SUB_FILL);
        sub_bits(&sub, bits[i][1], bits[i][0] - 1);
        sub_bits(&sub, 5, 21);
        assert_int_equal(check_sub(&sub)->rgba.data[4 * (width - 1)], 8 * 21);
        assert_no_findings();
    }
}

static void deltas_start_from_0_in_each_row_and_wrap(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 2, .height = 2, .flags = SUB_8_BIT};
    for (size_t y = 0; y < 2; y++) {
        sub_row(&sub);
        sub_deltas(&sub, SUB_DELTA_UP, 8, VALUES(200, 100));
        sub_deltas(&sub, SUB_DELTA_DOWN, 1, VALUES(1, 1));
        sub_literal(&sub, VALUES(7, 255));
    }
    check_sub(&sub);
    assert_no_findings();
    ASSERT_PIXELS(200, 255, 7, 255, 44, 254, 255, 255, 200, 255, 7, 255, 44, 254, 255, 255);
}

static void five_bit_values_and_deltas_count_in_eights(void **state)
{
    (void)state;
    struct sub_image sub = one_row(5, SUB_PALETTE);
    sub_fill(&sub, 1, 31);
    sub_deltas(&sub, SUB_DELTA_UP, 8, VALUES(2, 255));
    sub_deltas(&sub, SUB_DELTA_DOWN, 2, VALUES(3));
    sub_literal(&sub, VALUES(9));
    check_sub(&sub);
    ASSERT_PIXELS(GREY(248), GREY(8), GREY(0), GREY(232), GREY(72));
}

static void next_token_belongs_to_the_first_channel_that_ran_out(void **state)
{
    (void)state;
    struct sub_image sub = one_row(3, SUB_8_BIT);
    sub_fill(&sub, 2, 10); /* red */
    sub_fill(&sub, 3, 20); /* green */
    sub_fill(&sub, 1, 30); /* blue */
    sub_fill(&sub, 1, 31); /* blue */
    sub_fill(&sub, 1, 11); /* red */
    sub_fill(&sub, 1, 32); /* blue */
    check_sub(&sub);
    assert_no_findings();
    ASSERT_PIXELS(10, 20, 30, 255, 10, 20, 31, 255, 11, 20, 32, 255);
}

static void colours_carry_over_both_types_of_transparent_run(void **state)
{
    (void)state;
    struct sub_image sub = one_row(5, SUB_PALETTE | SUB_ALPHA);
    sub_run(&sub, SUB_OPAQUE, 1);
    sub_literal(&sub, VALUES(1, 2));
    sub_run(&sub, SUB_TRANSPARENT, 1);
    sub_run(&sub, SUB_OPAQUE, 1);
    sub_run(&sub, SUB_ALSO_TRANSPARENT, 1);
    sub_run(&sub, SUB_OPAQUE, 1);
    sub_deltas(&sub, SUB_DELTA_UP, 1, VALUES(1));
    check_sub(&sub);
    assert_no_findings();
    ASSERT_PIXELS(GREY(8), CLEAR, GREY(16), CLEAR, GREY(24));
}

/* §9.7.4. After an opaque run, 5-bit alpha is no multiple of 8. */
static void alpha_delta_starts_from_the_run_before_it(void **state)
{
    (void)state;
    struct sub_image sub = one_row(5, SUB_ALPHA);
    sub_run(&sub, SUB_OPAQUE, 1);
    sub_fill_colours(&sub, 4, 0);
    sub_alpha(&sub);
    sub_deltas(&sub, SUB_DELTA_DOWN, 1, VALUES(1));
    sub_alpha(&sub);
    sub_deltas(&sub, SUB_DELTA_UP, 2, VALUES(2));
    sub_run(&sub, SUB_TRANSPARENT, 1);
    sub_alpha(&sub);
    sub_deltas(&sub, SUB_DELTA_UP, 2, VALUES(3));
    check_sub(&sub);
    assert_no_findings();
    ASSERT_PIXELS(GREY(0), 0, 0, 0, 247, 0, 0, 0, 7, CLEAR, 0, 0, 0, 24);
}

static void colour_token_one_past_the_width_is_clipped(void **state)
{
    (void)state;
    struct sub_image sub = one_row(3, SUB_PALETTE);
    sub_fill(&sub, 1, 1);
    sub_literal(&sub, VALUES(2, 3, 4));
    check_sub(&sub);
    const rlg_finding *finding = assert_only_finding(RLG_RUN_CLIPPED, SINGLE_INDEX + 1);
    assert_values(finding, 3, 4);
    assert_int_equal(finding->bit, 1);
    assert_verdict(RLG_VALID);
    ASSERT_PIXELS(GREY(8), GREY(16), GREY(24));
    keep_in_corpus("invalid/run-clipped.bin", last_file());
}

static void alpha_run_one_past_the_width_is_clipped(void **state)
{
    (void)state;
    for (uint32_t type = 0; type < 4; type++) {
        const bool coloured = type == SUB_ALPHA_TOKEN || type == SUB_OPAQUE;
        struct sub_image sub = one_row(2, SUB_PALETTE | SUB_ALPHA);
        sub_run(&sub, SUB_TRANSPARENT, 1);
        if (type == SUB_ALPHA_TOKEN) {
            sub_alpha(&sub);
            sub_fill(&sub, 2, 16);
        } else {
            sub_run(&sub, type, 2);
        }
        for (size_t i = 0; coloured && i < 2; i++)
            sub_fill(&sub, 1, 0); /* the second is for the pixel that is dropped */
        check_sub(&sub);
        const rlg_finding *finding = assert_only_finding(RLG_RUN_CLIPPED, SINGLE_INDEX);
        assert_values(finding, 2, 3);
        assert_int_equal(finding->bit, 3);
        ASSERT_PIXELS(CLEAR, 0, 0, 0, !coloured ? 0 : type == SUB_OPAQUE ? 255 : 128);
    }
}

static void colours_for_dropped_pixels_can_still_overread(void **state)
{
    (void)state;
    struct sub_image sub = one_row(1, SUB_PALETTE | SUB_ALPHA);
    sub.no_end_mark = true;
    sub_run(&sub, SUB_OPAQUE, 2);
    sub_fill(&sub, 1, 1);
    check_sub(&sub);
    assert_finding(RLG_BIT_CURSOR_OVERREAD, SINGLE_INDEX + 1);
    assert_verdict(RLG_INVALID);
}

static void colour_that_no_pixel_takes_is_clipped_once(void **state)
{
    (void)state;
    for (uint32_t values = 2; values <= 4; values++) {
        struct sub_image sub = one_row(3, SUB_ALPHA);
        sub_run(&sub, SUB_OPAQUE, 1); /* 4 bits; a fill has 9 */
        sub_fill(&sub, 1, 1);
        sub_fill(&sub, 1, 1);
        sub_fill(&sub, values, 1);
        sub_run(&sub, SUB_TRANSPARENT, 2);
        check_sub(&sub);
        const rlg_finding *finding = assert_only_finding(RLG_RUN_CLIPPED, SINGLE_INDEX + 2);
        assert_values(finding, values > 3 ? 3 : 1, values);
        assert_int_equal(finding->bit, 6);
        ASSERT_PIXELS(GREY(8), CLEAR, CLEAR);
    }
}

/* The last column starts a longest alpha run, whose last pixel starts a longest colour token. */
static void furthest_overshoot_of_the_widest_row_harms_no_pixel(void **state)
{
    (void)state;
    struct sub_image sub = one_row(8191, SUB_8_BIT | SUB_ALPHA);
    struct bytes expected = {0};
    for (uint32_t x = 0; x < 8190; x += 210) {
        sub_run(&sub, SUB_OPAQUE, 210);
        sub_fill_colours(&sub, 210, 255);
    }
    sub_alpha(&sub);
    sub_fill(&sub, 256, 255);
    sub_fill_colours(&sub, 255, 255);
    sub_fill_colours(&sub, 256, 1);
    check_sub(&sub);
    assert_verdict(RLG_VALID);
    put_repeated(&expected, 255, 4 * 8191);
    assert_pixels(expected.data, expected.size);
    free_bytes(&expected);
}

static void count_fills(void *count, uint64_t offset, unsigned bit, const char *text)
{
    (void)offset;
    (void)bit;
    *(size_t *)count += strncmp(text, "fill ", 5) == 0;
}

static void tokens_are_traced_when_only_validating(void **state)
{
    (void)state;
    struct sub_image sub = one_row(4, SUB_8_BIT);
    for (int channel = 0; channel < 3; channel++)
        sub_fill(&sub, 4, 7);
    struct bytes file = rle_dib_single(sub_payload(&sub));
    size_t fills = 0;
    assert_int_equal(rlg_set_trace(test_context(), count_fills, &fills), RLG_OK);
    check_without_pixels(&file);
    assert_int_equal(rlg_set_trace(test_context(), NULL, NULL), RLG_OK);
    assert_verdict(RLG_VALID);
    assert_int_equal(fills, 3);
    free_bytes(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(appendix_a_gives_the_picture_of_appendix_b),
        TEST(count_has_the_bits_of_algorithm_4),
        TEST(deltas_start_from_0_in_each_row_and_wrap),
        TEST(five_bit_values_and_deltas_count_in_eights),
        TEST(next_token_belongs_to_the_first_channel_that_ran_out),
        TEST(colours_carry_over_both_types_of_transparent_run),
        TEST(alpha_delta_starts_from_the_run_before_it),
        TEST(colour_token_one_past_the_width_is_clipped),
        TEST(alpha_run_one_past_the_width_is_clipped),
        TEST(colours_for_dropped_pixels_can_still_overread),
        TEST(colour_that_no_pixel_takes_is_clipped_once),
        TEST(furthest_overshoot_of_the_widest_row_harms_no_pixel),
        TEST(tokens_are_traced_when_only_validating),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
