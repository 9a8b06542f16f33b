/* What a drawing looks like: the grid, stretching, DPI, layouts and blending. */
#include <string.h>

#include "rle_dib/writer.h"
#include "support/drawing.h"

static const struct size natural = {0, 0};

/* The sizes of one axis's tiles: the borders that `type` has, in its bits 1 and 4. */
static uint32_t sizes_along(uint32_t type, const uint32_t all[3], uint32_t sizes[3])
{
    uint32_t count = 0;
    if (type & 1)
        sizes[count++] = all[0];
    sizes[count++] = all[1];
    if (type & 4)
        sizes[count++] = all[2];
    return count;
}

static struct bytes regular_picture(uint32_t type, uint32_t dpi_code, const uint32_t widths[3],
                                    const uint32_t heights[3])
{
    uint32_t across[3];
    uint32_t down[3];
    const uint32_t columns = sizes_along(type, widths, across);
    const uint32_t rows = sizes_along(type >> 1, heights, down);
    struct size tiles[9];
    for (uint32_t tile = 0; tile < columns * rows; tile++)
        tiles[tile] = (struct size){across[tile % columns], down[tile / columns]};
    return labelled_picture(type, dpi_code, tiles);
}

/* `map` has a digit for each pixel's value in this channel, or a dot if it is transparent. */
static void assert_drawn(const struct bytes *file, uint32_t dpi, struct size wanted, size_t channel,
                         const char *map)
{
    open_at_first_image(file);
    const struct size size = prepare_drawing(dpi, wanted);
    struct bytes pixels = draw_picture(dpi, size, RLG_OK);
    struct bytes text = {0};
    for (size_t i = 0; i < pixels.size / 4; i++) {
        const uint8_t *pixel = pixels.data + 4 * i;
        if (i > 0 && i % size.width == 0)
            PUT(&text, ' ');
        PUT(&text, (uint8_t)(memcmp(pixel, "\0\0\0", 4) == 0 ? '.' : '0' + pixel[channel]));
    }
    PUT(&text, 0);
    assert_string_equal(text.data, map);
    assert_int_equal(rlg_finish(test_context()), RLG_VALID);
    free_bytes(&text);
    free_bytes(&pixels);
}

static void each_tile_type_puts_its_tiles_in_their_places(void **state)
{
    (void)state;
    static const char *const maps[16] = {
        "00000 00000 00000 00000", "00111 00111 00111 00111", "00000 11111 11111 11111",
        "00111 22333 22333 22333", "00001 00001 00001 00001", "00112 00112 00112 00112",
        "00001 22223 22223 22223", "00112 33445 33445 33445", "00000 00000 11111 11111",
        "00111 00111 22333 22333", "00000 11111 22222 22222", "00111 22333 44555 44555",
        "00001 00001 22223 22223", "00112 00112 33445 33445", "00001 22223 44445 44445",
        "00112 33445 66778 66778",
    };
    for (uint32_t type = 0; type < 16; type++) {
        struct bytes file = regular_picture(type, 0, (uint32_t[]){2, 7, 1}, (uint32_t[]){1, 5, 2});
        assert_drawn(&file, 0, (struct size){5, 4}, 0, maps[type]);
        free_bytes(&file);
    }
}

struct origin {
    uint32_t tile; /* along the axis */
    uint32_t pixel;
};

/* The rules as written, for one pixel at a time. The design DPI is 144. */
static struct origin origin_of(uint32_t at, uint32_t length, uint32_t type, const uint32_t sizes[3],
                               uint32_t dpi)
{
    uint32_t a = type & 1 ? sizes[0] : 0;
    uint32_t b = type & 4 ? sizes[2] : 0;
    if (dpi != 0) {
        a = (2 * a * dpi + 144) / 288;
        b = (2 * b * dpi + 144) / 288;
    }
    if (length < a + b) {
        a = length * a / (a + b);
        b = length - a;
    }
    if (at < a)
        return (struct origin){0, (2 * at + 1) * sizes[0] / (2 * a)};
    if (at < length - b)
        return (struct origin){type & 1, (2 * (at - a) + 1) * sizes[1] / (2 * (length - a - b))};
    return (struct origin){(type & 1) + 1, (2 * (at + b - length) + 1) * sizes[2] / (2 * b)};
}

static void each_tile_type_follows_the_rules_at_any_size_and_dpi(void **state)
{
    (void)state;
    static const uint32_t widths[3] = {3, 7, 5};
    static const uint32_t heights[3] = {4, 6, 1};
    static const uint32_t dpis[] = {0, 1, 72, 144, 216, 300};
    for (uint32_t type = 0; type < 16; type++) {
        struct bytes file = regular_picture(type, 2, widths, heights);
        for (uint32_t run = 0; run < 6 * 31; run++) {
            const uint32_t dpi = dpis[run % 6];
            const struct size size = {1 + run / 6, 1 + run * 7 % 23};
            open_at_first_image(&file);
            struct bytes pixels = draw_picture(dpi, prepare_drawing(dpi, size), RLG_OK);
            for (uint32_t i = 0; i < size.width * size.height; i++) {
                const struct origin x = origin_of(i % size.width, size.width, type, widths, dpi);
                const struct origin y =
                    origin_of(i / size.width, size.height, type >> 1, heights, dpi);
                const uint8_t expected[4] = {(uint8_t)(y.tile * rle_dib_columns(type) + x.tile),
                                             (uint8_t)x.pixel, (uint8_t)y.pixel, 255};
                assert_memory_equal(pixels.data + (size_t)4 * i, expected, 4);
            }
            free_bytes(&pixels);
        }
        free_bytes(&file);
    }
}

static void a_tile_is_sampled_at_pixel_centres_and_never_repeated(void **state)
{
    (void)state;
    struct bytes file = labelled_picture(0, 0, &(struct size){4, 1});
    assert_drawn(&file, 0, natural, 1, "0123");
    assert_drawn(&file, 0, (struct size){10, 0}, 1, "0011122333");
    assert_drawn(&file, 0, (struct size){2, 0}, 1, "13");
    assert_drawn(&file, 0, (struct size){0, 2}, 1, "0123 0123");
    free_bytes(&file);
}

static void borders_share_a_target_that_is_smaller_than_they_are(void **state)
{
    (void)state;
    struct bytes file = labelled_picture(5, 0, (struct size[]){{4, 1}, {3, 1}, {2, 1}});
    assert_drawn(&file, 0, (struct size){7, 1}, 0, "0000122");
    assert_drawn(&file, 0, (struct size){6, 1}, 0, "000022");
    assert_drawn(&file, 0, (struct size){5, 1}, 0, "00022");
    assert_drawn(&file, 0, (struct size){1, 1}, 0, "2");
    free_bytes(&file);
}

static void dpi_scales_each_size_and_rounds_a_half_up(void **state)
{
    (void)state;
    struct bytes file = labelled_picture(5, 0, (struct size[]){{1, 1}, {2, 1}, {3, 1}});
    assert_drawn(&file, 144, natural, 0, "0011122222 0011122222");
    assert_drawn(&file, 143, natural, 0, "01112222");
    assert_drawn(&file, 48, natural, 0, "0122");
    assert_drawn(&file, 47, natural, 0, "");
    assert_drawn(&file, 0, natural, 0, "011222");
    file.data[5] = 7; /* not scalable */
    assert_drawn(&file, 144, natural, 0, "011222");
    free_bytes(&file);
}

static void the_natural_middle_is_its_largest_tile(void **state)
{
    (void)state;
    const struct size tiles[] = {{1, 1}, {2, 1}, {1, 1}, {1, 2}, {3, 1},
                                 {1, 1}, {1, 1}, {1, 1}, {1, 1}};
    struct bytes file = labelled_picture(15, 0, tiles);
    assert_drawn(&file, 0, natural, 0, "01112 34445 34445 67778");
    free_bytes(&file);
}

static void the_first_and_the_last_tile_give_the_borders(void **state)
{
    (void)state;
    const struct size tiles[] = {{2, 1}, {1, 4}, {4, 4}, {4, 1}, {1, 1},
                                 {4, 1}, {4, 4}, {1, 4}, {1, 2}};
    struct bytes file = labelled_picture(15, 0, tiles);
    assert_drawn(&file, 0, natural, 0, "0012 3345 6678 6678");
    free_bytes(&file);
}

static void an_empty_tile_leaves_its_cell_transparent(void **state)
{
    (void)state;
    struct bytes file = labelled_picture(5, 0, (struct size[]){{1, 0}, {0, 1}, {2, 1}});
    assert_drawn(&file, 0, (struct size){5, 1}, 0, "...22");
    free_bytes(&file);
    file = labelled_picture(0, 0, &natural);
    assert_drawn(&file, 0, (struct size){2, 1}, 0, "..");
    assert_drawn(&file, 0, natural, 0, "");
    free_bytes(&file);
}

static void the_next_image_after_a_drawing_starts_the_next_picture(void **state)
{
    (void)state;
    struct bytes file = rle_dib_header(2, 1, 1, 0);
    for (uint8_t tile = 0; tile < 4; tile++)
        put_labelled_tile(&file, tile, (struct size){1U + tile, 1});
    open_at_first_image(&file);
    struct bytes first = draw_picture(0, prepare_drawing(0, natural), RLG_OK);
    const rlg_image *image;
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    assert_int_equal(image->picture, 1);
    assert_int_equal(image->tile, 0);
    struct bytes second = draw_picture(0, prepare_drawing(0, natural), RLG_OK);
    assert_int_equal(first.size, 4 * 3);
    assert_int_equal(second.size, 4 * 7);
    assert_int_equal(second.data[0], 2);
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_END);
    free_bytes(&first);
    free_bytes(&second);
    free_bytes(&file);
}

static void bgra_at_a_negative_stride_leaves_the_gaps_alone(void **state)
{
    (void)state;
    struct bytes file = labelled_picture(2, 0, (struct size[]){{1, 1}, {1, 1}});
    uint8_t pixels[14];
    memset(pixels, 9, sizeof pixels);
    open_at_first_image(&file);
    prepare_drawing(0, natural);
    assert_int_equal(rlg_draw(test_context(), 0, 1, 3, 0, RLG_BGRA8, pixels, 14, -5), RLG_OK);
    assert_memory_equal(pixels, ((uint8_t[]){0, 0, 1, 255, 9, 0, 0, 1, 255, 9, 0, 0, 0, 255}), 14);
    free_bytes(&file);
}

/* A grey pixel, drawn two rows high over another. Asserts the grey and alpha that come of it. */
static void assert_blended(uint32_t flags, const uint8_t over[2], const uint8_t under[2],
                           const uint8_t result[2])
{
    struct sub_image sub = {.width = 1, .height = 1, .flags = SUB_8_BIT | SUB_ALPHA};
    sub_row(&sub);
    sub_alpha(&sub);
    sub_fill(&sub, 1, over[1]);
    sub_fill_colours(&sub, 1, over[0]);
    struct bytes file = rle_dib_single(sub_payload(&sub));
    uint8_t pixels[8] = {0, 0, 0, 0, under[0], under[0], under[0], under[1]};
    open_at_first_image(&file);
    prepare_drawing(0, natural);
    assert_int_equal(rlg_draw(test_context(), 0, 1, 2, flags, RLG_RGBA8, pixels, 8, 0), RLG_OK);
    assert_memory_equal(pixels + 4, ((uint8_t[]){result[0], result[0], result[0], result[1]}), 4);
    free_bytes(&file);
}

#define PIXEL(grey, alpha) ((const uint8_t[]){grey, alpha})

static void blending_puts_premultiplied_pixels_over_the_callers(void **state)
{
    (void)state;
    assert_blended(0, PIXEL(40, 51), PIXEL(100, 200), PIXEL(40, 51));
    assert_blended(RLG_DRAW_BLEND, PIXEL(40, 51), PIXEL(101, 200), PIXEL(121, 211));
    assert_blended(RLG_DRAW_BLEND, PIXEL(40, 255), PIXEL(100, 200), PIXEL(40, 255));
    assert_blended(RLG_DRAW_BLEND, PIXEL(0, 0), PIXEL(100, 200), PIXEL(100, 200));
    assert_blended(RLG_DRAW_BLEND, PIXEL(250, 51), PIXEL(100, 255), PIXEL(255, 255));
}

static void straight_alpha_holds_for_the_drawing_and_for_what_is_under_it(void **state)
{
    (void)state;
    set_option(RLG_STRAIGHT_ALPHA, 1);
    assert_blended(0, PIXEL(40, 51), PIXEL(100, 200), PIXEL(200, 51));
    assert_blended(RLG_DRAW_BLEND, PIXEL(40, 51), PIXEL(100, 255), PIXEL(120, 255));
    /* (200 * 0.2 + 100 * 0.2 * 0.8) / 0.36 = 155.6, and 0.36 * 255 = 91.8 */
    assert_blended(RLG_DRAW_BLEND, PIXEL(40, 51), PIXEL(100, 51), PIXEL(156, 92));
    assert_blended(RLG_DRAW_BLEND, PIXEL(40, 51), PIXEL(100, 0), PIXEL(200, 51));
    assert_blended(RLG_DRAW_BLEND, PIXEL(40, 0), PIXEL(100, 0), PIXEL(100, 0));
}

static void blending_an_empty_tile_changes_nothing(void **state)
{
    (void)state;
    struct bytes file = labelled_picture(0, 0, &natural);
    uint8_t pixel[4] = {1, 2, 3, 4};
    open_at_first_image(&file);
    assert_int_equal(rlg_draw(test_context(), 0, 1, 1, RLG_DRAW_BLEND, RLG_RGBA8, pixel, 4, 0),
                     RLG_OK);
    assert_memory_equal(pixel, "\1\2\3\4", 4);
    free_bytes(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_tile_type_puts_its_tiles_in_their_places),
        TEST(each_tile_type_follows_the_rules_at_any_size_and_dpi),
        TEST(a_tile_is_sampled_at_pixel_centres_and_never_repeated),
        TEST(borders_share_a_target_that_is_smaller_than_they_are),
        TEST(dpi_scales_each_size_and_rounds_a_half_up),
        TEST(the_natural_middle_is_its_largest_tile),
        TEST(the_first_and_the_last_tile_give_the_borders),
        TEST(an_empty_tile_leaves_its_cell_transparent),
        TEST(the_next_image_after_a_drawing_starts_the_next_picture),
        TEST(bgra_at_a_negative_stride_leaves_the_gaps_alone),
        TEST(blending_puts_premultiplied_pixels_over_the_callers),
        TEST(straight_alpha_holds_for_the_drawing_and_for_what_is_under_it),
        TEST(blending_an_empty_tile_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
