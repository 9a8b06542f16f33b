/* A PE file's resource tree, and which of its leaves are members. */
#include "microsoft/bitmap_writer.h"
#include "support/pe_check.h"

static void assert_member_name(const struct bytes *file, const char *name)
{
    const rlg_image *image;
    rlg_open(test_context(), file->data, file->size);
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    assert_string_equal(image->member, name);
}

static void members_of_every_type_come_in_tree_order(void **state)
{
    (void)state;
    struct resource resources[] = {
        {.path = {"AVI", "14636", "9"}, .data = as_avi},
        {.path = {"4006", "1", "0"}, .data = as_rle_dib},
        {.path = {"2", "LOGO", "1033"}, .data = as_dib},
        {.path = {"16", "1", "1033"}, .data = as_dib},
        {.path = {"4000", "2", "1033"}, .data = as_bmp},
        {.path = {"4000", "1", "1033"}, .data = as_rle_dib},
    };
    const rlg_format formats[] = {RLG_FORMAT_AVI, RLG_FORMAT_AVI, RLG_FORMAT_RLE_DIB,
                                  RLG_FORMAT_DIB, RLG_FORMAT_BMP, RLG_FORMAT_RLE_DIB};
    set_option(RLG_ARCHIVES, 1);
    for (int is_64_bit = 0; is_64_bit < 2; is_64_bit++) {
        const struct bytes *file = hold(pe_of_resources(resources, 6, is_64_bit));
        keep_valid(is_64_bit ? "valid/pe-64-bit.dll" : "valid/pe-32-bit.dll", file);
        const struct outcome *outcome = check(file);
        assert_no_findings();
        assert_int_equal(outcome->report->images, 6);
        for (size_t i = 0; i < 6; i++)
            assert_int_equal(outcome->images[i].format, formats[i]);
        assert_int_equal(outcome->report->unchecked_bytes, file->size - as_avi.size -
                                                               2 * as_rle_dib.size - as_dib.size -
                                                               as_bmp.size);
        assert_member_name(file, "AVI/14636/9");
    }
}

static void archive_is_opened_only_when_asked_for(void **state)
{
    (void)state;
    const struct bytes *file = single();
    keep_valid("valid/pe-bitmap.dll", file);
    assert_picture("11");
    assert_prefixes_refused(file);
    set_option(RLG_ARCHIVES, 0);
    assert_shows(RLG_ARCHIVE_NOT_OPENED, 0, NULL, file);
    assert_shows(RLG_UNKNOWN_FORMAT, 0, NULL, changed(single(), PE_SIGNATURE + 3, 1, 1));
    assert_shows(RLG_UNKNOWN_FORMAT, 0, NULL, changed(single(), 0x3C, 4, UINT32_MAX));
}

static void finding_names_its_member_and_its_offset_in_the_outer_file(void **state)
{
    (void)state;
    struct resource resources[] = {{.path = {"2", "1", "0"}, .data = as_dib},
                                   {.path = {"2", "65535", "1033"}, .data = as_dib},
                                   {.path = {"2", "3", "0"}, .data = as_dib}};
    struct bytes *file = of_resources(resources, 3);
    /* Its last token now wants bytes that only its neighbour has. */
    const size_t token = resources[1].offset + as_dib.size - 2;
    changed(file, token + 1, 1, 2);
    const rlg_finding *finding = assert_shows(RLG_PIXEL_DATA_TRUNCATED, token, NULL, file);
    assert_string_equal(finding->member, "2/65535/1033");
    assert_picture("11 11 11");
}

static void member_name_keeps_32_units_and_escapes_them(void **state)
{
    (void)state;
    assert_member_name(named("2", "AZaz09_.-/:@[`{%\xE9", as_dib),
                       "2/AZaz09_.-%002F%003A%0040%005B%0060%007B%0025%00E9/1033");
    assert_member_name(named("2", "abcdefghijklmnopqrstuvwxyzABCDEF", as_dib),
                       "2/abcdefghijklmnopqrstuvwxyzABCDEF/1033");
    /* A name that is cut ends in its offset in the tree. */
    assert_member_name(named("2", "abcdefghijklmnopqrstuvwxyzABCDEFG", as_dib),
                       "2/abcdefghijklmnopqrstuvwxyzABCDEF~48/1033");
    struct bytes *file = named("2", "A", as_dib);
    assert_member_name(changed(file, sole.entry[1] + 11, 1, 0xD8), "2/%D841/1033");
}

#define EIGHT_TIMES(text) text text text text text text text text

static void member_name_holds_two_parts_that_are_all_escapes(void **state)
{
    (void)state;
    struct resource resource = {.path = {"AVI", EIGHT_TIMES("////"), EIGHT_TIMES("::::")},
                                .data = as_avi};
    assert_member_name(
        of_resources(&resource, 1),
        "AVI/" EIGHT_TIMES("%002F%002F%002F%002F") "/" EIGHT_TIMES("%003A%003A%003A%003A"));
}

static void data_that_is_not_ours_is_passed_over(void **state)
{
    (void)state;
    const struct {
        const char *type;
        const struct bytes *data;
        size_t offset; /* of a byte to change, or 0 */
        uint8_t value;
    } cases[] = {
        {"3", &as_dib, 0, 0},
        {"AVIS", &as_avi, 0, 0},
        {"AVJ", &as_avi, 0, 0},
        {"AVI", &as_rle_dib, 0, 0},
        {"2", &as_rle_dib, 0, 0},
        {"4006", &as_bmp, 0, 0},
        {"4000", &as_dib, 0, 0},
        {"4000", &as_bmp, 14, 39},
        {"4000", &as_bmp, 30, 0},
        {"2", &as_dib, 16, 3},
        {"AVI", &as_avi, AVI_HEADER + 16, 0},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct bytes *file = named(cases[i].type, "1", *cases[i].data);
        if (cases[i].offset != 0)
            changed(file, sole.offset + cases[i].offset, 1, cases[i].value);
        check(file);
        assert_no_pictures(0);
        if (i == 0)
            keep_in_corpus("invalid/no-pictures.dll", file);
        assert_int_equal(rlg_get_report(test_context())->unchecked_bytes, file->size);
    }
    struct bytes *file = named("2", "1", (struct bytes){0});
    check(changed(file, sole.leaf, 4, 0));
    assert_no_pictures(0);
}

static void uncompressed_bitmaps_are_members_only_when_asked_for(void **state)
{
    (void)state;
    const struct plain_bitmap info = {.width = 1, .height = 1, .bits = 4};
    const struct plain_bitmap core = {.width = 1, .height = 1, .bits = 4, .header_size = 12};
    const struct plain_bitmap black = {.width = 1, .height = 1, .bits = 16, .compression = 3};
    struct resource resources[] = {
        {.path = {"2", "1", "0"}, .data = plain_dib_file(info, VALUES(2))},
        {.path = {"2", "2", "0"}, .data = plain_dib_file(core, VALUES(3))},
        {.path = {"2", "3", "0"}, .data = plain_dib_file(black, VALUES(0))},
        {.path = {"4000", "1", "0"}, .data = plain_bmp_file(info, VALUES(4))},
        {.path = {"2", "4", "0"}, .data = as_dib},
        {.path = {"2", "5", "0"}, .data = BYTES(8, 0, 0, 0)},
        {.path = {"2", "6", "0"}, .data = BYTES(40, 0, 0, 0)},
        {.path = {"2", "7", "0"}, .data = BYTES(40, [16] = 5, 0, 0, 0)},
    };
    struct bytes *file = of_resources(resources, 8);
    check(file);
    assert_no_findings();
    assert_picture("11");
    set_option(RLG_ALL_BITMAPS, 1);
    keep_valid("valid/pe-uncompressed.dll", file);
    assert_picture("2 3 # 4 11");

    /* A damaged one is not passed over. */
    check(changed(file, resources[0].offset + 8, 4, 2));
    assert_string_equal(
        assert_finding(RLG_PIXEL_DATA_TRUNCATED, resources[0].offset + resources[0].data.size)
            ->member,
        "2/1/0");
    for (size_t i = 0; i < 4; i++)
        free_bytes(&resources[i].data);
}

static void avi_index_may_count_from_the_start_of_its_member(void **state)
{
    (void)state;
    struct bytes *file = named("AVI", "1", as_avi);
    const size_t first_frame = AVI_HEADER + 48 + 12;
    changed(file, file->size - 24, 4, first_frame);
    check(changed(file, file->size - 8, 4, first_frame + 14));
    assert_no_findings();
}

static void avi_does_not_show_the_canvas_of_the_member_before(void **state)
{
    (void)state;
    struct avi_writer avi = begin_avi(member_dib, 1);
    put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
    struct resource resources[] = {{.path = {"AVI", "1", "9"}, .data = as_avi},
                                   {.path = {"AVI", "2", "9"}, .data = end_avi(&avi)}};
    const struct bytes *file = of_resources(resources, 2);
    free_bytes(&resources[1].data);

    static uint8_t workspace[1024];
    uint8_t indices[3][2];
    assert_int_equal(rlg_set_workspace(test_context(), workspace, sizeof workspace), RLG_OK);
    assert_int_equal(rlg_open(test_context(), file->data, file->size), RLG_OK);
    for (size_t i = 0; i < 3; i++) {
        const rlg_image *image;
        assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
        assert_int_equal(rlg_decode(test_context(), RLG_INDEX8, indices[i], 2, 0), RLG_OK);
    }
    assert_memory_equal(indices, "\1\0\1\0\0\0", 6);
}

static void directories_and_leaves_must_be_in_the_file(void **state)
{
    (void)state;
    const rlg_code code = RLG_RESOURCE_DIRECTORY_OUT_OF_BOUNDS;
    const size_t size = single()->size - PE_ROOT;
    assert_shows(code, PE_ROOT_FIELD, "invalid/resource-directory-out-of-bounds.dll",
                 changed(single(), PE_ROOT + 12, 2, 100));
    assert_shows(code, PE_ROOT_FIELD, NULL, changed(single(), PE_SECTION_COUNT, 2, 0));
    assert_shows(code, PE_ROOT_FIELD, NULL, changed(single(), RAW_OFFSET, 4, 0x10000));
    assert_shows(code, sole.entry[1], NULL,
                 changed(single(), sole.entry[1] + 4, 4, PE_HIGH_BIT | (size - 15)));
    assert_shows(code, sole.entry[2], NULL, changed(single(), sole.entry[2] + 4, 4, size - 15));
    assert_shows(code, sole.entry[2], NULL,
                 changed(single(), sole.entry[2] + 4, 4, PE_HIGH_BIT - 1));
}

static void names_must_be_in_the_file_and_numbers_fit_16_bits(void **state)
{
    (void)state;
    const rlg_code code = RLG_RESOURCE_NAME_OUT_OF_BOUNDS;
    const size_t size = single()->size - PE_ROOT;
    assert_shows(code, sole.entry[1], "invalid/resource-name-out-of-bounds.dll",
                 changed(single(), sole.entry[1], 4, 65536));
    assert_shows(code, sole.entry[0], NULL, changed(single(), sole.entry[0], 4, 65538));
    assert_shows(code, sole.entry[2], NULL,
                 changed(single(), sole.entry[2], 4, PE_HIGH_BIT | (size - 1)));
    /* The last two bytes, an end-of-bitmap, read as a length of 256. */
    assert_shows(code, sole.entry[2], NULL,
                 changed(single(), sole.entry[2], 4, PE_HIGH_BIT | (size - 2)));
    assert_member_name(changed(single(), sole.entry[1], 4, PE_HIGH_BIT), "2//1033");
}

static void tree_has_three_levels_so_a_cycle_ends(void **state)
{
    (void)state;
    single();
    assert_shows(RLG_RESOURCE_DEPTH_INVALID, sole.entry[0], "invalid/resource-depth-invalid.dll",
                 changed(single(), sole.entry[0] + 4, 4, sole.leaf - PE_ROOT));
    assert_shows(RLG_RESOURCE_DEPTH_INVALID, sole.entry[1], NULL,
                 changed(single(), sole.entry[1] + 4, 4, sole.leaf - PE_ROOT));
    assert_shows(RLG_RESOURCE_DEPTH_INVALID, sole.entry[0], NULL,
                 changed(single(), sole.entry[0] + 4, 4, PE_HIGH_BIT));
}

static void walk_goes_on_after_a_fault_and_enters_only_our_types(void **state)
{
    (void)state;
    struct resource resources[] = {{.path = {"2", "1", "0"}, .data = as_dib},
                                   {.path = {"3", "1", "0"}, .data = as_dib},
                                   {.path = {"2", "2", "0"}, .data = as_dib}};
    struct bytes *file = of_resources(resources, 3);
    changed(file, resources[0].leaf, 4, 0);
    changed(file, resources[1].entry[0] + 4, 4, 0);
    assert_null(
        assert_shows(RLG_RESOURCE_DATA_OUT_OF_BOUNDS, resources[0].leaf, NULL, file)->member);
    assert_picture("11");
}

static void high_bit_alone_tells_text_from_a_number_and_a_directory_from_a_leaf(void **state)
{
    (void)state;
    /* The section reaches as far as that name would, if it were text. */
    struct bytes *file = changed(single(), VIRTUAL_SIZE, 4, UINT32_MAX);
    assert_shows(RLG_RESOURCE_NAME_OUT_OF_BOUNDS, sole.entry[1], NULL,
                 changed(file, sole.entry[1], 4, PE_HIGH_BIT - 1));
    assert_shows(RLG_RESOURCE_DEPTH_INVALID, sole.entry[2], NULL,
                 changed(single(), sole.entry[2] + 4, 4, PE_HIGH_BIT));
}

static void data_of_one_byte_must_lie_in_a_section(void **state)
{
    (void)state;
    struct bytes *file = named("2", "7", BYTES(1));
    assert_shows(RLG_RESOURCE_DATA_OUT_OF_BOUNDS, sole.leaf, NULL, changed(file, sole.leaf, 4, 1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(members_of_every_type_come_in_tree_order),
        TEST(archive_is_opened_only_when_asked_for),
        TEST(finding_names_its_member_and_its_offset_in_the_outer_file),
        TEST(member_name_keeps_32_units_and_escapes_them),
        TEST(member_name_holds_two_parts_that_are_all_escapes),
        TEST(data_that_is_not_ours_is_passed_over),
        TEST(uncompressed_bitmaps_are_members_only_when_asked_for),
        TEST(avi_index_may_count_from_the_start_of_its_member),
        TEST(avi_does_not_show_the_canvas_of_the_member_before),
        TEST(directories_and_leaves_must_be_in_the_file),
        TEST(names_must_be_in_the_file_and_numbers_fit_16_bits),
        TEST(tree_has_three_levels_so_a_cycle_ends),
        TEST(walk_goes_on_after_a_fault_and_enters_only_our_types),
        TEST(high_bit_alone_tells_text_from_a_number_and_a_directory_from_a_leaf),
        TEST(data_of_one_byte_must_lie_in_a_section),
    };
    return cmocka_run_group_tests(tests, make_members, NULL);
}
