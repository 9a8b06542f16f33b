/* How a PCX file is recognised, and the rules of its header. */
#include <string.h>

#include "support/map_text.h"
#include "support/pcx_check.h"

/* One row of two pixels with 16 colours. */
static struct bytes *small_file(void)
{
    struct bytes *file = begin_pcx(2, 1, 1, 4, 1);
    PUT(file, 0x12);
    return file;
}

static void ask_for_pcx(void)
{
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_PCX));
}

static void the_first_three_bytes_must_fit_even_if_pcx_is_asked_for(void **state)
{
    (void)state;
    static const uint8_t wrong[][2] = {
        {0, 0x0B}, {PCX_AT_VERSION, 1}, {PCX_AT_VERSION, 6}, {PCX_AT_CODING, 2}};
    for (size_t i = 0; i < sizeof wrong / sizeof wrong[0]; i++) {
        struct bytes *file = small_file();
        file->data[wrong[i][0]] = wrong[i][1];
        set_option(RLG_FORMATS, 0);
        check(file);
        assert_only_finding(RLG_UNKNOWN_FORMAT, 0);
        ask_for_pcx();
        check(file);
        assert_only_finding(RLG_BAD_MAGIC, 0);
    }
    struct bytes *file = small_file();
    file->size = 2;
    check(file);
    assert_only_finding(RLG_BAD_MAGIC, 0);
}

/* Asserts that the file is not taken for PCX by its content, and what it has if that is asked for.
 */
static const rlg_finding *assert_only_if_asked(const struct bytes *file, rlg_code code,
                                               size_t offset)
{
    set_option(RLG_FORMATS, 0);
    check(file);
    assert_only_finding(RLG_UNKNOWN_FORMAT, 0);
    ask_for_pcx();
    check(file);
    assert_verdict(RLG_INVALID);
    return assert_only_finding(code, offset);
}

static void a_header_has_128_bytes(void **state)
{
    (void)state;
    struct bytes *file = small_file();
    file->size = PCX_AT_ROWS - 1;
    assert_int_equal(assert_only_if_asked(file, RLG_HEADER_TRUNCATED, 0)->actual, 127);
}

static void a_file_that_is_cut_after_its_header_is_invalid(void **state)
{
    (void)state;
    check(begin_pcx(2, 1, 1, 4, 1));
    assert_only_finding(RLG_PIXEL_DATA_TRUNCATED, PCX_AT_ROWS);
    assert_verdict(RLG_INVALID);
}

static void impossible_planes_or_bits_are_an_error_at_the_bits(void **state)
{
    (void)state;
    static const uint8_t cases[][3] = {{0, 8, 0}, {5, 1, 5}, {1, 0, 0}, {1, 3, 3}, {3, 16, 16}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const struct bytes *file = begin_pcx(1, 1, cases[i][0], cases[i][1], 2);
        assert_int_equal(assert_only_if_asked(file, RLG_DEPTH_MISMATCH, PCX_AT_BITS)->actual,
                         cases[i][2]);
    }
}

static void other_layouts_are_unsupported(void **state)
{
    (void)state;
    static const uint8_t cases[][2] = {{2, 2}, {2, 8}, {4, 4}, {3, 24}, {1, 24}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        check(begin_pcx(1, 1, cases[i][0], cases[i][1], 4));
        assert_only_finding(RLG_UNSUPPORTED_VARIANT, PCX_AT_BITS);
        assert_verdict(RLG_UNSUPPORTED);
    }
    assert_non_null(strstr(find_finding(RLG_UNSUPPORTED_VARIANT)->message, "24 bits in one plane"));
    keep_in_corpus("invalid/unsupported-variant.pcx", begin_pcx(1, 1, 1, 24, 4));
}

static void the_edges_must_be_in_order(void **state)
{
    (void)state;
    struct bytes *file = small_file();
    set_le(file, PCX_AT_TOP, 2, 1);
    assert_only_if_asked(file, RLG_BAD_DIMENSIONS, PCX_AT_BOTTOM);
    set_le(file, PCX_AT_LEFT, 2, 2);
    assert_only_if_asked(file, RLG_BAD_DIMENSIONS, PCX_AT_RIGHT);
}

static void left_and_top_only_place_the_picture(void **state)
{
    (void)state;
    struct bytes *file = small_file();
    set_le(file, PCX_AT_LEFT, 4, 0xFFFFFFFE);
    set_le(file, PCX_AT_RIGHT, 4, 0xFFFFFFFF);
    ASSERT_REDS(check(file), 1, 2);
    assert_no_findings();
}

static void a_side_of_65536_meets_the_limit_before_any_row(void **state)
{
    (void)state;
    check_without_pixels(begin_pcx(1, 65536, 1, 1, 1));
    assert_int_equal(assert_only_finding(RLG_LIMIT_SIDE, 0)->actual, 65536);
}

static void the_step_must_hold_the_width(void **state)
{
    (void)state;
    assert_only_if_asked(begin_pcx(1, 1, 1, 8, 0), RLG_ROW_BYTES_INVALID, PCX_AT_STEP);
    set_option(RLG_FORMATS, 0);
    const struct bytes *file = begin_pcx(17, 1, 4, 1, 2);
    check(file);
    assert_int_equal(assert_only_finding(RLG_ROW_BYTES_INVALID, PCX_AT_STEP)->expected, 3);
    keep_in_corpus("invalid/row-bytes-invalid.pcx", file);
}

static void the_step_may_be_odd_or_rounded_up_to_even_and_no_more(void **state)
{
    (void)state;
    for (uint32_t step = 3; step <= 5; step++) {
        struct bytes *file = begin_pcx(5, 1, 1, 4, step);
        put_pcx_run(file, step, 0x77);
        ASSERT_REDS(check(file), 7, 7, 7, 7, 7);
        if (step < 5) {
            assert_no_findings();
            continue;
        }
        assert_int_equal(assert_only_finding(RLG_ROW_BYTES_UNUSUAL, PCX_AT_STEP)->expected, 4);
        keep_in_corpus("invalid/row-bytes-unusual.pcx", file);
    }
}

static void versions_0_and_3_make_the_headers_colours_doubtful(void **state)
{
    (void)state;
    static const uint8_t versions[] = {0, 2, 4, 5, 3};
    struct bytes *file = small_file();
    for (size_t i = 0; i < sizeof versions; i++) {
        file->data[PCX_AT_VERSION] = versions[i];
        ASSERT_REDS(check(file), 1, 2);
        if (versions[i] % 3 == 0)
            assert_only_finding(RLG_PALETTE_AMBIGUOUS, PCX_AT_COLOURS);
        else
            assert_no_findings();
    }
    keep_in_corpus("invalid/palette-ambiguous.pcx", file);
}

static void two_black_entries_of_four_may_be_cga_settings(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(2, 1, 1, 2, 1);
    PUT(file, 0x70);
    memset(file->data + 22, 0, 5);
    check(file);
    assert_no_findings();
    file->data[27] = 0;
    ASSERT_REDS(check(file), 1, 0);
    assert_only_finding(RLG_PALETTE_AMBIGUOUS, PCX_AT_COLOURS);
    file->data[PCX_AT_BITS] = 4;
    check(file);
    assert_no_findings();
}

static void one_bit_is_black_and_white_with_a_warning_if_the_header_disagrees(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(2, 1, 1, 1, 1);
    file->data[PCX_AT_VERSION] = 3;
    PUT(file, 0x7F);
    assert_int_equal(check(file)->images[0].palette_entries, 2);
    assert_pixels("\0\0\0\xFF\xFF\xFF\xFF\xFF", 8);
    assert_no_findings();
    keep_in_corpus("valid/pcx-1-bit.pcx", file);

    static const uint32_t pairs[][2] = {{0, 0}, {7, 7}, {0xFFFFFF, 0}, {0, 0xFFFF}, {1, 0xFFFFFF}};
    for (size_t i = 0; i < sizeof pairs / sizeof pairs[0]; i++) {
        set_be(file, PCX_AT_COLOURS, 3, pairs[i][0]);
        set_be(file, PCX_AT_COLOURS + 3, 3, pairs[i][1]);
        ASSERT_REDS(check(file), 0, 255);
        if (pairs[i][0] == pairs[i][1])
            assert_no_findings();
        else
            assert_only_finding(RLG_PALETTE_AMBIGUOUS, PCX_AT_COLOURS);
    }
}

static void each_filler_gets_one_note_and_the_hints_none(void **state)
{
    (void)state;
    struct bytes *file = small_file();
    memset(file->data + PCX_AT_HINT, 'x', PCX_AT_LAST_FILLER - PCX_AT_HINT);
    check(file);
    assert_no_findings();
    file->data[PCX_AT_ROWS - 1] = 'x';
    check(file);
    assert_only_finding(RLG_FILLER_NOT_ZERO, PCX_AT_ROWS - 1);
    file->data[PCX_AT_FILLER] = file->data[PCX_AT_LAST_FILLER] = 'x';
    assert_int_equal(check(file)->report->findings, 2);
    assert_finding(RLG_FILLER_NOT_ZERO, PCX_AT_FILLER);
    assert_finding(RLG_FILLER_NOT_ZERO, PCX_AT_LAST_FILLER);
    keep_in_corpus("invalid/filler-not-zero.pcx", file);
}

static void the_map_shows_the_headers_colours_that_an_index_can_reach(void **state)
{
    (void)state;
    assert_string_equal(map_text(small_file(), 0, RLG_VALID),
                        "16 header, 48 palette, 64 header, 1 pixels");
    struct bytes *file = begin_pcx(1, 1, 3, 1, 1);
    PUT(file, 1, 2, 3, 'x');
    assert_string_equal(map_text(file, 0, RLG_VALID),
                        "16 header, 24 palette, 88 header, 3 pixels, 1 hidden");
}

static void a_left_edge_past_the_right_one_is_not_recognised(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(1, 1, 1, 1, 1);
    PUT(file, 0);
    set_le(file, PCX_AT_LEFT, 2, 1);
    check(file);
    assert_only_finding(RLG_UNKNOWN_FORMAT, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_first_three_bytes_must_fit_even_if_pcx_is_asked_for),
        TEST(a_header_has_128_bytes),
        TEST(a_file_that_is_cut_after_its_header_is_invalid),
        TEST(impossible_planes_or_bits_are_an_error_at_the_bits),
        TEST(other_layouts_are_unsupported),
        TEST(the_edges_must_be_in_order),
        TEST(left_and_top_only_place_the_picture),
        TEST(a_side_of_65536_meets_the_limit_before_any_row),
        TEST(the_step_must_hold_the_width),
        TEST(the_step_may_be_odd_or_rounded_up_to_even_and_no_more),
        TEST(versions_0_and_3_make_the_headers_colours_doubtful),
        TEST(two_black_entries_of_four_may_be_cga_settings),
        TEST(one_bit_is_black_and_white_with_a_warning_if_the_header_disagrees),
        TEST(each_filler_gets_one_note_and_the_hints_none),
        TEST(the_map_shows_the_headers_colours_that_an_index_can_reach),
        TEST(a_left_edge_past_the_right_one_is_not_recognised),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
