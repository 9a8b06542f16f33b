/* Cleaning in every format, of shapes that a hand-made input seldom has. */
#include <stdlib.h>
#include <string.h>

#include "picture.h"
#include "support/cleaning.h"

enum {
    VARIANTS = 12, /* enough for the usual depths of each format */
    LONG_WAY = 520 /* Half of it is still more than a byte can count. */
};

#define FORMAT(number, ID, ...) RLG_FORMAT_##ID,
static const rlg_format formats[] = {RLG_FORMAT_TABLE(FORMAT, RLG_SKIP_ROW)};

static struct bytes spelling(struct choices *choices, rlg_format format,
                             const struct picture *picture)
{
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(format));
    return generate_file((struct recipe){.choices = choices, .format = format, .picture = picture});
}

/* The picture is flat, but for a corner. Returns whether its copy shows that pixel. */
static bool clean_with_odd_corner(struct choices *choices, rlg_format format, uint32_t variant,
                                  struct image_size size, uint32_t corner)
{
    const uint32_t ground = one_in(choices, 2) ? 0x00204060 : 0xFF204060;
    struct picture picture = flat_picture(size, ground);
    picture.variant = variant;
    picture.hues = 1;
    const size_t row = corner / 2 ? size.height - 1 : 0;
    picture.pixels[row * size.width + (corner % 2 ? size.width - 1 : 0)] = 0xFFDFBF9F;
    const struct bytes *rgba = &check(cleaned(spelling(choices, format, &picture)))->rgba;
    free(picture.pixels);
    return memcmp(rgba->data, rgba->data + 4, rgba->size - 4) != 0;
}

static void one_odd_pixel_stays_in_any_corner_of_a_high_or_a_wide_picture(void **state)
{
    (void)state;
    struct choices choices = choices_from_hash(NULL, 0);
    for (size_t i = 0; i < sizeof formats / sizeof formats[0]; i++) {
        const uint32_t length = at_most(LONG_WAY, longest_sides(formats[i]).height);
        uint32_t shown = 0;
        for (uint32_t turn = 0; turn < 4 * VARIANTS; turn++) {
            const uint32_t variant = turn / 4;
            shown += clean_with_odd_corner(&choices, formats[i], variant,
                                           (struct image_size){2, length}, turn % 4);
            shown += clean_with_odd_corner(&choices, formats[i], variant,
                                           (struct image_size){length, 2}, turn % 4);
        }
        /* A few variants make a picture of their own from the pixels. */
        assert_in_range(shown, 6 * VARIANTS, 8 * VARIANTS);
    }
}

static void assert_keeps_its_width(struct choices *choices, rlg_format format, uint32_t variant,
                                   struct image_size size)
{
    struct picture picture = choose_picture(choices, size);
    picture.variant = variant;
    cleaned(spelling(choices, format, &picture));
    assert_int_equal(rlg_get_report(test_context())->width, size.width);
    free(picture.pixels);
}

static void pictures_with_the_longest_sides_keep_every_pixel(void **state)
{
    (void)state;
    struct choices choices = choices_from_hash(NULL, 0);
    for (size_t i = 0; i < sizeof formats / sizeof formats[0]; i++) {
        const struct image_size most = longest_sides(formats[i]);
        for (uint32_t less = 0; less < 3; less++)
            assert_keeps_its_width(&choices, formats[i], 7 * less,
                                   (struct image_size){most.width - less, 1});
        assert_keeps_its_width(&choices, formats[i], 0, (struct image_size){1, most.height});
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(one_odd_pixel_stays_in_any_corner_of_a_high_or_a_wide_picture),
        TEST(pictures_with_the_longest_sides_keep_every_pixel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
