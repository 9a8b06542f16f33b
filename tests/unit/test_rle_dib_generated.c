/* Generated files decode to the pixels that were meant, by the fast path and the plain one. */
#include <stdlib.h>

#include "rle_dib/encoder.h"
#include "support/check.h"

static void assert_decodes(struct generated generated, enum rle_dib_style style,
                           const struct bytes *palette)
{
    check(&generated.file);
    assert_verdict(RLG_VALID);
    if (style == STYLE_ORDINARY && palette == NULL)
        assert_no_findings();
    struct bytes rgba = generated_rgba(&generated, palette);
    assert_pixels(rgba.data, rgba.size);
    free_bytes(&rgba);
    free_generated(&generated);
}

static void assert_image_decodes(uint64_t *seed, enum rle_dib_style style, uint32_t width,
                                 uint32_t height, uint32_t mode)
{
    assert_decodes(generate_rle_dib_image(seed, style, width, height, sub_mode(mode % SUB_MODES)),
                   style, NULL);
}

static void every_width_up_to_past_the_longest_run_decodes(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (uint32_t width = 1; width <= 260; width++)
        assert_image_decodes(&seed, STYLE_ORDINARY, width, 9, random_below(&seed, SUB_MODES));
}

static void every_height_up_to_40_decodes_in_every_mode(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (uint32_t height = 1; height <= 40; height++) {
        for (uint32_t mode = 0; mode < SUB_MODES; mode++)
            assert_image_decodes(&seed, STYLE_ORDINARY, 1 + random_below(&seed, 40), height, mode);
    }
}

static void widest_and_highest_images_decode(void **state)
{
    (void)state;
    uint64_t seed = 3;
    assert_image_decodes(&seed, STYLE_ORDINARY, 8191, 9, 6);
    assert_image_decodes(&seed, STYLE_ORDINARY, 2, 4095, 6);
    for (uint32_t mode = 0; mode < SUB_MODES; mode++)
        assert_image_decodes(&seed, STYLE_ODD, 8191, 1, mode);
}

static void odd_rows_among_ordinary_ones_decode(void **state)
{
    (void)state;
    uint64_t seed = 4;
    for (uint32_t i = 0; i < 160; i++)
        assert_image_decodes(&seed, STYLE_ODD, 1 + random_below(&seed, 40), 20, i);
}

static void files_of_every_layout_decode(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (uint32_t i = 0; i < 200; i++) {
        const enum rle_dib_style style = i % 2 ? STYLE_ODD : STYLE_ORDINARY;
        assert_decodes(generate_rle_dib_file(&seed, style, 20), style, NULL);
    }
}

static void files_decode_through_palettes_of_any_size(void **state)
{
    (void)state;
    static const size_t sizes[] = {1, 50, 93, 96, 100001, 3 * 65536};
    uint64_t seed = 6;
    struct bytes palette = {0};
    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++) {
        while (palette.size < sizes[i])
            PUT(&palette, (uint8_t)random_below(&seed, 256));
        assert_int_equal(rlg_set_palette(test_context(), palette.data, palette.size), RLG_OK);
        for (uint32_t mode = 0; mode < 2 * SUB_MODES; mode++) {
            const enum rle_dib_style style = mode < SUB_MODES ? STYLE_ORDINARY : STYLE_ODD;
            assert_decodes(generate_rle_dib_image(&seed, style, 21, 10, sub_mode(mode % SUB_MODES)),
                           style, &palette);
        }
    }
    free_bytes(&palette);
}

static void channels8_gives_the_stored_values(void **state)
{
    (void)state;
    uint64_t seed = 7;
    set_option(RLG_STRAIGHT_ALPHA, 1); /* which is not for this layout */
    for (uint32_t i = 0; i < 4 * SUB_MODES; i++) {
        set_option(RLG_PLAIN_CODE, i / SUB_MODES % 2);
        struct generated generated =
            generate_rle_dib_image(&seed, STYLE_ORDINARY, 5 + i, 18, sub_mode(i % SUB_MODES));
        const size_t size = generated.channels.size;
        uint8_t *pixels = must_allocate(size);
        const rlg_image *image;
        rlg_open(test_context(), generated.file.data, generated.file.size);
        assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
        assert_int_equal(rlg_decode(test_context(), RLG_CHANNELS8, pixels, size, 0), RLG_OK);
        assert_memory_equal(pixels, generated.channels.data, size);
        free(pixels);
        free_generated(&generated);
    }
}

/* check() compares the ways. One byte past the header changes, so that no image grows. */
static void damaged_rows_give_the_same_report_every_way(void **state)
{
    (void)state;
    uint64_t seed = 8;
    uint32_t invalid = 0;
    for (uint32_t i = 0; i < 400; i++) {
        struct generated generated =
            generate_rle_dib_image(&seed, STYLE_ORDINARY, 1 + i % 23, 18, sub_mode(i % SUB_MODES));
        const uint32_t at = random_below(&seed, (uint32_t)generated.file.size - SINGLE_INDEX);
        generated.file.data[SINGLE_INDEX + at] ^= (uint8_t)(1 + random_below(&seed, 255));
        invalid += check(&generated.file)->report->verdict == RLG_INVALID;
        free_generated(&generated);
    }
    assert_in_range(invalid, 20, 380);
}

static void every_work_limit_stops_every_way_at_the_same_row(void **state)
{
    (void)state;
    uint64_t seed = 9;
    struct generated generated =
        generate_rle_dib_image(&seed, STYLE_ORDINARY, 3, 35, SUB_8_BIT | SUB_ALPHA);
    const uint64_t work = check(&generated.file)->report->work;
    for (uint64_t limit = 0; limit <= work; limit++) {
        set_option(RLG_MAX_WORK, limit);
        assert_true(check(&generated.file)->report->work <= limit);
        assert_verdict(limit < work ? RLG_OVER_LIMIT : RLG_VALID);
    }
    free_generated(&generated);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_width_up_to_past_the_longest_run_decodes),
        TEST(every_height_up_to_40_decodes_in_every_mode),
        TEST(widest_and_highest_images_decode),
        TEST(odd_rows_among_ordinary_ones_decode),
        TEST(files_of_every_layout_decode),
        TEST(files_decode_through_palettes_of_any_size),
        TEST(channels8_gives_the_stored_values),
        TEST(damaged_rows_give_the_same_report_every_way),
        TEST(every_work_limit_stops_every_way_at_the_same_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
