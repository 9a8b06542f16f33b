/* Utah RLE: each code of the instructions, on both sides of its boundary. */
#include "support/utah_fixture.h"

static const struct utah_spec rgb = {.width = 2, .height = 2, .colours = 3};

static void exactly_ten_opcodes_are_known(void **state)
{
    (void)state;
    size_t known = 0;
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        begin_grey(2, 2);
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
            begin_grey(2, 2);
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
    for (unsigned variant = 0; variant < 4; variant++) {
        begin_grey(3, 1);
        put_utah_op(&file, (variant & 1 ? OP_LONG : 0) | (variant & 2 ? OP_BYTE_DATA : OP_RUN_DATA),
                    2);
        put_data(&file, "\1\0\1", variant & 2 ? 4 : 2);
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
    const struct utah_spec one_pixel = {.width = 1, .height = 1, .flags = H_ALPHA, .colours = 3};
    begin(one_pixel);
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
    check(&file);
    assert_finding(RLG_IMAGE_INCOMPLETE, file.size);
    file.size -= 2;
    put_utah_op(&file, OP_SKIP_LINES, 1);
    assert_ends_with(RLG_MISSING_EOF);

    /* A channel counts once, however often it is painted. */
    begin(one_pixel);
    for (unsigned i = 0; i < 4; i++) {
        put_utah_op(&file, OP_SET_COLOR, 0);
        put_utah_run(&file, 1, 1);
    }
    check(&file);
    assert_finding(RLG_IMAGE_INCOMPLETE, file.size);
    static const unsigned others[] = {1, 2, ALPHA_CHANNEL};
    for (size_t i = 0; i < 3; i++) {
        put_utah_op(&file, OP_SET_COLOR, others[i]);
        put_utah_run(&file, 1, 1);
        check(&file);
        assert_finding(i < 2 ? RLG_IMAGE_INCOMPLETE : RLG_MISSING_EOF, file.size);
    }
}

static void without_eof_the_cursor_must_have_passed_every_pixel(void **state)
{
    (void)state;
    for (unsigned flags = 0; flags <= H_NO_BACKGROUND; flags++) {
        begin((struct utah_spec){.width = 2, .height = 2, .flags = (uint8_t)flags, .colours = 1});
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
    }

    begin((struct utah_spec){.width = 0, .height = 2, .flags = H_NO_BACKGROUND, .colours = 1});
    check(&file);
    assert_finding(RLG_MISSING_EOF, 16);
}

static void data_outside_the_box_is_dropped_and_never_wraps(void **state)
{
    (void)state;
    begin_grey(2, 2);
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
    assert_int_equal(assert_finding(RLG_DATA_OUTSIDE_BOX, beyond)->actual, 4);
    assert_int_equal(assert_finding(RLG_DATA_OUTSIDE_BOX, across)->row, 0);
    assert_int_equal(assert_finding(RLG_DATA_OUTSIDE_BOX, above)->row, RLG_NONE);
    assert_pixels("\0\0\0\xFF\5\5\5\xFF\1\1\1\xFF\2\2\2\xFF", 16);
}

static void skips_of_2_to_the_32_do_not_come_back_into_the_box(void **state)
{
    (void)state;
    for (unsigned opcode = OP_SKIP_LINES; opcode <= OP_SKIP_PIXELS; opcode += 2) {
        begin_grey(2, 2);
        for (size_t i = 0; i < 131076; i++)
            put_utah_op(&file, opcode, 32767);
        put_utah_op(&file, opcode, 4);
        const size_t run = put_utah_run(&file, 1, 1);
        put_utah_op(&file, OP_EOF, 0);
        check_without_pixels(&file);
        assert_finding(RLG_DATA_OUTSIDE_BOX, run);
    }
}

static void a_channel_painted_twice_in_a_row_keeps_the_last_write(void **state)
{
    (void)state;
    begin_grey(2, 1);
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

static void repainted_pixels_count_as_work_until_the_row_is_left(void **state)
{
    (void)state;
    for (unsigned opcode = OP_SKIP_LINES; opcode <= OP_SET_COLOR; opcode++) {
        begin_grey(100, 2);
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

static void a_file_with_a_background_that_is_cut_between_rows_is_incomplete(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 4, .height = 3, .flags = H_CLEARFIRST, .colours = 3});
    for (unsigned channel = 0; channel < 3; channel++)
        put_utah_row(&file, channel, (const uint8_t[]){1, 2, 3, 4}, 4);
    assert_ends_with(RLG_IMAGE_INCOMPLETE);
    assert_verdict(RLG_INVALID);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(exactly_ten_opcodes_are_known),
        TEST(a_long_datum_is_at_most_32767),
        TEST(a_channel_must_be_declared),
        TEST(a_cut_instruction_is_reported_at_its_start),
        TEST(without_eof_the_last_row_needs_every_channel),
        TEST(without_eof_the_cursor_must_have_passed_every_pixel),
        TEST(data_outside_the_box_is_dropped_and_never_wraps),
        TEST(skips_of_2_to_the_32_do_not_come_back_into_the_box),
        TEST(a_channel_painted_twice_in_a_row_keeps_the_last_write),
        TEST(skip_lines_keeps_the_channel_with_a_warning),
        TEST(repainted_pixels_count_as_work_until_the_row_is_left),
        TEST(channels_after_the_third_reach_no_pixel),
        TEST(a_file_with_a_background_that_is_cut_between_rows_is_incomplete),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
