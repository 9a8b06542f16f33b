/* A Mohawk archive's header and tables. */

#include "support/mohawk_check.h"

static void a_cut_header_is_an_error(void **state)
{
    (void)state;
    build_small();
    for (file->size = 4; file->size < 28; file->size++) {
        check(file);
        assert_only_finding(RLG_HEADER_TRUNCATED, 0);
    }
    check(file);
    assert_finding(RLG_TABLE_OUT_OF_BOUNDS, 20);
    file->size--;
    keep_in_corpus("invalid/header-truncated.mohawk.mhk", file);
}

static void the_sizes_in_the_header_are_checked_and_bound_nothing(void **state)
{
    (void)state;
    build_small();
    file->data[7]++;
    check(file);
    assert_only_finding(RLG_ARCHIVE_TRUNCATED, 4);
    assert_pixels("111\377", 4);
    keep_in_corpus("invalid/archive-truncated.mhk", file);

    static const size_t cases[][3] = {{4, 7, 255}, {16, 19, 255}, {16, 19, 1}, {26, 27, 1}};
    for (size_t i = 0; i < 4; i++) {
        build_small();
        file->data[cases[i][1]] = (uint8_t)(file->data[cases[i][1]] + cases[i][2]);
        check(file);
        assert_only_finding(RLG_ARCHIVE_SIZE_MISMATCH, cases[i][0]);
    }
    keep_in_corpus("invalid/archive-size-mismatch.mhk", file);
}

static void a_table_is_out_of_bounds_at_its_field_or_if_that_fits_at_its_count(void **state)
{
    (void)state;
    build_small();
    const size_t size = file->size;
    for (size_t left = 0; left <= 4; left++) {
        set_be(file, 20, 4, size - left);
        check(file);
        assert_only_finding(RLG_TABLE_OUT_OF_BOUNDS, left < 4 ? 20 : size - 2);
    }
    set_be(file, 20, 4, UINT32_MAX);
    check(file);
    assert_only_finding(RLG_TABLE_OUT_OF_BOUNDS, 20);

    const size_t fields[][2] = {
        {24, 4}, {type_entry(&archive, 0) + 4, 2}, {type_entry(&archive, 0) + 6, 2}};
    for (size_t i = 0; i < 3; i++) {
        build_small();
        point(fields[i][0], size - fields[i][1]);
        check(file);
        assert_only_finding(RLG_TABLE_OUT_OF_BOUNDS, size - fields[i][1]);
        point(fields[i][0], size - fields[i][1] + 1);
        check(file);
        assert_only_finding(RLG_TABLE_OUT_OF_BOUNDS, fields[i][0]);
        point(fields[i][0], size + 1);
        check(file);
        assert_only_finding(RLG_TABLE_OUT_OF_BOUNDS, fields[i][0]);
    }
    keep_in_corpus("invalid/table-out-of-bounds.mhk", file);
}

static void a_name_list_may_start_at_the_end_and_no_later(void **state)
{
    (void)state;
    build_small();
    point(archive.directory, file->size);
    check(file);
    assert_no_findings();
    point(archive.directory, file->size + 1);
    check(file);
    assert_only_finding(RLG_TABLE_OUT_OF_BOUNDS, archive.directory);
}

static void an_index_counts_from_1_to_the_number_of_files(void **state)
{
    (void)state;
    static const uint32_t indices[] = {0, 65535, 2};
    for (size_t i = 0; i < 3; i++) {
        const struct resource resources[] = {{"tBMP", 5, indices[i], NULL}, {"tBMP", 6, 1, NULL}};
        build("1", resources, 2, false);
        check(file);
        const rlg_finding *finding =
            assert_only_finding(RLG_MEMBER_INDEX_INVALID, resource_entry(&archive, 0, 0));
        assert_string_equal(finding->member, "tBMP/5");
        assert_pixels("111\377", 4);
    }
    keep_in_corpus("invalid/member-index-invalid.mhk", file);

    build_usual();
    const size_t entries[] = {resource_entry(&archive, 1, 0), name_entry(&archive, 0, 1)};
    for (size_t i = 0; i < 2; i++) {
        build_usual();
        set_be(file, entries[i] + 2, 2, 4);
        check(file);
        assert_null(assert_finding(RLG_MEMBER_INDEX_INVALID, entries[i])->member);
    }
}

static void an_id_is_used_once_over_all_tables_of_images(void **state)
{
    (void)state;
    const struct resource resources[] = {{"tBMP", 65535, 1, NULL},
                                         {"tMOV", 1, 2, NULL},
                                         {"tMOV", 1, 2, NULL},
                                         {"tBMP", 65534, 3, NULL},
                                         {"tBMP", 65535, 4, NULL}};
    build("1m23", resources, 5, false);
    assert_int_equal(check(file)->report->findings, 2);
    assert_finding(RLG_MEMBER_DUPLICATE, resource_entry(&archive, 2, 1));
    assert_pixels("111\377222\377", 8);

    build("12", (struct resource[]){{"tBMP", 0, 1, NULL}, {"tBMP", 0, 2, NULL}}, 2, false);
    check(file);
    assert_only_finding(RLG_MEMBER_DUPLICATE, resource_entry(&archive, 0, 1));
    keep_in_corpus("invalid/member-duplicate.mhk", file);
}

static void an_image_must_end_inside_the_archive(void **state)
{
    (void)state;
    static const size_t bumps[][2] = {{0, 1}, {3, 1}, {6, 1}, {7, 1}, {7, 4}, {5, 1}};
    for (size_t i = 0; i < sizeof bumps / sizeof bumps[0]; i++) {
        build_small();
        file->data[file_entry(&archive, 0) + bumps[i][0]] += (uint8_t)bumps[i][1];
        assert_int_equal(check(file)->report->images, 0);
        assert_string_equal(
            assert_only_finding(RLG_MEMBER_OUT_OF_BOUNDS, file_entry(&archive, 0))->member,
            "tBMP/1");
    }
    keep_in_corpus("invalid/member-out-of-bounds.mhk", file);

    /* Its end does not fit 32 bits. */
    build_small();
    set_be(file, file_entry(&archive, 0), 4, UINT32_MAX);
    check(file);
    assert_only_finding(RLG_MEMBER_OUT_OF_BOUNDS, file_entry(&archive, 0));

    build_small();
    set_be(file, file_entry(&archive, 0) + 7, 3, 0xF8FFFF);
    check(file);
    assert_no_findings();
}

static void a_file_entry_that_two_images_name_has_one_finding(void **state)
{
    (void)state;
    build("1", (struct resource[]){{"tBMP", 1, 1, NULL}, {"tBMP", 2, 1, NULL}}, 2, false);
    resize_file(0, IMAGE_SIZE + 1);
    assert_int_equal(check(file)->report->images, 0);
    assert_string_equal(
        assert_only_finding(RLG_MEMBER_OUT_OF_BOUNDS, file_entry(&archive, 0))->member, "tBMP/2");
    assert_verdict(RLG_INVALID);
}

static void the_size_of_a_large_file_table_is_stated_modulo_65536(void **state)
{
    (void)state;
    static struct bytes files[6554];
    files[0] = tbmp_header(1, 1, 4, TBMP_24_BIT);
    put_repeated(&files[0], 0, 4);
    set_option(RLG_ARCHIVES, 1);
    for (size_t count = 6553; count <= 6554; count++) {
        free_bytes(file);
        archive = make_mohawk((struct mohawk_spec){files, count, one_image, 1, false});
        check_without_pixels(file);
        assert_no_findings();
        file->data[27]++;
        check_without_pixels(file);
        assert_only_finding(RLG_ARCHIVE_SIZE_MISMATCH, 26);
    }
    free_bytes(&files[0]);
}

static void a_name_starts_and_ends_inside_the_list(void **state)
{
    (void)state;
    build("1", (struct resource[]){{"tBMP", 1, 1, "ab"}}, 1, false);
    const size_t name = name_entry(&archive, 0, 0);
    set_be(file, name, 2, 2);
    check(file);
    assert_no_findings();
    set_be(file, name, 2, 3);
    check(file);
    assert_only_finding(RLG_MEMBER_NAME_INVALID, name);
    keep_in_corpus("invalid/member-name-invalid.mhk", file);

    set_be(file, name, 2, 0);
    file->data[archive.name_list + 2] = 'c';
    check(file);
    assert_only_finding(RLG_MEMBER_NAME_INVALID, name);

    /* What follows the last name is no part of the list. */
    file->data[archive.name_list] = 0;
    check(file);
    assert_int_equal(assert_only_finding(RLG_UNUSED_BYTES, archive.name_list + 1)->length, 2);
    file->data[archive.name_list + 2] = 0;
    check(file);
    assert_int_equal(assert_only_finding(RLG_UNUSED_BYTES, archive.name_list + 1)->length, 2);

    /* The list is empty if a table starts at the same byte, though that byte is a zero. */
    point(archive.directory, archive.file_table);
    check(file);
    assert_only_finding(RLG_MEMBER_NAME_INVALID, name);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_cut_header_is_an_error),
        TEST(the_sizes_in_the_header_are_checked_and_bound_nothing),
        TEST(a_table_is_out_of_bounds_at_its_field_or_if_that_fits_at_its_count),
        TEST(a_name_list_may_start_at_the_end_and_no_later),
        TEST(an_index_counts_from_1_to_the_number_of_files),
        TEST(an_id_is_used_once_over_all_tables_of_images),
        TEST(an_image_must_end_inside_the_archive),
        TEST(a_file_entry_that_two_images_name_has_one_finding),
        TEST(the_size_of_a_large_file_table_is_stated_modulo_65536),
        TEST(a_name_starts_and_ends_inside_the_list),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
