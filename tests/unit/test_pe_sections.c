/* A PE file's headers and sections. */
#include <string.h>

#include "support/pe_check.h"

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
    check(changed(single(), PE_ROOT_FIELD, 4, 0));
    assert_no_pictures(0);
    check(changed(single(), PE_ROOT_FIELD - 20, 4, 2));
    assert_no_pictures(0);
    check(changed(single(), PE_OPTIONAL_SIZE, 2, 119));
    assert_no_pictures(0);
    check(changed(single(), PE_OPTIONAL_SIZE, 2, 91));
    assert_no_pictures(0);
    check(changed(single(), PE_OPTIONAL_SIZE, 2, 39));
    assert_no_pictures(0);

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
    assert_shows(RLG_RESOURCE_DATA_OUT_OF_BOUNDS, sole.leaf,
                 "invalid/resource-data-out-of-bounds.dll",
                 changed(single(), VIRTUAL_SIZE, 4, size - 1));
    assert_shows(RLG_RESOURCE_DATA_OUT_OF_BOUNDS, sole.leaf, NULL,
                 changed(single(), sole.leaf, 4, PE_ROOT_RVA - 1));
    assert_shows(RLG_RESOURCE_DATA_OUT_OF_BOUNDS, sole.leaf, NULL,
                 changed(single(), sole.leaf + 4, 4, UINT32_MAX));
    struct bytes *file = single();
    file->size--;
    assert_shows(RLG_RESOURCE_DATA_OUT_OF_BOUNDS, sole.leaf, NULL, file);
}

static void packed_section_is_unsupported_at_the_field_that_points_into_it(void **state)
{
    (void)state;
    const size_t size = single()->size - PE_ROOT;
    assert_shows(RLG_UNSUPPORTED_VARIANT, sole.leaf, "invalid/unsupported-variant.pe.dll",
                 changed(single(), RAW_SIZE, 4, size - 1));
    assert_shows(RLG_UNSUPPORTED_VARIANT, sole.entry[0] + 4, NULL,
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(cut_headers_are_reported_at_their_start),
        TEST(cut_section_table_is_an_error_even_without_resources),
        TEST(pe_without_resources_is_unsupported),
        TEST(sections_must_ascend_without_overlap),
        TEST(data_must_lie_in_one_section_and_in_the_file),
        TEST(packed_section_is_unsupported_at_the_field_that_points_into_it),
        TEST(misaligned_section_is_reported_once),
    };
    return cmocka_run_group_tests(tests, make_members, NULL);
}
