/* Utah RLE: whatever can make a file grow while its pictures do not is reported or counted. */
#include <string.h>

#include "api/context.h"
#include "support/utah_fixture.h"

static void assert_only_idle(size_t offset, size_t length)
{
    assert_int_equal(assert_only_finding(RLG_IDLE_DATA, offset)->length, length);
}

static void skip_pixels_may_leave_the_row_but_not_start_outside_it(void **state)
{
    (void)state;
    begin_grey(2, 1);
    put_utah_run(&file, 7, 1);
    put_utah_op(&file, OP_SKIP_PIXELS, 200);
    end();
    assert_no_findings();

    begin_grey(2, 1);
    put_utah_run(&file, 7, 2);
    const size_t past_the_end = put_utah_op(&file, OP_SKIP_PIXELS, 1);
    end();
    assert_only_idle(past_the_end, 2);
    keep_in_corpus("invalid/idle-data.utah.rle", &file);

    begin_grey(2, 1);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    const size_t above = put_utah_op(&file, OP_SKIP_PIXELS, 300);
    end();
    assert_only_idle(above, 4);
}

static void text_spelt_in_skips_past_the_row_is_not_strictly_valid(void **state)
{
    (void)state;
    begin_grey(1, 1);
    put_utah_run(&file, 7, 1);
    for (size_t i = 0; i < 600; i++)
        put_utah_op(&file, OP_SKIP_PIXELS, 'a' + i % 26);
    set_option(RLG_STRICT, 1);
    end();
    assert_finding(RLG_IDLE_DATA, 20);
    assert_verdict(RLG_INVALID);
}

static void a_skip_of_no_pixels_is_idle(void **state)
{
    (void)state;
    begin_grey(1, 1);
    const size_t skip = put_utah_op(&file, OP_SKIP_PIXELS, 0);
    put_utah_run(&file, 7, 1);
    end();
    assert_only_idle(skip, 2);
    assert_pixels("\7\7\7\xFF", 4);
}

static void skip_lines_may_leave_the_box_but_not_start_above_it(void **state)
{
    (void)state;
    begin_grey(1, 2);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    end();
    assert_no_findings();

    file.size -= 2;
    const size_t above = put_utah_op(&file, OP_SKIP_LINES, 1);
    end();
    assert_only_idle(above, 2);
}

static void a_channel_without_data_may_be_named_once_in_each_row(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 1, .height = 2, .flags = H_ALPHA, .colours = 1});
    for (size_t y = 0; y < 2; y++) {
        put_utah_op(&file, OP_SET_COLOR, ALPHA_CHANNEL);
        put_utah_op(&file, OP_SET_COLOR, 0);
        put_utah_op(&file, y == 0 ? OP_SKIP_LINES : OP_SKIP_PIXELS, 1);
    }
    end();
    assert_no_findings();

    file.size -= 2;
    const size_t again = put_utah_op(&file, OP_SET_COLOR, ALPHA_CHANNEL);
    end();
    assert_only_idle(again, 2);
}

static void set_color_above_the_box_is_idle(void **state)
{
    (void)state;
    begin_grey(1, 1);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    const size_t above = put_utah_op(&file, OP_SET_COLOR, 0);
    end();
    assert_only_idle(above, 2);
}

static void put_commented_image(size_t size)
{
    char text[600];
    memset(text, 'c', size - 1);
    text[size - 1] = '\0';
    put_utah_header(
        &file, (struct utah_spec){
                   .width = 1, .height = 1, .flags = H_COMMENT | H_NO_BACKGROUND, .colours = 1});
    put_utah_comments(&file, text, size);
    put_utah_run(&file, 7, 1);
    put_utah_op(&file, OP_EOF, 0);
}

static void the_comments_of_every_image_are_unchecked(void **state)
{
    (void)state;
    free_bytes(&file);
    put_commented_image(600);
    assert_int_equal(check(&file)->report->unchecked_bytes, 600);
    put_commented_image(5);
    assert_int_equal(check(&file)->report->unchecked_bytes, 605);
    assert_no_findings();
}

static void unchecked_bytes_may_reach_their_limit_but_not_pass_it(void **state)
{
    (void)state;
    free_bytes(&file);
    put_commented_image(40);
    set_option(RLG_MAX_UNCHECKED, 40);
    check(&file);
    assert_no_findings();

    set_option(RLG_MAX_UNCHECKED, 39);
    check(&file);
    const rlg_finding *finding = assert_only_finding(RLG_LIMIT_UNCHECKED, 18);
    assert_non_null(strstr(finding->message, "comments"));
    assert_int_equal(finding->expected, 39);
    assert_int_equal(finding->actual, 40);
    assert_verdict(RLG_OVER_LIMIT);
    keep_in_corpus("invalid/limit-unchecked.rle", &file);
}

static void a_background_that_is_never_painted_is_unchecked(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 1, .height = 1, .colours = 3, .background = {1, 2, 3}});
    assert_int_equal(end()->report->unchecked_bytes, 3);
    file.data[10] = H_CLEARFIRST;
    assert_int_equal(check(&file)->report->unchecked_bytes, 0);
}

static void maps_that_no_channel_uses_are_unchecked(void **state)
{
    (void)state;
    for (uint8_t colours = 0; colours < 2; colours++) {
        begin((struct utah_spec){.width = 1,
                                 .height = 1,
                                 .flags = H_ALPHA | H_NO_BACKGROUND,
                                 .colours = colours,
                                 .maps = 1,
                                 .map_bits = 8});
        put_utah_map(&file, 256, 0, 1);
        assert_int_equal(end()->report->unchecked_bytes, colours == 0 ? 512 : 0);
        assert_no_findings();
    }
}

static void images_without_channels_are_unchecked_but_for_one_bare_image(void **state)
{
    (void)state;
    const size_t bare_image = 18;
    free_bytes(&file);
    for (size_t images = 0; images < 3; images++) {
        put_utah_header(&file, (struct utah_spec){.flags = H_COMMENT, .maps = 1, .map_bits = 2});
        put_utah_map(&file, 4, 1, 1);
        put_utah_comments(&file, "ab", 3);
        const struct outcome *outcome = end();
        assert_int_equal(outcome->report->unchecked_bytes, file.size - bare_image);
        assert_null(find_finding(RLG_IDLE_DATA));
    }
    file.size -= 2;
    const size_t skip = put_utah_op(&file, OP_SKIP_LINES, 1);
    end();
    assert_finding(RLG_IDLE_DATA, skip);
}

static void what_follows_eof_without_a_magic_is_trailing_data(void **state)
{
    (void)state;
    begin_grey(2, 2);
    PUT(&file, OP_EOF, 0, 0x52);
    check(&file);
    assert_int_equal(assert_only_finding(RLG_TRAILING_DATA, 18)->length, 1);
    keep_in_corpus("invalid/trailing-data.utah.rle", &file);
}

static void zeros_after_eof_are_padding_only_if_nothing_follows_them(void **state)
{
    (void)state;
    begin_grey(2, 2);
    PUT(&file, OP_EOF, 0, 0, 0, 0);
    check(&file);
    assert_int_equal(assert_only_finding(RLG_ZERO_PADDING, 18)->length, 3);
    keep_in_corpus("invalid/zero-padding.utah.rle", &file);
    PUT(&file, 1);
    check(&file);
    assert_int_equal(assert_only_finding(RLG_TRAILING_DATA, 18)->length, 4);
}

static void assert_unchecked_at(size_t offset, const char *words)
{
    set_option(RLG_MAX_UNCHECKED, 0);
    end();
    assert_non_null(strstr(assert_finding(RLG_LIMIT_UNCHECKED, offset)->message, words));
}

static void limit_unchecked_points_at_a_background_at_maps_or_at_an_image(void **state)
{
    (void)state;
    begin_grey(1, 1);
    assert_unchecked_at(15, "colours that no pixel uses");

    begin((struct utah_spec){.width = 1, .height = 1, .flags = H_ALPHA, .maps = 1, .map_bits = 8});
    put_utah_map(&file, 256, 0, 1);
    assert_unchecked_at(16, "colours that no pixel uses");

    begin_grey(1, 1);
    const size_t second = put_utah_op(&file, OP_EOF, 0) + 2;
    put_utah_header(&file, (struct utah_spec){0});
    assert_unchecked_at(second, "images without channels");
}

/* Earlier images use up the findings that are kept of channel-count-unusual. */
static void comments_and_extra_channels_are_losses_in_any_image(void **state)
{
    (void)state;
    const struct tally *tally = &test_context()->walk.tally;
    free_bytes(&file);
    for (uint8_t i = 0; i < 10; i++) {
        put_utah_header(&file, (struct utah_spec){.width = 1,
                                                  .height = 1,
                                                  .flags = H_COMMENT,
                                                  .colours = i == 0  ? 3
                                                             : i < 9 ? 2
                                                                     : 4});
        put_utah_comments(&file, "", 0);
        end();
        assert_int_equal(tally->losses, i < 9 ? 0 : RLG_LOSS_EXTRA_CHANNELS);
    }
    put_commented_image(1);
    check(&file);
    assert_int_equal(tally->losses, RLG_LOSS_EXTRA_CHANNELS | RLG_LOSS_COMMENTS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(skip_pixels_may_leave_the_row_but_not_start_outside_it),
        TEST(text_spelt_in_skips_past_the_row_is_not_strictly_valid),
        TEST(a_skip_of_no_pixels_is_idle),
        TEST(skip_lines_may_leave_the_box_but_not_start_above_it),
        TEST(a_channel_without_data_may_be_named_once_in_each_row),
        TEST(set_color_above_the_box_is_idle),
        TEST(the_comments_of_every_image_are_unchecked),
        TEST(unchecked_bytes_may_reach_their_limit_but_not_pass_it),
        TEST(a_background_that_is_never_painted_is_unchecked),
        TEST(maps_that_no_channel_uses_are_unchecked),
        TEST(images_without_channels_are_unchecked_but_for_one_bare_image),
        TEST(what_follows_eof_without_a_magic_is_trailing_data),
        TEST(zeros_after_eof_are_padding_only_if_nothing_follows_them),
        TEST(limit_unchecked_points_at_a_background_at_maps_or_at_an_image),
        TEST(comments_and_extra_channels_are_losses_in_any_image),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
