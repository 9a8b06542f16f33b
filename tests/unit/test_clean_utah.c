/* What a clean Utah RLE file looks like. */
#include "support/cleaning.h"
#include "support/utah_writer.h"

enum {
    AT_FLAGS = 10,
    AT_COLOURS = 11,
    AT_MAPS = 13,
    AT_FIRST_MAP = 16,
};

static struct bytes header_of(struct utah_spec spec)
{
    struct bytes file = {0};
    put_utah_header(&file, spec);
    return file;
}

static struct bytes ended(struct bytes file)
{
    put_utah_op(&file, OP_EOF, 0);
    return file;
}

static void the_box_stays_and_background_and_comments_go(void **state)
{
    (void)state;
    struct bytes input = header_of((struct utah_spec){.width = 5,
                                                      .height = 2,
                                                      .flags = H_CLEARFIRST | H_COMMENT,
                                                      .colours = 1,
                                                      .background = {9}});
    set_le(&input, 2, 4, 0x00040003);
    put_utah_comments(&input, "a=b", 4);
    PUT_UTAH_VALUES(&input, 1, 2);
    const struct bytes *file = cleaned(ended(input));
    assert_no_findings();
    assert_int_equal(file->size, 36);
    ASSERT_ENDS_WITH(file, 3, 0, 4, 0, 5, 0, 2, 0, H_NO_BACKGROUND, 1, 8, 0, 0, 0, OP_SET_COLOR, 0,
                     OP_BYTE_DATA, 4, 1, 2, 9, 9, 9, 0, OP_SKIP_LINES, 1, OP_SET_COLOR, 0,
                     OP_RUN_DATA, 4, 9, 0, OP_EOF, 0);
}

static void no_operand_passes_32767(void **state)
{
    (void)state;
    const struct utah_spec spec = {.width = 32771, .height = 1, .colours = 1};
    ASSERT_ENDS_WITH(cleaned(ended(header_of(spec))), OP_RUN_DATA | OP_LONG, 0, 0xFF, 0x7F, 0, 0,
                     OP_BYTE_DATA, 2, 0, 0, 0, 0, OP_EOF, 0);
    assert_only_finding(RLG_SIZE_OVER_32767, 6);
}

/* A grey column on a background of 9. Its bottom rows are painted, each in a value of its own. */
static struct bytes column(uint32_t height, uint32_t painted)
{
    struct bytes file = header_of((struct utah_spec){
        .width = 1, .height = height, .flags = H_CLEARFIRST, .colours = 1, .background = {9}});
    for (uint32_t y = 0; y < painted; y++) {
        PUT_UTAH_VALUES(&file, (uint8_t)(10 + y));
        put_utah_op(&file, OP_SKIP_LINES, 1);
    }
    return ended(file);
}

static void a_colour_that_fills_most_of_many_rows_is_the_background(void **state)
{
    (void)state;
    assert_int_equal(cleaned(column(63, 0))->data[AT_FLAGS], H_NO_BACKGROUND);
    assert_int_equal(cleaned(column(64, 0))->data[AT_FLAGS], H_CLEARFIRST);
    assert_int_equal(cleaned(column(200, 100))->data[AT_FLAGS], H_NO_BACKGROUND);
    assert_int_equal(cleaned(column(200, 99))->data[AT_FLAGS], H_CLEARFIRST);
    assert_no_findings();
}

static void a_column_of_background_has_one_painted_row_in_1024(void **state)
{
    (void)state;
    const struct bytes *file = cleaned(column(32767, 0));
    assert_no_findings();
    assert_int_equal(file->size, 16 + 32 * 6 + 31 * 4 + 2);
    ASSERT_ENDS_WITH(file, OP_SKIP_LINES | OP_LONG, 0, 0, 4, OP_SET_COLOR, 0, OP_BYTE_DATA, 0, 9, 0,
                     OP_EOF, 0);
}

static void the_rows_of_a_clear_column_are_skipped_64_at_a_time(void **state)
{
    (void)state;
    struct bytes input = header_of((struct utah_spec){.width = 1, .height = 140, .flags = H_ALPHA});
    put_utah_op(&input, OP_SKIP_LINES, 130);
    put_utah_row(&input, 255, (const uint8_t[]){7}, 1);
    const struct bytes *file = cleaned(ended(input));
    assert_no_findings();
    assert_int_equal(file->size, 30);
    ASSERT_ENDS_WITH(file, OP_SKIP_LINES, 64, OP_SKIP_LINES, 64, OP_SKIP_LINES, 2, OP_SET_COLOR,
                     255, OP_BYTE_DATA, 0, 7, 0, OP_EOF, 0);
}

static void channels_and_maps_that_never_show_go(void **state)
{
    (void)state;
    struct bytes input = header_of(
        (struct utah_spec){.width = 1, .height = 1, .colours = 5, .maps = 5, .map_bits = 9});
    for (unsigned map = 0; map < 5; map++)
        put_utah_map(&input, 512, 1 + map, 1);
    put_utah_row(&input, 1, (const uint8_t[]){7}, 1);
    const struct bytes *file = cleaned(ended(input));
    assert_no_findings();
    assert_int_equal(file->data[AT_COLOURS], 3);
    assert_int_equal(file->data[AT_MAPS], 3);
    for (size_t entry = 0; entry < 3 * 256; entry++)
        assert_int_equal(field_of(file, AT_FIRST_MAP + 2 * entry, 2) != 0,
                         entry == 0 || entry == 256 + 7 || entry == 512);
}

static void a_value_under_an_alpha_of_0_goes_with_its_colour(void **state)
{
    (void)state;
    struct bytes input = header_of((struct utah_spec){
        .width = 1, .height = 1, .flags = H_ALPHA, .colours = 1, .maps = 1, .map_bits = 8});
    put_utah_map(&input, 256, 1, 1);
    put_utah_row(&input, 0, (const uint8_t[]){7}, 1);
    const struct bytes *file = cleaned(ended(input));
    assert_no_findings();
    for (size_t entry = 0; entry < 256; entry++)
        assert_int_equal(field_of(file, AT_FIRST_MAP + 2 * entry, 2), 0);
    assert_int_equal(file->size, AT_FIRST_MAP + 512 + 2);
}

static struct bytes map_only(void)
{
    struct bytes file = header_of((struct utah_spec){.maps = 1, .map_bits = 8});
    put_utah_map(&file, 256, 1, 1);
    return ended(file);
}

static void the_maps_of_an_image_without_channels_go_unless_they_are_kept(void **state)
{
    (void)state;
    assert_int_equal(cleaned(map_only())->size, 18);
    assert_int_equal(rlg_get_report(test_context())->unchecked_bytes, 0);
    assert_int_equal(field_of(cleaned_with_palette(map_only()), AT_FIRST_MAP, 4), 0x02000100);
}

static void a_pixel_of_the_least_alpha_keeps_its_entry_of_the_map_and_no_other(void **state)
{
    (void)state;
    struct bytes input = header_of((struct utah_spec){
        .width = 1, .height = 1, .flags = H_ALPHA, .colours = 1, .maps = 1, .map_bits = 8});
    put_utah_map(&input, 256, 1, 0);
    put_utah_row(&input, ALPHA_CHANNEL, (const uint8_t[]){1}, 1);
    put_utah_row(&input, 0, (const uint8_t[]){7}, 1);
    const struct bytes *file = cleaned(ended(input));
    assert_no_findings();
    for (size_t entry = 0; entry < 256; entry++)
        assert_int_equal(field_of(file, AT_FIRST_MAP + 2 * entry, 2) != 0, entry == 7);
}

static const struct bytes *cleaned_row(const uint8_t *values, uint32_t width)
{
    struct bytes input = header_of((struct utah_spec){.width = width, .height = 1, .colours = 1});
    put_utah_values(&input, values, width);
    return cleaned(ended(input));
}

static void a_run_takes_4_values_or_7_to_interrupt_byte_data(void **state)
{
    (void)state;
    static const uint8_t row[] = {1, 9, 9, 9, 9, 9, 9, 9};
    ASSERT_ENDS_WITH(cleaned_row(row + 1, 3), OP_BYTE_DATA, 2, 9, 9, 9, 0, OP_EOF, 0);
    ASSERT_ENDS_WITH(cleaned_row(row + 1, 4), OP_RUN_DATA, 3, 9, 0, OP_EOF, 0);
    ASSERT_ENDS_WITH(cleaned_row(row, 7), OP_BYTE_DATA, 6, 1, 9, 9, 9, 9, 9, 9, 0, OP_EOF, 0);
    ASSERT_ENDS_WITH(cleaned_row(row, 8), OP_BYTE_DATA, 0, 1, 0, OP_RUN_DATA, 6, 9, 0, OP_EOF, 0);
}

static void an_operand_is_long_from_256_on(void **state)
{
    (void)state;
    static const uint8_t row[257];
    ASSERT_ENDS_WITH(cleaned_row(row, 256), OP_RUN_DATA, 255, 0, 0, OP_EOF, 0);
    ASSERT_ENDS_WITH(cleaned_row(row, 257), OP_RUN_DATA | OP_LONG, 0, 0, 1, 0, 0, OP_EOF, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_box_stays_and_background_and_comments_go),
        TEST(no_operand_passes_32767),
        TEST(a_colour_that_fills_most_of_many_rows_is_the_background),
        TEST(a_column_of_background_has_one_painted_row_in_1024),
        TEST(the_rows_of_a_clear_column_are_skipped_64_at_a_time),
        TEST(channels_and_maps_that_never_show_go),
        TEST(a_value_under_an_alpha_of_0_goes_with_its_colour),
        TEST(the_maps_of_an_image_without_channels_go_unless_they_are_kept),
        TEST(a_pixel_of_the_least_alpha_keeps_its_entry_of_the_map_and_no_other),
        TEST(a_run_takes_4_values_or_7_to_interrupt_byte_data),
        TEST(an_operand_is_long_from_256_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
