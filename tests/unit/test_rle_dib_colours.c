/* Palettes, the grey fallback, premultiplication and undoing it: §9.8, §13. */
#include "support/rle_dib_check.h"

static struct bytes palette;

/* A heap block of this exact size, whose byte i is 1 + i % 255. */
static void use_palette(size_t size)
{
    free_bytes(&palette);
    palette = (struct bytes){must_allocate(size), size, size};
    for (size_t i = 0; i < size; i++)
        palette.data[i] = (uint8_t)(1 + i % 255);
    assert_int_equal(rlg_set_palette(test_context(), palette.data, size), RLG_OK);
}

/* Checks an image of one pixel. Its channels are the bytes of `value`, the highest first. */
static void check_pixel(uint32_t flags, uint32_t value, uint32_t alpha)
{
    struct sub_image sub = {.width = 1, .height = 1, .flags = flags};
    sub_row(&sub);
    if (flags & SUB_ALPHA) {
        sub_alpha(&sub);
        sub_fill(&sub, 1, alpha);
    }
    for (uint32_t left = sub_channels(&sub); left > 0; left--)
        sub_fill(&sub, 1, value >> (8 * (left - 1)) & 255);
    check_sub(&sub);
}

enum {
    PALETTE_5 = SUB_PALETTE,
    PALETTE_8 = SUB_PALETTE | SUB_8_BIT,
    RGBA_8 = SUB_8_BIT | SUB_ALPHA,
};

static void without_a_palette_the_last_channel_is_grey(void **state)
{
    (void)state;
    check_pixel(PALETTE_8, 0x1234, 0);
    ASSERT_PIXELS(GREY(0x34));
    check_pixel(PALETTE_5, 31, 0);
    ASSERT_PIXELS(GREY(248));
    assert_no_findings();
}

static void palette_is_indexed_by_both_channels_or_by_5_bits(void **state)
{
    (void)state;
    use_palette(3 * 65536);
    check_pixel(PALETTE_8, 0x0102, 0);
    ASSERT_PIXELS(10, 11, 12, 255);
    check_pixel(PALETTE_8, 0xFFFF, 0);
    ASSERT_PIXELS(1, 2, 3, 255);
    assert_no_findings();
    use_palette(3 * 32);
    check_pixel(PALETTE_5, 31, 0);
    ASSERT_PIXELS(94, 95, 96, 255);
    assert_no_findings();
}

static void entry_not_wholly_in_the_palette_is_reported_and_black_byte_by_byte(void **state)
{
    (void)state;
    use_palette(3 * 65536 - 1);
    check_pixel(PALETTE_8, 0xFFFE, 0);
    assert_no_findings();
    check_pixel(PALETTE_8, 0xFFFF, 0);
    assert_values(assert_only_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, SINGLE_INDEX), 65535, 65535);
    ASSERT_PIXELS(1, 2, 0, 255);

    for (size_t size = 93; size < 96; size++) {
        use_palette(size);
        check_pixel(PALETTE_5, 30, 0);
        assert_no_findings();
        check_pixel(PALETTE_5, 31, 0);
        assert_only_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, SINGLE_INDEX);
        assert_verdict(RLG_VALID);
        ASSERT_PIXELS(size > 93 ? 94 : 0, size > 94 ? 95 : 0, 0, 255);
    }
    keep_in_corpus("invalid/palette-index-out-of-range.rle-dib.bin", last_file());
}

static void empty_palette_is_black_not_grey(void **state)
{
    (void)state;
    use_palette(0);
    check_pixel(PALETTE_5, 9, 0);
    assert_only_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, SINGLE_INDEX);
    ASSERT_PIXELS(GREY(0));
    check_pixel(SUB_8_BIT, 0x010203, 0);
    assert_no_findings();
    ASSERT_PIXELS(1, 2, 3, 255);
}

static void index_past_the_palette_is_reported_once_at_the_start_of_its_row(void **state)
{
    (void)state;
    use_palette(3 * 2);
    struct sub_image sub = {.width = 4, .height = 3, .flags = PALETTE_5 | SUB_ALPHA};
    sub_flat_row(&sub, 1);
    const size_t start = SINGLE_INDEX + 2 + sub.rows.size;
    sub_row(&sub);
    sub_run(&sub, SUB_OPAQUE, 3);
    sub_literal(&sub, 3, (const uint8_t[]){0, 2, 2});
    sub_run(&sub, SUB_TRANSPARENT, 1);
    sub_flat_row(&sub, 1);
    check_sub(&sub);
    assert_int_equal(assert_only_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, start)->row, 1);
}

static void invisible_pixel_is_not_checked_against_the_palette(void **state)
{
    (void)state;
    use_palette(3);
    check_pixel(PALETTE_8 | SUB_ALPHA, 1, 0);
    assert_no_findings();
    check_pixel(PALETTE_8 | SUB_ALPHA, 1, 1);
    assert_only_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, SINGLE_INDEX);
}

static void first_visible_index_past_the_palette_is_the_one_given(void **state)
{
    (void)state;
    use_palette(3 * 2);
    struct sub_image sub = {.width = 6, .height = 1, .flags = PALETTE_5 | SUB_ALPHA};
    sub_row(&sub);
    sub_alpha(&sub);
    sub_literal(&sub, 4, (const uint8_t[]){0, 31, 31, 31});
    sub_literal(&sub, 5, (const uint8_t[]){9, 1, 7, 8, 6});
    sub_run(&sub, SUB_TRANSPARENT, 1);
    sub_run(&sub, SUB_OPAQUE, 1);
    check_sub(&sub);
    assert_values(assert_only_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, SINGLE_INDEX), 2, 7);
}

static void clipped_value_is_not_checked_against_the_palette(void **state)
{
    (void)state;
    use_palette(3);
    struct sub_image sub = {.width = 1, .height = 1, .flags = PALETTE_5 | SUB_ALPHA};
    sub_row(&sub);
    sub_alpha(&sub);
    sub_fill(&sub, 2, 31);
    sub_literal(&sub, 2, (const uint8_t[]){0, 31});
    check_sub(&sub);
    assert_null(find_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE));
}

static void bad_row_is_still_found_under_a_short_palette(void **state)
{
    (void)state;
    use_palette(93);
    struct bytes file = rle_dib_single(sub_flat_payload(1, 2, PALETTE_5));
    file.data[SINGLE_INDEX] = 255;
    check_file(file);
    assert_only_finding(RLG_ROW_INDEX_OUT_OF_BOUNDS, SINGLE_INDEX);
    ASSERT_PIXELS(4, 5, 6, 255, CLEAR);
}

static void assert_palette(uint32_t entries, size_t index, const char *rgba)
{
    const rlg_image *image;
    rlg_open(test_context(), last_file()->data, last_file()->size);
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    assert_int_equal(image->palette_entries, entries);
    assert_memory_equal(image->palette + 4 * index, rgba, 4);
    assert_memory_equal(image->palette + 4 * entries, "\0\0\0\xFF", 4);
}

static void opaque_5_bit_indices_come_with_their_palette(void **state)
{
    (void)state;
    check_pixel(PALETTE_5, 0, 0);
    assert_palette(32, 31, "\xF8\xF8\xF8\xFF");
    use_palette(93);
    assert_palette(31, 30, "\x5B\x5C\x5D\xFF");
    use_palette(99);
    assert_palette(32, 31, "\x5E\x5F\x60\xFF");
}

static void only_the_palette_modes_are_premultiplied(void **state)
{
    (void)state;
    static const uint8_t cases[][3] = {/* grey, alpha, result */
                                       {255, 255, 255}, {255, 254, 253}, {255, 1, 1},   {255, 0, 0},
                                       {128, 1, 1},     {127, 1, 0},     {200, 100, 78}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const uint8_t *c = cases[i];
        check_pixel(PALETTE_8 | SUB_ALPHA, c[0], c[1]);
        ASSERT_PIXELS(c[2], c[2], c[2], c[1]);
        check_pixel(RGBA_8, c[0], c[1]);
        ASSERT_PIXELS(0, 0, c[0], c[1]);
    }
    use_palette(96);
    check_pixel(PALETTE_5 | SUB_ALPHA, 31, 16);
    ASSERT_PIXELS(47, 48, 48, 128);
}

static void straight_alpha_rounds_clamps_and_leaves_the_invisible_alone(void **state)
{
    (void)state;
    set_option(RLG_STRAIGHT_ALPHA, 1);
    check_pixel(RGBA_8, 0x010203, 2);
    ASSERT_PIXELS(128, 255, 255, 2);
    check_pixel(RGBA_8, 0x7EFEFF, 254);
    ASSERT_PIXELS(126, 255, 255, 254);
    check_pixel(RGBA_8, 0x010203, 0);
    ASSERT_PIXELS(1, 2, 3, 0);
    check_pixel(RGBA_8, 0x010203, 255);
    ASSERT_PIXELS(1, 2, 3, 255);
    check_pixel(SUB_8_BIT, 0x010203, 0);
    ASSERT_PIXELS(1, 2, 3, 255);
    check_pixel(PALETTE_8 | SUB_ALPHA, 200, 100);
    ASSERT_PIXELS(199, 199, 199, 100);
}

static void straight_alpha_reaches_every_pixel(void **state)
{
    (void)state;
    set_option(RLG_STRAIGHT_ALPHA, 1);
    struct sub_image sub = {.width = 2, .height = 2, .flags = RGBA_8};
    for (size_t y = 0; y < 2; y++) {
        sub_row(&sub);
        sub_alpha(&sub);
        sub_fill(&sub, 2, 51);
        sub_fill_colours(&sub, 2, 10);
    }
    check_sub(&sub);
    ASSERT_PIXELS(50, 50, 50, 51, 50, 50, 50, 51, 50, 50, 50, 51, 50, 50, 50, 51);
}

static void both_bytes_of_an_index_are_checked_against_the_palette(void **state)
{
    (void)state;
    static const uint8_t black[3 * (256 + 10)];
    assert_int_equal(rlg_set_palette(test_context(), black, sizeof black), RLG_OK);
    for (uint32_t high = 0; high <= 3; high++) {
        for (uint32_t low = 9; low <= 10; low++) {
            struct sub_image sub = {.width = 1, .height = 1, .flags = SUB_PALETTE | SUB_8_BIT};
            sub_row(&sub);
            sub_fill(&sub, 1, high);
            sub_fill(&sub, 1, low);
            check_sub(&sub);
            assert_int_equal(find_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE) != NULL,
                             256 * high + low >= sizeof black / 3);
        }
    }
}

static void index_that_is_given_may_be_the_first_past_the_palette_or_in_the_last_pixel(void **state)
{
    (void)state;
    static const uint8_t rows[][2] = {{2, 7}, {1, 2}};
    use_palette(3 * 2);
    for (size_t i = 0; i < 2; i++) {
        struct sub_image sub = {.width = 2, .height = 1, .flags = PALETTE_5};
        sub_row(&sub);
        sub_literal(&sub, 2, rows[i]);
        check_sub(&sub);
        assert_values(assert_only_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, SINGLE_INDEX), 2, 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(without_a_palette_the_last_channel_is_grey),
        TEST(palette_is_indexed_by_both_channels_or_by_5_bits),
        TEST(entry_not_wholly_in_the_palette_is_reported_and_black_byte_by_byte),
        TEST(empty_palette_is_black_not_grey),
        TEST(index_past_the_palette_is_reported_once_at_the_start_of_its_row),
        TEST(invisible_pixel_is_not_checked_against_the_palette),
        TEST(first_visible_index_past_the_palette_is_the_one_given),
        TEST(clipped_value_is_not_checked_against_the_palette),
        TEST(bad_row_is_still_found_under_a_short_palette),
        TEST(opaque_5_bit_indices_come_with_their_palette),
        TEST(only_the_palette_modes_are_premultiplied),
        TEST(straight_alpha_rounds_clamps_and_leaves_the_invisible_alone),
        TEST(straight_alpha_reaches_every_pixel),
        TEST(both_bytes_of_an_index_are_checked_against_the_palette),
        TEST(index_that_is_given_may_be_the_first_past_the_palette_or_in_the_last_pixel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
