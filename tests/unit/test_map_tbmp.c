/* The map of a tBMP. */
#include "support/map_text.h"
#include "tbmp/writer.h"

static struct bytes file;

static void begin(uint32_t width, uint32_t height, uint32_t row_bytes, uint32_t format)
{
    free_bytes(&file);
    file = tbmp_header(width, height, row_bytes, format);
}

static void the_padding_of_a_row_is_hidden_unless_it_is_zero(void **state)
{
    (void)state;
    begin(2, 3, 4, TBMP_PLAIN);
    PUT(&file, 1, 2, 0, 0, 3, 4, 0, 9, 5, 6, 0, 0);
    assert_string_equal(map_text(&file, 0, RLG_VALID),
                        "12 header, 768 palette, 6 pixels, 2 hidden, 4 pixels");

    begin(1, 2, 4, TBMP_24_BIT);
    PUT(&file, 1, 2, 3, 0, 4, 5, 6, 7);
    assert_string_equal(map_text(&file, 0, RLG_VALID), "8 header, 7 pixels, 1 hidden");
}

static void a_stream_is_pixel_data_up_to_its_stop(void **state)
{
    (void)state;
    begin(4, 1, 4, TBMP_PACKED);
    PUT(&file, 2, 1, 2, 3, 4);
    assert_string_equal(map_text(&file, 0, RLG_VALID),
                        "12 header, 768 palette, 4 header, 5 pixels");
    PUT(&file, 0);
    assert_string_equal(map_text(&file, TBMP_AT_STREAM, RLG_VALID), "6 pixels");
    PUT(&file, 0);
    assert_string_equal(map_text(&file, TBMP_AT_STREAM, RLG_VALID), "6 pixels, 1 padding");
    PUT(&file, 0, 7);
    assert_string_equal(map_text(&file, TBMP_AT_STREAM, RLG_VALID),
                        "6 pixels, 1 padding, 2 hidden");
    file.data[TBMP_AT_STREAM + 5] = 7;
    assert_string_equal(map_text(&file, TBMP_AT_STREAM, RLG_VALID), "5 pixels, 4 hidden");
}

static void a_broken_file_is_mapped_as_far_as_the_walk_got(void **state)
{
    (void)state;
    begin(4, 2, 4, TBMP_PACKED);
    PUT(&file, 2, 1, 2, 3, 4, 0, 8, 9);
    assert_string_equal(map_text(&file, TBMP_AT_STREAM, RLG_INVALID), "6 pixels, 2 unmapped");

    begin(4, 2, 4, TBMP_PLAIN);
    PUT(&file, 1, 2, 3, 4, 5);
    assert_string_equal(map_text(&file, TBMP_AT_BUFFER_SIZE, RLG_INVALID), "4 pixels, 1 unmapped");
    file.size = 20;
    assert_string_equal(map_text(&file, 0, RLG_INVALID), "8 header, 12 unmapped");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_padding_of_a_row_is_hidden_unless_it_is_zero),
        TEST(a_stream_is_pixel_data_up_to_its_stop),
        TEST(a_broken_file_is_mapped_as_far_as_the_walk_got),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
