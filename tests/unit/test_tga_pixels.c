/* A TGA's packets, colours and alpha. */
#include "support/map_text.h"
#include "support/tga_fixture.h"

static void assert_square(uint32_t rgba)
{
    CHECK_PIXELS(rgba, rgba, rgba, rgba);
}

static void assert_sound_square(uint32_t rgba, const char *corpus_name)
{
    assert_square(rgba);
    assert_no_findings();
    keep_in_corpus(corpus_name, &file);
    assert_prefixes_refused(&file);
}

static void each_depth_gives_its_colours(void **state)
{
    (void)state;
    put_square(TYPE_GREY, 8, 0, 0x12);
    assert_sound_square(0x121212FF, "valid/tga-grey.tga");
    put_square(TYPE_COLOUR, 15, 0, 31 << 10 | 3 << 5 | 28);
    assert_sound_square(0xFF19E6FF, "valid/tga-15-bit.tga");
    put_square(TYPE_COLOUR, 16, 1, 1 << 15 | 1);
    assert_sound_square(0x000008FF, "valid/tga-16-bit.tga");
    put_square(TYPE_COLOUR, 24, 0, 0x010203);
    assert_sound_square(0x010203FF, "valid/tga-24-bit.tga");
    put_square(TYPE_COLOUR, 32, FLAG_ALPHA, 0x04010203);
    assert_sound_square(0x01020304, "valid/tga-32-bit.tga");
    put_square(TYPE_GREY, 16, FLAG_ALPHA, 0x3412);
    assert_square(0x12121234);
    assert_only_finding(RLG_LAYOUT_AMBIGUOUS, TGA_AT_BITS);
}

static void five_bits_widen_to_the_nearest_eight(void **state)
{
    (void)state;
    begin_form((struct tga_form){.type = TYPE_COLOUR, .width = 32, .height = 1, .bits = 16});
    for (uint32_t v = 0; v < 32; v++)
        put_le(&file, 2, v << 10);
    const struct outcome *outcome = check(&file);
    for (size_t v = 0; v < 32; v++)
        assert_int_equal(outcome->rgba.data[4 * v], (510 * v + 31) / 62);
}

static void the_flags_say_which_corner_comes_first(void **state)
{
    (void)state;
    static const uint8_t reds[4][4] = {{3, 4, 1, 2}, {4, 3, 2, 1}, {1, 2, 3, 4}, {2, 1, 4, 3}};
    for (uint32_t corner = 0; corner < 4; corner++) {
        begin_mapped(2, 0, 5);
        file.data[TGA_AT_TYPE] = TYPE_MAPPED;
        file.data[TGA_AT_HEIGHT] = 2;
        file.data[TGA_AT_FLAGS] = (uint8_t)(FLAG_RIGHT_TO_LEFT * corner);
        PUT(&file, 1, 2, 3, 4);
        const struct outcome *outcome = check(&file);
        for (size_t i = 0; i < 4; i++)
            assert_int_equal(outcome->rgba.data[4 * i], reds[corner][i]);
        assert_finding(RLG_BITMAP_UNCOMPRESSED, TGA_AT_TYPE);
        if (corner % 2 == 1)
            assert_finding(RLG_LAYOUT_AMBIGUOUS, TGA_AT_FLAGS);
        else
            assert_only_finding(RLG_BITMAP_UNCOMPRESSED, TGA_AT_TYPE);
    }
}

/* A run and a literal of `count`, in both orders. */
static void assert_packets_fill_their_rows(uint32_t bits, uint32_t count)
{
    const size_t size = bytes_for_bits(bits);
    uint32_t values[128];
    for (uint32_t i = 0; i < count; i++)
        values[i] = 0x04030201 * (i % 60 + 1);
    begin(TYPE_COLOUR, 2 * count, 2, bits, FLAG_TOP_DOWN + FLAG_ALPHA);
    put_tga_run(&file, size, 0x0A0B0C0D, count);
    put_tga_literal(&file, size, values, count);
    put_tga_literal(&file, size, values, count);
    put_tga_run(&file, size, 0x0A0B0C0D, count);
    const uint8_t *rgba = check(&file)->rgba.data;
    assert_no_findings();
    for (size_t i = 0; i < (size_t)4 * count; i++) {
        const uint32_t value = i / count % 3 == 0 ? 0x0A0B0C0D : values[i % count];
        const uint8_t pixel[] = {(uint8_t)(value >> 16), (uint8_t)(value >> 8), (uint8_t)value,
                                 bits == 32 ? (uint8_t)(value >> 24) : 255};
        assert_memory_equal(rgba + 4 * i, pixel, 4);
    }
}

static void packets_of_every_length_fill_just_their_pixels(void **state)
{
    (void)state;
    for (uint32_t count = 1; count <= 128; count++) {
        assert_packets_fill_their_rows(24, count);
        assert_packets_fill_their_rows(32, count);
    }
}

static void a_packet_may_go_on_through_the_next_rows(void **state)
{
    (void)state;
    begin(TYPE_GREY, 1, 5, 8, FLAG_TOP_DOWN);
    const size_t run = put_tga_run(&file, 1, 1, 3);
    PUT_TGA_LITERAL(&file, 1, 2, 3);
    CHECK_PIXELS(0x010101FF, 0x010101FF, 0x010101FF, 0x020202FF, 0x030303FF);
    assert_finding(RLG_PACKET_CROSSES_ROW, run);
    assert_null(find_finding(RLG_RUN_CLIPPED));
    keep_in_corpus("invalid/packet-crosses-row.tga", &file);
}

static void the_surplus_of_the_last_packet_is_dropped_but_must_be_there(void **state)
{
    (void)state;
    begin(TYPE_GREY, 2, 1, 8, 0);
    put_tga_run(&file, 1, 1, 128);
    CHECK_PIXELS(0x010101FF, 0x010101FF);
    assert_only_finding(RLG_RUN_CLIPPED, TGA_HEADER_SIZE);
    keep_in_corpus("invalid/run-clipped.tga", &file);

    begin_mapped(1, 0, 2);
    const size_t packet = PUT_TGA_LITERAL(&file, 1, 1, 200, 200);
    CHECK_PIXELS(0x010102FF);
    assert_only_finding(RLG_RUN_CLIPPED, packet);
    assert_string_equal(map_text(&file, packet, RLG_VALID), "2 pixels, 2 hidden");
    file.size--;
    CHECK_PIXELS(0);
    assert_int_equal(assert_only_finding(RLG_PIXEL_DATA_TRUNCATED, packet)->expected, 4);
}

static void whole_packets_before_a_cut_are_kept(void **state)
{
    (void)state;
    begin(TYPE_COLOUR, 2, 2, 24, 0);
    put_tga_run(&file, 3, 0x010203, 1);
    const size_t packet = put_tga_run(&file, 3, 0x040506, 1);
    for (file.size--; file.size >= packet; file.size--) {
        CHECK_PIXELS(0, 0, 0x010203FF, 0);
        assert_int_equal(assert_only_finding(RLG_PIXEL_DATA_TRUNCATED, packet)->row, 1);
    }
    file.size = packet;
    put_tga_footer(&file, 0, 0);
    CHECK_PIXELS(0, 0, 0x010203FF, 0);
    assert_only_finding(RLG_PIXEL_DATA_TRUNCATED, packet);
    keep_in_corpus("invalid/pixel-data-truncated.tga", &file);
}

static void whole_rows_before_a_cut_are_kept(void **state)
{
    (void)state;
    begin_form((struct tga_form){.type = TYPE_GREY, .width = 2, .height = 2, .bits = 8});
    PUT(&file, 1, 2, 3);
    CHECK_PIXELS(0, 0, 0x010101FF, 0x020202FF);
    assert_finding(RLG_PIXEL_DATA_TRUNCATED, TGA_HEADER_SIZE + 2);
    PUT(&file, 4);
    check(&file);
    keep_in_corpus("invalid/bitmap-uncompressed.tga", &file);
}

static void an_index_outside_the_map_is_black(void **state)
{
    (void)state;
    begin_mapped(3, 0, 2);
    put_tga_run(&file, 1, 1, 1);
    const size_t packet = PUT_TGA_LITERAL(&file, 1, 2, 0);
    CHECK_PIXELS(0x010102FF, 0x000000FF, 0x000102FF);
    assert_only_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, packet);
    keep_in_corpus("invalid/palette-index-out-of-range.tga", &file);

    begin_mapped(2, 1, 256);
    const size_t run = put_tga_run(&file, 1, 0, 2);
    CHECK_PIXELS(0x000000FF, 0x000000FF);
    assert_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, run);
}

static void a_whole_map_takes_any_index(void **state)
{
    (void)state;
    begin_mapped(5, 0, 256);
    put_tga_run(&file, 1, 255, 2);
    PUT_TGA_LITERAL(&file, 1, 0, 9, 7);
    CHECK_PIXELS(0xFF0102FF, 0xFF0102FF, 0x000102FF, 0x090102FF, 0x070102FF);
    assert_no_findings();
    keep_in_corpus("valid/tga-mapped.tga", &file);
}

static void promised_alpha_is_taken_even_if_it_hides_all(void **state)
{
    (void)state;
    put_square(TYPE_COLOUR, 32, FLAG_ALPHA, 0x010203);
    assert_square(0x01020300);
    assert_no_findings();
    put_tga_footer(&file, put_tga_extension(&file, 3), 0);
    assert_square(0x01020300);
    assert_no_findings();
}

static void alpha_without_a_promise_is_taken_if_any_is_not_0(void **state)
{
    (void)state;
    begin(TYPE_COLOUR, 3, 1, 32, 0);
    put_tga_run(&file, 4, 0x010203, 1);
    PUT_TGA_LITERAL(&file, 4, 0, 0x01000000);
    assert_int_equal(CHECK_PIXELS(0x01020300, 0, 1)->images[0].flags, RLG_IMAGE_ALPHA);
    assert_only_finding(RLG_IMPLICIT_ALPHA, TGA_AT_BITS);
    keep_in_corpus("invalid/implicit-alpha.tga", &file);

    begin(TYPE_COLOUR, 2, 1, 32, 0);
    put_tga_run(&file, 4, 0x01000000, 1);
    put_tga_run(&file, 4, 0, 1);
    CHECK_PIXELS(1, 0);
    assert_only_finding(RLG_IMPLICIT_ALPHA, TGA_AT_BITS);
}

static void alpha_without_a_promise_is_ignored_if_it_would_hide_the_picture(void **state)
{
    (void)state;
    put_square(TYPE_COLOUR, 32, FLAG_ALPHA, 0x010203);
    put_tga_footer(&file, put_tga_extension(&file, 2), 0);
    assert_square(0x010203FF);
    assert_only_finding(RLG_ALPHA_IGNORED, TGA_AT_FLAGS);

    put_square(TYPE_COLOUR, 32, 0, 0x010203);
    assert_int_equal(check(&file)->images[0].flags, 0);
    keep_in_corpus("invalid/alpha-ignored.tga", &file);
    file.size--;
    CHECK_PIXELS(0, 0, 0x010203FF, 0x010203FF);

    put_square(TYPE_COLOUR, 32, 0, 0);
    assert_square(0);
    assert_no_findings();
}

static void alpha_in_the_surplus_does_not_count(void **state)
{
    (void)state;
    begin(TYPE_COLOUR, 1, 1, 32, 0);
    PUT_TGA_LITERAL(&file, 4, 0x010203, 0xFF000000);
    CHECK_PIXELS(0x010203FF);
    assert_finding(RLG_ALPHA_IGNORED, TGA_AT_FLAGS);
}

static void put_map_of_two(uint32_t bits, uint32_t used, uint32_t unused)
{
    begin_form((struct tga_form){TYPE_MAPPED + TYPE_PACKETS, 1, 1, 8, 0, 2, bits, 0, 0});
    put_le(&file, bytes_for_bits(bits), used);
    put_le(&file, bytes_for_bits(bits), unused);
    put_tga_run(&file, 1, 0, 1);
}

static void entries_are_coded_like_pixels_and_all_count_for_alpha(void **state)
{
    (void)state;
    put_map_of_two(16, 31 << 5, 0);
    CHECK_PIXELS(0x00FF00FF);
    put_map_of_two(32, 0x010203, 0);
    CHECK_PIXELS(0x010203FF);
    assert_only_finding(RLG_ALPHA_IGNORED, TGA_AT_FLAGS);
    put_map_of_two(32, 0x010203, 0x80000000);
    assert_int_equal(CHECK_PIXELS(0x01020300)->images[0].flags,
                     RLG_IMAGE_ALPHA | RLG_IMAGE_INDEXED);
    assert_only_finding(RLG_IMPLICIT_ALPHA, TGA_AT_BITS);
}

static void premultiplied_colour_is_given_as_stored_and_without_indices(void **state)
{
    (void)state;
    put_square(TYPE_COLOUR, 32, FLAG_ALPHA, 0x80402010);
    const size_t area = put_tga_extension(&file, 4);
    put_tga_footer(&file, area, 0);
    assert_square(0x40201080);
    assert_only_finding(RLG_PREMULTIPLIED_ALPHA, area + TGA_AT_ATTRIBUTES_TYPE);
    keep_in_corpus("invalid/premultiplied-alpha.tga", &file);

    put_map_of_two(32, 0x80402010, 0);
    put_tga_footer(&file, put_tga_extension(&file, 4), 0);
    assert_int_equal(CHECK_PIXELS(0x40201080)->images[0].flags,
                     RLG_IMAGE_ALPHA | RLG_IMAGE_PREMULTIPLIED);

    put_square(TYPE_COLOUR, 24, 0, 0);
    put_tga_footer(&file, put_tga_extension(&file, 4), 0);
    assert_int_equal(check(&file)->images[0].flags, 0);
    assert_no_findings();
}

static void assert_index_is_out_of_range(size_t packet, uint64_t index)
{
    check(&file);
    assert_int_equal(assert_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, packet)->actual, index);
}

static void an_index_next_to_the_map_is_found_beside_one_that_is_in_it(void **state)
{
    (void)state;
    begin_mapped(3, 5, 1);
    assert_index_is_out_of_range(PUT_TGA_LITERAL(&file, 1, 5, 4, 5), 4);
    begin_mapped(3, 5, 1);
    assert_index_is_out_of_range(PUT_TGA_LITERAL(&file, 1, 5, 6, 5), 6);
    begin_mapped(1, 0, 255);
    assert_index_is_out_of_range(put_tga_run(&file, 1, 255, 1), 255);
}

static void a_cut_packet_needs_all_its_values_unless_it_is_a_run(void **state)
{
    (void)state;
    for (uint8_t head = 127; head <= 128; head++) {
        begin(TYPE_COLOUR, 128, 1, 24, 0);
        PUT(&file, head, 0);
        set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_TGA));
        check(&file);
        assert_int_equal(assert_finding(RLG_PIXEL_DATA_TRUNCATED, TGA_HEADER_SIZE)->expected,
                         head == 127 ? 1 + 3 * 128 : 1 + 3);
    }
}

static void a_packet_crosses_a_row_even_for_the_last_pixel_alone(void **state)
{
    (void)state;
    begin(TYPE_GREY, 1, 2, 8, 0);
    put_tga_run(&file, 1, 7, 2);
    check(&file);
    assert_only_finding(RLG_PACKET_CROSSES_ROW, TGA_HEADER_SIZE);
}

static void alpha_in_a_packet_after_the_picture_does_not_count(void **state)
{
    (void)state;
    put_square(TYPE_COLOUR, 32, 0, 0x00010203);
    put_tga_run(&file, 4, 0xFF000000, 1);
    check(&file);
    assert_finding(RLG_ALPHA_IGNORED, TGA_AT_FLAGS);
}

static void one_attribute_bit_is_enough_for_the_extension_area_to_promise_alpha(void **state)
{
    (void)state;
    put_square(TYPE_COLOUR, 32, 1, 0x00010203);
    put_tga_footer(&file, put_tga_extension(&file, 3), 0);
    assert_int_equal(check(&file)->images[0].flags, RLG_IMAGE_ALPHA);
    assert_null(find_finding(RLG_ALPHA_IGNORED));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_depth_gives_its_colours),
        TEST(five_bits_widen_to_the_nearest_eight),
        TEST(the_flags_say_which_corner_comes_first),
        TEST(packets_of_every_length_fill_just_their_pixels),
        TEST(a_packet_may_go_on_through_the_next_rows),
        TEST(the_surplus_of_the_last_packet_is_dropped_but_must_be_there),
        TEST(whole_packets_before_a_cut_are_kept),
        TEST(whole_rows_before_a_cut_are_kept),
        TEST(an_index_outside_the_map_is_black),
        TEST(a_whole_map_takes_any_index),
        TEST(promised_alpha_is_taken_even_if_it_hides_all),
        TEST(alpha_without_a_promise_is_taken_if_any_is_not_0),
        TEST(alpha_without_a_promise_is_ignored_if_it_would_hide_the_picture),
        TEST(alpha_in_the_surplus_does_not_count),
        TEST(entries_are_coded_like_pixels_and_all_count_for_alpha),
        TEST(premultiplied_colour_is_given_as_stored_and_without_indices),
        TEST(an_index_next_to_the_map_is_found_beside_one_that_is_in_it),
        TEST(a_cut_packet_needs_all_its_values_unless_it_is_a_run),
        TEST(a_packet_crosses_a_row_even_for_the_last_pixel_alone),
        TEST(alpha_in_a_packet_after_the_picture_does_not_count),
        TEST(one_attribute_bit_is_enough_for_the_extension_area_to_promise_alpha),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
