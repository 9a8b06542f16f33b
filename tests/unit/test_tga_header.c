/* Recognising a TGA, and the checks on its header, ID field and map. */
#include "support/map_text.h"
#include "support/tga_fixture.h"

static void ask_for_tga(void)
{
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_TGA));
}

static bool is_recognised(void)
{
    return check(&file)->report->format == RLG_FORMAT_TGA;
}

static bool is_recognised_with(size_t field, size_t width, uint32_t value)
{
    put_square(TYPE_COLOUR, 24, 0, 0);
    set_le(&file, field, width, value);
    return is_recognised();
}

static void an_ordinary_header_is_recognised_whatever_follows(void **state)
{
    (void)state;
    begin(TYPE_COLOUR, 2, 2, 24, 0);
    assert_true(is_recognised());
    assert_verdict(RLG_INVALID);
    file.size--;
    assert_false(is_recognised());
    assert_true(is_recognised_with(TGA_AT_FLAGS, 1, FLAG_TOP_DOWN + FLAG_ALPHA));
}

static void an_odd_header_is_recognised_only_with_a_footer(void **state)
{
    (void)state;
    static const uint32_t changes[][3] = {
        {TGA_AT_HAS_MAP, 1, 1},        {TGA_AT_TYPE, 1, TYPE_MAPPED},
        {TGA_AT_FIRST, 2, 1},          {TGA_AT_ENTRIES, 2, 1},
        {TGA_AT_ENTRIES, 3, 0x180101}, {TGA_AT_WIDTH, 2, 0},
        {TGA_AT_HEIGHT, 2, 0},         {TGA_AT_BITS, 1, 8},
        {TGA_AT_FLAGS, 1, 9},          {TGA_AT_FLAGS, 1, FLAG_INTERLEAVED}};
    for (size_t i = 0; i < sizeof changes / sizeof changes[0]; i++) {
        assert_false(is_recognised_with(changes[i][0], changes[i][1], changes[i][2]));
        put_tga_footer(&file, 0, 0);
        assert_true(is_recognised());
    }
}

static void asking_for_tga_takes_only_its_six_types(void **state)
{
    (void)state;
    ask_for_tga();
    for (uint32_t type = 0; type < 34; type++)
        assert_int_equal(is_recognised_with(TGA_AT_TYPE, 1, type),
                         type < 12 && type % 8 > 0 && type % 8 < 4);
    assert_false(is_recognised_with(TGA_AT_HAS_MAP, 1, 2));
    assert_only_finding(RLG_BAD_MAGIC, 0);
    put_square(TYPE_COLOUR, 24, 0, 0);
    file.size = 2;
    assert_false(is_recognised());
    file.size = 3;
    assert_true(is_recognised());
    assert_only_finding(RLG_HEADER_TRUNCATED, 0);
}

static void the_id_field_is_unchecked_and_must_be_whole(void **state)
{
    (void)state;
    begin_form((struct tga_form){TYPE_GREY + TYPE_PACKETS, 1, 1, 8, 0, 0, 0, 0, 5});
    file.size--;
    check(&file);
    assert_int_equal(assert_only_finding(RLG_HEADER_TRUNCATED, 0)->expected, 23);
    keep_in_corpus("invalid/header-truncated.tga", &file);
    file.size++;
    put_tga_run(&file, 1, 9, 1);
    assert_int_equal(CHECK_PIXELS(0x090909FF)->report->unchecked_bytes, 5);
    assert_no_findings();
    assert_string_equal(map_text(&file, 0, RLG_VALID), "18 header, 5 unchecked, 2 pixels");
}

static void assert_refused(uint32_t kind, uint32_t bits, uint32_t flags, rlg_code code,
                           size_t offset)
{
    begin(kind, 1, 1, bits, flags);
    put_tga_footer(&file, 0, 0);
    check(&file);
    assert_only_finding(code, offset);
}

static void rare_variants_are_unsupported(void **state)
{
    (void)state;
    assert_refused(TYPE_MAPPED, 16, 0, RLG_UNSUPPORTED_VARIANT, TGA_AT_BITS);
    assert_refused(TYPE_GREY, 1, 0, RLG_UNSUPPORTED_VARIANT, TGA_AT_BITS);
    assert_refused(TYPE_COLOUR, 24, 128, RLG_UNSUPPORTED_VARIANT, TGA_AT_FLAGS);
    assert_refused(TYPE_COLOUR, 24, FLAG_INTERLEAVED, RLG_UNSUPPORTED_VARIANT, TGA_AT_FLAGS);
    keep_in_corpus("invalid/unsupported-variant.tga", &file);
}

static void the_depth_must_fit_the_type(void **state)
{
    (void)state;
    assert_refused(TYPE_MAPPED, 24, 0, RLG_DEPTH_MISMATCH, TGA_AT_BITS);
    assert_refused(TYPE_GREY, 15, 0, RLG_DEPTH_MISMATCH, TGA_AT_BITS);
    assert_refused(TYPE_COLOUR, 1, 0, RLG_DEPTH_MISMATCH, TGA_AT_BITS);
    assert_refused(TYPE_COLOUR, 8, 0, RLG_DEPTH_MISMATCH, TGA_AT_BITS);
    keep_in_corpus("invalid/depth-mismatch.tga", &file);
}

static void a_map_needs_entries_of_a_known_size(void **state)
{
    (void)state;
    assert_refused(TYPE_MAPPED, 8, 0, RLG_PALETTE_HEADER_INVALID, TGA_AT_HAS_MAP);
    keep_in_corpus("invalid/palette-header-invalid.tga", &file);
    ask_for_tga();
    for (size_t field = TGA_AT_ENTRIES; field <= TGA_AT_ENTRY_BITS; field += 2) {
        begin_mapped(1, 0, 2);
        file.data[field] = 0;
        check(&file);
        assert_only_finding(RLG_PALETTE_HEADER_INVALID, TGA_AT_HAS_MAP);
    }
}

static void the_map_must_end_before_the_footer(void **state)
{
    (void)state;
    begin_mapped(1, 0, 2);
    file.size--;
    check(&file);
    assert_only_finding(RLG_COLORMAP_TRUNCATED, TGA_HEADER_SIZE);
    put_tga_footer(&file, 0, 0);
    check(&file);
    assert_only_finding(RLG_COLORMAP_TRUNCATED, TGA_HEADER_SIZE);
    keep_in_corpus("invalid/colormap-truncated.tga", &file);
}

static void entries_that_no_index_reaches_are_hidden(void **state)
{
    (void)state;
    begin_mapped(1, 0, 257);
    put_tga_run(&file, 1, 255, 1);
    assert_int_equal(CHECK_PIXELS(0xFF0102FF)->images[0].palette_entries, 256);
    assert_only_finding(RLG_PALETTE_TOO_LARGE, TGA_AT_ENTRIES);
    assert_string_equal(map_text(&file, TGA_HEADER_SIZE, RLG_VALID),
                        "768 palette, 3 hidden, 2 pixels");
    keep_in_corpus("invalid/palette-too-large.tga", &file);

    begin_mapped(1, 300, 1);
    put_tga_run(&file, 1, 44, 1);
    CHECK_PIXELS(0x000000FF);
    assert_finding(RLG_PALETTE_TOO_LARGE, TGA_AT_ENTRIES);
}

static void a_map_that_starts_late_is_ambiguous(void **state)
{
    (void)state;
    begin_mapped(2, 7, 2);
    PUT_TGA_LITERAL(&file, 1, 8, 7);
    CHECK_PIXELS(0x080102FF, 0x070102FF);
    assert_only_finding(RLG_LAYOUT_AMBIGUOUS, TGA_AT_FIRST);
    keep_in_corpus("invalid/layout-ambiguous.tga", &file);
}

static void a_map_beside_true_colour_is_stepped_over(void **state)
{
    (void)state;
    begin_form((struct tga_form){TYPE_COLOUR + TYPE_PACKETS, 1, 1, 24, 0, 3, 15, 0, 0});
    put_repeated(&file, 'x', 6);
    put_tga_run(&file, 3, 0x010203, 1);
    assert_int_equal(CHECK_PIXELS(0x010203FF)->report->unchecked_bytes, 6);
    assert_only_finding(RLG_LAYOUT_AMBIGUOUS, TGA_AT_HAS_MAP);
}

static void without_a_map_its_fields_may_only_describe_a_usual_one(void **state)
{
    (void)state;
    assert_true(is_recognised_with(TGA_AT_ENTRIES, 3, 0x180100));
    assert_no_findings();
    ask_for_tga();
    assert_true(is_recognised_with(TGA_AT_ENTRIES, 3, 0x180101));
    assert_only_finding(RLG_LAYOUT_AMBIGUOUS, TGA_AT_FIRST);
}

static void a_picture_without_pixels_has_no_pixel_data(void **state)
{
    (void)state;
    for (uint32_t width = 0; width < 2; width++) {
        begin(TYPE_COLOUR, width, 1 - width, 32, 0);
        put_tga_footer(&file, 0, 0);
        check(&file);
        assert_only_finding(RLG_EMPTY_IMAGE, TGA_AT_WIDTH);
    }
    keep_in_corpus("invalid/empty-image.tga", &file);
}

static void the_limits_hold(void **state)
{
    (void)state;
    begin(TYPE_COLOUR, 32767, 32767, 24, 0);
    check_without_pixels(&file);
    assert_only_finding(RLG_LIMIT_PIXELS, 0);
    keep_in_corpus("invalid/limit-pixels.tga", &file);

    put_square(TYPE_GREY, 8, 0, 0);
    set_option(RLG_MAX_WORK, file.size - 1);
    check(&file);
    assert_only_finding(RLG_LIMIT_WORK, 0);
}

static void a_map_from_index_1_is_ambiguous_and_an_id_of_1_byte_is_unchecked(void **state)
{
    (void)state;
    begin_form((struct tga_form){TYPE_MAPPED + TYPE_PACKETS, 1, 1, 8, 0, 1, 24, 1, 1});
    PUT(&file, 3, 2, 1);
    put_tga_run(&file, 1, 1, 1);
    const rlg_report *report = check(&file)->report;
    assert_int_equal(report->findings, 1);
    assert_int_equal(rlg_get_finding(test_context(), 0)->offset, TGA_AT_FIRST);
    assert_int_equal(report->unchecked_bytes, 1);
    assert_int_equal(report->work, file.size);
}

static void the_low_six_flags_do_not_interleave_the_rows(void **state)
{
    (void)state;
    put_square(TYPE_COLOUR, 32, FLAG_INTERLEAVED - 1, 0xFF010203);
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_TGA));
    assert_int_equal(check(&file)->report->images, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(an_ordinary_header_is_recognised_whatever_follows),
        TEST(an_odd_header_is_recognised_only_with_a_footer),
        TEST(asking_for_tga_takes_only_its_six_types),
        TEST(the_id_field_is_unchecked_and_must_be_whole),
        TEST(rare_variants_are_unsupported),
        TEST(the_depth_must_fit_the_type),
        TEST(a_map_needs_entries_of_a_known_size),
        TEST(the_map_must_end_before_the_footer),
        TEST(entries_that_no_index_reaches_are_hidden),
        TEST(a_map_that_starts_late_is_ambiguous),
        TEST(a_map_beside_true_colour_is_stepped_over),
        TEST(without_a_map_its_fields_may_only_describe_a_usual_one),
        TEST(a_picture_without_pixels_has_no_pixel_data),
        TEST(the_limits_hold),
        TEST(a_map_from_index_1_is_ambiguous_and_an_id_of_1_byte_is_unchecked),
        TEST(the_low_six_flags_do_not_interleave_the_rows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
