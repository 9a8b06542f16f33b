/* The tokens of a still picture. */
#include <string.h>

#include "support/microsoft_check.h"

enum {
    COLOURS = 16,
    TOKENS = BMP_PALETTE + 4 * COLOURS, /* where they start */
};

static struct bytes *bitmap(uint32_t bits, uint32_t width, uint32_t height, struct bytes tokens)
{
    return hold(bmp_file((struct dib){width, height, bits, bits == 24 ? 0 : COLOURS, 0}, tokens));
}

static void specification_example_of_rle8_decodes(void **state)
{
    (void)state;
    const struct bytes tokens =
        BYTES(0x03, 0x04, 0x05, 0x06, 0x00, 0x03, 0x45, 0x56, 0x67, 0x00, 0x02, 0x78, 0x00, 0x02,
              0x05, 0x01, 0x02, 0x78, 0x00, 0x00, 0x09, 0x1E, 0x00, 0x01);
    const uint8_t rows[3][20] = {{0x1E, 0x1E, 0x1E, 0x1E, 0x1E, 0x1E, 0x1E, 0x1E, 0x1E},
                                 {[18] = 0x78, 0x78},
                                 {4, 4, 4, 6, 6, 6, 6, 6, 0x45, 0x56, 0x67, 0x78, 0x78}};
    struct bytes rgba = {0};
    for (size_t i = 0; i < sizeof rows; i++) {
        if (rows[i / 20][i % 20] != 0)
            put_palette_colour(&rgba, rows[i / 20][i % 20]);
        else
            put_repeated(&rgba, 0, 4);
    }
    const struct bytes *file =
        hold(bmp_file((struct dib){.width = 20, .height = 3, .bits = 8}, tokens));
    assert_shows(RLG_PIXELS_SKIPPED, file->size - 12, "invalid/pixels-skipped.rle8.bmp", file);
    assert_pixels(rgba.data, rgba.size);
    free_bytes(&rgba);
}

static void specification_example_of_rle4_decodes(void **state)
{
    (void)state;
    const struct bytes tokens =
        BYTES(0x03, 0x04, 0x05, 0x06, 0x00, 0x06, 0x45, 0x56, 0x67, 0x00, 0x04, 0x78, 0x00, 0x02,
              0x05, 0x01, 0x04, 0x78, 0x00, 0x00, 0x09, 0x1E, 0x00, 0x01);
    assert_shows(RLG_PIXELS_SKIPPED, TOKENS + 12, "invalid/pixels-skipped.rle4.bmp",
                 bitmap(4, 27, 3, tokens));
    assert_picture("1E1E1E1E1.................."
                   ".......................7878"
                   "040060604556677878.........");
}

static void rle24_has_colours_in_place_of_indices(void **state)
{
    (void)state;
    const struct bytes tokens = BYTES(ABSOLUTE(3), 1, 2, 3, 4, 5, 6, 7, 8, 9, 0, END_OF_LINE,
                                      DELTA(1, 0), 2, 10, 11, 12, END_OF_BITMAP);
    const struct bytes *file = hold(bmp_file((struct dib){3, 2, 24, 0, 64}, tokens));
    assert_shows(RLG_PIXELS_SKIPPED, file->size - 10, "invalid/pixels-skipped.rle24.bmp", file);
    const uint8_t rgba[] = {0, 0, 0, 0,   12, 11, 10, 255, 12, 11, 10, 255,
                            3, 2, 1, 255, 6,  5,  4,  255, 9,  8,  7,  255};
    assert_pixels(rgba, sizeof rgba);
    assert_int_equal(check(file)->images[0].flags, 0);

    file = hold(bmp_file((struct dib){3, 2, 24, 0, 64},
                         BYTES(ABSOLUTE(3), 1, 2, 3, 4, 5, 6, 7, 8, 9, 0, END_OF_LINE, 1, 0, 0, 0,
                               2, 10, 11, 12, END_OF_BITMAP)));
    keep_valid("valid/bmp-rle24.bmp", file);
    assert_prefixes_refused(file);
}

static void rle4_absolute_runs_of_3_5_and_9_pixels_keep_their_alignment(void **state)
{
    (void)state;
    const struct bytes tokens = BYTES(ABSOLUTE(3), 0x12, 0x30, ABSOLUTE(5), 0x45, 0x67, 0x80, 0,
                                      ABSOLUTE(9), 0x9A, 0xBC, 0xDE, 0xF1, 0x20, 0, END_OF_BITMAP);
    keep_valid("valid/bmp-rle4-absolute.bmp", bitmap(4, 17, 1, tokens));
    assert_no_findings();
    assert_picture("123 45678 9ABCDEF12");
}

static void delta_to_the_right_skips_pixels(void **state)
{
    (void)state;
    const struct bytes *file = bitmap(8, 5, 1, BYTES(1, 1, DELTA(2, 0), 2, 2, END_OF_BITMAP));
    assert_shows(RLG_PIXELS_SKIPPED, TOKENS + 2, "invalid/pixels-skipped.bmp", file);
    assert_picture("1..22");
}

static void delta_upward_keeps_its_column(void **state)
{
    (void)state;
    check(bitmap(8, 4, 3, BYTES(2, 1, DELTA(0, 2), 2, 2, END_OF_BITMAP)));
    assert_int_equal(assert_only_finding(RLG_PIXELS_SKIPPED, TOKENS + 2)->row, 2);
    assert_picture("..22 .... 11..");
}

static void delta_of_0_is_idle_data(void **state)
{
    (void)state;
    const struct bytes *file = bitmap(8, 2, 1, BYTES(1, 1, DELTA(0, 0), 1, 2, END_OF_BITMAP));
    assert_int_equal(
        assert_shows(RLG_IDLE_DATA, TOKENS + 2, "invalid/idle-data.bmp.bmp", file)->length, 4);
    assert_picture("12");
    assert_shows(RLG_IDLE_DATA, TOKENS + 2, NULL,
                 bitmap(4, 2, 1, BYTES(2, 1, DELTA(0, 0), END_OF_BITMAP)));
}

static void delta_to_the_end_of_a_row_is_a_warning_where_ffmpeg_stops_at_it(void **state)
{
    (void)state;
    const struct bytes tokens = BYTES(DELTA(16, 0), END_OF_LINE, 1, 1, END_OF_BITMAP);
    const struct bytes *file = bitmap(8, 16, 2, tokens);
    check(file);
    assert_finding(RLG_DELTA_TO_ROW_END, TOKENS);
    keep_in_corpus("invalid/delta-to-row-end.bmp", file);
    assert_shows(RLG_PIXELS_SKIPPED, TOKENS, NULL, bitmap(4, 16, 2, tokens));
    assert_shows(RLG_PIXELS_SKIPPED, TOKENS, NULL, bitmap(8, 32, 2, tokens));
    assert_shows(RLG_PIXELS_SKIPPED, TOKENS, NULL,
                 bitmap(8, 8, 1, BYTES(DELTA(8, 0), END_OF_BITMAP)));
}

static void delta_must_land_in_the_picture(void **state)
{
    (void)state;
    check(bitmap(8, 4, 3, BYTES(1, 1, DELTA(3, 2), END_OF_BITMAP)));
    assert_verdict(RLG_VALID);
    assert_shows(RLG_DELTA_OUT_OF_BOUNDS, TOKENS + 2, "invalid/delta-out-of-bounds.bmp",
                 bitmap(8, 4, 3, BYTES(1, 1, DELTA(4, 2), END_OF_BITMAP)));
    assert_picture(".... .... 1...");
    assert_numbers(find_finding(RLG_DELTA_OUT_OF_BOUNDS), 4, 5);
    assert_numbers(assert_shows(RLG_DELTA_OUT_OF_BOUNDS, TOKENS + 2, NULL,
                                bitmap(8, 4, 3, BYTES(1, 1, DELTA(3, 4), END_OF_BITMAP))),
                   3, 4);
    assert_non_null(strstr(find_finding(RLG_DELTA_OUT_OF_BOUNDS)->message, "to row 4 of 3"));
}

static void closing_delta_may_land_on_the_row_after_the_last(void **state)
{
    (void)state;
    assert_shows(RLG_DELTA_PAST_LAST_ROW, TOKENS + 2, "invalid/delta-past-last-row.bmp",
                 bitmap(8, 3, 1, BYTES(3, 1, DELTA(0, 1), END_OF_BITMAP)));
    assert_verdict(RLG_VALID);
    assert_picture("111");

    check(bitmap(8, 3, 3, BYTES(3, 1, END_OF_LINE, 1, 2, DELTA(1, 2), END_OF_BITMAP)));
    assert_finding(RLG_PIXELS_SKIPPED, TOKENS + 6);
    assert_finding(RLG_DELTA_PAST_LAST_ROW, TOKENS + 6);
    assert_verdict(RLG_VALID);
    assert_picture("... 2.. 111");

    check(bitmap(8, 3, 1, BYTES(1, 1, DELTA(0, 1), 1, 2, END_OF_BITMAP)));
    assert_finding(RLG_RUN_PAST_LAST_ROW, TOKENS + 6);
    assert_picture("1..");
    check(bitmap(8, 1, 1, BYTES(1, 1, END_OF_LINE, DELTA(0, 0), END_OF_BITMAP)));
    assert_finding(RLG_IDLE_DATA, TOKENS + 4);
}

static void early_end_of_line_or_bitmap_is_noted_once(void **state)
{
    (void)state;
    check(bitmap(8, 2, 3, BYTES(1, 1, END_OF_LINE, END_OF_LINE, END_OF_BITMAP)));
    assert_int_equal(assert_only_finding(RLG_PIXELS_SKIPPED, TOKENS + 2)->omitted, 0);
    assert_picture(".. .. 1.");
    assert_shows(RLG_PIXELS_SKIPPED, TOKENS + 2, NULL, bitmap(8, 2, 1, BYTES(1, 1, END_OF_BITMAP)));
    assert_shows(RLG_PIXELS_SKIPPED, TOKENS + 2, NULL, bitmap(8, 2, 2, BYTES(2, 1, END_OF_BITMAP)));
}

static void encoded_padding_is_dropped(void **state)
{
    (void)state;
    check(bitmap(8, 5, 2,
                 BYTES(5, 1, 3, 99, END_OF_LINE, 4, 2, ABSOLUTE(4), 3, 99, 99, 99, END_OF_BITMAP)));
    assert_int_equal(assert_finding(RLG_ROW_PADDING_ENCODED, TOKENS + 2)->row, 1);
    assert_int_equal(assert_finding(RLG_ROW_PADDING_ENCODED, TOKENS + 8)->row, 0);
    assert_null(find_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE));
    assert_verdict(RLG_VALID);
    assert_picture("22223 11111");
}

static void rle4_run_one_pixel_over_the_width_is_clipped(void **state)
{
    (void)state;
    assert_shows(RLG_ROW_PADDING_ENCODED, TOKENS, "invalid/row-padding-encoded.bmp",
                 bitmap(4, 3, 2, BYTES(4, 0x12, END_OF_LINE, 3, 0x34, END_OF_BITMAP)));
    assert_picture("343 121");
}

static void run_past_the_padding_is_an_error(void **state)
{
    (void)state;
    assert_shows(RLG_RUN_PAST_ROW_END, TOKENS, "invalid/run-past-row-end.bmp",
                 bitmap(8, 5, 2, BYTES(9, 1, END_OF_LINE, 5, 1, END_OF_BITMAP)));
    assert_picture("..... 11111");
    assert_shows(RLG_RUN_PAST_ROW_END, TOKENS + 2, NULL, bitmap(8, 4, 2, BYTES(4, 1, 1, 1)));
    assert_shows(RLG_ROW_PADDING_ENCODED, TOKENS, NULL,
                 bitmap(4, 1, 1, BYTES(8, 1, END_OF_BITMAP)));
    assert_shows(RLG_RUN_PAST_ROW_END, TOKENS, NULL, bitmap(4, 1, 1, BYTES(9, 1, END_OF_BITMAP)));
    assert_shows(RLG_RUN_PAST_ROW_END, BMP_PALETTE, NULL, bitmap(24, 1, 1, BYTES(2, 1, 2, 3)));

    check(bitmap(8, 1, 1, BYTES(2, 1, 2, 1, 1, 1)));
    assert_finding(RLG_ROW_PADDING_ENCODED, TOKENS + 2);
    assert_finding(RLG_RUN_PAST_ROW_END, TOKENS + 4);
}

static void end_of_bitmap_may_follow_the_last_end_of_line(void **state)
{
    (void)state;
    check(bitmap(8, 2, 2, BYTES(2, 1, END_OF_LINE, 2, 2, END_OF_LINE, END_OF_BITMAP)));
    assert_no_findings();
    assert_picture("22 11");
}

static void tokens_after_the_last_row_are_reported(void **state)
{
    (void)state;
    const rlg_finding *finding =
        assert_shows(RLG_EXTRA_END_OF_LINE, TOKENS + 4, "invalid/extra-end-of-line.bmp",
                     bitmap(8, 2, 1, BYTES(2, 1, END_OF_LINE, END_OF_LINE, END_OF_BITMAP)));
    assert_int_equal(finding->row, RLG_NONE);
    assert_shows(RLG_RUN_PAST_LAST_ROW, TOKENS + 4, "invalid/run-past-last-row.bmp",
                 bitmap(8, 2, 1, BYTES(2, 1, END_OF_LINE, 1, 1, END_OF_BITMAP)));
    assert_shows(RLG_RUN_PAST_LAST_ROW, TOKENS + 4, NULL,
                 bitmap(8, 99, 1, BYTES(99, 1, END_OF_LINE, ABSOLUTE(4), 1, 2, 3, 4)));
}

static void fast_loop_takes_no_run_after_the_last_row(void **state)
{
    (void)state;
    struct bytes tokens = {0};
    PUT(&tokens, 99, 1, END_OF_LINE);
    put_repeated(&tokens, 1, 80);
    assert_shows(RLG_RUN_PAST_LAST_ROW, TOKENS + 4, NULL, bitmap(8, 99, 1, tokens));
    free_bytes(&tokens);
}

static void data_may_stop_only_once_the_picture_is_complete(void **state)
{
    (void)state;
    assert_shows(RLG_END_OF_BITMAP_MISSING, TOKENS + 2, "invalid/end-of-bitmap-missing.bmp",
                 bitmap(8, 2, 1, BYTES(2, 1)));
    assert_shows(RLG_END_OF_BITMAP_MISSING, TOKENS + 4, NULL,
                 bitmap(8, 2, 1, BYTES(2, 1, END_OF_LINE)));
    assert_shows(RLG_PIXEL_DATA_TRUNCATED, TOKENS + 2, "invalid/pixel-data-truncated.bmp",
                 bitmap(8, 2, 1, BYTES(1, 1)));
    assert_shows(RLG_PIXEL_DATA_TRUNCATED, TOKENS + 2, NULL, bitmap(8, 2, 2, BYTES(2, 1)));
}

static void token_that_is_cut_is_reported_at_its_start(void **state)
{
    (void)state;
    const struct bytes cut[] = {BYTES(1, 1, 3), BYTES(1, 1, 0), BYTES(1, 1, 0, 2, 0),
                                BYTES(1, 1, ABSOLUTE(3), 1, 2, 3)};
    const size_t needed[] = {2, 2, 4, 6};
    for (size_t i = 0; i < sizeof cut / sizeof cut[0]; i++) {
        assert_shows(RLG_PIXEL_DATA_TRUNCATED, TOKENS + 2, NULL, bitmap(8, 4, 1, cut[i]));
        assert_numbers(find_finding(RLG_PIXEL_DATA_TRUNCATED), needed[i], cut[i].size - 2);
        assert_picture("1...");
    }
}

static void stale_pad_byte_is_noted(void **state)
{
    (void)state;
    assert_shows(RLG_FILLER_NOT_ZERO, TOKENS + 5, "invalid/filler-not-zero.bmp",
                 bitmap(8, 3, 1, BYTES(ABSOLUTE(3), 1, 2, 3, 9, END_OF_BITMAP)));
    assert_picture("123");
}

static void index_past_the_palette_is_black(void **state)
{
    (void)state;
    assert_shows(RLG_PALETTE_INDEX_OUT_OF_RANGE, TOKENS + 2,
                 "invalid/palette-index-out-of-range.bmp.bmp",
                 bitmap(8, 3, 1, BYTES(1, 15, 2, 16, END_OF_BITMAP)));
    assert_picture("F##");
    assert_shows(RLG_PALETTE_INDEX_OUT_OF_RANGE, TOKENS, NULL,
                 bitmap(8, 4, 1, BYTES(ABSOLUTE(4), 1, 2, 15, 16, END_OF_BITMAP)));
    assert_picture("12F#");
}

static void nibble_that_is_not_drawn_is_not_judged(void **state)
{
    (void)state;
    const struct dib dib = {.width = 60, .height = 1, .bits = 4, .colours = 15};
    check_held(bmp_file(dib, BYTES(1, 0xEF, ABSOLUTE(3), 0x12, 0x3F, 56, 0x11, END_OF_BITMAP)));
    assert_no_findings();
    check_held(bmp_file(dib, BYTES(2, 0xEF, 58, 0x11, END_OF_BITMAP)));
    assert_only_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, BMP_PALETTE + 4 * 15);
}

static void picture_without_pixels_still_has_its_tokens_walked(void **state)
{
    (void)state;
    assert_shows(RLG_EMPTY_IMAGE, 0, "invalid/empty-image.bmp.bmp",
                 bitmap(8, 0, 3, BYTES(END_OF_LINE, END_OF_BITMAP)));
    check(bitmap(8, 0, 1, BYTES(1, 1)));
    assert_finding(RLG_RUN_PAST_ROW_END, TOKENS);
    check(bitmap(8, 4, 0, BYTES(1, 1)));
    assert_finding(RLG_EMPTY_IMAGE, 0);
    assert_finding(RLG_RUN_PAST_LAST_ROW, TOKENS);
}

static void delta_keeps_its_column_above_the_top_row(void **state)
{
    (void)state;
    check(bitmap(8, 4, 1, BYTES(2, 1, DELTA(1, 1), DELTA(2, 0), END_OF_BITMAP)));
    assert_numbers(assert_finding(RLG_DELTA_OUT_OF_BOUNDS, TOKENS + 6), 4, 5);
    assert_picture("11..");

    const struct bytes tokens =
        BYTES(2, 1, DELTA(1, 1), DELTA(1, 0), END_OF_LINE, DELTA(4, 0), END_OF_BITMAP);
    check(bitmap(8, 4, 1, tokens));
    assert_verdict(RLG_VALID);
    assert_picture("11..");
    struct avi_writer avi = begin_avi((struct dib){4, 1, 8, COLOURS, 0}, 1);
    put_chunk(&avi.file, "00dc", tokens);
    check_held(end_avi(&avi));
    assert_picture("1100");
}

static void one_skipped_pixel_is_noted(void **state)
{
    (void)state;
    assert_shows(RLG_PIXELS_SKIPPED, TOKENS, NULL,
                 bitmap(8, 2, 1, BYTES(DELTA(1, 0), 1, 5, END_OF_BITMAP)));
    assert_shows(RLG_PIXELS_SKIPPED, TOKENS, NULL, bitmap(8, 1, 1, BYTES(END_OF_BITMAP)));
}

static void finding_in_a_picture_without_rows_has_no_row(void **state)
{
    (void)state;
    check(bitmap(8, 2, 0, BYTES(1, 5, END_OF_BITMAP)));
    assert_int_equal(assert_finding(RLG_RUN_PAST_LAST_ROW, TOKENS)->row, RLG_NONE);
}

/* So many tokens follow the run that the fast loop meets it. */
static void both_nibbles_of_an_early_run_are_held_against_the_palette(void **state)
{
    (void)state;
    const struct dib dib = {.width = 42, .height = 1, .bits = 4, .colours = 5};
    for (unsigned value = 0; value < 256; value++) {
        struct bytes tokens = {0};
        PUT(&tokens, 2, (uint8_t)value);
        put_repeated(&tokens, 2, 40);
        PUT(&tokens, END_OF_BITMAP);
        check_held(bmp_file(dib, tokens));
        if (value / 16 < dib.colours && value % 16 < dib.colours)
            assert_no_findings();
        else
            assert_only_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, BMP_PALETTE + 4 * dib.colours);
        free_bytes(&tokens);
    }
}

static void findings_about_a_number_give_both_numbers(void **state)
{
    (void)state;
    check(bitmap(8, 3, 5, BYTES(ABSOLUTE(3), 1, 40, 3, 9, 1, 1, END_OF_LINE, 3, 1)));
    assert_numbers(find_finding(RLG_FILLER_NOT_ZERO), 0, 9);
    assert_numbers(find_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE), COLOURS, 40);
    assert_numbers(find_finding(RLG_ROW_PADDING_ENCODED), 3, 4);
    assert_numbers(find_finding(RLG_PIXEL_DATA_TRUNCATED), 5, 2);
}

static void frame_may_close_with_a_delta_past_its_last_row(void **state)
{
    (void)state;
    struct avi_writer avi = begin_avi((struct dib){2, 3, 8, COLOURS, 0}, 2);
    put_chunk(&avi.file, "00dc", BYTES(END_OF_LINE, 2, 1, END_OF_BITMAP));
    const size_t frame = put_chunk(&avi.file, "00dc", BYTES(1, 2, DELTA(1, 3), END_OF_BITMAP));
    assert_shows(RLG_DELTA_PAST_LAST_ROW, frame + 10, NULL, hold(end_avi(&avi)));
    assert_picture("00 11 00  00 11 20");
}

/* The zeros let the fast loop have the tokens, since it stops well before the input's end. */
static void check_with_tail(struct dib dib, struct bytes tokens)
{
    struct bytes *file = hold(bmp_file(dib, tokens));
    put_repeated(file, 0, 256);
    check(file);
}

static void run_that_passes_the_row_by_one_pixel_is_found_far_from_the_end(void **state)
{
    (void)state;
    for (uint32_t bits = 4; bits <= 8; bits += 4) {
        check_with_tail((struct dib){8, 1, bits, 1, 0}, BYTES(9, 0, END_OF_BITMAP));
        assert_finding(RLG_RUN_PAST_ROW_END, BMP_PALETTE + 4);
    }
}

static void last_index_of_an_odd_absolute_run_of_rle4_is_checked(void **state)
{
    (void)state;
    check_with_tail((struct dib){3, 1, 4, 2, 0}, BYTES(ABSOLUTE(3), 0x11, 0x20, END_OF_BITMAP));
    assert_numbers(assert_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, BMP_PALETTE + 2 * 4), 2, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(specification_example_of_rle8_decodes),
        TEST(specification_example_of_rle4_decodes),
        TEST(rle24_has_colours_in_place_of_indices),
        TEST(rle4_absolute_runs_of_3_5_and_9_pixels_keep_their_alignment),
        TEST(delta_to_the_right_skips_pixels),
        TEST(delta_upward_keeps_its_column),
        TEST(delta_of_0_is_idle_data),
        TEST(delta_to_the_end_of_a_row_is_a_warning_where_ffmpeg_stops_at_it),
        TEST(delta_must_land_in_the_picture),
        TEST(closing_delta_may_land_on_the_row_after_the_last),
        TEST(early_end_of_line_or_bitmap_is_noted_once),
        TEST(encoded_padding_is_dropped),
        TEST(rle4_run_one_pixel_over_the_width_is_clipped),
        TEST(run_past_the_padding_is_an_error),
        TEST(end_of_bitmap_may_follow_the_last_end_of_line),
        TEST(tokens_after_the_last_row_are_reported),
        TEST(fast_loop_takes_no_run_after_the_last_row),
        TEST(data_may_stop_only_once_the_picture_is_complete),
        TEST(token_that_is_cut_is_reported_at_its_start),
        TEST(stale_pad_byte_is_noted),
        TEST(index_past_the_palette_is_black),
        TEST(nibble_that_is_not_drawn_is_not_judged),
        TEST(picture_without_pixels_still_has_its_tokens_walked),
        TEST(delta_keeps_its_column_above_the_top_row),
        TEST(one_skipped_pixel_is_noted),
        TEST(finding_in_a_picture_without_rows_has_no_row),
        TEST(both_nibbles_of_an_early_run_are_held_against_the_palette),
        TEST(findings_about_a_number_give_both_numbers),
        TEST(frame_may_close_with_a_delta_past_its_last_row),
        TEST(run_that_passes_the_row_by_one_pixel_is_found_far_from_the_end),
        TEST(last_index_of_an_odd_absolute_run_of_rle4_is_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
