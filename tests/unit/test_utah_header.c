/* Utah RLE: each code of the header, on both sides of its boundary. */
#include "support/utah_fixture.h"

static void begin_mapped(uint8_t colours, uint8_t maps, uint8_t map_bits)
{
    begin((struct utah_spec){
        .width = 2, .height = 1, .colours = colours, .maps = maps, .map_bits = map_bits});
    for (unsigned map = 0; map < maps; map++)
        put_utah_map(&file, (size_t)1 << map_bits, 100, 1);
}

static void a_cut_header_is_reported_at_its_magic(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 1, .height = 1, .colours = 2});
    for (size_t size = 2; size < 18; size++) {
        check_cut(size);
        assert_only_finding(RLG_HEADER_TRUNCATED, 0);
    }
    check_cut(18);
    assert_null(find_finding(RLG_HEADER_TRUNCATED));

    begin_grey(2, 2);
    const size_t second = put_utah_op(&file, OP_EOF, 0) + 2;
    PUT(&file, 0x52, 0xCC);
    check(&file);
    assert_only_finding(RLG_HEADER_TRUNCATED, second);
    keep_in_corpus("invalid/header-truncated.utah.rle", &file);
}

static void only_8_bits_a_channel_are_supported(void **state)
{
    (void)state;
    begin_grey(2, 2);
    file.data[12] = 7;
    end();
    assert_only_finding(RLG_UNSUPPORTED_VARIANT, 12);
    file.data[12] = 9;
    check(&file);
    assert_only_finding(RLG_UNSUPPORTED_VARIANT, 12);
    keep_in_corpus("invalid/unsupported-variant.utah.rle", &file);
}

static void a_map_has_at_most_2_to_the_16_entries(void **state)
{
    (void)state;
    begin_mapped(1, 1, 16);
    end();
    assert_only_finding(RLG_COLORMAP_UNUSUAL, 13);

    begin((struct utah_spec){.width = 1, .height = 1, .colours = 1, .maps = 1, .map_bits = 17});
    end();
    assert_only_finding(RLG_COLORMAP_TOO_LARGE, 14);
    keep_in_corpus("invalid/colormap-too-large.rle", &file);

    file.data[13] = 0;
    check(&file);
    assert_no_findings();
}

static void cut_maps_are_reported_at_the_first(void **state)
{
    (void)state;
    begin_mapped(3, 3, 1);
    check(&file);
    assert_only_finding(RLG_IMAGE_INCOMPLETE, file.size);
    file.size--;
    check(&file);
    assert_only_finding(RLG_COLORMAP_TRUNCATED, 18);
    keep_in_corpus("invalid/colormap-truncated.rle", &file);
}

static void two_or_four_maps_or_large_ones_are_unusual(void **state)
{
    (void)state;
    static const uint8_t cases[][3] = {{1, 8, 0}, {3, 0, 0}, {1, 9, 1}, {4, 0, 1}, {2, 0, 1}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        begin_mapped(1, cases[i][0], cases[i][1]);
        end();
        if (cases[i][2])
            assert_only_finding(RLG_COLORMAP_UNUSUAL, 13);
        else
            assert_no_findings();
    }
    keep_in_corpus("invalid/colormap-unusual.rle", &file);
}

static void maps_with_nothing_in_their_high_bytes_give_the_low_ones(void **state)
{
    (void)state;
    begin_mapped(1, 1, 1);
    PUT_UTAH_VALUES(&file, 0, 1);
    PUT(&file, OP_EOF, 0);
    set_le(&file, 16, 4, 0x00FF0007);
    check(&file);
    assert_only_finding(RLG_COLORMAP_RIGHT_JUSTIFIED, 16);
    assert_pixels("\x07\x07\x07\xFF\xFF\xFF\xFF\xFF", 8);
    keep_in_corpus("invalid/colormap-right-justified.rle", &file);

    set_le(&file, 16, 4, 0x00000001);
    check(&file);
    assert_only_finding(RLG_COLORMAP_RIGHT_JUSTIFIED, 16);
    static const uint32_t left_justified[] = {0x010000FF, 0x01000000, 0};
    for (size_t i = 0; i < 3; i++) {
        set_le(&file, 16, 4, left_justified[i]);
        check(&file);
        assert_no_findings();
    }
}

static void a_value_past_a_short_map_stays_as_it_is(void **state)
{
    (void)state;
    begin_mapped(1, 1, 7);
    const size_t values = PUT_UTAH_VALUES(&file, 127, 128);
    end();
    assert_only_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, values);
    assert_pixels("\xE3\xE3\xE3\xFF\x80\x80\x80\xFF", 8);

    begin_mapped(3, 1, 1);
    put_utah_op(&file, OP_SET_COLOR, 2);
    put_utah_run(&file, 1, 1);
    const size_t run = put_utah_run(&file, 2, 1);
    end();
    assert_only_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, run);
    keep_in_corpus("invalid/palette-index-out-of-range.utah.rle", &file);
}

static void only_values_that_show_are_held_against_the_maps(void **state)
{
    (void)state;
    begin_mapped(4, 1, 1);
    PUT_UTAH_VALUES(&file, 0, 1, 2);
    put_utah_run(&file, 2, 1);
    put_utah_op(&file, OP_SET_COLOR, 3);
    put_utah_run(&file, 2, 1);
    file.data[17] = 2;
    end();
    assert_null(find_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE));

    file.data[10] = H_CLEARFIRST;
    check(&file);
    assert_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, 15);
    file.data[17] = 1;
    file.data[18] = 2;
    check(&file);
    assert_null(find_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE));
}

static void begin_commented(const char *text, size_t size)
{
    begin((struct utah_spec){.width = 1, .height = 1, .flags = H_COMMENT, .colours = 1});
    put_utah_comments(&file, text, size);
}

static void cut_comments_are_reported_at_their_length(void **state)
{
    (void)state;
    begin_commented("ab", 3);
    check(&file);
    assert_only_finding(RLG_IMAGE_INCOMPLETE, 22);
    for (file.size = 16; file.size < 22; file.size++) {
        check(&file);
        assert_only_finding(RLG_COMMENT_TRUNCATED, 16);
    }
    file.size = 21;
    keep_in_corpus("invalid/comment-truncated.rle", &file);
}

static void comments_end_in_a_zero_or_are_empty(void **state)
{
    (void)state;
    begin_commented("", 0);
    end();
    assert_no_findings();
    keep_in_corpus("valid/utah-empty-comments.rle", &file);
    begin_commented("a", 1);
    end();
    assert_only_finding(RLG_COMMENT_UNTERMINATED, 16);
    keep_in_corpus("invalid/comment-unterminated.rle", &file);
}

static void each_filler_that_is_not_zero_is_a_note(void **state)
{
    (void)state;
    begin((struct utah_spec){
        .width = 9, .height = 1, .flags = H_COMMENT | H_NO_BACKGROUND, .colours = 1});
    put_utah_comments(&file, "", 1);
    const size_t skip = put_utah_op(&file, OP_LONG | OP_SKIP_PIXELS, 1);
    const size_t values = PUT_UTAH_VALUES(&file, 1, 2, 3);
    PUT_UTAH_VALUES(&file, 4, 5);
    const size_t run = put_utah_run(&file, 6, 3);
    const size_t eof = put_utah_op(&file, OP_EOF, 0);
    const size_t fillers[] = {15, 19, skip + 1, values + 5, run + 3, eof + 1};
    for (size_t i = 0; i < sizeof fillers / sizeof fillers[0]; i++) {
        file.data[fillers[i]] = 1;
        check(&file);
        assert_only_finding(RLG_FILLER_NOT_ZERO, fillers[i]);
        file.data[fillers[i]] = 0;
    }
    file.data[run + 3] = 1;
    keep_in_corpus("invalid/filler-not-zero.utah.rle", &file);

    begin((struct utah_spec){.width = 1, .height = 1, .colours = 2});
    file.data[17] = 1;
    end();
    assert_finding(RLG_FILLER_NOT_ZERO, 17);
}

static void flags_above_15_are_reserved(void **state)
{
    (void)state;
    for (unsigned bit = 4; bit < 8; bit++) {
        begin_grey(2, 2);
        file.data[10] = (uint8_t)(1U << bit);
        end();
        assert_only_finding(RLG_RESERVED_BITS_SET, 10);
    }
    keep_in_corpus("invalid/reserved-bits-set.utah.rle", &file);
}

static void a_side_of_0_or_above_32767_is_a_warning(void **state)
{
    (void)state;
    for (uint32_t tall = 0; tall < 2; tall++) {
        begin_grey(tall ? 1 : 32767, tall ? 32767 : 1);
        put_utah_op(&file, OP_EOF, 0);
        check_without_pixels(&file);
        assert_no_findings();
        set_le(&file, 6 + 2 * tall, 2, 32768);
        check_without_pixels(&file);
        assert_only_finding(RLG_SIZE_OVER_32767, 6);
        if (!tall)
            keep_in_corpus("invalid/size-over-32767.rle", &file);
        set_le(&file, 6 + 2 * tall, 2, 0);
        check(&file);
        assert_only_finding(RLG_EMPTY_IMAGE, 0);
    }
    keep_in_corpus("invalid/empty-image.utah.rle", &file);
}

static void two_or_four_channels_are_unusual(void **state)
{
    (void)state;
    for (uint8_t colours = 2; colours <= 4; colours += 2) {
        begin((struct utah_spec){.width = 1, .height = 1, .colours = colours});
        end();
        assert_only_finding(RLG_CHANNEL_COUNT_UNUSUAL, 11);
    }
    keep_in_corpus("invalid/channel-count-unusual.rle", &file);
}

static void a_map_alone_is_an_image_of_no_size_that_needs_no_eof(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 65535, .height = 65535, .flags = H_NO_BACKGROUND, .maps = 1});
    put_utah_map(&file, 1, 9, 0);
    const struct outcome *outcome = check(&file);
    assert_only_finding(RLG_MAP_ONLY, 11);
    assert_int_equal(outcome->report->images, 1);
    assert_int_equal(outcome->report->width + outcome->report->height, 0);
    keep_in_corpus("invalid/map-only.rle", &file);
    end();
    assert_only_finding(RLG_MAP_ONLY, 11);
}

static void eighteen_bytes_cannot_ask_for_a_billion_pixels(void **state)
{
    (void)state;
    begin_grey(32767, 32767);
    end();
    assert_int_equal(file.size, 18);
    assert_only_finding(RLG_LIMIT_PIXELS, 0);
    keep_in_corpus("invalid/limit-pixels.utah.rle", &file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_cut_header_is_reported_at_its_magic),
        TEST(only_8_bits_a_channel_are_supported),
        TEST(a_map_has_at_most_2_to_the_16_entries),
        TEST(cut_maps_are_reported_at_the_first),
        TEST(two_or_four_maps_or_large_ones_are_unusual),
        TEST(maps_with_nothing_in_their_high_bytes_give_the_low_ones),
        TEST(a_value_past_a_short_map_stays_as_it_is),
        TEST(only_values_that_show_are_held_against_the_maps),
        TEST(cut_comments_are_reported_at_their_length),
        TEST(comments_end_in_a_zero_or_are_empty),
        TEST(each_filler_that_is_not_zero_is_a_note),
        TEST(flags_above_15_are_reserved),
        TEST(a_side_of_0_or_above_32767_is_a_warning),
        TEST(two_or_four_channels_are_unusual),
        TEST(a_map_alone_is_an_image_of_no_size_that_needs_no_eof),
        TEST(eighteen_bytes_cannot_ask_for_a_billion_pixels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
