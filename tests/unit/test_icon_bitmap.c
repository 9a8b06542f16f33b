/* The bitmap in an entry of an icon: its header, its pixels and its mask. */
#include <stdio.h>
#include <string.h>

#include "support/icon_check.h"

enum {
    /* In small_icon(). */
    ROWS = ONLY_BITMAP + ICON_DIB_PALETTE + 8,
    MASK = ROWS + 8,
};

static const uint32_t depths[] = {1, 4, 8, 16, 24, 32};

static void the_mask_clears_pixels_at_every_depth(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof depths / sizeof depths[0]; i++) {
        const struct bytes *file = ICON_OF(AN_ICON, small_bitmap(depths[i]));
        check(file);
        assert_no_findings();
        assert_pixels(SMALL_PIXELS, 16);
        char name[32];
        assert_true(snprintf(name, sizeof name, "valid/icon-%u-bit.ico", (unsigned)depths[i]) > 0);
        keep_in_corpus(name, file);
    }
}

static void a_colour_under_the_mask_stays_and_is_noted_once(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof depths / sizeof depths[0]; i++) {
        struct bytes *file = ICON_OF(AN_ICON, small_bitmap(depths[i]));
        const size_t mask = file->size - 8;
        const size_t row_size = depths[i] > 16 ? 8 : 4;
        file->data[mask + 4] = 0xC0;
        check(file);
        assert_int_equal(assert_only_finding(RLG_PIXELS_INVERTED, mask - row_size)->row, 0);
        assert_pixels("\0\0\0\0\0\0\xFF\0\0\0\xFF\xFF\0\0\xFF\xFF", 16);
        if (i == 0)
            keep_in_corpus("invalid/pixels-inverted.ico", file);
        file->data[mask] = 0x80;
        check(file);
        assert_int_equal(assert_only_finding(RLG_PIXELS_INVERTED, mask - 2 * row_size)->row, 1);
    }
}

static void one_fourth_byte_that_is_not_0_puts_the_mask_out_of_use(void **state)
{
    (void)state;
    const struct bytes *file =
        ICON_OF(AN_ICON, icon_bitmap((struct icon_picture){.width = 2,
                                                           .height = 1,
                                                           .bits = 32,
                                                           .values = (uint32_t[]){5, 0x01020304},
                                                           .mask = (uint32_t[]){0, 1}}));
    check(file);
    assert_no_findings();
    assert_pixels("\0\0\5\0\2\3\4\1", 8);
    keep_in_corpus("valid/icon-alpha.ico", file);
}

static void a_wrong_field_of_the_header_leaves_no_image(void **state)
{
    (void)state;
    const struct {
        size_t field;
        size_t width;
        uint32_t value;
        rlg_code code;
        const char *name;
    } cases[] = {
        {ICON_DIB_WIDTH, 4, 0x80000000, RLG_BAD_DIMENSIONS, NULL},
        {ICON_DIB_HEIGHT, 4, 3, RLG_BAD_DIMENSIONS, "invalid/bad-dimensions.ico"},
        {ICON_DIB_HEIGHT, 4, UINT32_MAX - 3, RLG_BAD_DIMENSIONS, NULL},
        {ICON_DIB_HEIGHT, 4, 0x80000000, RLG_BAD_DIMENSIONS, NULL},
        {ICON_DIB_PLANES, 2, 0, RLG_BAD_PLANES, "invalid/bad-planes.ico"},
        {ICON_DIB_BITS, 2, 2, RLG_DEPTH_MISMATCH, "invalid/depth-mismatch.ico"},
        {ICON_DIB_BITS, 2, 64, RLG_DEPTH_MISMATCH, NULL},
        {ICON_DIB_COMPRESSION, 4, 1, RLG_UNSUPPORTED_VARIANT, NULL},
        {ICON_DIB_COMPRESSION, 4, 3, RLG_UNSUPPORTED_VARIANT, NULL},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct bytes *file = icon_of_two();
        set_le(file, FIRST_OF_TWO + cases[i].field, cases[i].width, cases[i].value);
        assert_int_equal(check(file)->images[0].offset, SECOND_OF_TWO);
        assert_only_finding(cases[i].code, FIRST_OF_TWO + cases[i].field);
        assert_pixels(SMALL_PIXELS, 16);
        if (cases[i].name != NULL)
            keep_in_corpus(cases[i].name, file);
    }
}

static void the_image_size_field_is_ignored(void **state)
{
    (void)state;
    struct bytes *file = small_icon();
    set_le(file, ONLY_BITMAP + ICON_DIB_IMAGE_SIZE, 4, UINT32_MAX);
    check(file);
    assert_no_findings();
}

/* small_icon(), whose entry and file both end at `end`. */
static struct bytes *ending_at(size_t end)
{
    struct bytes *file = small_icon();
    put_repeated(file, 'x', 8);
    file->size = end;
    set_le(file, ONLY_ENTRY + ENTRY_SIZE, 4, end - ONLY_BITMAP);
    return file;
}

static void an_entry_too_short_for_a_header_is_an_error(void **state)
{
    (void)state;
    keep_in_corpus("invalid/header-truncated.ico", ending_at(ONLY_BITMAP + 39));
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_ICON));
    for (size_t size = 0; size < 40; size += 3) {
        check(ending_at(ONLY_BITMAP + size));
        assert_int_equal(assert_only_finding(RLG_HEADER_TRUNCATED, ONLY_BITMAP)->actual, size);
    }
}

static void an_entry_too_short_for_its_pixels_is_an_error_at_the_first_cut_row(void **state)
{
    (void)state;
    const size_t cases[][2] = {
        {MASK + 7, MASK + 4}, {MASK, MASK}, {ROWS + 5, ROWS + 4}, {ROWS - 1, ROWS - 1}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        assert_int_equal(check(ending_at(cases[i][0]))->report->images, 0);
        assert_only_finding(RLG_PIXEL_DATA_TRUNCATED, cases[i][1]);
    }
    keep_in_corpus("invalid/pixel-data-truncated.ico", ending_at(MASK + 7));
}

static void beside_alpha_a_short_mask_is_only_a_warning(void **state)
{
    (void)state;
    const size_t mask = ONLY_BITMAP + ICON_DIB_PALETTE + 16;
    struct bytes *file = NULL;
    for (size_t missing = 1; missing <= 8; missing++) {
        struct bytes bitmap = small_bitmap(32);
        bitmap.data[ICON_DIB_PALETTE + 3] = 7;
        bitmap.size -= missing;
        file = ICON_OF(AN_ICON, bitmap);
        check(file);
        assert_int_equal(assert_only_finding(RLG_MASK_TRUNCATED, mask)->actual, 8 - missing);
        assert_verdict(RLG_VALID);
        assert_pixels("\0\0\0\0\0\0\xFF\0\0\0\xFF\7\0\0\xFF\0", 16);
    }
    keep_in_corpus("invalid/mask-truncated.ico", file);

    file->data[ONLY_ENTRY + ENTRY_SIZE]--;
    file->size--;
    check(file);
    assert_only_finding(RLG_PIXEL_DATA_TRUNCATED, mask - 8);
}

static void without_alpha_32_bits_need_their_whole_mask(void **state)
{
    (void)state;
    const size_t mask = ONLY_BITMAP + ICON_DIB_PALETTE + 16;
    for (size_t missing = 1; missing <= 8; missing++) {
        struct bytes bitmap = small_bitmap(32);
        bitmap.size -= missing;
        check(ICON_OF(AN_ICON, bitmap));
        assert_finding(RLG_PIXEL_DATA_TRUNCATED, missing <= 4 ? mask + 4 : mask);
        assert_verdict(RLG_INVALID);
    }
}

static void salvage_gives_the_whole_rows_and_takes_a_missing_mask_as_opaque(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    check(ending_at(MASK + 4));
    assert_pixels("\0\0\0\xFF\0\0\xFF\xFF\0\0\xFF\xFF\0\0\xFF\xFF", 16);
    const struct bytes *file = ending_at(ROWS + 1);
    check(file);
    assert_pixels("\0\0\0\0\0\0\0\0\0\0\xFF\xFF\0\0\xFF\xFF", 16);

    const rlg_image *image;
    uint8_t pixels[16];
    assert_int_equal(rlg_open(test_context(), file->data, file->size), RLG_OK);
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    assert_int_equal(rlg_decode(test_context(), RLG_RGBA8, pixels, sizeof pixels, 0), RLG_FAILED);
}

static void salvage_needs_one_whole_row(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    assert_int_equal(check(ending_at(ROWS))->report->images, 0);
    struct bytes *file = ending_at(ROWS + 1);
    file->data[ONLY_BITMAP + ICON_DIB_WIDTH] = 9;
    assert_int_equal(check(file)->report->images, 0);
}

static void an_entry_longer_than_it_needs_has_unused_bytes(void **state)
{
    (void)state;
    check(ending_at(MASK + 10));
    assert_int_equal(assert_only_finding(RLG_UNUSED_BYTES, MASK + 8)->length, 2);
}

static void the_padding_of_the_mask_should_be_0(void **state)
{
    (void)state;
    struct bytes *file = small_icon();
    file->data[MASK + 7] = 1;
    check(file);
    assert_int_equal(assert_only_finding(RLG_FILLER_NOT_ZERO, MASK + 7)->row, 0);
}

static void an_index_past_a_short_palette_is_reported(void **state)
{
    (void)state;
    check(ICON_OF(AN_ICON, icon_bitmap((struct icon_picture){.width = 1,
                                                             .height = 1,
                                                             .bits = 8,
                                                             .colours = 1,
                                                             .palette = (uint32_t[]){7},
                                                             .values = (uint32_t[]){1}})));
    assert_only_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, ONLY_BITMAP + ICON_DIB_PALETTE + 4);
}

static void a_bitmap_without_pixels_is_an_empty_image(void **state)
{
    (void)state;
    struct bytes *file =
        ICON_OF(AN_ICON, icon_bitmap((struct icon_picture){.height = 2, .bits = 32}));
    assert_int_equal(check(file)->report->images, 1);
    assert_finding(RLG_EMPTY_IMAGE, ONLY_BITMAP);
    file->data[ONLY_BITMAP + ICON_DIB_COLOURS] = 1;
    check(file);
    assert_only_finding(RLG_PIXEL_DATA_TRUNCATED, file->size);
}

static rlg_result cancel(void *user)
{
    (void)user;
    return RLG_FAILED;
}

static void a_cancel_in_any_pass_leaves_every_pixel_written(void **state)
{
    (void)state;
    assert_int_equal(rlg_set_progress(test_context(), cancel, NULL), RLG_OK);
    /* Progress is due after about a million pixels, so the height decides which pass it stops. */
    const uint32_t heights[] = {1100, 600, 400, 230, 190};
    for (size_t i = 0; i < sizeof heights / sizeof heights[0]; i++) {
        const struct bytes *file = ICON_OF(
            AN_ICON,
            icon_bitmap((struct icon_picture){.width = 1024, .height = heights[i], .bits = 32}));
        const size_t size = (size_t)4 * 1024 * heights[i];
        struct bytes pixels = {0};
        put_repeated(&pixels, 'x', size);
        const rlg_image *image;
        assert_int_equal(rlg_open(test_context(), file->data, file->size), RLG_OK);
        if (rlg_next_image(test_context(), &image) == RLG_OK) {
            assert_int_equal(rlg_decode(test_context(), RLG_RGBA8, pixels.data, size, 0),
                             RLG_FAILED);
            assert_null(memchr(pixels.data, 'x', size));
        }
        assert_non_null(find_finding(RLG_CANCELLED));
        free_bytes(&pixels);
    }
}

static void a_wrong_depth_expects_4_bits_if_it_is_less_and_else_32(void **state)
{
    (void)state;
    for (uint8_t bits = 3; bits <= 5; bits += 2) {
        struct bytes *file = small_icon();
        file->data[ONLY_BITMAP + ICON_DIB_BITS] = bits;
        check(file);
        assert_int_equal(assert_finding(RLG_DEPTH_MISMATCH, ONLY_BITMAP + ICON_DIB_BITS)->expected,
                         bits < 4 ? 4 : 32);
    }
}

static void a_cut_bitmap_without_pixels_is_not_salvaged(void **state)
{
    (void)state;
    struct bytes bitmap = small_bitmap(1);
    set_le(&bitmap, ICON_DIB_WIDTH, 4, 0);
    bitmap.size = ICON_DIB_PALETTE + 7;
    set_option(RLG_SALVAGE, 1);
    assert_int_equal(check(ICON_OF(AN_ICON, bitmap))->report->images, 0);
    assert_non_null(find_finding(RLG_PIXEL_DATA_TRUNCATED));
}

static void a_billion_rows_without_pixels_are_not_walked(void **state)
{
    (void)state;
    struct bytes bitmap = icon_bitmap((struct icon_picture){.bits = 32});
    set_le(&bitmap, ICON_DIB_HEIGHT, 4, INT32_MAX - 1);
    set_option(RLG_MAX_SIDE, INT32_MAX);
    assert_int_equal(check_without_pixels(ICON_OF(AN_ICON, bitmap))->report->images, 1);
    assert_finding(RLG_EMPTY_IMAGE, ONLY_BITMAP);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_mask_clears_pixels_at_every_depth),
        TEST(a_colour_under_the_mask_stays_and_is_noted_once),
        TEST(one_fourth_byte_that_is_not_0_puts_the_mask_out_of_use),
        TEST(a_wrong_field_of_the_header_leaves_no_image),
        TEST(the_image_size_field_is_ignored),
        TEST(an_entry_too_short_for_a_header_is_an_error),
        TEST(an_entry_too_short_for_its_pixels_is_an_error_at_the_first_cut_row),
        TEST(beside_alpha_a_short_mask_is_only_a_warning),
        TEST(without_alpha_32_bits_need_their_whole_mask),
        TEST(salvage_gives_the_whole_rows_and_takes_a_missing_mask_as_opaque),
        TEST(salvage_needs_one_whole_row),
        TEST(an_entry_longer_than_it_needs_has_unused_bytes),
        TEST(the_padding_of_the_mask_should_be_0),
        TEST(an_index_past_a_short_palette_is_reported),
        TEST(a_bitmap_without_pixels_is_an_empty_image),
        TEST(a_cancel_in_any_pass_leaves_every_pixel_written),
        TEST(a_wrong_depth_expects_4_bits_if_it_is_less_and_else_32),
        TEST(a_cut_bitmap_without_pixels_is_not_salvaged),
        TEST(a_billion_rows_without_pixels_are_not_walked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
