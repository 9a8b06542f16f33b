/* The pixels of uncompressed bitmaps. check() compares each layout, and vector with plain code. */
#include <stdlib.h>

#include "microsoft/bitmap_writer.h"
#include "pixels/clear_colour.h"
#include "support/microsoft_check.h"

/* A channel's 8 bits, worked out without the library's shortcuts. */
static uint8_t channel_of(uint32_t value, uint32_t mask, uint8_t if_empty)
{
    if (mask == 0)
        return if_empty;
    return (uint8_t)((UINT64_C(510) * (value & mask) + mask) / (UINT64_C(2) * mask));
}

/* Asserts the pixels of a bitmap whose masks are those in effect, also if it stores none. */
static void assert_decodes(struct plain_bitmap bitmap, const uint32_t *values, const char *name)
{
    struct bytes rgba = {0};
    for (size_t i = 0; i < (size_t)bitmap.width * bitmap.height; i++) {
        if (bitmap.bits <= 8)
            put_palette_colour(&rgba, (uint8_t)values[i]);
        for (size_t c = 0; bitmap.bits > 8 && c < 4; c++)
            put_le(&rgba, 1, channel_of(values[i], bitmap.masks[c], c == 3 ? 255 : 0));
    }
    const struct bytes *file = hold(plain_bmp_file(bitmap, values));
    const uint32_t flags = check(file)->images[0].flags;
    assert_pixels(rgba.data, rgba.size);
    assert_int_equal(flags, bitmap.bits <= 8       ? RLG_IMAGE_INDEXED
                            : bitmap.masks[3] != 0 ? RLG_IMAGE_ALPHA
                                                   : 0);
    assert_verdict(RLG_VALID);
    if (name != NULL) {
        keep_valid(name, file);
        assert_prefixes_refused(file);
    }
    free_bytes(&rgba);
}

static void every_kind_decodes_at_every_width(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        struct plain_bitmap bitmap;
    } kinds[] = {
        {"valid/bmp-1-bit.bmp", {.bits = 1}},
        {"valid/bmp-2-bit.bmp", {.bits = 2, .header_size = 16}},
        {"valid/bmp-4-bit.bmp", {.bits = 4, .colours = 11}},
        {"valid/bmp-8-bit.bmp", {.bits = 8, .colours = 20}},
        {NULL, {.bits = 8}},
        {"valid/bmp-16-bit.bmp", {.bits = 16, .masks = {0x7C00, 0x3E0, 0x1F}}},
        {"valid/bmp-24-bit.bmp", {.bits = 24, .colours = 2, .masks = {0xFF0000, 0xFF00, 0xFF}}},
        {"valid/bmp-32-bit.bmp", {.bits = 32, .masks = {0xFF0000, 0xFF00, 0xFF, 0xFF000000}}},
        {"valid/bmp-5-6-5.bmp", {0, 0, 16, 0, 40, 3, {0xF800, 0x7E0, 0x1F}, false}},
        {"valid/bmp-4-4-4-4.bmp", {0, 0, 16, 0, 40, 6, {0xF00, 0xF0, 0xF, 0xF000}, false}},
        {"valid/bmp-8-8-8.bmp", {0, 0, 32, 0, 52, 3, {0xFF000000, 0xFF00, 0xFF0000}, false}},
        {"valid/bmp-8-8-8-8.bmp",
         {0, 0, 32, 0, 124, 3, {0xFF00, 0xFF0000, 0xFF000000, 0xFF}, false}},
        {"valid/bmp-8-8-8-1.bmp", {0, 0, 32, 0, 56, 3, {0xFF0000, 0xFF00, 0xFF, 0x1000000}, false}},
        {"valid/bmp-10-10-10-2.bmp",
         {0, 0, 32, 0, 108, 3, {0x3FF, 0xFFC00, 0x3FF00000, 0xC0000000}, false}},
        {"valid/bmp-wide-field.bmp",
         {0, 0, 32, 0, 56, 3, {0x3F, 0x7FFFC0, 0xF800000, 0xF0000000}, false}},
        {NULL, {0, 0, 32, 0, 40, 3, {0xFF0, 0xFF000, 0xFF00000}, false}},
        {NULL, {0, 0, 16, 0, 40, 3, {0, 0x3FFF, 0xC000}, false}},
    };
    uint64_t seed = 1;
    uint32_t values[3 * 40];
    for (size_t k = 0; k < sizeof kinds / sizeof kinds[0]; k++) {
        struct plain_bitmap bitmap = kinds[k].bitmap;
        bitmap.height = 3;
        for (bitmap.width = 1; bitmap.width <= 40; bitmap.width++) {
            for (size_t i = 0; i < sizeof values / sizeof values[0]; i++) {
                values[i] = random_below(&seed, 65536) << 16;
                values[i] |= random_below(&seed, 65536);
                if (bitmap.bits <= 8)
                    values[i] %= bitmap.colours != 0 ? bitmap.colours : 1U << bitmap.bits;
            }
            if (bitmap.width < 11) /* Alpha that is 0 everywhere would be ignored. */
                values[0] |= bitmap.masks[3];
            bitmap.top_down = bitmap.width % 3 == 0;
            assert_decodes(bitmap, values, bitmap.width == 11 ? kinds[k].name : NULL);
        }
    }
}

static void field_of_every_width_is_rounded_exactly(void **state)
{
    (void)state;
    enum {
        COUNT = 8192
    };
    uint32_t *values = must_allocate(COUNT * sizeof *values);
    for (uint32_t width = 1; width <= 32; width++) {
        /* That is every value of up to 13 bits, and an even choice of the wider ones. */
        const uint32_t greatest = UINT32_MAX >> (32 - width);
        for (size_t i = 0; i < COUNT; i++)
            values[i] = (uint32_t)((uint64_t)greatest * i / (COUNT - 1)) << (32 - width);
        assert_decodes(
            (struct plain_bitmap){
                COUNT / 64, 64, 32, 0, 40, 3, {0, greatest << (32 - width)}, false},
            values, NULL);
    }
    free(values);
}

static void masks_5_6_5_follow_a_header_of_40_bytes(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {2, 1, 16, 0, 40, 3, {0xF800, 0x7E0, 0x1F}, false};
    check_held(plain_bmp_file(bitmap, VALUES(0xF820, 0x07E3)));
    assert_plain_and_sound();
    assert_pixels((uint8_t[]){255, 4, 0, 255, 0, 255, 25, 255}, 8);
}

static void bit_fields_with_a_negative_height_come_top_row_first(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {1, 2, 32, 0, 40, 3, {0xFF, 0xFF00, 0xFF0000}, true};
    const struct bytes *file = hold(plain_bmp_file(bitmap, VALUES(0x030201, 0x060504)));
    assert_int_equal(file->data[BMP_MASKS + 12], 1);
    keep_valid("valid/bmp-top-down.bmp", file);
    assert_plain_and_sound();
    assert_pixels((uint8_t[]){1, 2, 3, 255, 4, 5, 6, 255}, 8);
}

static void alpha_mask_of_one_bit_gives_0_or_255(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {2, 1, 16, 0, 56, 3, {0x7C00, 0x3E0, 0x1F, 0x8000}, false};
    check_held(plain_bmp_file(bitmap, VALUES(0x801F, 0x7C00)));
    assert_plain_and_sound();
    assert_pixels((uint8_t[]){0, 0, 255, 255, 255, 0, 0, 0}, 8);
}

static void empty_colour_mask_gives_0(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {1, 1, 16, 0, 40, 3, {0xFF, 0, 0xFF00}, false};
    check_held(plain_bmp_file(bitmap, VALUES(0xFFFE)));
    assert_plain_and_sound();
    assert_pixels((uint8_t[]){254, 0, 255, 255}, 4);
}

static void masks_count_only_with_bit_fields_and_as_far_as_the_header_reaches(void **state)
{
    (void)state;
    check_held(plain_bmp_file((struct plain_bitmap){1, 1, 16, 0, 108, 0, {5, 5, 5, 5}, false},
                              VALUES(0x801F)));
    assert_plain_and_sound();
    assert_pixels((uint8_t[]){0, 0, 255, 255}, 4);
    check_held(
        plain_bmp_file((struct plain_bitmap){1, 1, 16, 0, 52, 6, {1, 2, 4, 8}, false}, VALUES(1)));
    assert_plain_and_sound();
    assert_pixels((uint8_t[]){255, 0, 0, 255}, 4);
}

static void fourth_byte_is_alpha_unless_it_is_all_0_or_all_255(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {.width = 1, .height = 2, .bits = 32};
    for (uint64_t fourth = 0; fourth <= 0xFF000000; fourth += 0xFF000000) {
        const uint32_t *values = VALUES((uint32_t)fourth | 0x010203, (uint32_t)fourth | 0x040506);
        assert_int_equal(check_held(plain_bmp_file(bitmap, values))->images[0].flags, 0);
        assert_plain_and_sound();
        assert_pixels((uint8_t[]){1, 2, 3, 255, 4, 5, 6, 255}, 8);
    }
    check_held(plain_bmp_file(bitmap, VALUES(0xFE010203, 0xFF040506)));
    assert_finding(RLG_IMPLICIT_ALPHA, BMP_BITS);

    const struct bytes *file = hold(plain_bmp_file(bitmap, VALUES(0x01010203, 0x040506)));
    assert_also_shows(RLG_IMPLICIT_ALPHA, BMP_BITS, "invalid/implicit-alpha.bmp", file);
    assert_pixels((uint8_t[]){1, 2, 3, 1, 4, 5, 6, 0}, 8);
    assert_int_equal(check(file)->images[0].flags, RLG_IMAGE_ALPHA);
}

/* The sizes lie on both sides of a whole group of pixels, and of a small picture. */
static void one_odd_fourth_byte_is_found_wherever_it_is(void **state)
{
    (void)state;
    static const uint32_t counts[] = {63, 64, 65, 130, 128 * 128, 128 * 128 + 1};
    static uint32_t values[128 * 128 + 1];
    for (size_t i = 0; i < 2 * COUNT_OF(counts); i++) {
        const uint32_t count = counts[i / 2];
        const struct plain_bitmap bitmap = {.width = count, .height = 1, .bits = 32};
        for (size_t x = 0; x < count; x++)
            values[x] = i % 2 == 0 ? 0x010203 : 0xFF010203;
        check_without_pixels(hold(plain_bmp_file(bitmap, values)));
        assert_plain_and_sound();
        for (size_t x = 0; x<count; x += count> 130 ? count - 1 : 1) {
            values[x] ^= UINT32_C(1) << (24 + x % 8);
            check_without_pixels(hold(plain_bmp_file(bitmap, values)));
            assert_finding(RLG_IMPLICIT_ALPHA, BMP_BITS);
            values[x] ^= UINT32_C(1) << (24 + x % 8);
        }
    }
    check_held(plain_bmp_file((struct plain_bitmap){.width = 1, .height = 0, .bits = 32}, values));
    assert_null(find_finding(RLG_IMPLICIT_ALPHA));
}

/*
 * Checks 6 by 5 pixels of 32 bits without masks. So many are visible, so many are clear and each of
 * a colour of its own, and the rest are clear and white. Returns whether the alpha is kept.
 */
static bool keeps_fourth_byte(size_t visible, size_t coloured, size_t turn, const char *name)
{
    uint32_t values[30];
    for (size_t i = 0; i < 30; i++)
        values[(i + turn) % 30] = i < visible              ? 0x80010203
                                  : i < visible + coloured ? (uint32_t)i
                                                           : 0xFFFFFF;
    const struct bytes *file =
        hold(plain_bmp_file((struct plain_bitmap){.width = 6, .height = 5, .bits = 32}, values));
    const struct outcome *outcome = check(file);
    const bool is_kept = outcome->images[0].flags == RLG_IMAGE_ALPHA;
    for (size_t i = 0; i < 30; i++)
        assert_int_equal(outcome->rgba.data[4 * i + 3], is_kept ? values[i] >> 24 : 255);
    assert_also_shows(is_kept ? RLG_IMPLICIT_ALPHA : RLG_ALPHA_IGNORED, BMP_BITS, name, file);
    return is_kept;
}

static void fourth_byte_that_would_hide_a_picture_is_ignored(void **state)
{
    (void)state;
    assert_false(keeps_fourth_byte(1, 29, 0, "invalid/alpha-ignored.bmp"));
    for (size_t turn = 0; turn < 30; turn++) {
        /* Two thirds are clear, and then more. */
        assert_true(keeps_fourth_byte(10, 20, turn, NULL));
        assert_false(keeps_fourth_byte(9, 21, turn, NULL));
        /* A tenth are not of the clear colour, and then more. */
        assert_true(keeps_fourth_byte(1, 3, turn, NULL));
        assert_false(keeps_fourth_byte(1, 4, turn, NULL));
    }
}

static void clear_colour_needs_more_than_half_of_the_clear_pixels(void **state)
{
    (void)state;
    static const uint8_t rows[][4] = {{1, 2, 3, 0}, {9, 9, 9, 0}, {7, 7, 7, 1},
                                      {1, 2, 3, 0}, {8, 8, 8, 0}, {1, 2, 3, 0}};
    for (size_t height = 0; height <= 6; height++) {
        struct clear_vote vote = {0};
        for (size_t y = 0; y < height; y++)
            vote_on_row(&vote, rows[y], 1);
        for (size_t y = 0; y < height; y++)
            recount_row(&vote, rows[y], 1);
        assert_int_equal(has_clear_colour(&vote), height == 1 || height == 4 || height == 6);
        if (has_clear_colour(&vote))
            assert_int_equal(vote.colour, 0x030201);
    }
}

static void alpha_mask_that_gives_0_in_every_pixel_is_ignored(void **state)
{
    (void)state;
    static const struct plain_bitmap bitmaps[] = {
        {1, 2, 16, 0, 40, 6, {0, 0xF0, 0xF, 0xF000}, false},
        {1, 2, 32, 0, 108, 3, {0xFF0000, 0xFF00, 0xF, 0xFF000000}, false},
    };
    for (size_t i = 0; i < 2; i++) {
        const struct bytes *file = hold(plain_bmp_file(bitmaps[i], VALUES(0xF, 0)));
        assert_also_shows(RLG_ALPHA_IGNORED, BMP_MASKS + 12,
                          i == 1 ? "invalid/alpha-ignored.mask.bmp" : NULL, file);
        assert_pixels((uint8_t[]){0, 0, 255, 255, 0, 0, 0, 255}, 8);
        assert_int_equal(check(file)->images[0].flags, 0);

        /* With no colour either, the picture is meant to be clear. */
        assert_decodes(bitmaps[i], VALUES(0, 0), NULL);
        assert_plain_and_sound();
    }
}

static void wide_fields_count_as_0_if_they_decode_to_0(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {1, 1, 32, 0, 56, 3, {0xFFFF0000, 0, 0, 0xFFFF}, false};
    check_held(plain_bmp_file(bitmap, VALUES(0x00810080)));
    assert_finding(RLG_ALPHA_IGNORED, BMP_MASKS + 12);
    assert_pixels((uint8_t[]){1, 0, 0, 255}, 4);
    assert_decodes(bitmap, VALUES(0x00810081), NULL);
    assert_decodes(bitmap, VALUES(0x00800080), NULL);
}

/* Each row is one pixel, which with its padding takes four bytes at every depth. */
static void check_salvaged_rows(uint32_t bits, bool top_down)
{
    const struct plain_bitmap bitmap = {
        .width = 1, .height = 4, .bits = bits, .top_down = top_down};
    struct bytes *file = hold(plain_bmp_file(bitmap, VALUES(1, 0, 0, 1)));
    uint8_t meant[4][4];
    memcpy(meant, check(file)->rgba.data, sizeof meant);
    for (size_t missing = 1; missing < 4; missing++) {
        file->size -= 4;
        memset(meant[top_down ? 4 - missing : missing - 1], 0, 4);
        check(file);
        assert_verdict(RLG_INVALID);
        assert_pixels(meant, sizeof meant);
    }
}

static void salvage_clears_only_the_missing_rows_in_either_order(void **state)
{
    (void)state;
    const uint32_t depths[] = {1, 2, 4, 8, 16, 24, 32};
    set_option(RLG_SALVAGE, 1);
    for (size_t i = 0; i < sizeof depths / sizeof depths[0]; i++) {
        check_salvaged_rows(depths[i], false);
        check_salvaged_rows(depths[i], true);
    }
}

static void salvage_clears_a_missing_row_that_is_wide_enough_for_vector_code(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    const struct plain_bitmap bitmap = {.width = 8, .height = 2, .bits = 32, .top_down = true};
    struct bytes *file =
        hold(plain_bmp_file(bitmap, VALUES(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16)));
    uint8_t meant[2][8 * 4] = {{0}};
    memcpy(meant[0], check(file)->rgba.data, sizeof meant[0]);
    file->size--;
    check(file);
    assert_pixels(meant, sizeof meant);
}

static void alpha_of_a_salvaged_bitmap_is_judged_by_the_rows_that_it_has(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    for (uint32_t compression = 0; compression <= 6; compression += 6) {
        const struct plain_bitmap bitmap = {
            4, 2, 32, 0, 40, compression, {0xFF0000, 0xFF00, 0xFF, 0xFF000000}, true};
        const uint32_t first = compression == 0 ? 0xFF000000 : 0;
        struct bytes *file = hold(
            plain_bmp_file(bitmap, VALUES(first, 1, 2, 3, UINT32_MAX, UINT32_MAX, UINT32_MAX, 0)));
        file->size--;
        assert_int_equal(check(file)->images[0].flags, 0);
        assert_non_null(find_finding(RLG_ALPHA_IGNORED));
    }
}

static void index_past_the_palette_is_black_and_reported_at_its_row(void **state)
{
    (void)state;
    for (uint32_t bits = 1; bits <= 8; bits *= 2) {
        const struct plain_bitmap bitmap = {.width = 9, .height = 2, .bits = bits, .colours = 1};
        for (size_t x = 0; x < 9; x++) {
            uint32_t values[18] = {0};
            char picture[] = "000000000 000000000";
            values[x] = 1;
            picture[x] = '#';
            const struct bytes *file = hold(plain_bmp_file(bitmap, values));
            const size_t top_row = file->size - (file->size - BMP_PALETTE - 4) / 2;
            const rlg_finding *finding =
                assert_also_shows(RLG_PALETTE_INDEX_OUT_OF_RANGE, top_row, NULL, file);
            assert_numbers(finding, 1, 1);
            assert_int_equal(finding->row, 0);
            assert_picture(picture);
        }
    }
}

static void padding_bytes_are_noted_and_spare_bits_are_not_judged(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {.width = 1, .height = 1, .bits = 4, .colours = 2};
    for (size_t at = 1; at < 4; at++) {
        struct bytes *file = hold(plain_bmp_file(bitmap, VALUES(1)));
        const size_t row = file->size - 4;
        file->data[row] |= 0x0F;
        check(file);
        assert_plain_and_sound();
        file->data[row + at] = 7;
        assert_numbers(assert_also_shows(RLG_FILLER_NOT_ZERO, row + at, NULL, file), 0, 7);
        assert_picture("1");
    }
}

static void index_past_the_palette_is_found_in_rows_without_padding(void **state)
{
    (void)state;
    check_held(
        plain_bmp_file((struct plain_bitmap){.width = 4, .height = 1, .bits = 8, .colours = 255},
                       VALUES(0, 0, 0, 255)));
    assert_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, BMP_PALETTE + 255 * 4);
}

static void alpha_is_judged_by_just_the_rows_that_are_there(void **state)
{
    (void)state;
    /* A third of the pixels are visible, which a row of trailing data does not change. */
    struct bytes *file = hold(plain_bmp_file(
        (struct plain_bitmap){.width = 3, .height = 1, .bits = 32}, VALUES(0xFF000001, 2, 3)));
    put_repeated(file, 0, 24);
    check(file);
    assert_finding(RLG_IMPLICIT_ALPHA, BMP_BITS);

    /* The one row that is left is opaque. */
    file = hold(plain_bmp_file((struct plain_bitmap){.width = 1, .height = 3, .bits = 32},
                               VALUES(0, 0, 0xFF000001)));
    file->size -= 8;
    set_option(RLG_SALVAGE, 1);
    assert_int_equal(check(file)->report->images, 1);
    assert_null(find_finding(RLG_IMPLICIT_ALPHA));
    assert_null(find_finding(RLG_ALPHA_IGNORED));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_kind_decodes_at_every_width),
        TEST(field_of_every_width_is_rounded_exactly),
        TEST(masks_5_6_5_follow_a_header_of_40_bytes),
        TEST(bit_fields_with_a_negative_height_come_top_row_first),
        TEST(alpha_mask_of_one_bit_gives_0_or_255),
        TEST(empty_colour_mask_gives_0),
        TEST(masks_count_only_with_bit_fields_and_as_far_as_the_header_reaches),
        TEST(fourth_byte_is_alpha_unless_it_is_all_0_or_all_255),
        TEST(one_odd_fourth_byte_is_found_wherever_it_is),
        TEST(fourth_byte_that_would_hide_a_picture_is_ignored),
        TEST(clear_colour_needs_more_than_half_of_the_clear_pixels),
        TEST(alpha_mask_that_gives_0_in_every_pixel_is_ignored),
        TEST(wide_fields_count_as_0_if_they_decode_to_0),
        TEST(salvage_clears_only_the_missing_rows_in_either_order),
        TEST(salvage_clears_a_missing_row_that_is_wide_enough_for_vector_code),
        TEST(alpha_of_a_salvaged_bitmap_is_judged_by_the_rows_that_it_has),
        TEST(index_past_the_palette_is_black_and_reported_at_its_row),
        TEST(padding_bytes_are_noted_and_spare_bits_are_not_judged),
        TEST(index_past_the_palette_is_found_in_rows_without_padding),
        TEST(alpha_is_judged_by_just_the_rows_that_are_there),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
