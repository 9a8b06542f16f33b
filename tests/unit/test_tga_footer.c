/* What follows a TGA's pixels: the footer, and the parts that it leads to. */
#include "support/map_text.h"
#include "support/tga_fixture.h"

enum {
    ROOM = TGA_HEADER_SIZE + 8, /* where the pixels of begin_room end */
    STAMP_SIZE = 2 + 2 * 3 * 3,
    ROW_TABLE_SIZE = 8,
};

static void begin_room(void)
{
    put_square(TYPE_COLOUR, 24, 0, 0x010203);
}

static void assert_out_of_bounds_with(size_t field, uint64_t offset)
{
    struct bytes changed = {0};
    put_data(&changed, file.data, file.size);
    set_le(&changed, field, 4, offset);
    check(&changed);
    assert_only_finding(RLG_TABLE_OUT_OF_BOUNDS, field);
    free_bytes(&changed);
}

/* The part at `offset` must be the last one in the room. */
static void assert_part_just_fits(size_t field, size_t offset)
{
    set_le(&file, field, 4, offset);
    assert_int_equal(check(&file)->report->unchecked_bytes, file.size - ROOM - TGA_FOOTER_SIZE);
    assert_no_findings();
    assert_out_of_bounds_with(field, offset + 1);
    assert_out_of_bounds_with(field, ROOM - 1);
    assert_out_of_bounds_with(field, UINT32_MAX);
}

static void without_a_footer_further_bytes_are_trailing_data(void **state)
{
    (void)state;
    begin_room();
    put_repeated(&file, 0, 30);
    check(&file);
    assert_only_finding(RLG_ZERO_PADDING, ROOM);
    file.size = ROOM;
    put_tga_footer(&file, 0, 0);
    file.data[file.size - 1] = ' ';
    check(&file);
    assert_only_finding(RLG_TRAILING_DATA, ROOM);
    keep_in_corpus("invalid/trailing-data.tga", &file);
}

static void a_signature_that_would_put_the_footer_in_the_header_is_pixels(void **state)
{
    (void)state;
    begin_form((struct tga_form){.type = TYPE_GREY, .width = 25, .height = 1, .bits = 8});
    file.size--;
    put_tga_footer(&file, 0, 0);
    check(&file);
    assert_only_finding(RLG_BITMAP_UNCOMPRESSED, TGA_AT_TYPE);
}

static void a_room_that_no_offset_names_is_unused(void **state)
{
    (void)state;
    begin_room();
    put_repeated(&file, 0, 3);
    put_tga_footer(&file, 0, 0);
    assert_int_equal(check(&file)->report->unchecked_bytes, 0);
    assert_only_finding(RLG_UNUSED_BYTES, ROOM);
    assert_string_equal(map_text(&file, ROOM, RLG_VALID), "3 hidden, 26 header");
    keep_in_corpus("invalid/unused-bytes.tga", &file);
}

static void a_room_that_is_larger_than_its_parts_has_unused_bytes(void **state)
{
    (void)state;
    begin_room();
    PUT(&file, 'x');
    put_tga_footer(&file, put_tga_extension(&file, 0), 0);
    check(&file);
    assert_only_finding(RLG_UNUSED_BYTES, ROOM);
    assert_string_equal(map_text(&file, ROOM, RLG_VALID), "496 unchecked, 26 header");
}

static void the_extension_area_has_495_bytes_whatever_it_says(void **state)
{
    (void)state;
    begin_room();
    put_tga_extension(&file, 0);
    set_le(&file, ROOM, 2, 494);
    const size_t footer = put_tga_footer(&file, 0, 0);
    assert_part_just_fits(footer, ROOM);
    keep_in_corpus("valid/tga-extension.tga", &file);
    set_le(&file, footer, 4, ROOM + 1);
    keep_in_corpus("invalid/table-out-of-bounds.tga", &file);
}

static void the_tables_of_the_extension_area_must_lie_in_the_room(void **state)
{
    (void)state;
    static const size_t tables[][2] = {{TGA_AT_CORRECTION_TABLE, TGA_CORRECTION_TABLE_SIZE},
                                       {TGA_AT_ROW_TABLE, ROW_TABLE_SIZE}};
    for (size_t i = 0; i < 2; i++) {
        begin_room();
        put_tga_extension(&file, 0);
        put_repeated(&file, 0xFF, tables[i][1]);
        put_tga_footer(&file, ROOM, 0);
        assert_part_just_fits(ROOM + tables[i][0], ROOM + TGA_EXTENSION_SIZE);
    }
}

static void the_stamp_has_its_own_size_and_the_depth_of_the_picture(void **state)
{
    (void)state;
    begin_room();
    put_tga_extension(&file, 0);
    PUT(&file, 2, 3);
    put_repeated(&file, 2, STAMP_SIZE - 2);
    put_tga_footer(&file, ROOM, 0);
    assert_part_just_fits(ROOM + TGA_AT_STAMP, ROOM + TGA_EXTENSION_SIZE);
    keep_in_corpus("valid/tga-stamp.tga", &file);
}

static void the_developer_directory_and_its_fields_must_lie_in_the_room(void **state)
{
    (void)state;
    begin_room();
    put_le(&file, 2, 2);
    PUT(&file, 1, 0, 0xFF, 0xFF, 0xFF, 0xFF, 0, 0, 0, 0); /* It is empty, so it is skipped. */
    PUT(&file, 2, 0, 0, 0, 0, 0, 3, 0, 0, 0);
    put_text(&file, "abc");
    const size_t footer = put_tga_footer(&file, 0, ROOM);
    assert_part_just_fits(ROOM + 14, footer - 3);
    keep_in_corpus("valid/tga-developer.tga", &file);

    assert_out_of_bounds_with(footer + 4, footer - 1);
    set_le(&file, ROOM, 2, 3);
    assert_out_of_bounds_with(footer + 4, ROOM);
}

static void a_developer_field_of_one_byte_must_lie_in_the_room_too(void **state)
{
    (void)state;
    begin_room();
    PUT(&file, 1, 0, 2, 0, 0, 0, 0, 0, 1, 0, 0, 0, 'a');
    assert_part_just_fits(ROOM + 4, put_tga_footer(&file, 0, ROOM) - 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(without_a_footer_further_bytes_are_trailing_data),
        TEST(a_signature_that_would_put_the_footer_in_the_header_is_pixels),
        TEST(a_room_that_no_offset_names_is_unused),
        TEST(a_room_that_is_larger_than_its_parts_has_unused_bytes),
        TEST(the_extension_area_has_495_bytes_whatever_it_says),
        TEST(the_tables_of_the_extension_area_must_lie_in_the_room),
        TEST(the_stamp_has_its_own_size_and_the_depth_of_the_picture),
        TEST(the_developer_directory_and_its_fields_must_lie_in_the_room),
        TEST(a_developer_field_of_one_byte_must_lie_in_the_room_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
