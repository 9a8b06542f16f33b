/* How an icon or a cursor is recognised, and where its entries may lie. */
#include <string.h>

#include "support/icon_check.h"
#include "support/map_text.h"

static void ask_for_icons(void)
{
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_ICON));
}

static void each_entry_is_an_image(void **state)
{
    (void)state;
    const struct bytes *file = ICON_OF(AN_ICON, small_bitmap(1), small_bitmap(24));
    const struct outcome *outcome = check(file);
    assert_no_findings();
    assert_int_equal(outcome->report->format, RLG_FORMAT_ICON);
    assert_pixels(SMALL_PIXELS SMALL_PIXELS, 32);
    assert_int_equal(outcome->images[0].flags, RLG_IMAGE_ALPHA | RLG_IMAGE_INDEXED);
    assert_int_equal(outcome->images[1].flags, RLG_IMAGE_ALPHA);
    assert_int_equal(outcome->images[1].offset, SECOND_OF_TWO);
    assert_string_equal(map_text(file, 0, RLG_VALID),
                        "78 header, 8 palette, 16 pixels, 40 header, 24 pixels");
    assert_prefixes_refused(file);
    keep_in_corpus("valid/icon-two-entries.ico", file);
}

static void a_cursor_has_a_hot_spot_where_an_icon_has_its_depth(void **state)
{
    (void)state;
    struct bytes *file = ICON_OF(A_CURSOR, small_bitmap(1));
    set_le(file, ONLY_ENTRY + ENTRY_PLANES, 4, 0x00070005);
    check(file);
    assert_no_findings();
    assert_pixels(SMALL_PIXELS, 16);
    keep_in_corpus("valid/icon-cursor.cur", file);
}

static void another_header_is_no_icon_even_if_one_is_asked_for(void **state)
{
    (void)state;
    const uint8_t changes[][2] = {{0, 1}, {2, 0}, {2, 3}, {ICON_AT_COUNT, 0}};
    ask_for_icons();
    for (size_t i = 0; i < sizeof changes / sizeof changes[0]; i++) {
        struct bytes *file = small_icon();
        file->data[changes[i][0]] = changes[i][1];
        check(file);
        assert_only_finding(RLG_BAD_MAGIC, 0);
    }
}

static void a_damaged_first_entry_is_judged_only_if_icons_alone_are_asked_for(void **state)
{
    (void)state;
    const struct {
        size_t at;
        uint8_t value;
        rlg_code code;
    } cases[] = {{ONLY_ENTRY + ENTRY_OFFSET, ONLY_BITMAP - 1, RLG_TABLE_OUT_OF_BOUNDS},
                 {ONLY_BITMAP, 12, RLG_UNSUPPORTED_VARIANT}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct bytes *file = small_icon();
        file->data[cases[i].at] = cases[i].value;
        reset_context(NULL);
        check(file);
        assert_only_finding(RLG_UNKNOWN_FORMAT, 0);
        ask_for_icons();
        assert_int_equal(check(file)->report->images, 0);
        assert_finding(cases[i].code, cases[i].at);
    }
}

static void a_cut_directory_is_an_error(void **state)
{
    (void)state;
    struct bytes *file = icon_of_two();
    file->size = FIRST_OF_TWO - 1;
    ask_for_icons();
    check(file);
    const rlg_finding *finding = assert_only_finding(RLG_HEADER_TRUNCATED, ONLY_ENTRY);
    assert_true(finding->expected == 32 && finding->actual == 31);
}

static void an_entry_that_passes_the_input_gives_an_image_only_by_salvage(void **state)
{
    (void)state;
    struct bytes *file = icon_of_two();
    set_le(file, SECOND_ENTRY + ENTRY_SIZE, 4, SMALL_BITMAP_SIZE + 1);
    assert_int_equal(check(file)->report->images, 1);
    assert_only_finding(RLG_TABLE_OUT_OF_BOUNDS, SECOND_ENTRY + ENTRY_OFFSET);
    keep_in_corpus("invalid/table-out-of-bounds.ico", file);
    set_option(RLG_SALVAGE, 1);
    check(file);
    assert_pixels(SMALL_PIXELS SMALL_PIXELS, 32);
}

static void an_entry_outside_the_file_or_over_the_directory_gives_no_image(void **state)
{
    (void)state;
    const uint32_t offsets[] = {0, FIRST_OF_TWO - 1, SECOND_OF_TWO + 1, UINT32_MAX};
    set_option(RLG_SALVAGE, 1);
    for (size_t i = 0; i < sizeof offsets / sizeof offsets[0]; i++) {
        struct bytes *file = icon_of_two();
        file->size = SECOND_OF_TWO;
        set_le(file, SECOND_ENTRY + ENTRY_OFFSET, 4, offsets[i]);
        check(file);
        assert_only_finding(RLG_TABLE_OUT_OF_BOUNDS, SECOND_ENTRY + ENTRY_OFFSET);
        assert_pixels(SMALL_PIXELS, 16);
    }
}

static void a_gap_is_unused_in_any_order_of_entries(void **state)
{
    (void)state;
    struct bytes *file = icon_with_gaps(2, 3);
    keep_in_corpus("invalid/unused-bytes.ico", file);
    for (size_t swaps = 0; swaps < 2; swaps++) {
        assert_int_equal(check(file)->images[swaps].offset, FIRST_OF_TWO);
        assert_int_equal(assert_only_finding(RLG_UNUSED_BYTES, SECOND_OF_TWO)->length, 3);
        swap_entries(file);
    }
}

static void bytes_after_the_last_entry_are_trailing_or_padding(void **state)
{
    (void)state;
    struct bytes *file = small_icon();
    PUT(file, 0, 0);
    check(file);
    assert_only_finding(RLG_ZERO_PADDING, ONLY_BITMAP + SMALL_BITMAP_SIZE);
    PUT(file, 'x');
    check(file);
    assert_only_finding(RLG_TRAILING_DATA, ONLY_BITMAP + SMALL_BITMAP_SIZE);
    keep_in_corpus("invalid/trailing-data.ico", file);
}

static void entries_that_share_bytes_are_a_mismatch_and_each_is_work(void **state)
{
    (void)state;
    struct bytes *file = icon_of_two();
    const uint64_t work = check(file)->report->work;
    file->size = SECOND_OF_TWO;
    set_le(file, SECOND_ENTRY + ENTRY_OFFSET, 4, FIRST_OF_TWO);
    assert_int_equal(check(file)->report->work, work);
    assert_only_finding(RLG_ICON_ENTRY_MISMATCH, SECOND_ENTRY + ENTRY_OFFSET);
    assert_pixels(SMALL_PIXELS SMALL_PIXELS, 32);
    set_option(RLG_MAX_WORK, work - 1);
    check(file);
    assert_finding(RLG_LIMIT_WORK, FIRST_OF_TWO);
}

static void shared_bytes_are_found_in_an_unsorted_directory(void **state)
{
    (void)state;
    struct bytes *file = icon_with_gaps(3, 0);
    file->size -= SMALL_BITMAP_SIZE;
    swap_entries(file);
    memcpy(file->data + icon_entry_at(2), file->data + icon_entry_at(0), 16);
    check(file);
    assert_only_finding(RLG_ICON_ENTRY_MISMATCH, icon_entry_at(2) + ENTRY_OFFSET);
}

static void an_unsorted_directory_costs_the_square_of_its_entries(void **state)
{
    (void)state;
    struct bytes *file = icon_with_gaps(1000, 0);
    check_without_pixels(file);
    assert_no_findings();
    swap_entries(file);
    assert_int_equal(check_without_pixels(file)->report->images, 0);
    assert_non_null(find_finding(RLG_LIMIT_WORK));

    file = icon_with_gaps(250, 0);
    swap_entries(file);
    check_without_pixels(file);
    assert_no_findings();
}

static void an_entry_that_differs_from_its_bitmap_is_a_mismatch(void **state)
{
    (void)state;
    const size_t fields[] = {ENTRY_WIDTH, ENTRY_HEIGHT, ENTRY_COLOURS, ENTRY_BITS};
    for (size_t i = 0; i < sizeof fields / sizeof fields[0]; i++) {
        struct bytes *file = small_icon();
        file->data[ONLY_ENTRY + fields[i]] = 4;
        check(file);
        assert_int_equal(
            assert_only_finding(RLG_ICON_ENTRY_MISMATCH, ONLY_ENTRY + fields[i])->actual, 4);
        assert_pixels(SMALL_PIXELS, 16);
        if (i == 0)
            keep_in_corpus("invalid/icon-entry-mismatch.ico", file);
    }
}

static void a_count_of_colours_that_moves_no_pixels_is_no_mismatch(void **state)
{
    (void)state;
    const uint8_t counts[] = {0, 2, 255};
    for (size_t i = 0; i < sizeof counts; i++) {
        struct bytes *file = small_icon();
        file->data[ONLY_ENTRY + ENTRY_COLOURS] = counts[i];
        check(file);
        assert_no_findings();
    }
    struct bytes *file =
        ICON_OF(AN_ICON,
                icon_bitmap((struct icon_picture){
                    .width = 1, .height = 1, .bits = 8, .colours = 1, .palette = (uint32_t[]){7}}));
    file->data[ONLY_ENTRY + ENTRY_COLOURS] = 2;
    check(file);
    assert_no_findings();
}

static void in_an_entry_0_means_a_side_of_256_and_any_depth(void **state)
{
    (void)state;
    struct bytes *file =
        ICON_OF(AN_ICON, icon_bitmap((struct icon_picture){.width = 256, .height = 1, .bits = 24}));
    file->data[ONLY_ENTRY + ENTRY_BITS] = 0;
    assert_int_equal(check(file)->images[0].width, 256);
    assert_no_findings();
}

static void the_filler_of_an_entry_should_be_0(void **state)
{
    (void)state;
    struct bytes *file = small_icon();
    file->data[ONLY_ENTRY + ENTRY_FILLER] = 255;
    check(file);
    assert_only_finding(RLG_FILLER_NOT_ZERO, ONLY_ENTRY + ENTRY_FILLER);
}

/* ---- PNG entries ---- */

static void a_png_is_unsupported_and_the_other_entries_are_walked(void **state)
{
    (void)state;
    const struct bytes *file = ICON_OF(AN_ICON, icon_png_start(), small_bitmap(1));
    assert_int_equal(check(file)->report->unchecked_bytes, 33);
    const rlg_finding *finding = assert_only_finding(RLG_UNSUPPORTED_VARIANT, FIRST_OF_TWO);
    assert_true(finding->actual == 1 && finding->expected == 2);
    assert_verdict(RLG_UNSUPPORTED);
    assert_pixels(SMALL_PIXELS, 16);
    keep_in_corpus("invalid/unsupported-variant.ico", file);
}

/* The Pillow plugin tells by this whether PNG is a file's only trouble. */
static void any_other_variant_comes_before_the_pngs_and_has_no_expected_value(void **state)
{
    (void)state;
    enum {
        PNGS = 40
    };
    const size_t fields[] = {0, ICON_DIB_COMPRESSION};
    for (size_t i = 0; i < sizeof fields / sizeof fields[0]; i++) {
        struct bytes entries[PNGS + 1];
        for (size_t j = 0; j < PNGS; j++)
            entries[j] = icon_png_start();
        entries[PNGS] = small_bitmap(1);
        entries[PNGS].data[fields[i]] = 1;
        assert_int_equal(check(icon_of(AN_ICON, entries, PNGS + 1))->report->images, 0);
        assert_verdict(RLG_UNSUPPORTED);
        assert_int_equal(find_finding(RLG_UNSUPPORTED_VARIANT)->expected, RLG_NONE);
    }
}

static void a_png_does_not_hide_an_error_or_a_limit(void **state)
{
    (void)state;
    struct bytes *file = ICON_OF(AN_ICON, icon_png_start(), small_bitmap(1));
    set_option(RLG_MAX_SIDE, 1);
    check(file);
    assert_verdict(RLG_OVER_LIMIT);
    file->size--;
    check(file);
    assert_verdict(RLG_INVALID);
}

static void bytes_that_entries_share_are_not_counted_as_unchecked(void **state)
{
    (void)state;
    const struct icon_picture with_colours = {
        .width = 1, .height = 1, .bits = 24, .colours = 1, .palette = (const uint32_t[]){7}};
    assert_int_equal(check(ICON_OF(AN_ICON, icon_bitmap(with_colours)))->report->unchecked_bytes,
                     4);
    for (size_t i = 0; i < 2; i++) {
        struct bytes *file =
            ICON_OF(AN_ICON, i == 0 ? icon_png_start() : icon_bitmap(with_colours), {0});
        memcpy(file->data + SECOND_ENTRY, file->data + ONLY_ENTRY, 16);
        assert_int_equal(check(file)->report->unchecked_bytes, 0);
        assert_finding(RLG_ICON_ENTRY_MISMATCH, SECOND_ENTRY + ENTRY_OFFSET);
    }
}

static void a_picture_that_starts_in_the_directory_is_not_recognised(void **state)
{
    (void)state;
    struct bytes *file = icon_of_two();
    set_le(file, ONLY_ENTRY + ENTRY_OFFSET, 4, FIRST_OF_TWO - 1);
    set_le(file, FIRST_OF_TWO - 1, 4, 40);
    check(file);
    assert_only_finding(RLG_UNKNOWN_FORMAT, 0);
}

static void entries_are_placed_to_the_byte(void **state)
{
    (void)state;
    ask_for_icons();
    /* The second starts at the first one's last byte. */
    struct bytes *file = icon_of_two();
    file->data[SECOND_ENTRY + ENTRY_OFFSET]--;
    check(file);
    assert_finding(RLG_ICON_ENTRY_MISMATCH, SECOND_ENTRY + ENTRY_OFFSET);

    /* It starts one byte before the first, which ends one byte after it. */
    file = icon_of_two();
    file->size = SECOND_OF_TWO + 1;
    set_le(file, ONLY_ENTRY + ENTRY_OFFSET, 4, FIRST_OF_TWO + 1);
    set_le(file, SECOND_ENTRY + ENTRY_OFFSET, 4, FIRST_OF_TWO);
    check(file);
    assert_finding(RLG_ICON_ENTRY_MISMATCH, ONLY_ENTRY + ENTRY_OFFSET);
    assert_null(find_finding(RLG_UNUSED_BYTES));

    /* It starts with the first, and has the file's last byte too. */
    set_le(file, ONLY_ENTRY + ENTRY_OFFSET, 4, FIRST_OF_TWO);
    file->data[SECOND_ENTRY + ENTRY_SIZE]++;
    check(file);
    assert_null(find_finding(RLG_TRAILING_DATA));
}

static void the_work_is_the_bytes_of_the_entries_and_their_bitmaps(void **state)
{
    (void)state;
    assert_int_equal(check(icon_of_two())->report->work, 2 * (16 + SMALL_BITMAP_SIZE));
}

static void entries_of_8_bits_that_share_bytes_keep_their_palette(void **state)
{
    (void)state;
    struct bytes *file = ICON_OF(AN_ICON, small_bitmap(8), {0});
    memcpy(file->data + SECOND_ENTRY, file->data + ONLY_ENTRY, 16);
    check(file);
    assert_only_finding(RLG_ICON_ENTRY_MISMATCH, SECOND_ENTRY + ENTRY_OFFSET);
    assert_pixels(SMALL_PIXELS SMALL_PIXELS, 32);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_entry_is_an_image),
        TEST(a_cursor_has_a_hot_spot_where_an_icon_has_its_depth),
        TEST(another_header_is_no_icon_even_if_one_is_asked_for),
        TEST(a_damaged_first_entry_is_judged_only_if_icons_alone_are_asked_for),
        TEST(a_cut_directory_is_an_error),
        TEST(an_entry_that_passes_the_input_gives_an_image_only_by_salvage),
        TEST(an_entry_outside_the_file_or_over_the_directory_gives_no_image),
        TEST(a_gap_is_unused_in_any_order_of_entries),
        TEST(bytes_after_the_last_entry_are_trailing_or_padding),
        TEST(entries_that_share_bytes_are_a_mismatch_and_each_is_work),
        TEST(shared_bytes_are_found_in_an_unsorted_directory),
        TEST(an_unsorted_directory_costs_the_square_of_its_entries),
        TEST(an_entry_that_differs_from_its_bitmap_is_a_mismatch),
        TEST(a_count_of_colours_that_moves_no_pixels_is_no_mismatch),
        TEST(in_an_entry_0_means_a_side_of_256_and_any_depth),
        TEST(the_filler_of_an_entry_should_be_0),
        TEST(a_png_is_unsupported_and_the_other_entries_are_walked),
        TEST(any_other_variant_comes_before_the_pngs_and_has_no_expected_value),
        TEST(a_png_does_not_hide_an_error_or_a_limit),
        TEST(bytes_that_entries_share_are_not_counted_as_unchecked),
        TEST(a_picture_that_starts_in_the_directory_is_not_recognised),
        TEST(entries_are_placed_to_the_byte),
        TEST(the_work_is_the_bytes_of_the_entries_and_their_bitmaps),
        TEST(entries_of_8_bits_that_share_bytes_keep_their_palette),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
