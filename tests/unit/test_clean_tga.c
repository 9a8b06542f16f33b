/* What a clean TGA looks like. */
#include <string.h>

#include "support/cleaning.h"
#include "support/tga_fixture.h"

enum {
    MAP_SIZE = 3 * 256
};

/* The cleaning helpers free their input. */
static struct bytes taken(void)
{
    const struct bytes input = file;
    file = (struct bytes){0};
    return input;
}

/* Asserts the bytes between `start` and the footer, which must name no part. */
#define ASSERT_DATA(copy, start, ...)                                                              \
    assert_data(copy, start, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))
static void assert_data(const struct bytes *copy, size_t start, const uint8_t *data, size_t size)
{
    struct bytes tail = {0};
    put_data(&tail, data, size);
    put_tga_footer(&tail, 0, 0);
    assert_int_equal(copy->size, start + tail.size);
    assert_ends_with(copy, tail.data, tail.size);
    free_bytes(&tail);
}

static void the_header_keeps_only_the_form_and_the_bottom_row_comes_first(void **state)
{
    (void)state;
    begin_form(
        (struct tga_form){TYPE_GREY, 2, 2, 8, FLAG_TOP_DOWN + FLAG_RIGHT_TO_LEFT, 1, 24, 0, 2});
    file.data[TGA_AT_PLACE] = 1;
    PUT(&file, 'm', 'a', 'p', 1, 2, 3, 4);
    ASSERT_DATA(cleaned(taken()), 0, 0, 0, TYPE_GREY, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 2, 0, 8, 0,
                4, 3, 2, 1);
    assert_int_equal(last_losses(), RLG_LOSS_COMMENTS | RLG_LOSS_METADATA | RLG_LOSS_PALETTE);
}

static void two_equal_pixels_make_a_run_and_no_packet_leaves_its_row(void **state)
{
    (void)state;
    begin(TYPE_GREY, 4, 2, 8, 0);
    PUT_TGA_LITERAL(&file, 1, 1, 2, 2, 3, 3, 3, 4, 5);
    ASSERT_DATA(cleaned(taken()), TGA_HEADER_SIZE, 0, 1, 129, 2, 0, 3, 129, 3, 1, 4, 5);
    assert_no_findings();
    assert_int_equal(last_losses(), 0);
}

static void packets_are_cut_at_128_pixels(void **state)
{
    (void)state;
    begin(TYPE_GREY, 258, 1, 8, 0);
    for (uint32_t x = 0; x < 258; x++)
        put_tga_run(&file, 1, x < 129 ? 7 : x % 2, 1);
    const struct bytes *copy = cleaned(taken());
    assert_int_equal(field_of(copy, TGA_HEADER_SIZE, 4), 0x077F07FF);
    ASSERT_DATA(copy, TGA_HEADER_SIZE + 2 + 129, 1, 0, 1);
}

static void colour_without_alpha_gets_24_bits(void **state)
{
    (void)state;
    begin(TYPE_COLOUR, 3, 1, 16, 1);
    PUT_TGA_LITERAL(&file, 2, 0x001F, 0x801F, 0x7C1F);
    ASSERT_DATA(cleaned(taken()), TGA_AT_BITS, 24, 0, 129, 255, 0, 0, 0, 255, 0, 255);
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH);
}

static void colour_under_an_alpha_of_0_stays(void **state)
{
    (void)state;
    begin(TYPE_COLOUR, 3, 1, 32, 0);
    PUT_TGA_LITERAL(&file, 4, 0x010203, 0x010203, 0x04010203);
    ASSERT_DATA(cleaned(taken()), TGA_AT_BITS, 32, FLAG_ALPHA, 129, 3, 2, 1, 0, 0, 3, 2, 1, 4);
    assert_int_equal(last_losses(), 0);
}

static void alpha_that_was_ignored_becomes_opaque(void **state)
{
    (void)state;
    put_square(TYPE_COLOUR, 32, 0, 0x010203);
    ASSERT_DATA(cleaned(taken()), TGA_AT_BITS, 32, FLAG_ALPHA, 129, 3, 2, 1, 255, 129, 3, 2, 1,
                255);
}

static void grey_or_a_map_with_alpha_becomes_true_colour(void **state)
{
    (void)state;
    put_square(TYPE_GREY, 16, FLAG_ALPHA, 0x0201);
    ASSERT_DATA(cleaned(taken()), TGA_AT_BITS, 32, FLAG_ALPHA, 129, 1, 1, 1, 2, 129, 1, 1, 1, 2);
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH);

    begin_form((struct tga_form){TYPE_MAPPED, 1, 1, 8, FLAG_ALPHA, 1, 32, 0, 0});
    PUT(&file, 1, 2, 3, 4, 0);
    ASSERT_DATA(cleaned_with_palette(taken()), TGA_AT_BITS, 32, FLAG_ALPHA, 1, 2, 3, 4);
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH | RLG_LOSS_PALETTE);
}

static void put_premultiplied(void)
{
    begin_form((struct tga_form){TYPE_COLOUR, 1, 1, 32, FLAG_ALPHA, 0, 0, 0, 0});
    PUT(&file, 0, 64, 200, 128);
    put_tga_footer(&file, put_tga_extension(&file, 4), 0);
}

/* Cleans `file`, checks the copy's one pixel, and gives the losses. */
static uint32_t losses_with_pixel(const uint8_t straight[4])
{
    static uint8_t workspace[256];
    uint8_t copy[64];
    size_t size;
    rlg_encoder *encoder = new_encoder();
    assert_int_equal(rlg_set_workspace(test_context(), workspace, sizeof workspace), RLG_OK);
    assert_int_equal(
        rlg_clean(encoder, test_context(), file.data, file.size, copy, sizeof copy, &size), RLG_OK);
    assert_memory_equal(copy + TGA_HEADER_SIZE, straight, 4);
    return rlg_get_losses(encoder);
}

static void premultiplied_colour_is_made_straight_and_clamping_is_a_loss(void **state)
{
    (void)state;
    static const struct {
        uint8_t stored[4], straight[4];
        bool is_clamped;
    } cases[] = {
        {{0, 64, 200, 128}, {0, 128, 255, 128}, true},
        {{129, 0, 0, 128}, {255, 0, 0, 128}, true},
        {{0, 129, 0, 128}, {0, 255, 0, 128}, true},
        {{0, 0, 129, 128}, {0, 0, 255, 128}, true},
        {{128, 128, 128, 128}, {255, 255, 255, 128}, false},
        {{1, 2, 3, 0}, {1, 2, 3, 0}, false},
    };
    put_premultiplied();
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        memcpy(file.data + TGA_HEADER_SIZE, cases[i].stored, 4);
        assert_int_equal(losses_with_pixel(cases[i].straight),
                         RLG_LOSS_METADATA | (cases[i].is_clamped ? RLG_LOSS_HIDDEN_COLOUR : 0));
    }
}

static void a_background_takes_the_place_of_alpha(void **state)
{
    (void)state;
    put_premultiplied();
    ASSERT_DATA(cleaned_on(0x0000FF, false, taken()), TGA_AT_BITS, 24, 0, 127, 64, 200);
    assert_int_equal(last_losses(), RLG_LOSS_METADATA | RLG_LOSS_ALPHA | RLG_LOSS_DEPTH);

    put_square(TYPE_COLOUR, 32, FLAG_ALPHA, 0xFF010203);
    ASSERT_DATA(cleaned_on(0x0000FF, false, taken()), TGA_AT_BITS, 24, 0, 129, 3, 2, 1, 129, 3, 2,
                1);
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH);
}

/* The map starts at index 1, and the last of its three entries has the colour of the first. */
static void put_map_with_twins(uint32_t a, uint32_t b)
{
    begin_mapped(2, 1, 3);
    file.data[file.size - 1] = 1;
    PUT_TGA_LITERAL(&file, 1, a, b);
}

static void a_map_is_made_whole_and_loses_what_no_pixel_shows(void **state)
{
    (void)state;
    put_map_with_twins(3, 2);
    const struct bytes *copy = cleaned(taken());
    assert_int_equal(field_of(copy, TGA_AT_FIRST, 4), 256 << 16);
    assert_int_equal(field_of(copy, TGA_HEADER_SIZE + 3 * 3, 3), 0);
    ASSERT_DATA(copy, TGA_HEADER_SIZE + MAP_SIZE, 1, 1, 2);
    assert_int_equal(last_losses(), RLG_LOSS_PALETTE);

    put_map_with_twins(1, 2);
    cleaned(taken());
    assert_int_equal(last_losses(), RLG_LOSS_PALETTE);

    put_map_with_twins(3, 2);
    ASSERT_DATA(cleaned_with_palette(taken()), TGA_HEADER_SIZE + MAP_SIZE, 1, 3, 2);
    assert_int_equal(last_losses(), 0);
}

static void entries_of_16_bits_get_24(void **state)
{
    (void)state;
    begin_form((struct tga_form){TYPE_MAPPED, 1, 1, 8, 0, 1, 16, 0, 0});
    PUT(&file, 0x1F, 0x80, 0);
    assert_int_equal(field_of(cleaned(taken()), TGA_HEADER_SIZE, 3), 255);
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH);
}

static void gamma_and_colour_correction_are_named_as_a_profile(void **state)
{
    (void)state;
    put_square(TYPE_GREY, 8, 0, 1);
    size_t area = put_tga_extension(&file, 0);
    set_le(&file, area + TGA_AT_GAMMA, 4, 10 << 16 | 22);
    put_tga_footer(&file, area, 0);
    cleaned(taken());
    assert_int_equal(last_losses(), RLG_LOSS_METADATA | RLG_LOSS_PROFILE);

    put_square(TYPE_GREY, 8, 0, 1);
    area = put_tga_extension(&file, 0);
    set_le(&file, area + TGA_AT_CORRECTION_TABLE, 4, file.size);
    put_repeated(&file, 1, TGA_CORRECTION_TABLE_SIZE);
    put_tga_footer(&file, area, 0);
    cleaned(taken());
    assert_int_equal(last_losses(), RLG_LOSS_METADATA | RLG_LOSS_PROFILE);
}

static void a_cut_file_is_cleaned_only_by_salvage(void **state)
{
    (void)state;
    put_square(TYPE_GREY, 8, 0, 9);
    file.size--;
    assert_not_cleaned(taken(), RLG_PIXEL_DATA_TRUNCATED);
    set_option(RLG_SALVAGE, 1);
    put_square(TYPE_GREY, 8, 0, 9);
    file.size--;
    ASSERT_DATA(cleaned(taken()), TGA_HEADER_SIZE, 129, 9, 129, 0);
    assert_int_equal(last_losses(), RLG_LOSS_DAMAGE);
}

static void a_picture_without_pixels_keeps_its_size(void **state)
{
    (void)state;
    begin(TYPE_COLOUR, 0, 3, 24, 0);
    put_tga_footer(&file, 0, 0);
    ASSERT_DATA(cleaned(taken()), TGA_AT_WIDTH, 0, 0, 3, 0, 24, 0);
}

static void an_output_that_reaches_its_limit_ends_the_rows(void **state)
{
    (void)state;
    uint8_t bytes[64];
    static uint8_t workspace[256];
    size_t length;
    rlg_encoder *encoder = new_encoder();
    put_square(TYPE_GREY, 8, 0, 9);
    assert_int_equal(rlg_set_encoder_option(encoder, RLG_MAX_OUTPUT_BYTES, TGA_HEADER_SIZE + 1),
                     RLG_OK);
    assert_int_equal(rlg_set_workspace(test_context(), workspace, sizeof workspace), RLG_OK);
    assert_int_equal(
        rlg_clean(encoder, test_context(), file.data, file.size, bytes, sizeof bytes, &length),
        RLG_FAILED);
    assert_int_equal(rlg_get_reason(test_context())->code, RLG_LIMIT_OUTPUT_BYTES);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_header_keeps_only_the_form_and_the_bottom_row_comes_first),
        TEST(two_equal_pixels_make_a_run_and_no_packet_leaves_its_row),
        TEST(packets_are_cut_at_128_pixels),
        TEST(colour_without_alpha_gets_24_bits),
        TEST(colour_under_an_alpha_of_0_stays),
        TEST(alpha_that_was_ignored_becomes_opaque),
        TEST(grey_or_a_map_with_alpha_becomes_true_colour),
        TEST(premultiplied_colour_is_made_straight_and_clamping_is_a_loss),
        TEST(a_background_takes_the_place_of_alpha),
        TEST(a_map_is_made_whole_and_loses_what_no_pixel_shows),
        TEST(entries_of_16_bits_get_24),
        TEST(gamma_and_colour_correction_are_named_as_a_profile),
        TEST(a_cut_file_is_cleaned_only_by_salvage),
        TEST(a_picture_without_pixels_keeps_its_size),
        TEST(an_output_that_reaches_its_limit_ends_the_rows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
