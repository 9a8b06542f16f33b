/* The palette that tints, and the images that it colours. */
#include <string.h>

#include "pixels/flatten.h"
#include "support/rle_dib_check.h"

static uint8_t table[RLG_TINT_PALETTE_SIZE];

static void fill(uint32_t rgb)
{
    assert_int_equal(rlg_fill_tint_palette(rgb, table, sizeof table), RLG_OK);
}

static uint32_t entry(size_t saturation, size_t lightness)
{
    const uint8_t *rgb = table + 3 * (256 * saturation + lightness);
    return (uint32_t)rgb[0] << 16 | (uint32_t)rgb[1] << 8 | rgb[2];
}

static void only_the_hue_of_the_colour_counts(void **state)
{
    (void)state;
    static const uint32_t pairs[][2] = {
        {0xCBE5FF, 0x4080C0}, {0x000102, 0x4080C0}, {0xFE7F00, 0xC08040}, {0x102000, 0x80C040},
        {0x201010, 0xC04040}, {0xFF00FF, 0xC040C0}, {0x020001, 0xC04080}};
    for (size_t i = 0; i < sizeof pairs / sizeof pairs[0]; i++) {
        fill(pairs[i][0]);
        assert_int_equal(entry(128, 128), pairs[i][1]);
    }
}

static void every_entry_keeps_its_saturation_and_lightness(void **state)
{
    (void)state;
    fill(0xFF5500);
    for (uint32_t index = 0; index < 65536; index++) {
        const uint32_t saturation = index / 256;
        const uint32_t lightness = index % 256;
        const uint32_t room = lightness < 128 ? lightness : 255 - lightness;
        const uint32_t radius = (saturation * room + 127) / 255;
        assert_int_equal(entry(saturation, lightness) >> 16, lightness + radius);
        assert_int_equal(entry(saturation, lightness) & 255, lightness - radius);
    }
}

static void a_grey_has_no_hue_and_gives_greys(void **state)
{
    (void)state;
    fill(0x707070);
    for (uint32_t index = 0; index < 65536; index++)
        assert_int_equal(entry(index / 256, index % 256), index % 256 * 0x010101);
}

static void check_flat_pixel(uint32_t flags, uint32_t value)
{
    struct sub_image sub = {.width = 1, .height = 1, .flags = flags};
    sub_flat_row(&sub, value);
    check_sub(&sub);
    assert_no_findings();
}

static void only_palette_images_of_two_channels_are_tinted(void **state)
{
    (void)state;
    fill(0xCBE5FF);
    assert_int_equal(rlg_set_palette(test_context(), table, sizeof table), RLG_OK);
    set_option(RLG_TINT_ONLY, 1);
    check_flat_pixel(SUB_PALETTE | SUB_8_BIT, 128);
    ASSERT_PIXELS(64, 128, 192, 255);
    check_flat_pixel(SUB_8_BIT, 128);
    ASSERT_PIXELS(GREY(128));
    check_flat_pixel(SUB_PALETTE, 16);
    ASSERT_PIXELS(GREY(128));
    check_flat_pixel(SUB_PALETTE | SUB_ALPHA, 16);
    ASSERT_PIXELS(GREY(128));

    set_option(RLG_TINT_ONLY, 0);
    check_flat_pixel(SUB_PALETTE, 16);
    ASSERT_PIXELS(GREY(16));
}

static void wrong_calls_are_misuse_and_write_nothing(void **state)
{
    (void)state;
    memset(table, 7, sizeof table);
    assert_int_equal(rlg_fill_tint_palette(0x1000000, table, sizeof table), RLG_MISUSE);
    assert_int_equal(rlg_fill_tint_palette(0, NULL, sizeof table), RLG_MISUSE);
    assert_int_equal(rlg_fill_tint_palette(0, table, sizeof table - 1), RLG_MISUSE);
    assert_int_equal(entry(0, 0), 0x070707);
    fill(0xFFFFFF);
}

static void premultiplied_colour_shows_on_a_background_through_any_alpha_but_0(void **state)
{
    (void)state;
    uint8_t pixels[] = {100, 100, 100, 0, 100, 100, 100, 1};
    rlg_flatten(&(struct surface){pixels, sizeof pixels, 2, 1, RLG_RGBA8}, true,
                (const uint8_t[]){1, 2, 3});
    assert_memory_equal(pixels, ((const uint8_t[]){1, 2, 3, 255, 101, 102, 103, 255}),
                        sizeof pixels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(only_the_hue_of_the_colour_counts),
        TEST(every_entry_keeps_its_saturation_and_lightness),
        TEST(a_grey_has_no_hue_and_gives_greys),
        TEST(only_palette_images_of_two_channels_are_tinted),
        TEST(wrong_calls_are_misuse_and_write_nothing),
        TEST(premultiplied_colour_shows_on_a_background_through_any_alpha_but_0),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
