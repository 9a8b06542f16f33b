/* Where a PCX file's palette of 256 colours is found. */
#include "support/map_text.h"
#include "support/pcx_check.h"

enum {
    END_OF_ROWS = PCX_AT_ROWS + 4
};

/* The pixels of begin_pcx_of_256_colours, with the writer's palette and without one. */
static const char colours[] = "\1\xFE\7\xFF\2\xFD\7\xFF\xC8\x37\7\xFF\xC8\x37\7\xFF";
static const char greys[] = "\1\1\1\xFF\2\2\2\xFF\xC8\xC8\xC8\xFF\xC8\xC8\xC8\xFF";

static void the_palette_follows_the_rows_and_ends_the_file(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx_of_256_colours();
    put_pcx_palette(file);
    const struct outcome *outcome = check(file);
    assert_no_findings();
    assert_pixels(colours, 16);
    assert_int_equal(outcome->images[0].palette_entries, 256);
    assert_int_equal(outcome->report->work, file->size);
    assert_string_equal(map_text(file, 0, RLG_VALID), "128 header, 4 pixels, 769 palette");
}

static void a_palette_at_the_end_wins_over_one_after_the_rows(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx_of_256_colours();
    put_repeated(file, PCX_MARK, 800);
    put_pcx_palette(file);
    assert_int_equal(check(file)->report->findings, 2);
    assert_pixels(colours, 16);
    assert_finding(RLG_PALETTE_MISPLACED, END_OF_ROWS + 800);
    assert_int_equal(assert_finding(RLG_UNUSED_BYTES, END_OF_ROWS)->length, 800);
    assert_string_equal(map_text(file, END_OF_ROWS, RLG_VALID), "800 hidden, 769 palette");
    keep_in_corpus("invalid/unused-bytes.pcx", file);
}

static void even_zeros_after_the_palette_make_it_misplaced(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx_of_256_colours();
    put_pcx_palette(file);
    PUT(file, 0);
    assert_int_equal(check(file)->report->findings, 2);
    assert_pixels(colours, 16);
    assert_finding(RLG_PALETTE_MISPLACED, END_OF_ROWS);
    assert_finding(RLG_ZERO_PADDING, END_OF_ROWS + PCX_PALETTE_BYTES);
    keep_in_corpus("invalid/palette-misplaced.pcx", file);
    PUT(file, 'x');
    check(file);
    assert_finding(RLG_TRAILING_DATA, END_OF_ROWS + PCX_PALETTE_BYTES);
    assert_string_equal(map_text(file, END_OF_ROWS, RLG_VALID), "769 palette, 2 hidden");
}

/* The palette is followed by `count` bytes, and has a mark at 769 bytes from the file's end. */
static struct bytes *begin_padded(uint8_t padding, size_t count)
{
    struct bytes *file = begin_pcx_of_256_colours();
    put_pcx_palette(file);
    put_repeated(file, padding, count);
    file->data[END_OF_ROWS + count] = PCX_MARK;
    return file;
}

static void padding_does_not_shift_the_palette(void **state)
{
    (void)state;
    static const size_t counts[] = {1, 2, 123, PCX_PALETTE_BYTES - 1};
    for (size_t i = 0; i < 2 * (sizeof counts / sizeof counts[0]); i++) {
        const bool is_zero = i % 2 == 0;
        struct bytes *file = begin_padded(is_zero ? 0 : 0x1A, counts[i / 2]);
        assert_int_equal(check(file)->report->findings, 2);
        assert_pixels(colours, 16);
        assert_finding(RLG_PALETTE_MISPLACED, END_OF_ROWS);
        assert_finding(is_zero ? RLG_ZERO_PADDING : RLG_TRAILING_DATA,
                       END_OF_ROWS + PCX_PALETTE_BYTES);
    }
}

static void a_palette_at_the_end_wins_if_it_has_more_than_padding_of_its_own(void **state)
{
    (void)state;
    for (size_t i = 0; i < 3; i++) {
        struct bytes *file = begin_padded(0, 3);
        file->data[END_OF_ROWS + 1] = file->data[END_OF_ROWS + 2] = PCX_MARK;
        file->data[END_OF_ROWS + PCX_PALETTE_BYTES + i] = 'x';
        check(file);
        assert_finding(RLG_PALETTE_MISPLACED, END_OF_ROWS + 3);
        assert_finding(RLG_UNUSED_BYTES, END_OF_ROWS);
    }
}

static void black_entries_and_a_pixel_of_12_are_no_padded_palette(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(2, 1, 1, 8, 2);
    PUT(file, PCX_MARK, 0, PCX_MARK, 1, 2, 3);
    put_repeated(file, 0, PCX_PALETTE_BYTES - 4);
    check(file);
    assert_no_findings();
    assert_pixels("\0\0\0\xFF\1\2\3\xFF", 8);

    /* Without that pixel, the rows are walked only once. */
    file->data[PCX_AT_ROWS] = 0;
    assert_int_equal(check(file)->report->work, file->size);
}

static void a_cut_palette_is_an_error_at_its_mark(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx_of_256_colours();
    put_pcx_palette(file);
    file->size--;
    check(file);
    assert_int_equal(assert_only_finding(RLG_COLORMAP_TRUNCATED, END_OF_ROWS)->actual, 768);
    assert_pixels(greys, 16);
    assert_string_equal(map_text(file, 0, RLG_INVALID), "128 header, 4 pixels, 768 palette");
    keep_in_corpus("invalid/colormap-truncated.pcx", file);

    /* It is so too if a byte of the rows happens to look like the mark of a whole one. */
    file->data[END_OF_ROWS - 1] = PCX_MARK;
    check(file);
    assert_only_finding(RLG_COLORMAP_TRUNCATED, END_OF_ROWS);
}

static void rows_that_run_into_the_palette_are_cut_short(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(2, 1, 1, 8, 2);
    PUT(file, 1);
    put_pcx_palette(file);
    check(file);
    assert_only_finding(RLG_PIXEL_DATA_TRUNCATED, PCX_AT_ROWS + 1);

    /* Here the palette leaves no room for padding. */
    file = begin_pcx(2, 1, 1, 8, 2);
    put_pcx_palette(file);
    check(file);
    assert_only_finding(RLG_PIXEL_DATA_TRUNCATED, PCX_AT_ROWS);
}

static void a_picture_without_a_palette_is_grey(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx_of_256_colours();
    check(file);
    assert_only_finding(RLG_PALETTE_MISSING, END_OF_ROWS);
    assert_pixels(greys, 16);
    keep_in_corpus("invalid/palette-missing.pcx", file);

    /* A mark in the header is none. */
    put_repeated(file, 'x', PCX_PALETTE_BYTES - 5);
    file->data[PCX_AT_ROWS - 1] = PCX_MARK;
    check(file);
    assert_finding(RLG_PALETTE_MISSING, END_OF_ROWS);
    assert_finding(RLG_TRAILING_DATA, END_OF_ROWS);
    assert_pixels(greys, 16);
}

static void a_palette_after_another_layout_is_trailing(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(2, 1, 1, 4, 1);
    PUT(file, 0x12);
    put_pcx_palette(file);
    check(file);
    assert_only_finding(RLG_TRAILING_DATA, PCX_AT_ROWS + 1);
    assert_pixels("\1\x11\x21\xFF\2\x12\x22\xFF", 8);
}

static void looking_for_the_palette_is_work_but_reports_nothing_twice(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(1, 1, 1, 8, 1);
    PUT(file, 0xC0, 0, 5);
    const struct outcome *outcome = check(file);
    assert_true(outcome->report->findings == 2 && outcome->report->work == file->size + 3);
    set_option(RLG_MAX_WORK, file->size + 2);
    check(file);
    assert_only_finding(RLG_LIMIT_WORK, PCX_AT_ROWS);
    set_option(RLG_MAX_WORK, file->size - 1);
    check(file);
    assert_only_finding(RLG_LIMIT_WORK, 0);
}

static rlg_result cancel(void *user)
{
    (void)user;
    return RLG_FAILED;
}

static void looking_for_the_palette_can_be_cancelled(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(63, 20000, 1, 8, 63);
    put_repeated(file, 0xFF, 2 * 20000);
    assert_int_equal(rlg_set_progress(test_context(), cancel, NULL), RLG_OK);
    assert_int_equal(check_without_pixels(file)->report->images, 0);
    assert_only_finding(RLG_CANCELLED, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_palette_follows_the_rows_and_ends_the_file),
        TEST(a_palette_at_the_end_wins_over_one_after_the_rows),
        TEST(even_zeros_after_the_palette_make_it_misplaced),
        TEST(padding_does_not_shift_the_palette),
        TEST(a_palette_at_the_end_wins_if_it_has_more_than_padding_of_its_own),
        TEST(black_entries_and_a_pixel_of_12_are_no_padded_palette),
        TEST(a_cut_palette_is_an_error_at_its_mark),
        TEST(rows_that_run_into_the_palette_are_cut_short),
        TEST(a_picture_without_a_palette_is_grey),
        TEST(a_palette_after_another_layout_is_trailing),
        TEST(looking_for_the_palette_is_work_but_reports_nothing_twice),
        TEST(looking_for_the_palette_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
