/* Utah RLE: the pixels of sound files. */
#include <string.h>

#include "support/utah_fixture.h"

#define ASSERT_PIXELS(...)                                                                         \
    assert_pixels((const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

/* The file must be valid without a finding, and no part of it valid. */
static const struct outcome *end_and_keep(const char *name)
{
    put_utah_op(&file, OP_EOF, 0);
    assert_prefixes_refused(&file);
    const struct outcome *outcome = check(&file);
    assert_no_findings();
    keep_in_corpus(name, &file);
    return outcome;
}

static void put_channel(unsigned channel, uint8_t left, uint8_t right)
{
    put_utah_op(&file, OP_SET_COLOR, channel);
    PUT_UTAH_VALUES(&file, left, right);
}

static void three_background_bytes_have_no_filler(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 2, .height = 1, .colours = 3, .background = {9, 8, 7}});
    assert_int_equal(file.size, 18);
    put_channel(0, 1, 2);
    put_channel(1, 3, 4);
    put_channel(2, 5, 6);
    assert_int_equal(end_and_keep("valid/utah-rgb.rle")->images[0].flags, 0);
    ASSERT_PIXELS(1, 3, 5, 255, 2, 4, 6, 255);
}

static void no_background_has_one_filler_and_clears_to_black(void **state)
{
    (void)state;
    begin((struct utah_spec){
        .width = 2, .height = 1, .flags = H_NO_BACKGROUND | H_CLEARFIRST, .colours = 3});
    assert_int_equal(file.size, 16);
    put_channel(2, 5, 6);
    put_channel(0, 1, 2);
    end_and_keep("valid/utah-no-background.rle");
    ASSERT_PIXELS(1, 0, 5, 255, 2, 0, 6, 255);
}

static void background_shows_through_only_with_clearfirst(void **state)
{
    (void)state;
    begin((struct utah_spec){
        .width = 3, .height = 1, .flags = H_CLEARFIRST, .colours = 3, .background = {9, 8, 7}});
    put_utah_op(&file, OP_SET_COLOR, 1);
    put_utah_op(&file, OP_SKIP_PIXELS, 1);
    PUT_UTAH_VALUES(&file, 50);
    end_and_keep("valid/utah-background.rle");
    ASSERT_PIXELS(9, 8, 7, 255, 9, 50, 7, 255, 9, 8, 7, 255);

    file.data[10] = 0;
    check(&file);
    ASSERT_PIXELS(0, 0, 0, 255, 0, 50, 0, 255, 0, 0, 0, 255);
}

static void skipped_rows_keep_the_background_and_the_first_row_is_the_bottom(void **state)
{
    (void)state;
    begin((struct utah_spec){
        .width = 1, .height = 5, .flags = H_CLEARFIRST, .colours = 1, .background = {9}});
    put_utah_op(&file, OP_SKIP_LINES, 1);
    put_utah_run(&file, 1, 1);
    put_utah_op(&file, OP_SKIP_LINES, 2);
    put_utah_run(&file, 2, 1);
    const struct outcome *outcome = end_and_keep("valid/utah-skipped-rows.rle");
    assert_int_equal(outcome->images[0].flags, RLG_IMAGE_INDEXED);
    assert_int_equal(outcome->images[0].palette_entries, 256);
    ASSERT_PIXELS(9, 9, 9, 255, 2, 2, 2, 255, 9, 9, 9, 255, 1, 1, 1, 255, 9, 9, 9, 255);
}

static void alpha_comes_first_in_each_row_and_starts_as_0(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 2,
                             .height = 2,
                             .flags = H_ALPHA | H_CLEARFIRST,
                             .colours = 3,
                             .background = {9, 8, 7}});
    put_channel(ALPHA_CHANNEL, 255, 51);
    put_channel(0, 1, 10);
    put_channel(1, 2, 60);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    put_utah_op(&file, OP_SET_COLOR, ALPHA_CHANNEL);
    put_utah_run(&file, 255, 1);
    const struct outcome *outcome = end_and_keep("valid/utah-alpha.rle");
    assert_int_equal(outcome->images[0].flags, RLG_IMAGE_ALPHA | RLG_IMAGE_PREMULTIPLIED);
    ASSERT_PIXELS(9, 8, 7, 255, 9, 8, 7, 0, 1, 2, 7, 255, 10, 60, 7, 51);

    set_option(RLG_STRAIGHT_ALPHA, 1);
    check(&file);
    ASSERT_PIXELS(9, 8, 7, 255, 9, 8, 7, 0, 1, 2, 7, 255, 50, 255, 35, 51);
}

static void grey_with_alpha_fills_three_components(void **state)
{
    (void)state;
    begin((struct utah_spec){
        .width = 3, .height = 1, .flags = H_ALPHA | H_NO_BACKGROUND, .colours = 1});
    put_channel(ALPHA_CHANNEL, 200, 100);
    put_channel(0, 20, 10);
    put_utah_run(&file, 5, 1);
    assert_false(end_and_keep("valid/utah-grey-alpha.rle")->images[0].flags & RLG_IMAGE_INDEXED);
    ASSERT_PIXELS(20, 20, 20, 200, 10, 10, 10, 100, 5, 5, 5, 0);
}

static void three_maps_are_tone_curves_and_leave_alpha_alone(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 3,
                             .height = 1,
                             .flags = H_ALPHA | H_CLEARFIRST,
                             .colours = 3,
                             .background = {1, 2, 3},
                             .maps = 3,
                             .map_bits = 8});
    for (unsigned map = 0; map < 3; map++)
        put_utah_map(&file, 256, 10 * map + 10, 1);
    put_channel(ALPHA_CHANNEL, 4, 5);
    for (unsigned channel = 0; channel < 3; channel++)
        put_channel(channel, 100, 255);
    end_and_keep("valid/utah-three-maps.rle");
    ASSERT_PIXELS(110, 120, 130, 4, 9, 19, 29, 5, 11, 22, 33, 0);
}

static void one_map_serves_three_channels(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 2, .height = 1, .colours = 3, .maps = 1, .map_bits = 2});
    put_utah_map(&file, 4, 10, 20);
    put_channel(0, 1, 2);
    put_channel(2, 3, 3);
    end_and_keep("valid/utah-one-map.rle");
    ASSERT_PIXELS(30, 10, 70, 255, 50, 10, 70, 255);
}

static void one_channel_with_three_maps_is_pseudo_colour(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 3, .height = 1, .colours = 1, .maps = 3, .map_bits = 1});
    for (unsigned map = 0; map < 3; map++)
        put_utah_map(&file, 2, map + 1, 100);
    put_channel(0, 1, 0);
    put_utah_run(&file, 1, 1);
    end_and_keep("valid/utah-pseudo-colour.rle");
    ASSERT_PIXELS(101, 102, 103, 255, 1, 2, 3, 255, 101, 102, 103, 255);
}

static void the_last_map_serves_the_components_without_one(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 1, .height = 1, .colours = 1, .maps = 2, .map_bits = 9});
    put_utah_map(&file, 512, 10, 1);
    put_utah_map(&file, 512, 20, 1);
    put_utah_run(&file, 5, 1);
    end();
    ASSERT_PIXELS(15, 25, 25, 255);
}

static void an_absent_channel_is_0_and_unmapped(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 2, .height = 1, .colours = 2, .maps = 1, .map_bits = 1});
    put_utah_map(&file, 2, 10, 10);
    put_channel(1, 0, 1);
    end();
    ASSERT_PIXELS(10, 10, 0, 255, 10, 20, 0, 255);

    begin((struct utah_spec){.width = 2, .height = 1, .flags = H_ALPHA, .maps = 1});
    put_utah_map(&file, 1, 10, 0);
    put_channel(ALPHA_CHANNEL, 3, 4);
    end_and_keep("valid/utah-alpha-only.rle");
    ASSERT_PIXELS(0, 0, 0, 3, 0, 0, 0, 4);
}

static void channels_after_the_third_are_dropped(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 2, .height = 1, .flags = H_ALPHA, .colours = 255});
    for (unsigned channel = 0; channel < 256; channel++) {
        put_utah_op(&file, OP_SET_COLOR, channel);
        put_utah_run(&file, (uint8_t)channel, 1);
        PUT_UTAH_VALUES(&file, (uint8_t)(255 - channel));
    }
    end();
    assert_only_finding(RLG_CHANNEL_COUNT_UNUSUAL, 11);
    ASSERT_PIXELS(0, 1, 2, 255, 255, 254, 253, 0);
}

static void long_forms_may_hold_a_small_datum_and_the_position_is_ignored(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 4, .height = 2, .colours = 1});
    set_le(&file, 2, 2, 0x8000);
    set_le(&file, 4, 2, 0xFFFF);
    put_utah_op(&file, OP_LONG | OP_SKIP_LINES, 1);
    put_utah_op(&file, OP_LONG | OP_SKIP_PIXELS, 1);
    put_utah_op(&file, OP_LONG | OP_RUN_DATA, 1);
    PUT(&file, 7, 0);
    put_utah_op(&file, OP_LONG | OP_BYTE_DATA, 0);
    PUT(&file, 8, 0);
    put_utah_op(&file, OP_SKIP_LINES, 1);
    end_and_keep("valid/utah-long-forms.rle");
    ASSERT_PIXELS(0, 0, 0, 255, 7, 7, 7, 255, 7, 7, 7, 255, 8, 8, 8, 255, /* the top row */
                  0, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0, 255);
}

static void each_image_has_its_own_header_and_comments(void **state)
{
    (void)state;
    static const char comments[] = "a=b\0image_gamma=2\0\x1b[2J";
    begin((struct utah_spec){.width = 1, .height = 1, .flags = H_COMMENT, .colours = 1});
    put_utah_comments(&file, comments, sizeof comments);
    put_utah_run(&file, 7, 1);
    const size_t second = put_utah_op(&file, OP_EOF, 0) + 2;
    put_utah_header(&file, (struct utah_spec){.width = 2, .height = 1, .colours = 3});
    put_channel(1, 1, 2);
    const struct outcome *outcome = end();
    assert_no_findings();
    keep_in_corpus("valid/utah-two-images.rle", &file);
    assert_int_equal(outcome->report->images, 2);
    assert_int_equal(outcome->images[1].offset, second);
    assert_int_equal(outcome->images[1].picture, 1);
    ASSERT_PIXELS(7, 7, 7, 255, 0, 1, 0, 255, 0, 2, 0, 255);

    const rlg_image *image = NULL;
    assert_int_equal(rlg_open(test_context(), file.data, file.size), RLG_OK);
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    assert_int_equal(image->comments_size, sizeof comments);
    assert_memory_equal(image->comments, comments, sizeof comments);
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    assert_null(image->comments);
    assert_int_equal(image->comments_size, 0);
}

static void rows_that_an_error_keeps_from_the_walk_are_zeros(void **state)
{
    (void)state;
    begin((struct utah_spec){
        .width = 1, .height = 3, .flags = H_CLEARFIRST, .colours = 1, .background = {9}});
    put_utah_op(&file, OP_SKIP_LINES, 1);
    put_utah_run(&file, 1, 1);
    PUT(&file, 0, 0);
    end();
    assert_verdict(RLG_INVALID);
    ASSERT_PIXELS(0, 0, 0, 0, 1, 1, 1, 255, 9, 9, 9, 255);
}

static void a_short_run_painted_again_leaves_what_follows_it(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = 4, .height = 1, .colours = 1});
    put_utah_run(&file, 1, 3);
    for (uint8_t value = 2; value < 4; value++) {
        put_utah_op(&file, OP_SET_COLOR, 0);
        put_utah_run(&file, value, 4 - (size_t)value);
    }
    end();
    ASSERT_PIXELS(3, 3, 3, 255, 2, 2, 2, 255, 1, 1, 1, 255, 0, 0, 0, 255);
}

enum {
    LONGEST = 330,
    PLANE_WIDTH = 8192, /* the painter gathers wider rows in another way */
    MOST_WIDTH = 2 * PLANE_WIDTH + 1,
    HEIGHT = 3
};

/* A short run is stored as a whole block, so each plane needs room after its last pixel. */
static void a_short_run_may_end_the_widest_row_that_a_plane_holds(void **state)
{
    (void)state;
    begin((struct utah_spec){.width = PLANE_WIDTH, .height = 1, .flags = H_ALPHA, .colours = 3});
    static const uint8_t channels[] = {ALPHA_CHANNEL, 2, 1, 0};
    for (size_t i = 0; i < sizeof channels; i++) {
        put_utah_op(&file, OP_SET_COLOR, channels[i]);
        put_utah_run(&file, (uint8_t)(4 - i), PLANE_WIDTH - 1);
        put_utah_run(&file, (uint8_t)(8 - i), 1);
    }
    const struct bytes *rgba = &end()->rgba;
    assert_no_findings();
    assert_memory_equal(rgba->data, "\1\2\3\4", 4);
    assert_memory_equal(rgba->data + rgba->size - 8, "\1\2\3\4\5\6\7\10", 8);
}

/* Writes a channel as runs, values and skips at random, and does the same to `row`. */
static void put_random_channel(uint64_t *seed, unsigned channel, uint8_t *row, size_t width)
{
    put_utah_op(&file, OP_SET_COLOR, channel);
    for (size_t x = 0, count; x < width; x += count) {
        count = 1 + random_below(seed, random_below(seed, 4) > 0 ? 40 : LONGEST);
        count = count < width - x ? count : width - x;
        const uint32_t kind = random_below(seed, 5);
        if (kind == 0) {
            put_utah_op(&file, OP_SKIP_PIXELS, count);
        } else if (kind < 3) {
            memset(row + x, (int)random_below(seed, 256), count);
            put_utah_run(&file, row[x], count);
        } else {
            for (size_t i = 0; i < count; i++)
                row[x + i] = (uint8_t)random_below(seed, 256);
            put_utah_values(&file, row + x, count);
        }
    }
}

static void put_random_row(uint64_t *seed, struct utah_spec spec, uint8_t *rgba)
{
    uint8_t planes[4][MOST_WIDTH];
    memset(planes[3], spec.flags & H_ALPHA ? 0 : 255, spec.width);
    if (spec.flags & H_ALPHA)
        put_random_channel(seed, ALPHA_CHANNEL, planes[3], spec.width);
    for (unsigned channel = 0; channel < spec.colours; channel++) {
        memset(planes[channel], spec.background[channel], spec.width);
        put_random_channel(seed, channel, planes[channel], spec.width);
    }
    put_utah_op(&file, OP_SKIP_LINES, 1);
    for (size_t x = 0; x < spec.width; x++) {
        for (size_t c = 0; c < 3; c++) {
            const uint8_t value = planes[c % spec.colours][x];
            rgba[4 * x + c] = spec.maps > 0 ? (uint8_t)(c + 3 * (size_t)value) : value;
        }
        rgba[4 * x + 3] = planes[3][x];
    }
}

static void seeded_pictures_give_the_pixels_that_were_meant(void **state)
{
    (void)state;
    static const uint32_t wide[] = {PLANE_WIDTH, PLANE_WIDTH + 1, MOST_WIDTH - 1, MOST_WIDTH};
    static uint8_t rgba[4 * MOST_WIDTH * HEIGHT];
    for (uint64_t round = 0; round < 320 + 32; round++) {
        uint64_t seed = round;
        const uint32_t width = round < 320 ? 1 + random_below(&seed, LONGEST) : wide[round / 8 % 4];
        const struct utah_spec spec = {.width = width,
                                       .height = HEIGHT,
                                       .flags = H_CLEARFIRST | (round & 1 ? H_ALPHA : 0),
                                       .colours = round & 2 ? 3 : 1,
                                       .background = {11, 22, 33},
                                       .maps = round & 4 ? 3 : 0,
                                       .map_bits = 8};
        begin(spec);
        for (unsigned map = 0; map < spec.maps; map++)
            put_utah_map(&file, 256, map, 3);
        for (size_t y = HEIGHT; y > 0; y--)
            put_random_row(&seed, spec, rgba + 4 * (y - 1) * spec.width);
        end();
        assert_no_findings();
        assert_pixels(rgba, (size_t)4 * spec.width * HEIGHT);
        if (round < 2)
            keep_in_corpus(round ? "valid/utah-seeded-alpha.rle" : "valid/utah-seeded.rle", &file);
    }
}

static void data_above_the_box_does_not_paint_the_rows_that_an_error_leaves_clear(void **state)
{
    (void)state;
    begin((struct utah_spec){1, 2, H_CLEARFIRST, 1, {9}, 0, 0});
    put_utah_op(&file, OP_SKIP_LINES, 2);
    put_utah_op(&file, OP_SET_COLOR, 0);
    put_utah_run(&file, 5, 1);
    put_utah_op(&file, 0x3F, 0);
    end();
    assert_verdict(RLG_INVALID);
    assert_pixels((const uint8_t[8]){0}, 8);
}

static void a_short_run_that_ends_the_widest_plane_is_stored_inside_it(void **state)
{
    (void)state;
    for (uint32_t count = 31; count <= 32; count++) {
        begin_grey(8192, 1);
        put_utah_op(&file, OP_SET_COLOR, 0);
        put_utah_run(&file, 1, 8192 - count);
        put_utah_run(&file, 2, count);
        const struct bytes *rgba = &end()->rgba;
        assert_int_equal(rgba->data[rgba->size - 4], 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(three_background_bytes_have_no_filler),
        TEST(no_background_has_one_filler_and_clears_to_black),
        TEST(background_shows_through_only_with_clearfirst),
        TEST(skipped_rows_keep_the_background_and_the_first_row_is_the_bottom),
        TEST(alpha_comes_first_in_each_row_and_starts_as_0),
        TEST(grey_with_alpha_fills_three_components),
        TEST(three_maps_are_tone_curves_and_leave_alpha_alone),
        TEST(one_map_serves_three_channels),
        TEST(one_channel_with_three_maps_is_pseudo_colour),
        TEST(the_last_map_serves_the_components_without_one),
        TEST(an_absent_channel_is_0_and_unmapped),
        TEST(channels_after_the_third_are_dropped),
        TEST(long_forms_may_hold_a_small_datum_and_the_position_is_ignored),
        TEST(each_image_has_its_own_header_and_comments),
        TEST(rows_that_an_error_keeps_from_the_walk_are_zeros),
        TEST(a_short_run_painted_again_leaves_what_follows_it),
        TEST(a_short_run_may_end_the_widest_row_that_a_plane_holds),
        TEST(seeded_pictures_give_the_pixels_that_were_meant),
        TEST(data_above_the_box_does_not_paint_the_rows_that_an_error_leaves_clear),
        TEST(a_short_run_that_ends_the_widest_plane_is_stored_inside_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
