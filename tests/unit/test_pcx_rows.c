/* The rows of a PCX file: their coding, and the pixels that their planes give. */
#include <string.h>

#include "api/context.h"
#include "check_reference.h"
#include "support/map_text.h"
#include "support/pcx_check.h"
#include "verdict.h"

static void bytes_below_c0_stand_for_themselves_and_a_run_repeats_any_byte(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(3, 2, 1, 8, 3);
    PUT(file, 0, 0xBF, 0xC1, 0xC0, 0xC3, 0xFF);
    put_pcx_palette(file);
    ASSERT_REDS(check(file), 0, 0xBF, 0xC0, 0xFF, 0xFF, 0xFF);
    assert_no_findings();
    assert_prefixes_refused(file);
    keep_in_corpus("valid/pcx-256-colours.pcx", file);
}

static void the_leftmost_pixel_is_in_the_high_bits_and_padding_is_dropped(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(3, 1, 1, 2, 2);
    PUT(file, 0x6F, 'x');
    ASSERT_REDS(check(file), 1, 2, 3);
    assert_no_findings();
    keep_in_corpus("valid/pcx-2-bit.pcx", file);
    file = begin_pcx(3, 1, 1, 4, 2);
    PUT(file, 0x1F, 0x89);
    ASSERT_REDS(check(file), 1, 15, 8);
    keep_in_corpus("valid/pcx-4-bit.pcx", file);
}

static void each_plane_of_one_bit_gives_its_bit_of_the_index(void **state)
{
    (void)state;
    for (uint32_t planes = 2; planes <= 4; planes++) {
        struct bytes *file = begin_pcx(5, 1, planes, 1, 1);
        for (uint32_t plane = 0; plane < planes; plane++)
            PUT(file, (uint8_t)(0x80 >> plane | 0x08));
        const struct outcome *outcome = check(file);
        ASSERT_REDS(outcome, 1, 2, planes > 2 ? 4 : 0, planes > 3 ? 8 : 0,
                    (uint8_t)((1 << planes) - 1));
        assert_int_equal(outcome->images[0].palette_entries, 1 << planes);
        assert_no_findings();
        if (planes == 4)
            keep_in_corpus("valid/pcx-4-planes.pcx", file);
    }
}

static void planes_of_8_bits_are_red_green_blue_and_straight_alpha(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(2, 1, 3, 8, 2);
    PUT(file, 1, 2, 3, 4, 5, 6);
    assert_int_equal(check(file)->images[0].flags, 0);
    assert_pixels("\1\3\5\xFF\2\4\6\xFF", 8);
    keep_in_corpus("valid/pcx-24-bit.pcx", file);
    file->data[PCX_AT_PLANES] = 4;
    PUT(file, 0, 7);
    assert_int_equal(check(file)->images[0].flags, RLG_IMAGE_ALPHA);
    assert_pixels("\1\3\5\0\2\4\6\7", 8);
    assert_no_findings();
    keep_in_corpus("valid/pcx-alpha.pcx", file);
}

static void a_run_may_go_on_into_the_next_plane(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(1, 1, 3, 8, 2);
    PUT(file, 1, 0xC5, 9);
    check(file);
    assert_pixels("\1\x09\x09\xFF", 4);
    assert_no_findings();
}

static void a_run_that_goes_on_through_other_rows_gets_one_warning(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(2, 4, 1, 4, 1);
    PUT(file, 0x12, 0xC3, 0x34);
    ASSERT_REDS(check(file), 1, 2, 3, 4, 3, 4, 3, 4);
    const rlg_finding *finding = assert_only_finding(RLG_RUN_CROSSES_ROW, PCX_AT_ROWS + 1);
    assert_true(finding->row == 1 && finding->expected == 1 && finding->actual == 3);
    keep_in_corpus("invalid/run-crosses-row.pcx", file);
}

static void the_surplus_of_the_last_run_is_dropped(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(2, 2, 1, 4, 1);
    PUT(file, 0x12, 0xFF, 0x34);
    ASSERT_REDS(check(file), 1, 2, 3, 4);
    assert_int_equal(assert_only_finding(RLG_RUN_CLIPPED, PCX_AT_ROWS + 1)->actual, 63);
    keep_in_corpus("invalid/run-clipped.pcx", file);

    file = begin_pcx(2, 2, 1, 4, 1);
    put_pcx_run(file, 3, 0x34);
    check(file);
    assert_finding(RLG_RUN_CROSSES_ROW, PCX_AT_ROWS);
    assert_int_equal(assert_finding(RLG_RUN_CLIPPED, PCX_AT_ROWS)->expected, 2);
}

static void a_run_of_0_is_idle_among_the_rows_and_trailing_after_them(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(4, 1, 1, 4, 2);
    PUT(file, 0x12, 0xC0, 'x', 0x34);
    ASSERT_REDS(check(file), 1, 2, 3, 4);
    assert_int_equal(assert_only_finding(RLG_IDLE_DATA, PCX_AT_ROWS + 1)->length, 2);
    keep_in_corpus("invalid/idle-data.pcx", file);

    file = begin_pcx(2, 1, 1, 4, 1);
    PUT(file, 0x12, 0xC0, 'x');
    check(file);
    assert_only_finding(RLG_TRAILING_DATA, PCX_AT_ROWS + 1);
    keep_in_corpus("invalid/trailing-data.pcx", file);
}

static void a_cut_is_reported_at_the_run_or_the_end_and_its_row_is_cleared(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(1, 2, 3, 8, 2);
    PUT(file, 0xC6, 9, 0xC5, 8); /* Only the last byte of padding is missing. */
    check(file);
    assert_pixels("\x09\x09\x09\xFF\0\0\0\0", 8);
    const rlg_finding *finding = assert_only_finding(RLG_PIXEL_DATA_TRUNCATED, file->size);
    assert_true(finding->row == 1 && finding->expected == 12 && finding->actual == 11);
    PUT(file, 0xC1);
    check(file);
    assert_only_finding(RLG_PIXEL_DATA_TRUNCATED, file->size - 1);
    assert_string_equal(map_text(file, 0, RLG_INVALID), "128 header, 5 pixels");
    keep_in_corpus("invalid/pixel-data-truncated.pcx", file);
}

static void coding_0_stores_the_bytes_as_they_are(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(4, 2, 1, 4, 2);
    file->data[PCX_AT_CODING] = 0;
    PUT(file, 0xC2, 0xFF, 0x12, 0x34);
    ASSERT_REDS(check(file), 12, 2, 15, 15, 1, 2, 3, 4);
    assert_only_finding(RLG_BITMAP_UNCOMPRESSED, PCX_AT_CODING);
    keep_in_corpus("valid/pcx-uncompressed.pcx", file);
    file->size--;
    ASSERT_REDS(check(file), 12, 2, 15, 15, 0, 0, 0, 0);
    assert_int_equal(assert_finding(RLG_PIXEL_DATA_TRUNCATED, file->size)->actual, 3);
}

static void a_long_row_is_painted_in_pieces_of_which_some_are_padding(void **state)
{
    (void)state;
    enum {
        WIDTH = 1100,
        RUNS = 36
    };
    struct bytes *file = begin_pcx(WIDTH, 1, 1, 8, 63 * RUNS);
    for (uint32_t i = 0; i < RUNS; i++)
        put_pcx_run(file, 63, (uint8_t)i);
    put_pcx_palette(file);
    const struct outcome *outcome = check(file);
    assert_only_finding(RLG_ROW_BYTES_UNUSUAL, PCX_AT_STEP);
    for (size_t x = 0; x < WIDTH; x++)
        assert_int_equal(outcome->rgba.data[4 * x], x / 63);
}

/* Below 8 bits, that padding lies past the last column that 16 bits can count. */
static void the_longest_padding_is_dropped_at_every_depth(void **state)
{
    (void)state;
    static const uint8_t depths[][2] = {{1, 1}, {1, 2}, {1, 4}, {4, 1}, {3, 8}};
    for (size_t i = 0; i < sizeof depths / sizeof depths[0]; i++) {
        const uint32_t planes = depths[i][0];
        const uint32_t bits = depths[i][1];
        struct bytes *file = begin_pcx(8, 1, planes, bits, UINT16_MAX);
        for (uint32_t plane = 0; plane < planes; plane++) {
            put_pcx_run(file, bits, 0);
            put_repeated(file, 0x55, UINT16_MAX - bits);
        }
        ASSERT_REDS(check(file), 0, 0, 0, 0, 0, 0, 0, 0);
        assert_only_finding(RLG_ROW_BYTES_UNUSUAL, PCX_AT_STEP);
    }
}

static rlg_result cancel(void *user)
{
    (void)user;
    return RLG_FAILED;
}

/* Decodes a picture of two pixels, and is cancelled after `due` steps of progress. */
static void decode_until(const struct bytes *file, uint64_t due, uint8_t pixels[8])
{
    rlg_context *context = test_context();
    const rlg_image *image;
    assert_int_equal(rlg_set_progress(context, cancel, NULL), RLG_OK);
    assert_int_equal(rlg_open(context, file->data, file->size), RLG_OK);
    assert_int_equal(rlg_next_image(context, &image), RLG_OK);
    context->walk.tally.progress_due = due;
    memset(pixels, 0xA5, 8);
    assert_int_equal(rlg_decode(context, RLG_RGBA8, pixels, 8, 0), RLG_FAILED);
    assert_int_equal(rlg_finish(context), RLG_OVER_LIMIT);
    assert_int_equal(rlg_get_reason(context)->code, RLG_CANCELLED);
}

static void a_cancel_between_planes_or_among_idle_runs_clears_the_row(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(1, 2, 3, 8, 1);
    PUT(file, 1, 2, 3, 4, 5);
    put_repeated(file, 0xC0, 200);
    PUT(file, 6);
    uint8_t pixels[8];
    for (uint64_t due = 4; due < 200; due++) {
        decode_until(file, due, pixels);
        assert_memory_equal(pixels, "\1\2\3\xFF\0\0\0\0", 8);
    }
}

static void generated_files_give_their_flaw_and_the_pixels_of_the_reference(void **state)
{
    (void)state;
    const struct comparison_options options = {.formats = RLG_FORMAT_BIT(RLG_FORMAT_PCX),
                                               .budget = 1 << 24};
    set_option(RLG_FORMATS, options.formats);
    for (uint32_t i = 0; i < 160; i++) {
        const uint8_t seed = (uint8_t)i;
        struct choices choices = choices_from_hash(&seed, 1);
        const struct recipe recipe = {.choices = &choices,
                                      .format = RLG_FORMAT_PCX,
                                      .flaw = nth_flaw(RLG_FORMAT_PCX, i / 4),
                                      .turn = i % 4};
        struct sample sample = generate_sample(recipe);
        check(&sample.file);
        assert_verdict(verdict_of_flaw(recipe.flaw));
        assert_true(recipe.flaw == NO_FLAW || find_finding(recipe.flaw) != NULL);
        if (verdict_of_flaw(recipe.flaw) == RLG_VALID)
            assert_pixels(sample.rgba.data, sample.rgba.size);
        const struct comparison result =
            check_reference(sample.file.data, sample.file.size, &options);
        assert_true(result.compared);
        assert_string_equal(result.difference, "");
        free_sample(&sample);
    }
}

static void a_run_that_passes_its_row_by_one_byte_crosses_it(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(16, 2, 1, 1, 2);
    put_pcx_run(file, 3, 0);
    PUT(file, 0);
    check(file);
    assert_only_finding(RLG_RUN_CROSSES_ROW, PCX_AT_ROWS);
}

static void a_cut_in_the_last_row_is_the_only_finding(void **state)
{
    (void)state;
    for (size_t cut = 1; cut <= 2; cut++) {
        struct bytes *file = begin_pcx_of_256_colours();
        file->size -= cut;
        check(file);
        assert_only_finding(RLG_PIXEL_DATA_TRUNCATED, PCX_AT_ROWS + 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(bytes_below_c0_stand_for_themselves_and_a_run_repeats_any_byte),
        TEST(the_leftmost_pixel_is_in_the_high_bits_and_padding_is_dropped),
        TEST(each_plane_of_one_bit_gives_its_bit_of_the_index),
        TEST(planes_of_8_bits_are_red_green_blue_and_straight_alpha),
        TEST(a_run_may_go_on_into_the_next_plane),
        TEST(a_run_that_goes_on_through_other_rows_gets_one_warning),
        TEST(the_surplus_of_the_last_run_is_dropped),
        TEST(a_run_of_0_is_idle_among_the_rows_and_trailing_after_them),
        TEST(a_cut_is_reported_at_the_run_or_the_end_and_its_row_is_cleared),
        TEST(coding_0_stores_the_bytes_as_they_are),
        TEST(a_long_row_is_painted_in_pieces_of_which_some_are_padding),
        TEST(the_longest_padding_is_dropped_at_every_depth),
        TEST(a_cancel_between_planes_or_among_idle_runs_clears_the_row),
        TEST(generated_files_give_their_flaw_and_the_pixels_of_the_reference),
        TEST(a_run_that_passes_its_row_by_one_byte_crosses_it),
        TEST(a_cut_in_the_last_row_is_the_only_finding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
