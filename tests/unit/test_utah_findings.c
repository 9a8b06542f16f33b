/* Utah RLE: each code, on both sides of its boundary. */
#include "support/check.h"
#include "support/utah_writer.h"

static const struct utah_spec grey = {.width = 2, .height = 2, .colours = 1};
static const struct utah_spec rgb = {.width = 2, .height = 2, .colours = 3};

static struct bytes file;

static void begin(struct utah_spec spec)
{
    free_bytes(&file);
    put_utah_header(&file, spec);
}

static void begin_mapped(uint8_t colours, uint8_t maps, uint8_t map_bits)
{
    begin((struct utah_spec){
        .width = 2, .height = 1, .colours = colours, .maps = maps, .map_bits = map_bits});
    for (unsigned map = 0; map < maps; map++)
        put_utah_map(&file, (size_t)1 << map_bits, 100, 1);
}

static const struct outcome *end(void)
{
    put_utah_op(&file, OP_EOF, 0);
    return check(&file);
}

static void check_cut(size_t size)
{
    check(&(struct bytes){file.data, size, 0});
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

    begin(grey);
    const size_t second = put_utah_op(&file, OP_EOF, 0) + 2;
    PUT(&file, 0x52, 0xCC);
    check(&file);
    assert_only_finding(RLG_HEADER_TRUNCATED, second);
    keep_in_corpus("invalid/header-truncated.utah.rle", &file);
}

static void only_8_bits_a_channel_are_supported(void **state)
{
    (void)state;
    begin(grey);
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
    assert_only_finding(RLG_MISSING_EOF, file.size);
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
    assert_only_finding(RLG_MISSING_EOF, 22);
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
        begin(grey);
        file.data[10] = (uint8_t)(1U << bit);
        end();
        assert_only_finding(RLG_RESERVED_BITS_SET, 10);
    }
    keep_in_corpus("invalid/reserved-bits-set.utah.rle", &file);
}

static void begin_sized(uint32_t width, uint32_t height)
{
    begin((struct utah_spec){.width = width, .height = height, .colours = 1});
}

static void a_side_of_0_or_above_32767_is_a_warning(void **state)
{
    (void)state;
    for (uint32_t tall = 0; tall < 2; tall++) {
        begin_sized(tall ? 1 : 32767, tall ? 32767 : 1);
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

static void exactly_ten_opcodes_are_known(void **state)
{
    (void)state;
    size_t known = 0;
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        begin(grey);
        PUT(&file, (uint8_t)opcode, 0, OP_EOF, 0, OP_EOF, 0, OP_EOF, 0);
        check(&file);
        const unsigned low = opcode % 64;
        const bool has_long_form = low == 1 || low == 3 || low == 5 || low == 6;
        if (opcode == 2 || opcode == 7 || (opcode < 128 && has_long_form)) {
            assert_null(find_finding(RLG_UNKNOWN_OPCODE));
            known++;
        } else {
            assert_int_equal(assert_only_finding(RLG_UNKNOWN_OPCODE, 16)->row, 1);
        }
        if (opcode == 0x42)
            keep_in_corpus("invalid/unknown-opcode.rle", &file);
    }
    assert_int_equal(known, 10);
}

static void a_long_datum_is_at_most_32767(void **state)
{
    (void)state;
    static const uint8_t opcodes[] = {OP_BYTE_DATA, OP_RUN_DATA, OP_SKIP_LINES, OP_SKIP_PIXELS};
    for (size_t i = 0; i < sizeof opcodes; i++) {
        for (size_t datum = 32767; datum <= 32768; datum++) {
            begin(grey);
            put_utah_op(&file, opcodes[i], datum);
            end();
            if (datum == 32768)
                assert_only_finding(RLG_OPERAND_TOO_LARGE, 16);
            else
                assert_null(find_finding(RLG_OPERAND_TOO_LARGE));
        }
    }
    keep_in_corpus("invalid/operand-too-large.rle", &file);
}

static void a_channel_must_be_declared(void **state)
{
    (void)state;
    static const uint8_t cases[][2] = {{H_ALPHA, 254}, {0, 255}, {H_ALPHA, 3}, {0, 3}};
    for (size_t i = 0; i < 4; i++) {
        begin(rgb);
        file.data[10] = cases[i][0];
        put_utah_op(&file, OP_SET_COLOR, 2);
        put_utah_op(&file, OP_SET_COLOR, cases[i][1]);
        end();
        assert_only_finding(RLG_CHANNEL_OUT_OF_RANGE, 20);
    }
    keep_in_corpus("invalid/channel-out-of-range.rle", &file);

    begin((struct utah_spec){.width = 1, .height = 1, .flags = H_ALPHA});
    put_utah_run(&file, 1, 1);
    end();
    assert_only_finding(RLG_CHANNEL_OUT_OF_RANGE, 16);
}

static void a_cut_instruction_is_reported_at_its_start(void **state)
{
    (void)state;
    for (unsigned form = 0; form < 4; form++) {
        begin_sized(3, 1);
        put_utah_op(&file, (form & 1 ? OP_LONG : 0) | (form & 2 ? OP_BYTE_DATA : OP_RUN_DATA), 2);
        put_data(&file, "\1\0\1", form & 2 ? 4 : 2);
        check(&file);
        assert_only_finding(RLG_MISSING_EOF, file.size);
        for (size_t size = 17; size < file.size; size++) {
            check_cut(size);
            assert_only_finding(RLG_INSTRUCTION_TRUNCATED, 16);
        }
    }
    file.size--;
    keep_in_corpus("invalid/instruction-truncated.rle", &file);
}

static void assert_ends_with(rlg_code code)
{
    check(&file);
    assert_only_finding(code, file.size);
}

static void without_eof_the_last_row_needs_every_channel(void **state)
{
    (void)state;
    begin(rgb);
    file.data[10] = H_ALPHA;
    assert_ends_with(RLG_MISSING_EOF);
    for (unsigned channel = 0; channel < 3; channel++) {
        put_utah_op(&file, OP_SET_COLOR, channel);
        put_utah_run(&file, 1, 1);
        assert_ends_with(RLG_IMAGE_INCOMPLETE);
    }
    keep_in_corpus("invalid/image-incomplete.rle", &file);
    put_utah_op(&file, OP_SET_COLOR, ALPHA_CHANNEL);
    assert_ends_with(RLG_IMAGE_INCOMPLETE);
    PUT_UTAH_VALUES(&file, 1);
    assert_ends_with(RLG_MISSING_EOF);
    keep_in_corpus("invalid/missing-eof.rle", &file);
    put_utah_op(&file, OP_SKIP_PIXELS, 1);
    assert_ends_with(RLG_IMAGE_INCOMPLETE);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    assert_ends_with(RLG_MISSING_EOF);

    /* A channel counts once, however often it is painted. */
    for (unsigned i = 0; i < 4; i++) {
        put_utah_op(&file, OP_SET_COLOR, 0);
        put_utah_run(&file, 1, 1);
    }
    check(&file);
    assert_finding(RLG_IMAGE_INCOMPLETE, file.size);
}

static void without_eof_or_background_the_cursor_must_have_passed_every_pixel(void **state)
{
    (void)state;
    begin(grey);
    file.data[10] = H_NO_BACKGROUND;
    assert_ends_with(RLG_IMAGE_INCOMPLETE);
    put_utah_run(&file, 1, 2);
    assert_ends_with(RLG_IMAGE_INCOMPLETE);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    assert_ends_with(RLG_IMAGE_INCOMPLETE);
    put_utah_run(&file, 1, 1);
    assert_ends_with(RLG_IMAGE_INCOMPLETE);
    put_utah_run(&file, 1, 1);
    assert_ends_with(RLG_MISSING_EOF);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    assert_ends_with(RLG_MISSING_EOF);

    begin((struct utah_spec){.width = 0, .height = 2, .flags = H_NO_BACKGROUND, .colours = 1});
    check(&file);
    assert_finding(RLG_MISSING_EOF, 16);
}

static void data_outside_the_box_is_dropped_and_never_wraps(void **state)
{
    (void)state;
    begin(grey);
    const size_t right = PUT_UTAH_VALUES(&file, 1, 2, 3);
    end();
    assert_int_equal(assert_only_finding(RLG_DATA_OUTSIDE_BOX, right)->row, 1);
    keep_in_corpus("invalid/data-outside-box.rle", &file);

    file.size -= 2;
    const size_t beyond = put_utah_run(&file, 4, 1);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    put_utah_op(&file, OP_SKIP_PIXELS, 1);
    const size_t across = put_utah_run(&file, 5, 32768);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    const size_t above = put_utah_run(&file, 6, 1);
    assert_int_equal(end()->report->findings, 4);
    assert_finding(RLG_DATA_OUTSIDE_BOX, beyond);
    assert_int_equal(assert_finding(RLG_DATA_OUTSIDE_BOX, across)->row, 0);
    assert_int_equal(assert_finding(RLG_DATA_OUTSIDE_BOX, above)->row, RLG_NONE);
    assert_pixels("\0\0\0\xFF\5\5\5\xFF\1\1\1\xFF\2\2\2\xFF", 16);
}

static void skips_of_2_to_the_32_do_not_come_back_into_the_box(void **state)
{
    (void)state;
    for (unsigned opcode = OP_SKIP_LINES; opcode <= OP_SKIP_PIXELS; opcode += 2) {
        begin(grey);
        for (size_t i = 0; i < 131076; i++)
            put_utah_op(&file, opcode, 32767);
        put_utah_op(&file, opcode, 4);
        const size_t run = put_utah_run(&file, 1, 1);
        put_utah_op(&file, OP_EOF, 0);
        check_without_pixels(&file);
        assert_only_finding(RLG_DATA_OUTSIDE_BOX, run);
    }
}

static void a_channel_painted_twice_in_a_row_keeps_the_last_write(void **state)
{
    (void)state;
    begin_sized(2, 1);
    put_utah_op(&file, OP_SET_COLOR, 0);
    put_utah_op(&file, OP_SET_COLOR, 0);
    put_utah_run(&file, 1, 2);
    const size_t again = put_utah_op(&file, OP_SET_COLOR, 0);
    put_utah_run(&file, 2, 1);
    end();
    assert_only_finding(RLG_CHANNEL_REPEATED, again);
    assert_pixels("\2\2\2\xFF\1\1\1\xFF", 8);
    keep_in_corpus("invalid/channel-repeated.rle", &file);

    file.data[again] = OP_SKIP_LINES;
    check(&file);
    assert_only_finding(RLG_SKIP_LINES_ZERO, again);
    assert_pixels("\2\2\2\xFF\1\1\1\xFF", 8);
    keep_in_corpus("invalid/skip-lines-zero.rle", &file);
}

static void skip_lines_keeps_the_channel_with_a_warning(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 1, .height = 2, .colours = 3});
    put_utah_op(&file, OP_SET_COLOR, 1);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    const size_t run = put_utah_run(&file, 7, 1);
    end();
    assert_only_finding(RLG_CHANNEL_NOT_SET, run);
    assert_pixels("\0\7\0\xFF\0\0\0\xFF", 8);
    keep_in_corpus("invalid/channel-not-set.rle", &file);
}

static void what_follows_eof_without_a_magic_is_trailing_data(void **state)
{
    (void)state;
    begin(grey);
    PUT(&file, OP_EOF, 0, 0x52);
    check(&file);
    assert_int_equal(assert_only_finding(RLG_TRAILING_DATA, 18)->length, 1);
    keep_in_corpus("invalid/trailing-data.utah.rle", &file);
}

static void eighteen_bytes_cannot_ask_for_a_billion_pixels(void **state)
{
    (void)state;
    begin_sized(32767, 32767);
    end();
    assert_int_equal(file.size, 18);
    assert_only_finding(RLG_LIMIT_PIXELS, 0);
    keep_in_corpus("invalid/limit-pixels.utah.rle", &file);
}

static void repainted_pixels_count_as_work_until_the_row_is_left(void **state)
{
    (void)state;
    for (unsigned opcode = OP_SKIP_LINES; opcode <= OP_SET_COLOR; opcode++) {
        begin_sized(100, 2);
        put_utah_run(&file, 1, 100);
        put_utah_op(&file, opcode, 0);
        const size_t again = put_utah_run(&file, 2, 200);
        put_utah_op(&file, OP_SKIP_LINES, 1);
        put_utah_run(&file, 3, 100);
        put_utah_op(&file, OP_EOF, 0);

        set_option(RLG_MAX_WORK, file.size + 100);
        assert_int_equal(check(&file)->report->work, file.size + 100);
        assert_verdict(RLG_VALID);
        set_option(RLG_MAX_WORK, file.size + 99);
        check(&file);
        assert_finding(RLG_LIMIT_WORK, again);
        assert_verdict(RLG_OVER_LIMIT);
        set_option(RLG_MAX_WORK, file.size - 1);
        check(&file);
        assert_only_finding(RLG_LIMIT_WORK, 0);
    }
}

static void channels_after_the_third_reach_no_pixel(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 1, .height = 1, .flags = H_CLEARFIRST, .colours = 9});
    for (uint8_t channel = 0; channel < 9; channel++)
        file.data[15 + channel] = channel + 1;
    put_utah_op(&file, OP_SET_COLOR, 3);
    put_utah_run(&file, 77, 1);
    end();
    assert_only_finding(RLG_CHANNEL_COUNT_UNUSUAL, 11);
    assert_pixels("\1\2\3\xFF", 4);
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
        TEST(exactly_ten_opcodes_are_known),
        TEST(a_long_datum_is_at_most_32767),
        TEST(a_channel_must_be_declared),
        TEST(a_cut_instruction_is_reported_at_its_start),
        TEST(without_eof_the_last_row_needs_every_channel),
        TEST(without_eof_or_background_the_cursor_must_have_passed_every_pixel),
        TEST(data_outside_the_box_is_dropped_and_never_wraps),
        TEST(skips_of_2_to_the_32_do_not_come_back_into_the_box),
        TEST(a_channel_painted_twice_in_a_row_keeps_the_last_write),
        TEST(skip_lines_keeps_the_channel_with_a_warning),
        TEST(what_follows_eof_without_a_magic_is_trailing_data),
        TEST(eighteen_bytes_cannot_ask_for_a_billion_pixels),
        TEST(repainted_pixels_count_as_work_until_the_row_is_left),
        TEST(channels_after_the_third_reach_no_pixel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
