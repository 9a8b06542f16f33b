/* Encoding from pixels. */
#include <stdlib.h>
#include <string.h>

#include "rle_dib/encoder.h"
#include "support/drawing.h"
#include "support/encoding.h"

static void set(rlg_encoder *encoder, uint32_t option, uint64_t value)
{
    assert_int_equal(rlg_set_encoder_option(encoder, (rlg_encoder_option)option, value), RLG_OK);
}

static rlg_encoder *verbatim_encoder(void)
{
    rlg_encoder *encoder = new_encoder();
    set(encoder, RLG_PREMULTIPLIED, 1);
    return encoder;
}

/* Measures, then writes to exactly so many bytes. */
static struct bytes encode(rlg_encoder *encoder, uint32_t width, uint32_t height, const void *rgba)
{
    const size_t size = (size_t)4 * width * height;
    size_t length;
    assert_int_equal(rlg_encode(encoder, width, height, RLG_RGBA8, rgba, size, 0, NULL, 0, &length),
                     RLG_FAILED);
    struct bytes file = exact_bytes(length);
    assert_int_equal(
        rlg_encode(encoder, width, height, RLG_RGBA8, rgba, size, 0, file.data, file.size, &length),
        RLG_OK);
    assert_int_equal(length, file.size);
    return file;
}

static struct bytes round_trip(uint32_t width, uint32_t height, const void *rgba)
{
    struct bytes file = encode(verbatim_encoder(), width, height, rgba);
    check(&file);
    assert_no_findings();
    assert_pixels(rgba, (size_t)4 * width * height);
    return file;
}

static struct bytes noise(uint64_t seed, size_t pixels)
{
    struct bytes rgba = {0};
    for (size_t i = 0; i < 4 * pixels; i++)
        PUT(&rgba, (uint8_t)random_below(&seed, 256));
    return rgba;
}

static void a_file_is_written_as_the_real_ones_are(void **state)
{
    (void)state;
    struct bytes file = round_trip(1, 2, (uint8_t[]){64, 128, 192, 255, 32, 40, 48, 255});
    struct bytes expected = {0};
    PUT(&expected, 'R', 'L', 'E', 1, 0, 0, 12); /* the header, and a size of one byte */
    PUT(&expected, 0x08, 0x00, 0x20, 0, 4);     /* 1 by 2 in 5 bits, and the second row's entry */
    PUT(&expected, 64, 128, 192, 32, 40, 48, 0xFE); /* six fills, and the end mark */
    assert_int_equal(file.size, expected.size);
    assert_memory_equal(file.data, expected.data, expected.size);
    free_bytes(&expected);
    free_bytes(&file);
}

static void any_pixels_come_back_from_fewer_bytes_than_random_tokens_take(void **state)
{
    (void)state;
    static const uint32_t widths[] = {1, 2, 3, 4, 5, 16, 17, 128, 129, 255, 256, 257, 600};
    uint64_t seed = 1;
    for (uint32_t run = 0; run < 13 * 12; run++) {
        const uint32_t flags = sub_mode(run % 4 * 2);
        struct generated made =
            generate_rle_dib_image(&seed, STYLE_ORDINARY, widths[run % 13], 3, flags);
        struct bytes file = round_trip(widths[run % 13], 3, made.channels.data);
        assert_true(file.size < made.file.size);
        free_bytes(&file);
        free_generated(&made);
    }
}

/* In the first row every pixel is a stretch, and in the second the last one starts a token. */
static void the_widest_rows_fill_the_search_to_its_end(void **state)
{
    (void)state;
    enum {
        WIDTH = 8191
    };
    static uint8_t rgba[2][WIDTH][4];
    for (size_t x = 0; x < WIDTH; x++) {
        memset(rgba[0][x], (int)(1 + x * 37 % 250), 4);
        memset(rgba[1][x], x < WIDTH - 1 ? 3 : 200, 4);
    }
    struct bytes file = round_trip(WIDTH, 2, rgba);
    free_bytes(&file);
}

static void assert_mode(const uint8_t rgba[8], uint32_t width, uint32_t flags)
{
    struct bytes file = round_trip(width, 2 / width, rgba);
    assert_int_equal(check(&file)->images[0].flags & ~(uint32_t)RLG_IMAGE_PREMULTIPLIED, flags);
    free_bytes(&file);
}

static void the_hint_goes_to_every_tile_if_it_is_asked_for(void **state)
{
    (void)state;
    rlg_encoder *encoder = new_encoder();
    set(encoder, RLG_SLICE_LEFT, 1);
    for (uint32_t hint = 0; hint <= 1; hint++) {
        set(encoder, RLG_HINT, hint);
        struct bytes file = encode(encoder, 2, 1, (uint8_t[]){1, 2, 3, 255, 4, 5, 6, 255});
        const rlg_image *tiles = check(&file)->images;
        assert_int_equal(tiles[0].flags, hint * RLG_IMAGE_HINT);
        assert_int_equal(tiles[1].flags, hint * RLG_IMAGE_HINT);
        free_bytes(&file);
    }
}

static void five_bits_are_taken_only_where_nothing_is_lost(void **state)
{
    (void)state;
    const uint32_t both = RLG_IMAGE_5_BIT | RLG_IMAGE_ALPHA;
    assert_mode((uint8_t[]){0, 8, 248, 255, 8, 8, 8, 255}, 2, RLG_IMAGE_5_BIT);
    assert_mode((uint8_t[]){0, 8, 248, 255, 9, 8, 8, 255}, 2, 0);
    assert_mode((uint8_t[]){0, 8, 248, 255, 8, 10, 8, 255}, 2, 0);
    assert_mode((uint8_t[]){0, 8, 248, 255, 8, 8, 12, 255}, 2, 0);
    assert_mode((uint8_t[]){0, 8, 248, 255, 8, 8, 8, 248}, 2, both);
    assert_mode((uint8_t[]){0, 8, 248, 255, 8, 8, 8, 254}, 2, RLG_IMAGE_ALPHA);
    /* A delta reaches 127 from an opaque pixel, but only in the same row. */
    assert_mode((uint8_t[]){0, 8, 248, 255, 8, 8, 8, 127}, 2, both);
    assert_mode((uint8_t[]){0, 8, 248, 255, 8, 8, 8, 127}, 1, RLG_IMAGE_ALPHA);
}

static void colour_under_an_alpha_of_zero_stays_if_it_is_premultiplied(void **state)
{
    (void)state;
    const uint8_t rgba[] = {0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 3, 0};
    struct bytes file = round_trip(5, 1, rgba);
    free_bytes(&file);
    file = encode(new_encoder(), 5, 1, rgba);
    check(&file);
    assert_pixels((uint8_t[20]){0}, 20);
    free_bytes(&file);
}

/* A row of 64 pixels with an alpha of 1 and this grey, where every other one is clear. */
static size_t comb_row_size(uint8_t grey)
{
    uint8_t rgba[64][4] = {{0}};
    for (size_t x = 0; x < 64; x += 2)
        memcpy(rgba[x], (uint8_t[]){grey, grey, grey, 1}, 4);
    struct bytes file = round_trip(64, 1, rgba);
    const size_t size = file.size - 12;
    free_bytes(&file);
    return size;
}

static void clear_pixels_go_into_transparent_runs(void **state)
{
    (void)state;
    /* Each clear pixel is a run and each other a 1-bit delta, so three fills give all the colour.
     */
    assert_int_equal(comb_row_size(129), (32 * (8 + 14) + 3 * 16) / 8);
}

static void a_long_flat_row_takes_a_token_for_each_256_pixels(void **state)
{
    (void)state;
    static const uint32_t widths[] = {255, 256, 257, 512, 513, 8191};
    /* A clear row has alpha runs, an opaque one three fills, and a translucent one four. */
    static const struct {
        uint8_t pixel[4];
        uint32_t bits;
    } kinds[] = {{{0}, 10}, {{99, 99, 99, 255}, 3 * 18}, {{99, 99, 99, 99}, 20 + 3 * 18}};
    for (size_t run = 0; run < 6 * 3; run++) {
        const uint32_t width = widths[run / 3];
        struct bytes rgba = {0};
        for (uint32_t x = 0; x < width; x++)
            put_data(&rgba, kinds[run % 3].pixel, 4);
        struct bytes file = round_trip(width, 1, rgba.data);
        const size_t headers = 12U + file.data[4];
        assert_int_equal(file.size - headers, ((width + 255) / 256 * kinds[run % 3].bits + 7) / 8);
        free_bytes(&file);
        free_bytes(&rgba);
    }
}

static void a_row_that_differs_from_the_one_above_in_any_byte_is_its_own(void **state)
{
    (void)state;
    for (size_t byte = 0; byte < 12; byte++) {
        uint8_t rgba[5][12];
        memset(rgba, 77, sizeof rgba);
        rgba[2][byte] = rgba[3][byte] = 78;
        struct bytes file = round_trip(3, 5, rgba);
        free_bytes(&file);
    }
}

/* Only deltas reach these alphas, and a step of 128 takes the widest that 5-bit mode has. */
static void five_bit_alpha_goes_on_from_an_opaque_pixel_for_any_length(void **state)
{
    (void)state;
    struct bytes rgba = {0};
    PUT(&rgba, 8, 8, 8, 255);
    for (uint32_t x = 1; x < 900; x++)
        PUT(&rgba, 8, 8, 8, x < 600 ? 127 : x % 2 ? 7 : 135);
    struct bytes file = round_trip(900, 1, rgba.data);
    assert_true(check(&file)->images[0].flags & RLG_IMAGE_5_BIT);
    free_bytes(&file);
    free_bytes(&rgba);
}

static void premultiplying_undoes_straight_alpha_exactly(void **state)
{
    (void)state;
    struct bytes stored = {0};
    for (uint32_t i = 0; i < 256 * 256; i++) {
        const uint8_t alpha = (uint8_t)(i / 256);
        const uint8_t colour = (uint8_t)(i % 256 % (alpha + 1U));
        PUT(&stored, colour, alpha, (uint8_t)(alpha - colour), alpha);
    }
    struct bytes first = encode(verbatim_encoder(), 256, 256, stored.data);
    set_option(RLG_STRAIGHT_ALPHA, 1);
    struct bytes second = encode(new_encoder(), 256, 256, check(&first)->rgba.data);
    assert_int_equal(second.size, first.size);
    assert_memory_equal(second.data, first.data, first.size);
    free_bytes(&first);
    free_bytes(&second);
    free_bytes(&stored);
}

static void bgra_is_read_at_any_stride(void **state)
{
    (void)state;
    const uint8_t bgra[] = {1, 2, 3, 255, 99, 4, 5, 6, 255};
    struct bytes file = exact_bytes(64);
    assert_int_equal(
        rlg_encode(new_encoder(), 1, 2, RLG_BGRA8, bgra, 9, -5, file.data, 64, &file.size), RLG_OK);
    check(&file);
    assert_pixels((uint8_t[]){6, 5, 4, 255, 3, 2, 1, 255}, 8);
    free_bytes(&file);
}

static void slices_give_each_tile_type_and_draw_as_the_picture(void **state)
{
    (void)state;
    struct bytes rgba = noise(2, 9 * 11);
    for (uint32_t type = 0; type < 16; type++) {
        rlg_encoder *encoder = verbatim_encoder();
        for (uint32_t side = 0; side < 4; side++)
            set(encoder, RLG_SLICE_LEFT + side, (type >> side & 1) ? side + 1 : 0);
        set(encoder, RLG_DESIGN_DPI, type % 8 == 7 ? 0 : 96 + 24 * (type % 8));
        struct bytes file = encode(encoder, 9, 11, rgba.data);
        const struct outcome *outcome = check(&file);
        const rlg_image *last = &outcome->images[outcome->report->images - 1];
        assert_no_findings();
        assert_int_equal(file.data[5], type % 8);
        assert_int_equal(last->tile_type, type);
        assert_int_equal(last->width, type & 4 ? 3 : 9 - (type & 1));
        assert_int_equal(last->height, type & 8 ? 4 : 11 - (type & 2));

        open_at_first_image(&file);
        struct bytes drawn = draw_picture(0, prepare_drawing(0, (struct size){0, 0}), RLG_OK);
        assert_int_equal(drawn.size, rgba.size);
        assert_memory_equal(drawn.data, rgba.data, rgba.size);
        free_bytes(&drawn);
        free_bytes(&file);
    }
    free_bytes(&rgba);
}

static void a_slice_of_one_pixel_is_a_border(void **state)
{
    (void)state;
    rlg_encoder *encoder = new_encoder();
    for (uint32_t side = 0; side < 4; side++)
        set(encoder, RLG_SLICE_LEFT + side, 1);
    struct bytes file = encode(encoder, 3, 3, (uint8_t[36]){0});
    assert_int_equal(check(&file)->report->images, 9);
    free_bytes(&file);
}

/* A column of black takes three bytes a row. Asserts the widths of the size and of the entries. */
static void assert_field_widths(uint32_t height, size_t size_width, size_t index_width)
{
    struct bytes rgba = {0};
    for (uint32_t y = 0; y < height; y++)
        PUT(&rgba, 0, 0, 0, 255);
    struct bytes file = round_trip(1, height, rgba.data);
    assert_int_equal(file.data[4] + 1, size_width);
    assert_int_equal(file.size, 6 + size_width + 4 + (height - 1) * index_width + 3 * height + 1);
    free_bytes(&file);
    free_bytes(&rgba);
}

static void sizes_and_index_entries_are_as_narrow_as_they_can_be(void **state)
{
    (void)state;
    assert_field_widths(62, 1, 1);
    assert_field_widths(63, 2, 1); /* a payload of 256 bytes */
    assert_field_widths(85, 2, 1);
    assert_field_widths(86, 2, 2); /* a last entry of 256 */
    assert_field_widths(4095, 2, 2);

    struct bytes rgba = noise(3, 8191 * 4);
    struct bytes file = round_trip(8191, 4, rgba.data);
    assert_int_equal(file.data[4] + 1, 3);
    assert_int_equal(file.data[9 + 2] / 4 % 4 + 1, 3);
    free_bytes(&file);
    free_bytes(&rgba);
}

static void a_payload_of_255_bytes_has_a_size_of_one_byte(void **state)
{
    (void)state;
    /* A transparent row takes one byte, and an opaque one of this grey four. */
    uint8_t rgba[124][4] = {{64, 64, 64, 255}};
    struct bytes file = round_trip(1, 124, rgba);
    assert_int_equal(file.size, 6 + 1 + 255);
    free_bytes(&file);
}

static void any_capacity_that_is_short_gives_the_length_and_is_not_passed(void **state)
{
    (void)state;
    struct bytes rgba = noise(4, 3 * 3);
    rlg_encoder *encoder = new_encoder();
    set(encoder, RLG_SLICE_LEFT, 1);
    struct bytes whole = encode(encoder, 3, 3, rgba.data);
    for (size_t capacity = 0; capacity < whole.size; capacity++) {
        size_t length;
        memset(whole.data, 0xA5, whole.size);
        assert_int_equal(
            rlg_encode(encoder, 3, 3, RLG_RGBA8, rgba.data, 36, 0, whole.data, capacity, &length),
            RLG_FAILED);
        assert_int_equal(length, whole.size);
        for (size_t i = capacity; i < whole.size; i++)
            assert_int_equal(whole.data[i], 0xA5);
    }
    free_bytes(&whole);
    free_bytes(&rgba);
}

static void each_reason_for_not_fitting_is_told_apart(void **state)
{
    (void)state;
    rlg_encoder *encoder = new_encoder();
    assert_int_equal(rlg_check_fit(NULL, 1, 1), RLG_FIT_UNKNOWN);
    assert_int_equal(rlg_check_fit(encoder, 8191, 4095), RLG_FITS);
    assert_int_equal(rlg_check_fit(encoder, 8192, 4095), RLG_UNFIT_SIZE);
    assert_int_equal(rlg_check_fit(encoder, 8191, 4096), RLG_UNFIT_SIZE);
    assert_int_equal(rlg_check_fit(encoder, 0, 1), RLG_UNFIT_EMPTY);
    assert_int_equal(rlg_check_fit(encoder, 1, 0), RLG_UNFIT_EMPTY);

    for (uint32_t side = 0; side < 4; side++)
        set(encoder, RLG_SLICE_LEFT + side, side % 2 == 0 ? 8191 : 4095);
    assert_int_equal(rlg_check_fit(encoder, 3 * 8191, 3 * 4095), RLG_FITS);
    assert_int_equal(rlg_check_fit(encoder, 2 * 8191 + 1, 2 * 4095 + 1), RLG_FITS);
    assert_int_equal(rlg_check_fit(encoder, 2 * 8191, 3 * 4095), RLG_UNFIT_SLICES);
    assert_int_equal(rlg_check_fit(encoder, 3 * 8191, 2 * 4095), RLG_UNFIT_SLICES);
    set(encoder, RLG_SLICE_RIGHT, 8192);
    assert_int_equal(rlg_check_fit(encoder, 3 * 8191, 3 * 4095), RLG_UNFIT_SIZE);
    set(encoder, RLG_SLICE_RIGHT, UINT64_MAX);
    assert_int_equal(rlg_check_fit(encoder, 3 * 8191, 3 * 4095), RLG_UNFIT_SLICES);

    const uint64_t dpis[] = {72, 97, 264, 288, (UINT64_C(1) << 32) + 96};
    for (size_t i = 0; i < 5; i++) {
        set(encoder, RLG_DESIGN_DPI, dpis[i]);
        assert_int_equal(rlg_check_fit(encoder, 0, 0), RLG_UNFIT_DPI);
    }
    assert_non_null(strstr(rlg_describe_fit(RLG_UNFIT_DPI), "DPI"));
    assert_non_null(strstr(rlg_describe_fit(RLG_UNFIT_EMPTY), "no pixels"));
    assert_non_null(strstr(rlg_describe_fit(RLG_UNFIT_SLICES), "slices"));
    assert_non_null(strstr(rlg_describe_fit(RLG_UNFIT_SIZE), "too large"));
    assert_null(rlg_describe_fit(RLG_FIT_UNKNOWN));
    assert_null(rlg_describe_fit((rlg_fit)(RLG_UNFIT_SIZE + 1)));
}

static void an_encoder_may_lie_at_any_alignment(void **state)
{
    (void)state;
    const size_t size = rlg_encoder_size();
    assert_null(rlg_encoder_init(NULL, size));
    for (size_t offset = 0; offset < 8; offset++) {
        uint8_t *memory = must_allocate(size + offset);
        assert_null(rlg_encoder_init(memory + offset, size - 1));
        rlg_encoder *encoder = rlg_encoder_init(memory + offset, size);
        assert_int_equal((uintptr_t)encoder % _Alignof(uint64_t), 0);
        assert_int_equal(rlg_check_fit(encoder, 1, 1), RLG_FITS);
        free(memory);
    }
}

static void wrong_calls_are_misuse(void **state)
{
    (void)state;
    rlg_encoder *encoder = new_encoder();
    const uint8_t in[4] = {0};
    uint8_t out[32];
    size_t length = 1;
    const rlg_result results[] = {
        rlg_set_encoder_option(NULL, RLG_SLICE_LEFT, 0),
        rlg_set_encoder_option(encoder, (rlg_encoder_option)0, 0),
        rlg_set_encoder_option(encoder, (rlg_encoder_option)(RLG_MAX_OUTPUT_BYTES + 1), 0),
        rlg_set_encoder_option(encoder, RLG_BACKGROUND, 0x1000000),
        rlg_set_grow(NULL, NULL, NULL),
        rlg_set_encoder_option(encoder, RLG_KEEP_PALETTE, 2),
        rlg_set_encoder_option(encoder, RLG_HINT, 2),
        rlg_set_encoder_option(encoder, RLG_PREMULTIPLIED, 2),
        rlg_encode(NULL, 1, 1, RLG_RGBA8, in, 4, 0, out, 32, &length),
        rlg_encode(encoder, 0, 1, RLG_RGBA8, in, 4, 0, out, 32, &length),
        rlg_encode(encoder, 1, 1, RLG_CHANNELS8, in, 4, 0, out, 32, &length),
        rlg_encode(encoder, 1, 1, RLG_RGBA8, NULL, 4, 0, out, 32, &length),
        rlg_encode(encoder, 1, 1, RLG_RGBA8, in, 3, 0, out, 32, &length),
        rlg_encode(encoder, 1, 1, RLG_RGBA8, in, 4, 3, out, 32, &length),
        rlg_encode(encoder, 1, 1, RLG_RGBA8, in, 4, 0, NULL, 1, &length),
        rlg_encode(encoder, 1, 1, RLG_RGBA8, in, 4, 0, out, 32, NULL),
    };
    for (size_t i = 0; i < sizeof results / sizeof results[0]; i++)
        assert_int_equal(results[i], RLG_MISUSE);
    assert_int_equal(length, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_file_is_written_as_the_real_ones_are),
        TEST(any_pixels_come_back_from_fewer_bytes_than_random_tokens_take),
        TEST(the_widest_rows_fill_the_search_to_its_end),
        TEST(the_hint_goes_to_every_tile_if_it_is_asked_for),
        TEST(five_bits_are_taken_only_where_nothing_is_lost),
        TEST(colour_under_an_alpha_of_zero_stays_if_it_is_premultiplied),
        TEST(clear_pixels_go_into_transparent_runs),
        TEST(a_long_flat_row_takes_a_token_for_each_256_pixels),
        TEST(a_row_that_differs_from_the_one_above_in_any_byte_is_its_own),
        TEST(five_bit_alpha_goes_on_from_an_opaque_pixel_for_any_length),
        TEST(premultiplying_undoes_straight_alpha_exactly),
        TEST(bgra_is_read_at_any_stride),
        TEST(slices_give_each_tile_type_and_draw_as_the_picture),
        TEST(a_slice_of_one_pixel_is_a_border),
        TEST(sizes_and_index_entries_are_as_narrow_as_they_can_be),
        TEST(a_payload_of_255_bytes_has_a_size_of_one_byte),
        TEST(any_capacity_that_is_short_gives_the_length_and_is_not_passed),
        TEST(each_reason_for_not_fitting_is_told_apart),
        TEST(an_encoder_may_lie_at_any_alignment),
        TEST(wrong_calls_are_misuse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
