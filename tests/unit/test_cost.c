/* Under the default limits, the pixels that a file may have follow its size. */
#include <string.h>

#include "microsoft/bitmap_writer.h"
#include "microsoft/writer.h"
#include "pe/writer.h"
#include "rle_dib/writer.h"
#include "rleguard/clean.h"
#include "support/cleaning.h"
#include "support/drawing.h"
#include "utah/writer.h"

enum {
    FREE_PIXELS = 1 << 24,
    PIXELS_A_BYTE = 256,
    FRAME_SIDE = 2048,
    FRAME_PIXELS = FRAME_SIDE * FRAME_SIDE,
};

static uint64_t limit_for(const struct bytes *file)
{
    return FREE_PIXELS + (uint64_t)PIXELS_A_BYTE * file->size;
}

static const rlg_finding *assert_over_the_total(const struct bytes *file)
{
    const rlg_finding *reason = rlg_get_reason(test_context());
    assert_verdict(RLG_OVER_LIMIT);
    assert_int_equal(reason->code, RLG_LIMIT_TOTAL_PIXELS);
    assert_int_equal(reason->expected, limit_for(file));
    assert_non_null(strstr(reason->message, "--max-total-pixels"));
    assert_non_null(strstr(reason->message, "set that flag to allow more)"));
    return reason;
}

/* It takes 20 bytes. */
static void put_background(struct bytes *file, uint32_t width, uint32_t height)
{
    put_utah_header(file, (struct utah_spec){width, height, H_CLEARFIRST, 3, {1, 2, 3}, 0, 0});
    put_utah_op(file, OP_EOF, 0);
}

static void the_default_total_is_exact(void **state)
{
    (void)state;
    for (uint32_t more = 0; more <= 1; more++) {
        struct bytes file = {0};
        put_background(&file, 4096, 4096);
        put_background(&file, 40 * PIXELS_A_BYTE + more, 1);
        check_without_pixels(&file);
        if (more == 0)
            assert_no_findings();
        else
            assert_int_equal(assert_over_the_total(&file)->actual, limit_for(&file) + 1);
        free_bytes(&file);
    }
}

static void no_size_buys_more_than_four_billion_pixels(void **state)
{
    (void)state;
    struct bytes file = {0};
    for (size_t i = 0; i < 65; i++)
        put_background(&file, 8192, 8192);
    put_repeated(&file, 0, 17 << 20);
    assert_int_equal(check_without_pixels(&file)->report->images, 64);
    assert_int_equal(assert_only_finding(RLG_LIMIT_TOTAL_PIXELS, 64 * 20)->expected, UINT64_C(1)
                                                                                         << 32);
    free_bytes(&file);
}

static void four_backgrounds_in_80_bytes_need_a_total_that_is_set(void **state)
{
    (void)state;
    struct bytes file = {0};
    for (size_t i = 0; i < 4; i++)
        put_background(&file, 8192, 8192);
    assert_int_equal(check_without_pixels(&file)->report->images, 0);
    assert_over_the_total(&file);

    set_option(RLG_MAX_TOTAL_PIXELS, 4 * 8192 * 8192);
    check_without_pixels(&file);
    assert_no_findings();
    set_option(RLG_MAX_TOTAL_PIXELS, 4 * 8192 * 8192 - 1);
    check_without_pixels(&file);
    assert_null(strstr(assert_only_finding(RLG_LIMIT_TOTAL_PIXELS, 60)->message, "this size"));
    free_bytes(&file);
}

static void rows_that_share_their_bytes_are_neither_valid_nor_cleaned(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 8191, .height = 4095, .flags = SUB_8_BIT};
    sub_flat_row(&sub, 1);
    for (uint32_t y = 1; y < sub.height; y++)
        sub_repeat_row(&sub, 0);
    struct bytes file = rle_dib_single(sub_payload(&sub));
    check_without_pixels(&file);
    assert_over_the_total(&file);
    assert_not_cleaned(file, RLG_LIMIT_TOTAL_PIXELS);
}

static void one_row_of_a_tall_bitmap_is_not_salvaged(void **state)
{
    (void)state;
    static const uint32_t row[1024];
    struct bytes file =
        plain_bmp_file((struct plain_bitmap){.width = 1024, .height = 1, .bits = 32}, row);
    set_le(&file, BMP_HEIGHT, 4, 65535);
    set_option(RLG_SALVAGE, 1);
    assert_int_equal(check_without_pixels(&file)->report->images, 0);
    assert_int_equal(assert_finding(RLG_LIMIT_TOTAL_PIXELS, 0)->expected, limit_for(&file));
    assert_not_cleaned(file, RLG_LIMIT_TOTAL_PIXELS);
    assert_verdict(RLG_OVER_LIMIT);
}

/* Each picture has no pixel in any tile, and yet a natural size of 4,096 by 2,048. */
static struct bytes empty_tiles(uint32_t pictures)
{
    struct bytes file = rle_dib_header(pictures, 1, 3, 0);
    for (uint32_t tile = 0; tile < 4 * pictures; tile++) {
        struct sub_image sub = {.width = tile % 4 == 1 ? 4096 : 0,
                                .height = tile % 4 == 2 ? 2048 : 0};
        rle_dib_record(&file, sub_payload(&sub));
    }
    return file;
}

/* Returns how many pictures were within the limits. */
static unsigned measure_all(const struct bytes *file, bool draws)
{
    rlg_context *context = test_context();
    unsigned pictures = 0;
    assert_int_equal(rlg_open(context, file->data, file->size), RLG_OK);
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;) {
        struct size size = {0, 0};
        size_t workspace;
        if (image->tile > 0 ||
            rlg_measure_drawing(context, 0, &size.width, &size.height, &workspace) != RLG_OK)
            continue;
        pictures++;
        if (draws) {
            struct bytes pixels = draw_picture(0, prepare_drawing(0, size), RLG_OK);
            free_bytes(&pixels);
        }
    }
    return pictures;
}

static void empty_tiles_are_over_the_limit_when_drawn_or_measured(void **state)
{
    (void)state;
    struct bytes file = empty_tiles(127);
    assert_int_equal(check_without_pixels(&file)->report->total_pixels, 0);
    assert_verdict(RLG_VALID);
    for (int draws = 0; draws <= 1; draws++) {
        assert_int_equal(measure_all(&file, draws), 2);
        assert_int_equal(assert_over_the_total(&file)->actual, 3 * 4096 * 2048);
    }
    free_bytes(&file);
}

static void only_the_last_size_of_a_picture_counts(void **state)
{
    (void)state;
    struct bytes file = empty_tiles(2);
    set_option(RLG_MAX_TOTAL_PIXELS, 100);
    for (int round = 0; round < 2; round++) {
        open_at_first_image(&file);
        prepare_drawing(0, (struct size){10, 10});
        prepare_drawing(0, (struct size){10, 9});
        struct bytes pixels = draw_picture(0, (struct size){10, 4}, RLG_OK);
        free_bytes(&pixels);
    }
    const rlg_image *image;
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    prepare_drawing(0, (struct size){10, 6});
    struct bytes pixels = draw_picture(0, (struct size){61, 1}, RLG_FAILED);
    assert_int_equal(rlg_get_reason(test_context())->actual, 101);
    free_bytes(&pixels);
    free_bytes(&file);
}

static struct bytes still_avi(size_t frames)
{
    struct avi_writer avi =
        begin_avi((struct dib){.width = FRAME_SIDE, .height = FRAME_SIDE, .bits = 4}, frames);
    for (size_t i = 0; i < frames; i++)
        put_indexed_chunk(&avi, "00dc", BYTES(0, 1));
    return end_avi(&avi);
}

/* Four frames would use up the free pixels. The first and 24 eighths do too. */
static void later_frames_of_an_avi_count_an_eighth_unless_the_total_is_set(void **state)
{
    (void)state;
    struct bytes file = still_avi(26);
    const rlg_report *report = check_without_pixels(&file)->report;
    assert_int_equal(report->total_pixels, 25 * FRAME_PIXELS);
    assert_int_equal(assert_over_the_total(&file)->actual, FRAME_PIXELS + 25 * FRAME_PIXELS / 8);
    assert_int_equal(measure_all(&file, false), 1 + 8);

    set_option(RLG_MAX_TOTAL_PIXELS, limit_for(&file));
    assert_int_equal(check_without_pixels(&file)->report->images, 4);
    free_bytes(&file);
}

static void each_avi_of_a_dll_pays_in_full_for_its_first_frame_only(void **state)
{
    (void)state;
    struct bytes avi = still_avi(9);
    struct resource resources[] = {{.path = {"AVI", "1", "0"}, .data = avi},
                                   {.path = {"AVI", "2", "0"}, .data = avi},
                                   {.path = {"AVI", "3", "0"}, .data = avi}};
    struct bytes file = pe_of_resources(resources, 3, false);
    set_option(RLG_ARCHIVES, 1);
    assert_int_equal(check_without_pixels(&file)->report->images, 18);
    assert_int_equal(assert_over_the_total(&file)->actual, 5 * FRAME_PIXELS);
    free_bytes(&file);
    free_bytes(&avi);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_default_total_is_exact),
        TEST(no_size_buys_more_than_four_billion_pixels),
        TEST(four_backgrounds_in_80_bytes_need_a_total_that_is_set),
        TEST(rows_that_share_their_bytes_are_neither_valid_nor_cleaned),
        TEST(one_row_of_a_tall_bitmap_is_not_salvaged),
        TEST(empty_tiles_are_over_the_limit_when_drawn_or_measured),
        TEST(only_the_last_size_of_a_picture_counts),
        TEST(later_frames_of_an_avi_count_an_eighth_unless_the_total_is_set),
        TEST(each_avi_of_a_dll_pays_in_full_for_its_first_frame_only),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
