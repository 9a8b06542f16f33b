/* A PE file's headers, sections and resource tree. */
#include <string.h>

#include "support/microsoft_check.h"
#include "support/pe_writer.h"
#include "support/rle_dib_writer.h"

#define TOKENS BYTES(2, 1, END_OF_BITMAP)

enum {
    VIRTUAL_SIZE = PE_SECTIONS + 8,
    SECTION_RVA = PE_SECTIONS + 12,
    RAW_SIZE = PE_SECTIONS + 16,
    RAW_OFFSET = PE_SECTIONS + 20,
};

static const struct dib dib = {.width = 2, .height = 1, .bits = 8, .colours = 2};
static struct bytes as_dib, as_bmp, as_avi, as_rle_dib;
static struct resource one; /* of the last file made by single() */

static int make_members(void **state)
{
    (void)state;
    as_dib = dib_file(dib, TOKENS);
    as_bmp = bmp_file(dib, TOKENS);
    as_rle_dib = rle_dib_single(sub_flat_payload(3, 2, SUB_8_BIT));
    struct avi_writer avi = begin_avi(dib, 2);
    put_indexed_chunk(&avi, "00dc", BYTES(1, 1, 1, 0, END_OF_BITMAP));
    put_indexed_chunk(&avi, "00dc", (struct bytes){0});
    as_avi = end_avi(&avi);
    return 0;
}

static struct bytes *of_resources(struct resource *resources, size_t count)
{
    set_option(RLG_ARCHIVES, 1);
    return hold(pe_of_resources(resources, count, false));
}

static struct bytes *named(const char *type, const char *id, struct bytes data)
{
    one = (struct resource){.path = {type, id, "1033"}, .data = data};
    return of_resources(&one, 1);
}

static struct bytes *single(void)
{
    return named("2", "7", as_dib);
}

static struct bytes *changed(struct bytes *file, size_t offset, size_t width, uint64_t value)
{
    set_le(file, offset, width, value);
    return file;
}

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
    assert_member_name(named("2", "abcdefghijklmnopqrstuvwxyzABCDEFG", as_dib),
                       "2/abcdefghijklmnopqrstuvwxyzABCDEF/1033");
    struct bytes *file = named("2", "A", as_dib);
    assert_member_name(changed(file, one.entry[1] + 11, 1, 0xD8), "2/%D841/1033");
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
            changed(file, one.offset + cases[i].offset, 1, cases[i].value);
        assert_shows(RLG_UNSUPPORTED_VARIANT, 0,
                     i == 0 ? "invalid/unsupported-variant.pe.dll" : NULL, file);
        assert_int_equal(rlg_get_report(test_context())->unchecked_bytes, file->size);
    }
    struct bytes *file = named("2", "1", (struct bytes){0});
    assert_shows(RLG_UNSUPPORTED_VARIANT, 0, NULL, changed(file, one.leaf, 4, 0));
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

static void cut_headers_are_reported_at_their_start(void **state)
{
    (void)state;
    const struct bytes *file = single();
    for (struct bytes cut = {file->data, PE_SIGNATURE + 4, 0}; cut.size < PE_SECTIONS + 40;
         cut.size++) {
        const size_t start = cut.size < PE_OPTIONAL   ? PE_SIGNATURE
                             : cut.size < PE_SECTIONS ? PE_OPTIONAL
                                                      : PE_SECTIONS;
        assert_shows(RLG_HEADER_TRUNCATED, start,
                     cut.size == 100 ? "invalid/header-truncated.pe.dll" : NULL, &cut);
    }
}

static void cut_section_table_is_an_error_even_without_resources(void **state)
{
    (void)state;
    struct bytes *file = changed(single(), PE_ROOT_FIELD, 4, 0);
    file->size = PE_SECTIONS + 39;
    assert_shows(RLG_HEADER_TRUNCATED, PE_SECTIONS, NULL, file);
}

static void pe_without_resources_is_unsupported(void **state)
{
    (void)state;
    assert_shows(RLG_UNSUPPORTED_VARIANT, PE_OPTIONAL, NULL,
                 changed(single(), PE_OPTIONAL, 2, 0x107));
    assert_shows(RLG_UNSUPPORTED_VARIANT, 0, NULL, changed(single(), PE_ROOT_FIELD, 4, 0));
    assert_shows(RLG_UNSUPPORTED_VARIANT, 0, NULL, changed(single(), PE_ROOT_FIELD - 20, 4, 2));
    assert_shows(RLG_UNSUPPORTED_VARIANT, 0, NULL, changed(single(), PE_OPTIONAL_SIZE, 2, 119));

    struct bytes *file =
        changed(changed(single(), PE_OPTIONAL_SIZE, 2, 120), PE_ROOT_FIELD - 20, 4, 3);
    memcpy(file->data + PE_OPTIONAL + 120, file->data + PE_SECTIONS, 40);
    check(file);
    assert_no_findings();
}

/* Puts sections of 0x100 bytes, which the file holds nothing of, around that of the resources. */
static struct bytes *among_sections(size_t before, size_t after)
{
    struct bytes *file = changed(single(), PE_SECTION_COUNT, 2, before + 1 + after);
    memmove(file->data + PE_SECTIONS + 40 * before, file->data + PE_SECTIONS, 40);
    for (size_t i = 0; i <= before + after; i++) {
        if (i == before)
            continue;
        memset(file->data + PE_SECTIONS + 40 * i, 0, 40);
        changed(file, VIRTUAL_SIZE + 40 * i, 4, 0x100);
        changed(file, SECTION_RVA + 40 * i, 4, PE_ROOT_RVA + 0x100 * i - 0x100 * before);
    }
    return file;
}

static void sections_must_ascend_without_overlap(void **state)
{
    (void)state;
    for (size_t before = 0; before <= 4; before++) {
        check(among_sections(before, 4 - before));
        assert_no_findings();
    }
    keep_valid("valid/pe-sections.dll", among_sections(2, 1));
    assert_shows(RLG_SECTION_OVERLAP, PE_SECTIONS + 40, "invalid/section-overlap.dll",
                 changed(among_sections(1, 0), VIRTUAL_SIZE, 4, 0x101));
    assert_shows(RLG_SECTION_OVERLAP, PE_SECTIONS + 40, NULL,
                 changed(among_sections(1, 0), VIRTUAL_SIZE, 4, UINT32_MAX));
}

static void data_must_lie_in_one_section_and_in_the_file(void **state)
{
    (void)state;
    const size_t size = single()->size - PE_ROOT;
    check(changed(single(), VIRTUAL_SIZE, 4, 0));
    assert_no_findings();
    assert_shows(RLG_RESOURCE_DATA_OUT_OF_BOUNDS, one.leaf,
                 "invalid/resource-data-out-of-bounds.dll",
                 changed(single(), VIRTUAL_SIZE, 4, size - 1));
    assert_shows(RLG_RESOURCE_DATA_OUT_OF_BOUNDS, one.leaf, NULL,
                 changed(single(), one.leaf, 4, PE_ROOT_RVA - 1));
    assert_shows(RLG_RESOURCE_DATA_OUT_OF_BOUNDS, one.leaf, NULL,
                 changed(single(), one.leaf + 4, 4, UINT32_MAX));
    struct bytes *file = single();
    file->size--;
    assert_shows(RLG_RESOURCE_DATA_OUT_OF_BOUNDS, one.leaf, NULL, file);
}

static void packed_section_is_unsupported_at_the_field_that_points_into_it(void **state)
{
    (void)state;
    const size_t size = single()->size - PE_ROOT;
    assert_shows(RLG_UNSUPPORTED_VARIANT, one.leaf, NULL, changed(single(), RAW_SIZE, 4, size - 1));
    assert_shows(RLG_UNSUPPORTED_VARIANT, one.entry[0] + 4, NULL,
                 changed(single(), RAW_SIZE, 4, 24));
    assert_shows(RLG_UNSUPPORTED_VARIANT, PE_ROOT_FIELD, NULL, changed(single(), RAW_SIZE, 4, 0));
}

static void misaligned_section_is_reported_once(void **state)
{
    (void)state;
    struct bytes *file = single();
    put_repeated(file, 0, 256);
    memmove(file->data + PE_ROOT + 256, file->data + PE_ROOT, file->size - PE_ROOT - 256);
    changed(file, RAW_OFFSET, 4, PE_ROOT + 256);
    assert_shows(RLG_SECTION_MISALIGNED, PE_SECTIONS, "invalid/section-misaligned.dll", file);
    check(changed(file, PE_OPTIONAL + 36, 4, 511));
    assert_no_findings();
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
    assert_shows(code, one.entry[1], NULL,
                 changed(single(), one.entry[1] + 4, 4, PE_HIGH_BIT | (size - 15)));
    assert_shows(code, one.entry[2], NULL, changed(single(), one.entry[2] + 4, 4, size - 15));
    assert_shows(code, one.entry[2], NULL, changed(single(), one.entry[2] + 4, 4, PE_HIGH_BIT - 1));
}

static void names_must_be_in_the_file_and_numbers_fit_16_bits(void **state)
{
    (void)state;
    const rlg_code code = RLG_RESOURCE_NAME_OUT_OF_BOUNDS;
    const size_t size = single()->size - PE_ROOT;
    assert_shows(code, one.entry[1], "invalid/resource-name-out-of-bounds.dll",
                 changed(single(), one.entry[1], 4, 65536));
    assert_shows(code, one.entry[0], NULL, changed(single(), one.entry[0], 4, 65538));
    assert_shows(code, one.entry[2], NULL,
                 changed(single(), one.entry[2], 4, PE_HIGH_BIT | (size - 1)));
    /* The last two bytes, an end-of-bitmap, read as a length of 256. */
    assert_shows(code, one.entry[2], NULL,
                 changed(single(), one.entry[2], 4, PE_HIGH_BIT | (size - 2)));
    assert_member_name(changed(single(), one.entry[1], 4, PE_HIGH_BIT), "2//1033");
}

static void tree_has_three_levels_so_a_cycle_ends(void **state)
{
    (void)state;
    single();
    assert_shows(RLG_RESOURCE_DEPTH_INVALID, one.entry[0], "invalid/resource-depth-invalid.dll",
                 changed(single(), one.entry[0] + 4, 4, one.leaf - PE_ROOT));
    assert_shows(RLG_RESOURCE_DEPTH_INVALID, one.entry[1], NULL,
                 changed(single(), one.entry[1] + 4, 4, one.leaf - PE_ROOT));
    assert_shows(RLG_RESOURCE_DEPTH_INVALID, one.entry[0], NULL,
                 changed(single(), one.entry[0] + 4, 4, PE_HIGH_BIT));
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

static void shared_data_is_no_finding_and_is_checked_bytes_once(void **state)
{
    (void)state;
    set_option(RLG_ARCHIVES, 1);
    const struct bytes *file = hold(pe_of_shared_leaves(2, as_rle_dib));
    keep_valid("valid/pe-shared.dll", file);
    const rlg_report *report = check(file)->report;
    assert_int_equal(report->images, 8);
    assert_int_equal(report->unchecked_bytes, file->size - as_rle_dib.size);

    struct resource resources[] = {{.path = {"2", "1", "0"}, .data = as_dib},
                                   {.path = {"3", "1", "0"}, .data = as_dib},
                                   {.path = {"2", "2", "0"}, .data = as_dib},
                                   {.path = {"2", "3", "0"}, .data = as_dib}};
    struct bytes *other = of_resources(resources, 4);
    changed(other, resources[3].leaf, 4, resources[0].offset - PE_ROOT + PE_ROOT_RVA);
    assert_int_equal(check(other)->report->unchecked_bytes, other->size - 2 * as_dib.size);
}

static void what_a_shared_member_leaves_unchecked_counts_once(void **state)
{
    (void)state;
    static uint8_t name[4000];
    struct avi_writer writer = begin_avi(dib, 1);
    put_chunk(&writer.file, "00dc", (struct bytes){0});
    struct bytes avi = end_avi(&writer);
    put_chunk(&avi, "DISP", (struct bytes){name, sizeof name, 0});
    end_chunk(&avi, 0);
    struct resource resources[] = {{.path = {"AVI", "1", "0"}, .data = avi},
                                   {.path = {"AVI", "2", "0"}},
                                   {.path = {"AVI", "3", "0"}}};
    struct bytes *file = of_resources(resources, 3);
    for (size_t i = 1; i < 3; i++)
        memcpy(file->data + resources[i].leaf, file->data + resources[0].leaf, 8);
    const rlg_report *report = check(file)->report;
    assert_int_equal(report->images, 3);
    assert_int_equal(report->unchecked_bytes, file->size - avi.size + sizeof name);

    set_option(RLG_MAX_IMAGES, 2);
    assert_in_range(check(file)->report->unchecked_bytes, 0, file->size);
    free_bytes(&avi);
}

/* Members with `gap` bytes of other data between them, named in the order even, then odd. */
static uint64_t checked_bytes_of_scattered_members(size_t members, size_t gap)
{
    static uint8_t filler[8];
    static struct resource resources[2 * 200];
    for (size_t i = 0; i < 2 * members; i++)
        resources[i] = (struct resource){
            .path = {"2", "1", "0"}, .data = i % 2 == 0 ? as_dib : (struct bytes){filler, gap, 0}};
    struct bytes *file = of_resources(resources, 2 * members);
    for (size_t i = 0; i < members; i++) {
        const size_t place = 2 * i < members ? 2 * i : 2 * i - members + 1;
        changed(file, resources[2 * i].leaf, 4,
                resources[2 * place].offset - PE_ROOT + PE_ROOT_RVA);
    }
    const rlg_report *report = check_without_pixels(file)->report;
    assert_int_equal(report->images, members);
    return file->size - report->unchecked_bytes;
}

static void unchecked_bytes_are_never_understated(void **state)
{
    (void)state;
    assert_int_equal(checked_bytes_of_scattered_members(128, 0), 128 * as_dib.size);
    assert_int_equal(checked_bytes_of_scattered_members(64, 8), 64 * as_dib.size);
    assert_in_range(checked_bytes_of_scattered_members(200, 8), 100 * as_dib.size,
                    199 * as_dib.size);
}

static void tree_that_names_a_billion_leaves_is_over_the_limit(void **state)
{
    (void)state;
    set_option(RLG_ARCHIVES, 1);
    const struct bytes data[] = {as_rle_dib, BYTES(1), {0}};
    for (size_t i = 0; i < 3; i++) {
        check_without_pixels(hold(pe_of_shared_leaves(1000, data[i])));
        assert_non_null(find_finding(RLG_LIMIT_WORK));
        assert_verdict(RLG_OVER_LIMIT);
    }
    const struct bytes *file = hold(pe_of_shared_leaves(40, BYTES(1)));
    check_without_pixels(file);
    assert_verdict(RLG_OVER_LIMIT);
    keep_in_corpus("invalid/limit-work.pe.dll", file);
}

static void all_bytes_of_a_member_count_as_work_even_if_unread(void **state)
{
    (void)state;
    const uint64_t work = check(single())->report->work;
    assert_int_equal(work, PE_SECTIONS + 40 - PE_SIGNATURE + 3 * 24 + as_dib.size);
    struct bytes *file = changed(single(), one.offset + 12, 2, 0); /* its planes */
    assert_int_equal(check(file)->report->work, work);
    set_option(RLG_MAX_WORK, work - 1);
    check(file);
    assert_finding(RLG_LIMIT_WORK, one.offset);
    set_option(RLG_MAX_WORK, 23);
    assert_shows(RLG_LIMIT_WORK, PE_SIGNATURE, NULL, file);

    file = named("AVI", "1", as_avi);
    set_option(RLG_MAX_WORK, work - as_dib.size + as_avi.size - 1);
    assert_shows(RLG_LIMIT_WORK, one.offset, NULL,
                 changed(file, one.offset + AVI_HEADER + 16, 4, 0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(members_of_every_type_come_in_tree_order),
        TEST(archive_is_opened_only_when_asked_for),
        TEST(finding_names_its_member_and_its_offset_in_the_outer_file),
        TEST(member_name_keeps_32_units_and_escapes_them),
        TEST(data_that_is_not_ours_is_passed_over),
        TEST(avi_index_may_count_from_the_start_of_its_member),
        TEST(cut_headers_are_reported_at_their_start),
        TEST(cut_section_table_is_an_error_even_without_resources),
        TEST(pe_without_resources_is_unsupported),
        TEST(sections_must_ascend_without_overlap),
        TEST(data_must_lie_in_one_section_and_in_the_file),
        TEST(packed_section_is_unsupported_at_the_field_that_points_into_it),
        TEST(misaligned_section_is_reported_once),
        TEST(directories_and_leaves_must_be_in_the_file),
        TEST(names_must_be_in_the_file_and_numbers_fit_16_bits),
        TEST(tree_has_three_levels_so_a_cycle_ends),
        TEST(walk_goes_on_after_a_fault_and_enters_only_our_types),
        TEST(shared_data_is_no_finding_and_is_checked_bytes_once),
        TEST(what_a_shared_member_leaves_unchecked_counts_once),
        TEST(unchecked_bytes_are_never_understated),
        TEST(tree_that_names_a_billion_leaves_is_over_the_limit),
        TEST(all_bytes_of_a_member_count_as_work_even_if_unread),
    };
    return cmocka_run_group_tests(tests, make_members, NULL);
}
