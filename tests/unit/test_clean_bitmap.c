/* What a clean bitmap looks like. */
#include <string.h>

#include "microsoft/bitmap_writer.h"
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
    assert_int_equal(file->size, BMP_PALETTE + 16 * 4 + 4);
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
    assert_int_equal(last_losses(), RLG_LOSS_PALETTE);
    file = cleaned_with_palette(bmp_file(dib, BYTES(1, 1, END_OF_BITMAP)));
    for (size_t i = 0; i < 256; i++)
        assert_int_equal(field_of(file, BMP_PALETTE + 4 * i, 4) != 0, i < 3);
    assert_int_equal(last_losses(), 0);
}

static void a_packed_dib_stays_one(void **state)
{
    (void)state;
    const struct dib dib = {1, 1, 4, 0, 108};
    assert_int_equal(cleaned(dib_file(dib, BYTES(1, 0, END_OF_BITMAP)))->size, 40 + 64 + 4);
    assert_int_equal(rlg_get_report(test_context())->format, RLG_FORMAT_DIB);
}

static void skipped_pixels_take_index_0_whose_colour_stays(void **state)
{
    (void)state;
    const struct bytes *file =
        clean_tokens(4, 3, 8, BYTES(DELTA(1, 0), 1, 7, DELTA(0, 1), 1, 7, END_OF_BITMAP));
    ASSERT_ENDS_WITH(file, 1, 0, 1, 7, 2, 0, END_OF_LINE, 2, 0, 1, 7, 1, 0, END_OF_LINE, 4, 0,
                     END_OF_BITMAP);
    assert_int_equal(field_of(file, BMP_PALETTE, 4), 0x01FF5A);
    assert_int_equal(last_losses(), RLG_LOSS_SKIPPED_PIXELS | RLG_LOSS_PALETTE);
}

/* One row of four indices. The palette has these four colours, or as many as the depth has. */
static struct bytes indexed_row(uint32_t bits, const uint32_t *colours, const uint32_t *indices)
{
    const uint32_t count = bits == 1 ? 2 : 4;
    struct bytes file = plain_bmp_file(
        (struct plain_bitmap){.width = 4, .height = 1, .bits = bits, .colours = count}, indices);
    for (size_t i = 0; i < count; i++)
        set_le(&file, BMP_PALETTE + 4 * i, 4, colours[i]);
    return file;
}

static void pixels_of_one_colour_take_its_first_entry(void **state)
{
    (void)state;
    const uint32_t *colours = VALUES(0xFFFFFF, 0x0000FF, 0xFFFFFF, 0xFFFFFF);
    const struct bytes *file = cleaned(indexed_row(8, colours, VALUES(3, 2, 1, 3)));
    ASSERT_ENDS_WITH(file, 0, 0, 1, 0);
    assert_int_equal(last_losses(), RLG_LOSS_PALETTE);
    assert_clean_alike(indexed_row(8, colours, VALUES(3, 2, 3, 2)),
                       indexed_row(8, colours, VALUES(0, 0, 0, 0)));
    ASSERT_ENDS_WITH(cleaned_with_palette(indexed_row(8, colours, VALUES(3, 2, 1, 3))), 3, 2, 1, 3);
}

static void indices_of_one_bit_are_packed_from_the_high_bit_on(void **state)
{
    (void)state;
    const uint32_t *indices = VALUES(1, 0, 1, 1, 0, 0, 0, 1, 1);
    struct plain_bitmap bitmap = {.width = 8, .height = 1, .bits = 1};
    ASSERT_ENDS_WITH(cleaned(plain_bmp_file(bitmap, indices)), 0xB1, 0, 0, 0);
    bitmap.width = 9;
    ASSERT_ENDS_WITH(cleaned(plain_bmp_file(bitmap, indices)), 0xB1, 0x80, 0, 0);
}

static void colours_that_differ_in_one_channel_stay_apart(void **state)
{
    (void)state;
    const uint32_t *colours = VALUES(0x010101, 0x020101, 0x010201, 0x010102);
    ASSERT_ENDS_WITH(cleaned(indexed_row(8, colours, VALUES(0, 1, 2, 3))), 0, 1, 2, 3);
    assert_int_equal(last_losses(), 0);
}

static void black_takes_its_first_entry_that_is_used(void **state)
{
    (void)state;
    ASSERT_ENDS_WITH(cleaned(indexed_row(8, VALUES(0, 0xFF, 0, 0), VALUES(3, 2, 1, 3))), 2, 2, 1,
                     2);
    assert_int_equal(last_losses(), RLG_LOSS_PALETTE);
}

static void one_bit_never_has_two_equal_entries(void **state)
{
    (void)state;
    for (uint32_t used = 0; used < 2; used++) {
        const struct bytes *file =
            cleaned(indexed_row(1, VALUES(0, 0), VALUES(used, used, used, used)));
        assert_int_equal(field_of(file, BMP_BITS, 2), 1);
        assert_int_equal(field_of(file, BMP_PALETTE + 4 * (1 - used), 4), 0xFFFFFF);
    }
    const struct bytes *file =
        cleaned_with_palette(indexed_row(1, VALUES(0, 0), VALUES(1, 0, 0, 1)));
    assert_int_equal(field_of(file, BMP_BITS, 2), 4);
    ASSERT_ENDS_WITH(file, 0x10, 0x01, 0, 0);
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH);
}

static void two_bits_become_four(void **state)
{
    (void)state;
    const struct bytes *file = cleaned(indexed_row(2, VALUES(1, 2, 3, 4), VALUES(3, 2, 1, 0)));
    assert_int_equal(file->size, BMP_PALETTE + 16 * 4 + 4);
    ASSERT_ENDS_WITH(file, 0x32, 0x10, 0, 0);
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH);
}

static void four_bits_of_the_greys_0_to_15_become_eight(void **state)
{
    (void)state;
    for (uint32_t last = 14; last < 16; last++) {
        uint32_t indices[16];
        for (uint32_t i = 0; i < 16; i++)
            indices[i] = i < last ? i : last;
        struct bytes input =
            plain_bmp_file((struct plain_bitmap){.width = 16, .height = 1, .bits = 4}, indices);
        for (uint32_t i = 0; i < 16; i++)
            set_le(&input, BMP_PALETTE + 4 * i, 4, 0x010101 * i);
        assert_int_equal(field_of(cleaned(input), BMP_BITS, 2), last == 15 ? 8 : 4);
    }
}

/* Asserts all the tokens that a row of RLE8 gets before its end. Each digit is an index. */
static void assert_row_becomes(const char *digits, struct bytes expected)
{
    struct bytes tokens = {0};
    for (const char *digit = digits; *digit != '\0'; digit++)
        PUT(&tokens, 1, (uint8_t)(*digit - '0'));
    PUT(&tokens, END_OF_BITMAP);
    const struct bytes *file = clean_tokens((uint32_t)strlen(digits), 1, 8, tokens);
    assert_int_equal(file->size, BMP_PALETTE + 256 * 4 + expected.size + 2);
    assert_memory_equal(file->data + file->size - 2 - expected.size, expected.data, expected.size);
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
    assert_row_becomes("12222345678", BYTES(1, 1, 4, 2, ABSOLUTE(6), 3, 4, 5, 6, 7, 8));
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
    ASSERT_ENDS_WITH(file, ABSOLUTE(12), 0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC, 1, 0xD0,
                     END_OF_BITMAP);
}

static void rle24_becomes_rows_and_its_skipped_pixels_black(void **state)
{
    (void)state;
    const struct bytes *file =
        clean_tokens(4, 1, 24, BYTES(2, 1, 2, 3, DELTA(1, 0), 1, 4, 5, 6, END_OF_BITMAP));
    assert_int_equal(field_of(file, BMP_COMPRESSION, 4), 0);
    ASSERT_ENDS_WITH(file, 1, 2, 3, 1, 2, 3, 0, 0, 0, 4, 5, 6);
    assert_int_equal(last_losses(), RLG_LOSS_SKIPPED_PIXELS);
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

/* One row of four pixels. */
static struct bytes masked_row(uint32_t bits, const uint32_t masks[4], const uint32_t *pixels)
{
    const struct plain_bitmap bitmap = {.width = 4,
                                        .height = 1,
                                        .bits = bits,
                                        .header_size = 124,
                                        .compression = 3,
                                        .masks = {masks[0], masks[1], masks[2], masks[3]}};
    return plain_bmp_file(bitmap, pixels);
}

static struct bytes bgra_row(const uint32_t *pixels)
{
    return masked_row(32, VALUES(0xFF0000, 0xFF00, 0xFF, 0xFF000000), pixels);
}

static void assert_24_bits(const struct bytes *file, uint32_t losses)
{
    assert_no_warnings();
    assert_int_equal(file->size, BMP_PALETTE + 12);
    assert_int_equal(field_of(file, BMP_BITS, 2), 24);
    assert_int_equal(field_of(file, BMP_COMPRESSION, 4), 0);
    assert_int_equal(last_losses(), losses);
}

static void every_opaque_picture_of_more_bits_gets_24(void **state)
{
    (void)state;
    const uint32_t *pixels = VALUES(0xFF030201, 0xFF060504, 0xFF090807, 0xFF0C0B0A);
    assert_24_bits(cleaned(masked_row(16, VALUES(0xF800, 0x7E0, 0x1F, 0), VALUES(1, 2, 3, 4))),
                   RLG_LOSS_DEPTH);
    assert_24_bits(cleaned(masked_row(32, VALUES(0x3FF00000, 0xFFC00, 0x3FF, 0), pixels)),
                   RLG_LOSS_DEPTH);
    assert_24_bits(cleaned(bgra_row(pixels)), RLG_LOSS_DEPTH);
    const struct plain_bitmap plain = {.width = 4, .height = 1, .bits = 24};
    assert_24_bits(cleaned(plain_bmp_file(plain, pixels)), 0);
    assert_clean_alike(plain_bmp_file(plain, pixels), bgra_row(pixels));
}

static void alpha_that_is_not_meant_goes_and_the_picture_stays(void **state)
{
    (void)state;
    const struct bytes *file = cleaned(bgra_row(VALUES(0x030201, 0x060504, 0x090807, 0x0C0B0A)));
    assert_24_bits(file, RLG_LOSS_ALPHA | RLG_LOSS_DEPTH);
    ASSERT_ENDS_WITH(file, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12);
}

static void alpha_gets_the_usual_masks_under_108_bytes_also_if_it_was_implicit(void **state)
{
    (void)state;
    const uint32_t *pixels = VALUES(0x04030201, 0xFF000000, 0x80000001, 0x80000002);
    const struct bytes *file = cleaned(bgra_row(pixels));
    assert_no_warnings();
    assert_int_equal(last_losses(), 0);
    assert_int_equal(field_of(file, BMP_HEADER, 4), 108);
    assert_int_equal(field_of(file, BMP_COMPRESSION, 4), 3);
    assert_int_equal(field_of(file, BMP_MASKS, 4), 0xFF0000);
    assert_int_equal(field_of(file, BMP_MASKS + 12, 4), 0xFF000000);
    const struct plain_bitmap implicit = {.width = 4, .height = 1, .bits = 32};
    assert_clean_alike(plain_bmp_file(implicit, pixels), bgra_row(pixels));
}

static void the_bits_of_a_channel_past_the_eighth_are_a_loss(void **state)
{
    (void)state;
    const uint32_t *pixels = VALUES(0x80000001, 0x80000002, 0x80000003, 0x80000004);
    cleaned(masked_row(32, VALUES(0xFF, 0x100, 0x200, 0xFF000000), pixels));
    assert_int_equal(last_losses(), 0);
    cleaned(masked_row(32, VALUES(0x1FF, 0x200, 0x400, 0xFF000000), pixels));
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH);
}

static void clear_pixels_take_the_colour_that_most_of_them_have_or_else_black(void **state)
{
    (void)state;
    const struct bytes *file = cleaned(bgra_row(VALUES(0xFF000000, 0x030201, 0x5A4950, 0x030201)));
    ASSERT_ENDS_WITH(file, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0);
    assert_int_equal(last_losses(), RLG_LOSS_HIDDEN_COLOUR);
    file = cleaned(bgra_row(VALUES(0xFF000000, 0xFF000000, 0x5A4950, 0x030201)));
    ASSERT_ENDS_WITH(file, 0, 0, 0, 0, 0, 0, 0, 0);
    cleaned(bgra_row(VALUES(0xFF000000, 0xFFFFFF, 0xFFFFFF, 0xFFFFFF)));
    assert_int_equal(last_losses(), 0);
}

static void a_wholly_clear_picture_gets_masks_that_ffmpeg_does_not_take_for_opaque(void **state)
{
    (void)state;
    assert_int_equal(field_of(cleaned(bgra_row(VALUES(0, 0, 0, 0))), BMP_MASKS, 4), 0xFF);
}

static void a_background_shows_through_alpha_and_leaves_24_bits(void **state)
{
    (void)state;
    const uint32_t *pixels = VALUES(0xFF030201, 0x00FFFFFF, 0x80FF0000, 0x01000000);
    const struct bytes *file = cleaned_on(0x1020F0, false, bgra_row(pixels));
    assert_24_bits(file, RLG_LOSS_ALPHA | RLG_LOSS_DEPTH);
    ASSERT_ENDS_WITH(file, 1, 2, 3, 0xF0, 0x20, 0x10, 120, 16, 136, 0xEF, 0x20, 0x10);
}

static void a_file_has_at_least_66_bytes_and_a_packed_dib_need_not(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {.width = 1, .height = 1, .bits = 24};
    const struct bytes *file = cleaned(plain_bmp_file(bitmap, VALUES(0x030201)));
    assert_no_warnings();
    assert_int_equal(file->size, 66);
    assert_int_equal(field_of(file, BMP_IMAGE_SIZE, 4), 4);
    assert_int_equal(cleaned(plain_dib_file(bitmap, VALUES(0x030201)))->size, 44);
}

static void a_palette_before_rows_of_24_bits_goes(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {.width = 4, .height = 1, .bits = 24, .colours = 9};
    assert_24_bits(cleaned_with_palette(plain_bmp_file(bitmap, VALUES(5, 6, 7, 8))),
                   RLG_LOSS_PALETTE);
}

static void rows_that_a_salvaged_file_lacks_are_zeros(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    const struct plain_bitmap bitmap = {.width = 1, .height = 2, .bits = 8};
    struct bytes input = plain_bmp_file(bitmap, VALUES(7, 8));
    input.size -= 4;
    ASSERT_ENDS_WITH(cleaned(input), 8, 0, 0, 0, 0, 0, 0, 0);
    assert_no_warnings();
    assert_int_equal(last_losses(), RLG_LOSS_DAMAGE | RLG_LOSS_PALETTE);
}

static void a_bitmap_without_pixels_keeps_its_size(void **state)
{
    (void)state;
    for (uint32_t width = 0; width < 2; width++) {
        const struct plain_bitmap bitmap = {.width = width, .height = 1 - width, .bits = 1};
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

static void indices_take_a_byte_of_workspace_each(void **state)
{
    (void)state;
    for (uint32_t height = 0; height < 3; height++) {
        const struct plain_bitmap bitmap = {.width = 3, .height = height, .bits = 4};
        struct bytes input = plain_bmp_file(bitmap, VALUES(1, 2, 3, 4, 5, 6));
        size_t needed;
        assert_int_equal(rlg_measure_clean(test_context(), input.data, input.size, &needed),
                         RLG_OK);
        assert_int_equal(needed, 3 * height);
        free_bytes(&input);
    }
}

static void a_row_of_1_bit_without_padding_ends_with_the_file(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {.width = 32, .height = 1, .bits = 1};
    ASSERT_ENDS_WITH(cleaned(plain_bmp_file(bitmap, (const uint32_t[32]){[31] = 1})), 0, 0, 0, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_header_has_40_bytes_and_keeps_the_resolution),
        TEST(unused_colours_become_black_unless_they_are_kept),
        TEST(a_packed_dib_stays_one),
        TEST(skipped_pixels_take_index_0_whose_colour_stays),
        TEST(pixels_of_one_colour_take_its_first_entry),
        TEST(indices_of_one_bit_are_packed_from_the_high_bit_on),
        TEST(colours_that_differ_in_one_channel_stay_apart),
        TEST(black_takes_its_first_entry_that_is_used),
        TEST(one_bit_never_has_two_equal_entries),
        TEST(two_bits_become_four),
        TEST(four_bits_of_the_greys_0_to_15_become_eight),
        TEST(an_absolute_run_is_written_only_where_it_is_shorter),
        TEST(a_pixel_takes_the_place_of_a_pad_byte_if_one_follows),
        TEST(an_absolute_run_has_at_most_252_pixels),
        TEST(an_absolute_run_of_rle4_is_even),
        TEST(rle24_becomes_rows_and_its_skipped_pixels_black),
        TEST(rows_go_upwards_and_their_spare_bits_are_0),
        TEST(every_opaque_picture_of_more_bits_gets_24),
        TEST(alpha_that_is_not_meant_goes_and_the_picture_stays),
        TEST(alpha_gets_the_usual_masks_under_108_bytes_also_if_it_was_implicit),
        TEST(the_bits_of_a_channel_past_the_eighth_are_a_loss),
        TEST(clear_pixels_take_the_colour_that_most_of_them_have_or_else_black),
        TEST(a_wholly_clear_picture_gets_masks_that_ffmpeg_does_not_take_for_opaque),
        TEST(a_background_shows_through_alpha_and_leaves_24_bits),
        TEST(a_file_has_at_least_66_bytes_and_a_packed_dib_need_not),
        TEST(a_palette_before_rows_of_24_bits_goes),
        TEST(rows_that_a_salvaged_file_lacks_are_zeros),
        TEST(a_bitmap_without_pixels_keeps_its_size),
        TEST(rows_without_pixels_keep_their_count),
        TEST(indices_take_a_byte_of_workspace_each),
        TEST(a_row_of_1_bit_without_padding_ends_with_the_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
