/* The map of a BMP file, a packed DIB and an AVI. */
#include <stdio.h>
#include <string.h>

#include "check_map.h"
#include "core/reader.h"
#include "microsoft/bitmap_writer.h"
#include "support/avi_layout.h"

static const struct dib small = {.width = 2, .height = 1, .bits = 8, .colours = 2};
#define TOKENS BYTES(2, 1, END_OF_BITMAP)

/*
 * The kinds of the file's bytes from `start` on, as runs: "H54 C8" is 54 bytes of header and 8 of
 * palette. P is pixels, Z padding, U unchecked, X hidden, and - is in no region.
 */
static const char *runs_from(const struct bytes *file, size_t start)
{
    static char text[512];
    struct byte_map map;
    start_map(&map, test_context(), file->size);
    assert_int_not_equal(rlg_validate(test_context(), file->data, file->size), RLG_NO_VERDICT);
    const char *fault = check_map(&map, test_context());
    if (fault != NULL)
        fail_msg("%s", fault);
    size_t length = 0;
    for (size_t at = start, end; at < file->size; at = end) {
        for (end = at; end < file->size && map.kinds[end] == map.kinds[at];)
            end++;
        length += (size_t)snprintf(text + length, sizeof text - length, " %c%zu",
                                   "-HCPZUX"[map.kinds[at]], end - at);
        assert_true(length < sizeof text);
    }
    free_map(&map);
    return text + 1;
}

static void assert_map(const struct bytes *file, rlg_verdict verdict, const char *runs)
{
    assert_string_equal(runs_from(file, 0), runs);
    assert_int_equal(rlg_get_report(test_context())->verdict, verdict);
}

/* The AVI is valid, and has these runs from its mark on. */
static void assert_layout(const char *layout, size_t frames, const char *runs)
{
    const struct bytes *file = laid_out(layout, frames);
    assert_string_equal(runs_from(file, mark), runs);
    assert_int_equal(rlg_get_report(test_context())->verdict, RLG_VALID);
}

static void a_bitmap_is_headers_a_palette_and_pixels(void **state)
{
    (void)state;
    assert_map(hold(bmp_file(small, TOKENS)), RLG_VALID, "H54 C8 P4");
    assert_map(hold(dib_file(small, TOKENS)), RLG_VALID, "H40 C8 P4");
    const struct plain_bitmap plain = {.width = 1, .height = 2, .bits = 1};
    struct bytes *file = hold(plain_bmp_file(plain, VALUES(0, 1)));
    assert_map(file, RLG_VALID, "H54 C8 P8");
    file->size -= 3;
    assert_map(file, RLG_VALID, "H54 C8 P5");
}

static void zeros_after_the_pixels_are_padding_and_other_bytes_are_hidden(void **state)
{
    (void)state;
    struct bytes *file = hold(dib_file(small, TOKENS));
    PUT(file, 0, 0);
    assert_map(file, RLG_VALID, "H40 C8 P4 Z2");
    PUT(file, 0, 0);
    assert_map(file, RLG_VALID, "H40 C8 P4 Z4");
    PUT(file, 1);
    assert_map(file, RLG_VALID, "H40 C8 P4 X5");
}

static void a_gap_before_the_pixels_is_hidden(void **state)
{
    (void)state;
    struct bytes *file = hold(bmp_file(small, TOKENS));
    insert_data(file, 62, "gap", 3);
    set_le(file, BMP_PIXEL_OFFSET, 4, 65);
    assert_map(file, RLG_VALID, "H54 C8 X3 P4");
}

static void colours_that_no_pixel_can_name_are_no_palette(void **state)
{
    (void)state;
    struct plain_bitmap plain = {.width = 1, .height = 1, .bits = 1, .colours = 5};
    assert_map(hold(plain_bmp_file(plain, VALUES(0))), RLG_VALID, "H54 C8 X12 P4");
    plain.bits = 24;
    assert_map(hold(plain_bmp_file(plain, VALUES(0))), RLG_VALID, "H54 U20 P4");
}

static void masks_belong_to_the_header_also_when_repeated(void **state)
{
    (void)state;
    struct plain_bitmap plain = {1, 1, 16, 0, 40, 3, {0xF00, 0xF0, 0xF}, false};
    assert_map(hold(plain_bmp_file(plain, VALUES(1))), RLG_VALID, "H66 P4");

    static const uint8_t masks[12] = {0, 0xF, 0, 0, 0xF0, 0, 0, 0, 0xF};
    plain.header_size = 124;
    struct bytes *file = hold(plain_dib_file(plain, VALUES(1)));
    insert_data(file, 124, masks, sizeof masks);
    assert_map(file, RLG_VALID, "H136 P4");
    file = hold(plain_bmp_file(plain, VALUES(1)));
    insert_data(file, 138, masks, sizeof masks);
    set_le(file, BMP_PIXEL_OFFSET, 4, 150);
    assert_map(file, RLG_VALID, "H150 P4");
}

static void a_profile_is_unchecked_between_its_alignment(void **state)
{
    (void)state;
    struct dib dib = small;
    dib.header_size = 124;
    struct bytes *file = hold(dib_file(dib, TOKENS));
    PUT(file, 0, 0, 'i', 'c', 'c', 0);
    memcpy(file->data + 56, "DEBM", 4);
    set_le(file, 112, 4, 138);
    set_le(file, 116, 4, 3);
    assert_map(file, RLG_VALID, "H124 C8 P4 Z2 U3 Z1");
}

static void a_broken_bitmap_is_mapped_as_far_as_the_walk_got(void **state)
{
    (void)state;
    struct bytes *file = hold(bmp_file(small, BYTES(1, 1, 9, 1, END_OF_BITMAP)));
    assert_map(file, RLG_INVALID, "H54 C8 P4 -2");
    set_le(file, BMP_PLANES, 2, 2);
    assert_map(file, RLG_INVALID, "H54 -14");
    file->size = 20;
    assert_map(file, RLG_INVALID, "H14 -6");

    file = hold(
        plain_bmp_file((struct plain_bitmap){.width = 1, .height = 2, .bits = 24}, VALUES(0, 1)));
    file->size -= 2;
    assert_map(file, RLG_INVALID, "H54 P6");
}

static void an_avi_is_headers_a_palette_frames_and_an_index(void **state)
{
    (void)state;
    assert_layout("^AVI (" BODY " idx1)", 1, "H212 C8 H20 P6 H24");
}

static void other_streams_and_metadata_are_unchecked_with_their_headers(void **state)
{
    (void)state;
    assert_layout("AVI (hdrl(avih " VIDEO "^" AUDIO ") movi(01wb 00dc))", 1, "U132 H12 U14 H8 P6");
    assert_layout("AVI (hdrl(avih " VIDEO "^strl(auds JUNK strf))" MOVI ")", 1,
                  "U84 Z3 U57 H20 P6");
    assert_layout("AVI (" HDRL "^INFO(ISFT ICMT)" MOVI ")", 1, "U40 H20 P6");
    assert_layout("AVI (" HDRL "^movi(00ix 00dc))", 1, "H12 U14 H8 P6");
}

static void headers_that_can_repeat_without_a_frame_are_unchecked(void **state)
{
    (void)state;
    assert_layout("AVI (" HDRL "^movi(rec (00dc) JUNK))", 1, "H12 U12 H8 P6 U8 Z3 U1");
    assert_layout("AVI (" BODY ") ^AVIX(JUNK " MOVI ")", 2, "U20 Z3 U13 H8 P6");
}

static void what_no_structure_of_an_avi_uses_is_hidden(void **state)
{
    (void)state;
    assert_layout("AVI (" BODY "^what)", 1, "X14");
    assert_layout("AVI (" BODY ") ^what", 1, "X14");

    struct avi_writer avi = begin_avi(small, 2);
    const size_t first = put_indexed_chunk(&avi, "00pc", BYTES(0, 1, 0, 0, 1, 2, 3, 0, 9));
    put_indexed_chunk(&avi, "00dc", BYTES(1, 1, 1, 1, END_OF_BITMAP, 9, 9));
    put_indexed_chunk(&avi, "00dc", BYTES(1, 1, 1, 1, END_OF_BITMAP, 0));
    put_text(&avi.index, "what is in here?rec  is not read");
    assert_string_equal(runs_from(hold(end_avi(&avi)), first),
                        "H8 C8 X1 Z1 H8 P6 X2 H8 P6 Z2 H56 X16 U16");
}

static void a_long_avih_ends_in_hidden_bytes(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" BODY ")", 1);
    insert_data(file, 88, "0123456789", 10);
    set_le(file, 4, 4, file->size - 8);
    set_le(file, 16, 4, 200 + 10);
    set_le(file, 28, 4, 56 + 10);
    assert_map(file, RLG_VALID, "H96 X2 H124 C8 H20 P6");
}

static void index_entries_after_a_wrong_one_are_hidden(void **state)
{
    (void)state;
    struct avi_writer avi = begin_avi(small, 2);
    const size_t first = put_indexed_chunk(&avi, "00dc", BYTES(1, 0, 0, 0));
    put_indexed_chunk(&avi, "00dc", BYTES(1, 0, 0, 0));
    set_le(&avi.index, 12, 4, 5);
    assert_string_equal(runs_from(hold(end_avi(&avi)), first), "H8 P4 H8 P4 H24 X16");
}

static void a_cut_avi_is_mapped_up_to_its_last_header(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" HDRL "movi(00dc 00dc))", 2);
    file->size -= 1;
    assert_map(file, RLG_INVALID, "H212 C8 H20 P6 H8 -5");
}

static void add_length(void *total, const rlg_region *region)
{
    *(uint64_t *)total += region->length;
}

static void assert_each_byte_is_mapped_once(const struct bytes *file)
{
    uint64_t total = 0;
    assert_int_equal(rlg_set_map(test_context(), add_length, &total), RLG_OK);
    assert_int_equal(rlg_validate(test_context(), file->data, file->size), RLG_VALID);
    assert_int_equal(total, file->size);
}

static void no_region_reaches_into_the_surplus_after_rows_or_a_stream_header(void **state)
{
    (void)state;
    struct bytes *file =
        hold(plain_bmp_file((struct plain_bitmap){.width = 1, .height = 1, .bits = 24}, VALUES(0)));
    put_text(file, "trailing");
    assert_each_byte_is_mapped_once(file);

    struct avi_writer avi = begin_avi((struct dib){5, 1, 8, 1, 0}, 1);
    put_chunk(&avi.file, "00dc", BYTES(5, 0, END_OF_BITMAP));
    file = hold(end_avi(&avi));
    const size_t sizes[] = {4, 16, 92, 104}; /* of RIFF, hdrl, strl and strh */
    insert_data(file, AVI_HEADER - 8, "ten bytes.", 10);
    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++)
        set_le(file, sizes[i], 4, le32(file->data + sizes[i]) + 10);
    assert_each_byte_is_mapped_once(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_bitmap_is_headers_a_palette_and_pixels),
        TEST(zeros_after_the_pixels_are_padding_and_other_bytes_are_hidden),
        TEST(a_gap_before_the_pixels_is_hidden),
        TEST(colours_that_no_pixel_can_name_are_no_palette),
        TEST(masks_belong_to_the_header_also_when_repeated),
        TEST(a_profile_is_unchecked_between_its_alignment),
        TEST(a_broken_bitmap_is_mapped_as_far_as_the_walk_got),
        TEST(an_avi_is_headers_a_palette_frames_and_an_index),
        TEST(other_streams_and_metadata_are_unchecked_with_their_headers),
        TEST(headers_that_can_repeat_without_a_frame_are_unchecked),
        TEST(what_no_structure_of_an_avi_uses_is_hidden),
        TEST(a_long_avih_ends_in_hidden_bytes),
        TEST(index_entries_after_a_wrong_one_are_hidden),
        TEST(a_cut_avi_is_mapped_up_to_its_last_header),
        TEST(no_region_reaches_into_the_surplus_after_rows_or_a_stream_header),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
