/* What a clean bitmap looks like. */
#include <string.h>

#include "support/bitmap_writer.h"
#include "support/cleaning.h"

enum {
    BMP_RESOLUTION = 38
};

static void assert_no_warnings(void)
{
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(test_context(), i)) != NULL; i++)
        assert_int_equal(finding->severity, RLG_SEVERITY_NOTE);
    assert_int_equal(rlg_get_report(test_context())->unchecked_bytes, 0);
}

static const struct bytes *clean_tokens(uint32_t width, uint32_t height, uint32_t bits,
                                        struct bytes tokens)
{
    const struct bytes *file = cleaned(bmp_file((struct dib){width, height, bits, 0, 0}, tokens));
    assert_no_warnings();
    return file;
}

static void the_header_has_40_bytes_and_keeps_the_resolution(void **state)
{
    (void)state;
    struct bytes input = bmp_file((struct dib){1, 1, 4, 3, 124}, BYTES(1, 0x20, END_OF_BITMAP));
    set_le(&input, BMP_RESOLUTION, 8, UINT64_C(0x0000012300000456));
    const struct bytes *file = cleaned(input);
    assert_no_warnings();
    assert_int_equal(file->size, BMP_PALETTE + 16 * 4 + 6);
    assert_int_equal(field_of(file, BMP_HEADER, 4), 40);
    assert_int_equal(field_of(file, BMP_RESOLUTION, 4), 0x456);
    assert_int_equal(field_of(file, BMP_RESOLUTION + 4, 4), 0x123);
}

static void unused_colours_become_black_unless_they_are_kept(void **state)
{
    (void)state;
    const struct dib dib = {1, 1, 8, 3, 0};
    const struct bytes *file = cleaned(bmp_file(dib, BYTES(1, 1, END_OF_BITMAP)));
    for (size_t i = 0; i < 256; i++)
        assert_int_equal(field_of(file, BMP_PALETTE + 4 * i, 4) != 0, i == 1);
    file = cleaned_with_palette(bmp_file(dib, BYTES(1, 1, END_OF_BITMAP)));
    for (size_t i = 0; i < 256; i++)
        assert_int_equal(field_of(file, BMP_PALETTE + 4 * i, 4) != 0, i < 3);
}

static void a_packed_dib_stays_one(void **state)
{
    (void)state;
    const struct dib dib = {1, 1, 4, 0, 108};
    assert_int_equal(cleaned(dib_file(dib, BYTES(1, 0, END_OF_BITMAP)))->size, 40 + 64 + 6);
    assert_int_equal(rlg_get_report(test_context())->format, RLG_FORMAT_DIB);
}

static void skipped_pixels_stay_skipped_and_no_delta_ends_a_row(void **state)
{
    (void)state;
    const struct bytes *file =
        clean_tokens(4, 6, 8,
                     BYTES(DELTA(1, 0), 1, 0, DELTA(2, 0), END_OF_LINE, DELTA(0, 3), 1, 7,
                           END_OF_LINE, END_OF_LINE, END_OF_BITMAP));
    ASSERT_ENDS_WITH(file, DELTA(1, 0), 1, 0, END_OF_LINE, DELTA(0, 3), 1, 7, END_OF_LINE,
                     END_OF_LINE, END_OF_BITMAP);
}

static void a_skip_to_the_left_starts_with_an_end_of_line(void **state)
{
    (void)state;
    const struct bytes *file =
        clean_tokens(3, 2, 8, BYTES(2, 7, END_OF_LINE, DELTA(1, 0), 1, 7, END_OF_BITMAP));
    ASSERT_ENDS_WITH(file, 2, 7, END_OF_LINE, DELTA(1, 0), 1, 7, END_OF_LINE, END_OF_BITMAP);
}

static void up_to_two_rows_are_skipped_without_a_delta(void **state)
{
    (void)state;
    ASSERT_ENDS_WITH(clean_tokens(1, 2, 8, BYTES(DELTA(0, 1), 1, 7, END_OF_BITMAP)), END_OF_LINE, 1,
                     7, END_OF_LINE, END_OF_BITMAP);
    ASSERT_ENDS_WITH(clean_tokens(1, 3, 8, BYTES(DELTA(0, 2), 1, 7, END_OF_BITMAP)), END_OF_LINE,
                     END_OF_LINE, 1, 7, END_OF_LINE, END_OF_BITMAP);
}

static void a_long_skip_takes_several_deltas(void **state)
{
    (void)state;
    const struct bytes *file =
        clean_tokens(300, 281, 8, BYTES(DELTA(200, 200), DELTA(90, 80), 1, 7, END_OF_BITMAP));
    ASSERT_ENDS_WITH(file, DELTA(255, 255), DELTA(35, 25), 1, 7, END_OF_LINE, END_OF_BITMAP);
}

/* Asserts all the tokens that a row of RLE8 gets before its end. Each digit is an index. */
static void assert_row_becomes(const char *digits, struct bytes expected)
{
    struct bytes tokens = {0};
    for (const char *digit = digits; *digit != '\0'; digit++)
        PUT(&tokens, 1, (uint8_t)(*digit - '0'));
    PUT(&tokens, END_OF_BITMAP);
    const struct bytes *file = clean_tokens((uint32_t)strlen(digits), 1, 8, tokens);
    assert_int_equal(file->size, BMP_PALETTE + 256 * 4 + expected.size + 4);
    assert_memory_equal(file->data + file->size - 4 - expected.size, expected.data, expected.size);
    free_bytes(&tokens);
}

static void an_absolute_run_is_written_only_where_it_is_shorter(void **state)
{
    (void)state;
    assert_row_becomes("123", BYTES(1, 1, 1, 2, 1, 3));
    assert_row_becomes("1234", BYTES(ABSOLUTE(4), 1, 2, 3, 4));
    assert_row_becomes("112345", BYTES(2, 1, ABSOLUTE(4), 2, 3, 4, 5));
    assert_row_becomes("123455", BYTES(ABSOLUTE(4), 1, 2, 3, 4, 2, 5));
    assert_row_becomes("123455556789", BYTES(ABSOLUTE(12), 1, 2, 3, 4, 5, 5, 5, 5, 6, 7, 8, 9));
    assert_row_becomes("1234555556789",
                       BYTES(ABSOLUTE(4), 1, 2, 3, 4, 5, 5, ABSOLUTE(4), 6, 7, 8, 9));
}

static void a_pixel_takes_the_place_of_a_pad_byte_if_one_follows(void **state)
{
    (void)state;
    assert_row_becomes("12345", BYTES(ABSOLUTE(5), 1, 2, 3, 4, 5, 0));
    assert_row_becomes("12345666", BYTES(ABSOLUTE(6), 1, 2, 3, 4, 5, 6, 2, 6));
}

static void an_absolute_run_has_at_most_252_pixels(void **state)
{
    (void)state;
    char digits[256 + 1] = {0};
    uint8_t indices[256];
    for (size_t x = 0; x < sizeof indices; x++) {
        indices[x] = (uint8_t)(x % 10);
        digits[x] = (char)('0' + indices[x]);
    }
    struct bytes expected = {0};
    put_absolute(&expected, 8, 252, indices);
    put_absolute(&expected, 8, 4, indices + 252);
    assert_row_becomes(digits, expected);
    free_bytes(&expected);
}

static void an_absolute_run_of_rle4_is_even(void **state)
{
    (void)state;
    const struct bytes *file = clean_tokens(
        13, 1, 4, BYTES(ABSOLUTE(13), 0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC, 0xD0, 0, END_OF_BITMAP));
    ASSERT_ENDS_WITH(file, ABSOLUTE(12), 0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC, 1, 0xD0, END_OF_LINE,
                     END_OF_BITMAP);
}

static void rle24_stays_rle24(void **state)
{
    (void)state;
    const struct bytes *file =
        clean_tokens(5, 1, 24, BYTES(2, 1, 2, 3, 2, 1, 2, 3, 1, 4, 5, 6, END_OF_BITMAP));
    assert_int_equal(file->size, BMP_PALETTE + 12);
    ASSERT_ENDS_WITH(file, 4, 1, 2, 3, 1, 4, 5, 6, END_OF_LINE, END_OF_BITMAP);
}

static void rows_go_upwards_and_their_spare_bits_are_0(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {.width = 3, .height = 2, .bits = 1, .top_down = true};
    struct bytes input = plain_bmp_file(bitmap, VALUES(1, 0, 1, 0, 1, 0));
    set_le(&input, input.size - 4, 4, 0xFFFFFF5F);
    const struct bytes *file = cleaned(input);
    assert_no_warnings();
    assert_int_equal(field_of(file, BMP_HEIGHT, 4), 2);
    ASSERT_ENDS_WITH(file, 0x40, 0, 0, 0, 0xA0, 0, 0, 0);
}

static const struct bytes *clean_pixel(uint32_t bits, const uint32_t masks[4], uint32_t pixel)
{
    const struct plain_bitmap bitmap = {.width = 1,
                                        .height = 1,
                                        .bits = bits,
                                        .header_size = 124,
                                        .compression = 3,
                                        .masks = {masks[0], masks[1], masks[2], masks[3]}};
    const struct bytes *file = cleaned(plain_bmp_file(bitmap, &pixel));
    assert_no_warnings();
    return file;
}

static void masks_are_written_only_if_the_depth_does_not_imply_them(void **state)
{
    (void)state;
    const struct bytes *file = clean_pixel(32, VALUES(0xFF0000, 0xFF00, 0xFF, 0), 0x99030201);
    assert_int_equal(field_of(file, BMP_COMPRESSION, 4), 0);
    ASSERT_ENDS_WITH(file, 1, 2, 3, 0);
    file = clean_pixel(16, VALUES(0xF800, 0x7E0, 0x0F, 0), 0xFFFF);
    assert_int_equal(field_of(file, BMP_HEADER, 4), 40);
    ASSERT_ENDS_WITH(file, 0, 0xF8, 0, 0, 0xE0, 7, 0, 0, 0x0F, 0, 0, 0, 0xEF, 0xFF, 0, 0);
    file = clean_pixel(16, VALUES(0x7C00, 0x3E0, 0x1F, 0x8000), 0x8001);
    assert_int_equal(field_of(file, BMP_MASKS + 12, 4), 0x8000);
}

static void an_alpha_mask_gets_108_bytes_and_hides_no_colour(void **state)
{
    (void)state;
    const uint32_t masks[4] = {0xF, 0xF0, 0xF00, 0xFFC00000};
    const struct bytes *file = clean_pixel(32, masks, 3 << 22 | 0x123);
    assert_int_equal(field_of(file, BMP_HEADER, 4), 108);
    ASSERT_ENDS_WITH(file, 0x23, 1, 0xC0, 0);
    ASSERT_ENDS_WITH(clean_pixel(32, masks, 2 << 22 | 0x123), 0, 0, 0, 0);
    /* An alpha of 1 in 511 comes as near to being seen as any that rounds to 0. */
    ASSERT_ENDS_WITH(clean_pixel(16, VALUES(0xFE00, 0, 0, 0x1FF), 0xFE01), 0, 0, 0, 0);
}

static void a_channel_of_over_8_bits_keeps_them_all(void **state)
{
    (void)state;
    ASSERT_ENDS_WITH(clean_pixel(32, VALUES(0xFFFFFFFF, 0, 0, 0), 0x80030201), 1, 2, 3, 0x80);
}

static void implicit_alpha_stays_implicit(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {.width = 2, .height = 1, .bits = 32};
    const struct bytes *file = cleaned(plain_bmp_file(bitmap, VALUES(0x010203, 0x04050607)));
    assert_int_equal(file->size, BMP_PALETTE + 8);
    ASSERT_ENDS_WITH(file, 0, 0, 0, 0, 7, 6, 5, 4);
}

static void a_palette_before_rows_of_24_bits_goes(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {.width = 1, .height = 1, .bits = 24, .colours = 9};
    assert_int_equal(cleaned_with_palette(plain_bmp_file(bitmap, VALUES(5)))->size,
                     BMP_PALETTE + 4);
    assert_no_warnings();
}

static void rows_that_a_salvaged_file_lacks_are_zeros(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    const struct plain_bitmap bitmap = {.width = 1, .height = 2, .bits = 8};
    struct bytes input = plain_bmp_file(bitmap, VALUES(7, 8));
    input.size--;
    ASSERT_ENDS_WITH(cleaned(input), 8, 0, 0, 0, 0, 0, 0, 0);
    assert_no_warnings();
}

static void a_bitmap_without_pixels_keeps_its_size(void **state)
{
    (void)state;
    for (uint32_t width = 0; width < 2; width++) {
        const struct plain_bitmap bitmap = {.width = width, .height = 1 - width, .bits = 8};
        assert_int_equal(field_of(cleaned(plain_bmp_file(bitmap, NULL)), BMP_WIDTH, 4), width);
        const struct dib dib = {width, 1 - width, 8, 0, 0};
        assert_int_equal(field_of(cleaned(bmp_file(dib, BYTES(END_OF_BITMAP))), BMP_HEIGHT, 4),
                         1 - width);
    }
}

static void rows_without_pixels_keep_their_count(void **state)
{
    (void)state;
    set_option(RLG_MAX_SIDE, UINT32_MAX);
    struct bytes input = plain_bmp_file((struct plain_bitmap){.bits = 8}, NULL);
    set_le(&input, BMP_HEIGHT, 4, INT32_MAX);
    assert_int_equal(field_of(cleaned(input), BMP_HEIGHT, 4), INT32_MAX);
}

static void indices_take_one_row_of_workspace_if_there_is_a_row(void **state)
{
    (void)state;
    for (uint32_t height = 0; height < 3; height++) {
        const struct plain_bitmap bitmap = {.width = 3, .height = height, .bits = 4};
        struct bytes input = plain_bmp_file(bitmap, VALUES(1, 2, 3, 4, 5, 6));
        size_t needed;
        assert_int_equal(rlg_measure_clean(test_context(), input.data, input.size, &needed),
                         RLG_OK);
        assert_int_equal(needed, height > 0 ? 3 : 0);
        free_bytes(&input);
    }
}

/* Salvage fills in the rows, so a small input can ask for a file of over 4 GiB. */
static void a_file_that_its_size_field_cannot_hold_is_refused(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    set_option(RLG_MAX_PIXELS, UINT64_MAX);
    set_option(RLG_MAX_TOTAL_PIXELS, UINT64_MAX);
    set_option(RLG_MAX_SIDE, UINT32_MAX);
    static const uint32_t row[1 << 14];
    struct bytes input =
        plain_bmp_file((struct plain_bitmap){.width = 1 << 14, .height = 1, .bits = 32}, row);
    set_le(&input, BMP_HEIGHT, 4, 1 << 16);
    size_t length;
    assert_int_equal(
        rlg_clean(new_encoder(), test_context(), input.data, input.size, NULL, 0, &length),
        RLG_FAILED);
    assert_int_equal(length, 0);
    const size_t last = rlg_get_report(test_context())->findings - 1;
    assert_int_equal(rlg_get_finding(test_context(), last)->code, RLG_LIMIT_OUTPUT_BYTES);
    free_bytes(&input);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_header_has_40_bytes_and_keeps_the_resolution),
        TEST(unused_colours_become_black_unless_they_are_kept),
        TEST(a_packed_dib_stays_one),
        TEST(skipped_pixels_stay_skipped_and_no_delta_ends_a_row),
        TEST(a_skip_to_the_left_starts_with_an_end_of_line),
        TEST(up_to_two_rows_are_skipped_without_a_delta),
        TEST(a_long_skip_takes_several_deltas),
        TEST(an_absolute_run_is_written_only_where_it_is_shorter),
        TEST(a_pixel_takes_the_place_of_a_pad_byte_if_one_follows),
        TEST(an_absolute_run_has_at_most_252_pixels),
        TEST(an_absolute_run_of_rle4_is_even),
        TEST(rle24_stays_rle24),
        TEST(rows_go_upwards_and_their_spare_bits_are_0),
        TEST(masks_are_written_only_if_the_depth_does_not_imply_them),
        TEST(an_alpha_mask_gets_108_bytes_and_hides_no_colour),
        TEST(a_channel_of_over_8_bits_keeps_them_all),
        TEST(implicit_alpha_stays_implicit),
        TEST(a_palette_before_rows_of_24_bits_goes),
        TEST(rows_that_a_salvaged_file_lacks_are_zeros),
        TEST(a_bitmap_without_pixels_keeps_its_size),
        TEST(rows_without_pixels_keep_their_count),
        TEST(indices_take_one_row_of_workspace_if_there_is_a_row),
        TEST(a_file_that_its_size_field_cannot_hold_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
