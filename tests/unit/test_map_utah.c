/* The map of a Utah RLE file. */
#include "support/map_text.h"
#include "support/utah_fixture.h"

enum {
    GREY_HEADER_SIZE = 16
};

/* Adds an EOF, and gives the map of a grey image's instructions. */
static const char *map_of_instructions(void)
{
    put_utah_op(&file, OP_EOF, 0);
    return map_text(&file, GREY_HEADER_SIZE, RLG_VALID);
}

static void each_part_of_the_header_has_its_kind(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 2,
                             .height = 1,
                             .flags = H_CLEARFIRST | H_COMMENT,
                             .colours = 1,
                             .maps = 1,
                             .map_bits = 8});
    put_utah_map(&file, 256, 0, 1);
    put_utah_comments(&file, "ab", 3);
    put_utah_run(&file, 1, 2);
    put_utah_op(&file, OP_EOF, 0);
    assert_string_equal(map_text(&file, 0, RLG_VALID),
                        "15 header, 513 palette, 2 header, 3 unchecked, 1 padding, 6 pixels");
}

static void colours_that_no_pixel_uses_are_unchecked(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 1, .height = 1, .colours = 2});
    put_utah_op(&file, OP_EOF, 0);
    assert_string_equal(map_text(&file, 0, RLG_VALID),
                        "15 header, 2 unchecked, 1 padding, 2 pixels");

    begin((struct utah_spec){.width = 1, .height = 1, .flags = H_ALPHA, .maps = 1, .map_bits = 1});
    put_utah_map(&file, 2, 0, 1);
    put_utah_op(&file, OP_EOF, 0);
    assert_string_equal(map_text(&file, 0, RLG_VALID),
                        "15 header, 1 padding, 4 unchecked, 2 pixels");
}

static void a_later_image_without_channels_is_unchecked_as_a_whole(void **state)
{
    (void)state;
    free_bytes(&file);
    for (int i = 0; i < 2; i++) {
        put_utah_header(&file, (struct utah_spec){.maps = 1, .map_bits = 1});
        put_utah_map(&file, 2, 0, 1);
        put_utah_op(&file, OP_EOF, 0);
    }
    assert_string_equal(map_text(&file, 0, RLG_VALID),
                        "15 header, 1 padding, 4 unchecked, 2 pixels, 22 unchecked");
}

static void idle_instructions_are_hidden(void **state)
{
    (void)state;
    begin_grey(2, 1);
    put_utah_op(&file, OP_SET_COLOR, 0);
    put_utah_op(&file, OP_SET_COLOR, 0);
    put_utah_op(&file, OP_SKIP_PIXELS | OP_LONG, 0);
    put_utah_run(&file, 1, 2);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    assert_string_equal(map_of_instructions(), "2 pixels, 6 hidden, 6 pixels, 2 hidden, 2 pixels");
}

static void data_outside_the_box_is_hidden(void **state)
{
    (void)state;
    begin_grey(2, 1);
    PUT_UTAH_VALUES(&file, 1, 2, 3, 4, 5);
    PUT_UTAH_VALUES(&file, 6, 7, 8);
    assert_string_equal(map_of_instructions(), "4 pixels, 3 hidden, 1 pixels, 6 hidden, 2 pixels");

    /* A run that starts in the box needs all its bytes. */
    begin_grey(2, 1);
    put_utah_run(&file, 1, 3);
    put_utah_run(&file, 1, 3);
    assert_string_equal(map_of_instructions(), "4 pixels, 4 hidden, 2 pixels");
}

static void data_that_is_painted_over_is_still_pixel_data(void **state)
{
    (void)state;
    begin_grey(2, 1);
    PUT_UTAH_VALUES(&file, 1, 2);
    put_utah_op(&file, OP_SET_COLOR, 0);
    PUT_UTAH_VALUES(&file, 3);
    assert_string_equal(map_of_instructions(), "12 pixels");
    check(&file);
    assert_pixels("\3\3\3\377\2\2\2\377", 8);
}

static void what_follows_the_last_image_is_padding_or_hidden(void **state)
{
    (void)state;
    begin_grey(1, 1);
    put_utah_op(&file, OP_EOF, 0);
    PUT(&file, 0, 0, 0);
    assert_string_equal(map_text(&file, GREY_HEADER_SIZE, RLG_VALID), "2 pixels, 3 padding");
    PUT(&file, 1);
    assert_string_equal(map_text(&file, GREY_HEADER_SIZE, RLG_VALID), "2 pixels, 4 hidden");
}

static void a_broken_file_is_mapped_as_far_as_the_walk_got(void **state)
{
    (void)state;
    begin_grey(2, 1);
    put_utah_run(&file, 1, 1);
    PUT(&file, 9, 0, 1, 2, 3);
    assert_string_equal(map_text(&file, GREY_HEADER_SIZE, RLG_INVALID), "6 pixels, 3 unmapped");

    begin((struct utah_spec){.width = 1, .height = 1, .colours = 3, .maps = 1, .map_bits = 8});
    put_utah_map(&file, 2, 0, 1);
    assert_string_equal(map_text(&file, 0, RLG_INVALID), "15 header, 3 palette, 4 unmapped");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_part_of_the_header_has_its_kind),
        TEST(colours_that_no_pixel_uses_are_unchecked),
        TEST(a_later_image_without_channels_is_unchecked_as_a_whole),
        TEST(idle_instructions_are_hidden),
        TEST(data_outside_the_box_is_hidden),
        TEST(data_that_is_painted_over_is_still_pixel_data),
        TEST(what_follows_the_last_image_is_padding_or_hidden),
        TEST(a_broken_file_is_mapped_as_far_as_the_walk_got),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
