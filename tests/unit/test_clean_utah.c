/* What a clean Utah RLE file looks like. */
#include "support/cleaning.h"
#include "utah/writer.h"

enum {
    AT_FLAGS = 10,
    AT_COLOURS = 11,
    AT_MAPS = 13,
    AT_FIRST_MAP = 16,
};

static struct bytes header_of(struct utah_spec spec)
{
    struct bytes file = {0};
    put_utah_header(&file, spec);
    return file;
}

static struct bytes ended(struct bytes file)
{
    put_utah_op(&file, OP_EOF, 0);
    return file;
}

static void the_position_the_background_and_the_comments_go(void **state)
{
    (void)state;
    struct bytes input = header_of((struct utah_spec){.width = 5,
                                                      .height = 2,
                                                      .flags = H_CLEARFIRST | H_COMMENT,
                                                      .colours = 1,
                                                      .background = {9}});
    set_le(&input, 2, 4, 0x00040003);
    put_utah_comments(&input, "a=b", 4);
    PUT_UTAH_VALUES(&input, 1, 2);
    const struct bytes *file = cleaned(ended(input));
    assert_no_findings();
    assert_int_equal(file->size, 36);
    assert_int_equal(last_losses(), RLG_LOSS_METADATA | RLG_LOSS_COMMENTS);
    ASSERT_ENDS_WITH(file, 0, 0, 0, 0, 5, 0, 2, 0, H_NO_BACKGROUND, 1, 8, 0, 0, 0, OP_SET_COLOR, 0,
                     OP_BYTE_DATA, 4, 1, 2, 9, 9, 9, 0, OP_SKIP_LINES, 1, OP_SET_COLOR, 0,
                     OP_RUN_DATA, 4, 9, 0, OP_EOF, 0);
}

static void no_operand_passes_32767(void **state)
{
    (void)state;
    static uint8_t row[32770];
    for (size_t x = 0; x < sizeof row; x++)
        row[x] = (uint8_t)x;
    struct bytes input =
        header_of((struct utah_spec){.width = sizeof row, .height = 1, .colours = 1});
    put_utah_values(&input, row, 30000);
    put_utah_values(&input, row + 30000, sizeof row - 30000);
    ASSERT_ENDS_WITH(cleaned(ended(input)), 254, 255, OP_BYTE_DATA, 1, 0, 1, OP_EOF, 0);
    assert_only_finding(RLG_SIZE_OVER_32767, 6);
}

/* A grey column on a background of 9. Its bottom rows are painted, each in a value of its own. */
static struct bytes column(uint32_t height, uint32_t painted)
{
    struct bytes file = header_of((struct utah_spec){
        .width = 1, .height = height, .flags = H_CLEARFIRST, .colours = 1, .background = {9}});
    for (uint32_t y = 0; y < painted; y++) {
        PUT_UTAH_VALUES(&file, (uint8_t)(10 + y));
        put_utah_op(&file, OP_SKIP_LINES, 1);
    }
    return ended(file);
}

static void a_colour_that_fills_most_of_many_rows_is_the_background(void **state)
{
    (void)state;
    assert_int_equal(cleaned(column(63, 0))->data[AT_FLAGS], H_NO_BACKGROUND);
    assert_int_equal(cleaned(column(64, 0))->data[AT_FLAGS], H_CLEARFIRST);
    assert_int_equal(cleaned(column(200, 100))->data[AT_FLAGS], H_NO_BACKGROUND);
    assert_int_equal(cleaned(column(200, 99))->data[AT_FLAGS], H_CLEARFIRST);
    assert_no_findings();
}

static void a_column_of_background_has_one_painted_row_in_1024(void **state)
{
    (void)state;
    const struct bytes *file = cleaned(column(32767, 0));
    assert_no_findings();
    assert_int_equal(file->size, 16 + 32 * 6 + 31 * 4 + 2);
    ASSERT_ENDS_WITH(file, OP_SKIP_LINES | OP_LONG, 0, 0, 4, OP_SET_COLOR, 0, OP_BYTE_DATA, 0, 9, 0,
                     OP_EOF, 0);
}

static void no_flat_or_clear_picture_has_over_254_values_for_a_byte(void **state)
{
    (void)state;
    static const uint32_t sizes[][2] = {{1, 9000}, {251, 300}, {499, 300}, {700, 70}, {9000, 70}};
    for (size_t i = 0; i < 3 * sizeof sizes / sizeof sizes[0]; i++) {
        const uint32_t *size = sizes[i / 3];
        const size_t values = i % 3 == 0 ? 1 : 2 + i % 3;
        const struct bytes *file = cleaned(
            ended(header_of((struct utah_spec){.width = size[0],
                                               .height = size[1],
                                               .flags = H_CLEARFIRST | (values == 4 ? H_ALPHA : 0),
                                               .colours = values == 1 ? 1 : 3,
                                               .background = {1, 2, 3}})));
        assert_no_findings();
        assert_true(values * size[0] * size[1] <= 254 * file->size);
    }
}

static void the_last_pixel_has_only_its_first_channel_painted_if_it_is_clear_or_alone(void **state)
{
    (void)state;
    struct bytes input = header_of((struct utah_spec){.width = 2, .height = 1, .flags = H_ALPHA});
    put_utah_row(&input, 255, (const uint8_t[]){7}, 1);
    ASSERT_ENDS_WITH(cleaned(ended(input)), OP_SET_COLOR, 0, OP_BYTE_DATA, 1, 0, 0, OP_SET_COLOR, 1,
                     OP_BYTE_DATA, 0, 0, 0, OP_SET_COLOR, 2, OP_BYTE_DATA, 0, 0, 0, OP_EOF, 0);
    for (size_t run = 0; run < 2; run++) {
        const uint8_t alpha = run == 0 ? 0 : H_ALPHA;
        input = header_of((struct utah_spec){.width = 1,
                                             .height = 1,
                                             .flags = H_CLEARFIRST | alpha,
                                             .colours = 3,
                                             .background = {1, 2, 3}});
        if (alpha)
            put_utah_row(&input, 255, (const uint8_t[]){7}, 1);
        const struct bytes *file = cleaned(ended(input));
        ASSERT_ENDS_WITH(file, OP_SET_COLOR, alpha ? 2 : 0, OP_BYTE_DATA, 0, alpha ? 3 : 1, 0,
                         OP_EOF, 0);
    }
}

/* Two pixels. Channel c has the values 10 + c and 20 + c, and map m adds 1 + m to each. */
static struct bytes two_pixels(struct utah_spec spec, uint8_t first_alpha)
{
    spec.width = 2;
    spec.height = 1;
    struct bytes file = header_of(spec);
    for (unsigned map = 0; map < spec.maps; map++)
        put_utah_map(&file, (size_t)1 << spec.map_bits, 1 + map, 1);
    if (spec.flags & H_ALPHA)
        put_utah_row(&file, ALPHA_CHANNEL, (const uint8_t[]){first_alpha, 255}, 2);
    for (uint8_t c = 0; c < spec.colours; c++)
        put_utah_row(&file, c, (const uint8_t[]){10 + c, 20 + c}, 2);
    return ended(file);
}

static void assert_form(const struct bytes *file, uint8_t alpha, uint8_t colours, uint8_t maps,
                        uint32_t losses)
{
    assert_no_findings();
    assert_int_equal(file->data[AT_FLAGS] & H_ALPHA, alpha);
    assert_int_equal(file->data[AT_COLOURS], colours);
    assert_int_equal(file->data[AT_MAPS], maps);
    assert_int_equal(last_losses(), losses);
}

static void an_image_becomes_grey_or_rgb_or_rgb_with_alpha(void **state)
{
    (void)state;
    assert_form(cleaned(two_pixels((struct utah_spec){.colours = 1}, 0)), 0, 1, 0, 0);
    assert_form(cleaned(two_pixels((struct utah_spec){.colours = 3}, 0)), 0, 3, 0, 0);
    assert_form(cleaned(two_pixels((struct utah_spec){.colours = 2}, 0)), 0, 3, 0, RLG_LOSS_DEPTH);
    assert_form(cleaned(two_pixels((struct utah_spec){.colours = 5}, 0)), 0, 3, 0,
                RLG_LOSS_EXTRA_CHANNELS);
    const struct utah_spec grey = {.flags = H_ALPHA, .colours = 1};
    assert_form(cleaned(two_pixels(grey, 99)), H_ALPHA, 3, 0, RLG_LOSS_DEPTH);
    assert_form(cleaned(two_pixels(grey, 255)), 0, 1, 0, RLG_LOSS_DEPTH);
}

static void a_picture_is_grey_only_if_all_three_channels_agree(void **state)
{
    (void)state;
    for (uint8_t odd_one = 0; odd_one <= 3; odd_one++) {
        struct bytes input = header_of((struct utah_spec){.width = 1, .height = 1, .colours = 3});
        for (uint8_t c = 0; c < 3; c++)
            put_utah_row(&input, c, (const uint8_t[]){c == odd_one ? 8 : 9}, 1);
        assert_int_equal(cleaned(ended(input))->data[AT_COLOURS], odd_one == 3 ? 1 : 3);
    }
}

static void maps_are_applied(void **state)
{
    (void)state;
    struct utah_spec spec = {.colours = 1, .maps = 1, .map_bits = 8};
    const struct bytes *file = cleaned(two_pixels(spec, 0));
    assert_form(file, 0, 1, 0, RLG_LOSS_PALETTE);
    ASSERT_ENDS_WITH(file, 11, 21, OP_EOF, 0);
    spec.maps = 3;
    assert_form(cleaned(two_pixels(spec, 0)), 0, 3, 0, RLG_LOSS_PALETTE | RLG_LOSS_DEPTH);
}

static void values_that_a_map_makes_alike_leave_no_trace(void **state)
{
    (void)state;
    struct bytes files[2];
    for (uint8_t i = 0; i < 2; i++) {
        files[i] = header_of(
            (struct utah_spec){.width = 2, .height = 1, .colours = 1, .maps = i, .map_bits = 8});
        put_utah_map(&files[i], 256U * i, 7, 0);
        put_utah_row(&files[i], 0, i == 0 ? (const uint8_t[]){7, 7} : (const uint8_t[]){'P', 'K'},
                     2);
    }
    assert_clean_alike(ended(files[0]), ended(files[1]));
}

static void kept_maps_keep_every_entry_and_value(void **state)
{
    (void)state;
    struct utah_spec spec = {.colours = 1, .maps = 1, .map_bits = 8};
    const struct bytes *file = cleaned_with_palette(two_pixels(spec, 0));
    assert_form(file, 0, 1, 3, 0);
    assert_int_equal(field_of(file, AT_FIRST_MAP, 4), 0x02000100);
    ASSERT_ENDS_WITH(file, 10, 20, OP_EOF, 0);
    spec.map_bits = 9;
    assert_form(cleaned_with_palette(two_pixels(spec, 0)), 0, 1, 3, RLG_LOSS_PALETTE);
    spec = (struct utah_spec){.colours = 3, .maps = 5, .map_bits = 8};
    assert_form(cleaned_with_palette(two_pixels(spec, 0)), 0, 3, 3, RLG_LOSS_PALETTE);
}

static void maps_cannot_be_kept_for_two_channels_or_beside_alpha(void **state)
{
    (void)state;
    const uint32_t losses = RLG_LOSS_PALETTE | RLG_LOSS_DEPTH;
    struct utah_spec spec = {.colours = 2, .maps = 1, .map_bits = 8};
    assert_form(cleaned_with_palette(two_pixels(spec, 0)), 0, 3, 0, losses);
    spec.flags = H_ALPHA;
    spec.colours = 0;
    assert_form(cleaned_with_palette(two_pixels(spec, 99)), H_ALPHA, 3, 0, losses);
    spec.colours = 3;
    assert_form(cleaned_on(0, true, two_pixels(spec, 99)), 0, 3, 0, losses | RLG_LOSS_ALPHA);
    assert_form(cleaned_with_palette(two_pixels((struct utah_spec){.colours = 1}, 0)), 0, 1, 0, 0);
}

static void colour_under_an_alpha_of_0_goes_and_a_background_takes_its_place(void **state)
{
    (void)state;
    const struct utah_spec spec = {.flags = H_ALPHA, .colours = 3};
    assert_form(cleaned(two_pixels(spec, 0)), H_ALPHA, 3, 0, RLG_LOSS_HIDDEN_COLOUR);
    assert_pixels("\0\0\0\0\x14\x15\x16\xFF", 8);
    cleaned_on(0x010203, false, two_pixels(spec, 0));
    assert_pixels("\1\2\3\xFF\x14\x15\x16\xFF", 8);
}

static struct bytes map_only(void)
{
    struct bytes file = header_of((struct utah_spec){.maps = 1, .map_bits = 8});
    put_utah_map(&file, 256, 1, 1);
    return ended(file);
}

static void the_maps_of_an_image_without_channels_go_unless_they_are_kept(void **state)
{
    (void)state;
    assert_int_equal(cleaned(map_only())->size, 18);
    assert_int_equal(last_losses(), RLG_LOSS_PALETTE);
    assert_int_equal(rlg_get_report(test_context())->unchecked_bytes, 0);
    assert_int_equal(field_of(cleaned_with_palette(map_only()), AT_FIRST_MAP, 4), 0x02000100);
}

static struct bytes joined(struct bytes first, struct bytes second)
{
    put_data(&first, second.data, second.size);
    free_bytes(&second);
    return first;
}

static void an_image_without_pixels_goes(void **state)
{
    (void)state;
    struct bytes empty = ended(header_of((struct utah_spec){.width = 0x4B50, .colours = 1}));
    set_le(&empty, 4, 2, 0x0403);
    assert_clean_alike(column(3, 2), joined(empty, column(3, 2)));
    assert_int_equal(last_losses(), RLG_LOSS_IMAGES | RLG_LOSS_METADATA);
}

static void the_images_that_salvage_does_not_reach_are_a_loss(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    struct bytes broken = column(3, 2);
    broken.data[22] = 0x3F; /* an unknown opcode */
    struct bytes copy = {0};
    put_data(&copy, broken.data, broken.size);
    cleaned(copy);
    assert_int_equal(last_losses(), RLG_LOSS_DAMAGE);
    cleaned(joined(broken, column(3, 2)));
    assert_int_equal(last_losses(), RLG_LOSS_DAMAGE | RLG_LOSS_IMAGES);
    struct bytes cut_header = column(3, 2);
    PUT(&cut_header, 0x52, 0xCC, 0);
    cleaned(cut_header);
    assert_int_equal(last_losses(), RLG_LOSS_DAMAGE | RLG_LOSS_IMAGES);
}

static const struct bytes *cleaned_row(const uint8_t *values, uint32_t width)
{
    struct bytes input = header_of((struct utah_spec){.width = width, .height = 1, .colours = 1});
    put_utah_values(&input, values, width);
    return cleaned(ended(input));
}

static void a_run_takes_4_values_or_7_to_interrupt_byte_data(void **state)
{
    (void)state;
    static const uint8_t row[] = {1, 9, 9, 9, 9, 9, 9, 9};
    ASSERT_ENDS_WITH(cleaned_row(row + 1, 3), OP_BYTE_DATA, 2, 9, 9, 9, 0, OP_EOF, 0);
    ASSERT_ENDS_WITH(cleaned_row(row + 1, 4), OP_RUN_DATA, 3, 9, 0, OP_EOF, 0);
    ASSERT_ENDS_WITH(cleaned_row(row, 7), OP_BYTE_DATA, 6, 1, 9, 9, 9, 9, 9, 9, 0, OP_EOF, 0);
    ASSERT_ENDS_WITH(cleaned_row(row, 8), OP_BYTE_DATA, 0, 1, 0, OP_RUN_DATA, 6, 9, 0, OP_EOF, 0);
}

static void a_run_has_240_values_at_most_and_an_operand_is_long_from_256_on(void **state)
{
    (void)state;
    uint8_t row[257] = {0};
    ASSERT_ENDS_WITH(cleaned_row(row, 244), OP_RUN_DATA, 239, 0, 0, OP_RUN_DATA, 3, 0, 0, OP_EOF,
                     0);
    for (size_t x = 0; x < sizeof row; x++)
        row[x] = (uint8_t)x;
    assert_int_equal(field_of(cleaned_row(row, 256), 18, 2), 0xFF00 | OP_BYTE_DATA);
    assert_int_equal(field_of(cleaned_row(row, 257), 18, 4), 0x01000000 | OP_BYTE_DATA | OP_LONG);
}

static void a_lost_image_is_found_at_an_odd_offset_too(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    struct bytes broken = column(3, 2);
    broken.data[22] = 0x3F;
    PUT(&broken, 'x', OP_EOF, 0);
    cleaned(joined(broken, column(3, 2)));
    assert_int_equal(last_losses(), RLG_LOSS_DAMAGE | RLG_LOSS_IMAGES);
}

static void byte_data_goes_on_up_to_the_run_that_interrupts_it(void **state)
{
    (void)state;
    static const uint8_t row[] = {1, 2, 9, 9, 9, 9, 9, 9, 9};
    ASSERT_ENDS_WITH(cleaned_row(row, 9), OP_BYTE_DATA, 1, 1, 2, OP_RUN_DATA, 6, 9, 0, OP_EOF, 0);
}

static void clear_rows_are_left_out_but_for_the_first_channel_of_a_few(void **state)
{
    (void)state;
    const struct bytes *file = cleaned(ended(
        header_of((struct utah_spec){.width = 4, .height = 3, .flags = H_ALPHA, .colours = 3})));
    assert_int_equal(file->size, 18 + 8);
    ASSERT_ENDS_WITH(file, OP_SET_COLOR, 0, OP_RUN_DATA, 3, 0, 0, OP_EOF, 0);
}

static void kept_maps_of_an_image_without_pixels_get_no_channels(void **state)
{
    (void)state;
    assert_int_equal(cleaned_with_palette(map_only())->data[AT_COLOURS], 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_position_the_background_and_the_comments_go),
        TEST(no_operand_passes_32767),
        TEST(a_colour_that_fills_most_of_many_rows_is_the_background),
        TEST(a_column_of_background_has_one_painted_row_in_1024),
        TEST(no_flat_or_clear_picture_has_over_254_values_for_a_byte),
        TEST(the_last_pixel_has_only_its_first_channel_painted_if_it_is_clear_or_alone),
        TEST(an_image_becomes_grey_or_rgb_or_rgb_with_alpha),
        TEST(a_picture_is_grey_only_if_all_three_channels_agree),
        TEST(maps_are_applied),
        TEST(values_that_a_map_makes_alike_leave_no_trace),
        TEST(kept_maps_keep_every_entry_and_value),
        TEST(maps_cannot_be_kept_for_two_channels_or_beside_alpha),
        TEST(colour_under_an_alpha_of_0_goes_and_a_background_takes_its_place),
        TEST(the_maps_of_an_image_without_channels_go_unless_they_are_kept),
        TEST(an_image_without_pixels_goes),
        TEST(the_images_that_salvage_does_not_reach_are_a_loss),
        TEST(a_run_takes_4_values_or_7_to_interrupt_byte_data),
        TEST(a_run_has_240_values_at_most_and_an_operand_is_long_from_256_on),
        TEST(a_lost_image_is_found_at_an_odd_offset_too),
        TEST(byte_data_goes_on_up_to_the_run_that_interrupts_it),
        TEST(clear_rows_are_left_out_but_for_the_first_channel_of_a_few),
        TEST(kept_maps_of_an_image_without_pixels_get_no_channels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
