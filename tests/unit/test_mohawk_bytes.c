/* Every byte of a Mohawk archive is used, reported or counted as unchecked. */
#include <string.h>

#include "support/mohawk_check.h"

static void another_member_runs_up_to_the_next_start_whatever_its_size(void **state)
{
    (void)state;
    const struct resource resources[] = {
        {"tBMP", 1, 1, NULL}, {"tMOV", 1, 2, NULL}, {"tMOV", 2, 3, NULL}};
    build("1mm", resources, 3, false);
    resize_file(1, 0);
    resize_file(2, 65535);
    assert_int_equal(check(file)->report->unchecked_bytes, 2 * MOVIE_SIZE + entries_of(2, 2));
    assert_only_finding(RLG_MEMBER_NOT_CHECKED, type_entry(&archive, 1));

    /* Two that share their data are counted once. */
    move_file(2, archive.data + IMAGE_SIZE);
    assert_int_equal(check(file)->report->unchecked_bytes, 2 * MOVIE_SIZE + entries_of(2, 2));
    assert_only_finding(RLG_MEMBER_NOT_CHECKED, type_entry(&archive, 1));
    keep_in_corpus("valid/mohawk-shared-movie.mhk", file);

    move_file(2, file->size);
    check(file);
    assert_verdict(RLG_VALID);
    move_file(2, file->size + 1);
    check(file);
    assert_null(assert_finding(RLG_MEMBER_OUT_OF_BOUNDS, file_entry(&archive, 2))->member);
}

static void a_name_list_at_the_end_does_not_swallow_what_follows(void **state)
{
    (void)state;
    build("12", (struct resource[]){{"tBMP", 1, 1, ""}, {"tBMP", 2, 2, ""}}, 2, false);
    const size_t list = file->size;
    point(archive.directory, list);
    set_be(file, name_entry(&archive, 0, 0), 2, 2);
    set_be(file, name_entry(&archive, 0, 1), 2, 0);
    append("a\0bcd\0hidden", 13);
    check(file);
    assert_int_equal(assert_finding(RLG_TRAILING_DATA, list + 6)->length, 7);
    assert_null(find_finding(RLG_MEMBER_NAME_INVALID));
}

static void images_that_share_bytes_overlap(void **state)
{
    (void)state;
    build("1", (struct resource[]){{"tBMP", 1, 1, NULL}, {"tBMP", 2, 1, NULL}}, 2, false);
    check(file);
    assert_only_finding(RLG_MEMBER_OVERLAP, file_entry(&archive, 0));
    assert_pixels("111\377111\377", 8);
    keep_in_corpus("invalid/member-overlap.mhk", file);

    build("12", (struct resource[]){{"tBMP", 1, 1, NULL}, {"tBMP", 2, 2, NULL}}, 2, false);
    resize_file(0, IMAGE_SIZE + 1);
    check(file);
    assert_string_equal(assert_finding(RLG_MEMBER_OVERLAP, file_entry(&archive, 0))->member,
                        "tBMP/1");
    assert_finding(RLG_MEMBER_OVERLAP, file_entry(&archive, 1));

    /* One inside another leaves no gap behind it. */
    resize_file(0, (size_t)2 * IMAGE_SIZE);
    resize_file(1, 1);
    check(file);
    assert_finding(RLG_MEMBER_OVERLAP, file_entry(&archive, 1));
    assert_int_equal(find_finding(RLG_TRAILING_DATA)->offset, archive.data + IMAGE_SIZE);
    assert_null(find_finding(RLG_UNUSED_BYTES));
}

static void an_image_overlaps_a_table_or_another_kind_of_member(void **state)
{
    (void)state;
    build_small();
    move_file(0, archive.data - 1);
    check(file);
    assert_finding(RLG_MEMBER_OVERLAP, file_entry(&archive, 0));
    build("1", one_image, 1, true);
    resize_file(0, IMAGE_SIZE + 1);
    check(file);
    assert_finding(RLG_MEMBER_OVERLAP, file_entry(&archive, 0));

    for (size_t into = 0; into < IMAGE_SIZE; into += IMAGE_SIZE - 1) {
        build_usual();
        move_file(1, archive.data + into);
        assert_int_equal(check(file)->report->findings, 2);
        assert_finding(RLG_MEMBER_OVERLAP, file_entry(&archive, 0));
    }
    build("1", (struct resource[]){{"tBMP", 1, 1, NULL}, {"tMOV", 1, 1, NULL}}, 2, false);
    check(file);
    assert_string_equal(assert_finding(RLG_MEMBER_OVERLAP, file_entry(&archive, 0))->member,
                        "tBMP/1");
}

static void the_data_of_an_entry_that_no_resource_names_is_unused(void **state)
{
    (void)state;
    build("m1", (struct resource[]){{"tBMP", 1, 2, NULL}}, 1, false);
    check(file);
    assert_int_equal(assert_only_finding(RLG_UNUSED_BYTES, archive.data)->length, MOVIE_SIZE);
    keep_in_corpus("invalid/unused-bytes.mohawk.mhk", file);

    /* A movie before it does not take it over. */
    build("mm1", (struct resource[]){{"tBMP", 1, 3, NULL}, {"tMOV", 1, 1, NULL}}, 2, false);
    assert_int_equal(check(file)->report->unchecked_bytes, MOVIE_SIZE + entries_of(1, 2));
    assert_int_equal(assert_finding(RLG_UNUSED_BYTES, archive.data + MOVIE_SIZE)->length,
                     MOVIE_SIZE);
}

static void one_zero_byte_may_bring_the_archive_to_an_even_length(void **state)
{
    (void)state;
    build("1", (struct resource[]){{"tBMP", 1, 1, "ab"}}, 1, false);
    const size_t odd = file->size;
    assert_int_equal(odd % 2, 1);
    append("\0", 1);
    check(file);
    assert_no_findings();
    keep_in_corpus("valid/mohawk-padded.mhk", file);
    file->data[odd] = 1;
    check(file);
    assert_int_equal(assert_only_finding(RLG_TRAILING_DATA, odd)->length, 1);
    file->data[odd] = 0;
    append("\0\0", 2);
    check(file);
    assert_int_equal(assert_only_finding(RLG_ZERO_PADDING, odd)->length, 3);
    append("A", 1);
    check(file);
    assert_int_equal(assert_only_finding(RLG_TRAILING_DATA, odd)->length, 4);

    build_small();
    append("\0", 1);
    check(file);
    assert_only_finding(RLG_ZERO_PADDING, file->size - 1);
    append("x", 1);
    check(file);
    assert_only_finding(RLG_TRAILING_DATA, file->size - 2);
    keep_in_corpus("invalid/trailing-data.mohawk.mhk", file);
}

static void members_may_lie_in_any_order(void **state)
{
    (void)state;
    enum {
        MOST = 200
    };
    struct bytes files[MOST];
    struct resource resources[MOST];
    for (uint32_t i = 0; i < MOST; i++) {
        files[i] = tbmp_header(1, 1, 4, TBMP_24_BIT);
        put_repeated(&files[i], 0, 4);
        resources[i] = (struct resource){i % 50 < 40 ? "tBMP" : "tMOV", i, i + 1, NULL};
    }
    set_option(RLG_ARCHIVES, 1);
    set_option(RLG_STRICT, 1);
    for (uint32_t count = 1; count <= MOST; count += 1 + count / 16) {
        free_bytes(file);
        archive = make_mohawk((struct mohawk_spec){files, count, resources, count, count % 2});
        size_t order[MOST] = {0};
        uint64_t seed = count;
        for (uint32_t i = 0; i < count; i++) {
            const uint32_t other = random_below(&seed, i + 1);
            order[i] = order[other];
            order[other] = i;
        }
        for (size_t i = 0; i < count; i++)
            move_file(i, archive.data + IMAGE_SIZE * order[i]);
        const rlg_report *report = check(file)->report;
        assert_verdict(RLG_VALID);
        const size_t movies = count - report->images;
        const size_t movie_types = (count + 9) / 50;
        assert_int_equal(report->unchecked_bytes,
                         (IMAGE_SIZE + 14) * movies + movie_types * entries_of(0, 0));
    }
    for (size_t i = 0; i < MOST; i++)
        free_bytes(&files[i]);
}

/* A sort that took quadratic time would not get through this one. */
static void a_hundred_thousand_file_entries_are_sorted(void **state)
{
    (void)state;
    static struct bytes files[100000];
    files[0] = tbmp_header(1, 1, 4, TBMP_24_BIT);
    put_repeated(&files[0], 0, 4);
    set_option(RLG_ARCHIVES, 1);
    free_bytes(file);
    archive = make_mohawk((struct mohawk_spec){files, 100000, one_image, 1, false});
    assert_int_equal(check_without_pixels(file)->report->images, 1);
    assert_no_findings();
    assert_int_equal(rlg_get_report(test_context())->unchecked_bytes, 99999 * 10);
    free_bytes(&files[0]);
}

static void another_member_ends_at_an_image_that_is_out_of_bounds_or_at_the_end(void **state)
{
    (void)state;
    build("m1", (struct resource[]){{"tBMP", 1, 2, NULL}, {"tMOV", 1, 1, NULL}}, 2, false);
    resize_file(1, IMAGE_SIZE + 1);
    assert_int_equal(check(file)->report->unchecked_bytes, entries_of(1, 1) + MOVIE_SIZE);
    move_file(1, file->size + 5);
    assert_int_equal(check(file)->report->unchecked_bytes,
                     entries_of(1, 1) + MOVIE_SIZE + IMAGE_SIZE);
}

static void each_byte_that_only_other_members_have_is_unchecked_once(void **state)
{
    (void)state;
    /* The first file is a movie too, and has the size of the image, which runs into the others. */
    const struct resource resources[] = {
        {"tBMP", 1, 1, NULL}, {"tMOV", 1, 1, NULL}, {"tMOV", 2, 2, NULL}, {"tMOV", 3, 3, NULL}};
    build("1mm", resources, 4, false);
    const size_t all = file->size - archive.data;
    for (size_t size = IMAGE_SIZE; size <= all; size++) {
        resize_file(0, size);
        assert_int_equal(check(file)->report->unchecked_bytes, all - size + entries_of(3, 2));
    }

    /* A movie lies wholly inside such a file. */
    build("1mm", resources, 3, false);
    resize_file(0, all);
    assert_int_equal(check(file)->report->unchecked_bytes, entries_of(2, 2));

    /* An entry that no resource names takes one byte from between two movies. */
    build("1mmm", (struct resource[]){resources[0], resources[2], {"tMOV", 4, 4, NULL}}, 3, false);
    move_file(2, file->size - MOVIE_SIZE - 1);
    assert_int_equal(check(file)->report->unchecked_bytes, 3 * MOVIE_SIZE - 1 + entries_of(2, 3));
}

static void names_and_types_without_images_are_unchecked(void **state)
{
    (void)state;
    char name[601] = {0};
    memset(name, 'x', 600);
    build("1", (struct resource[]){{"tBMP", 1, 1, name}}, 1, false);
    assert_int_equal(check(file)->report->unchecked_bytes, sizeof name + 2 + 4);
    assert_no_findings();

    /* The movie's type becomes a second one of images, with an empty table. */
    build("1m", (struct resource[]){{"tBMP", 1, 1, NULL}, {"tMOV", 1, 2, NULL}}, 2, false);
    memcpy(file->data + type_entry(&archive, 1), "tBMP", 4);
    set_be(file, resource_entry(&archive, 1, 0) - 2, 2, 0);
    assert_int_equal(check(file)->report->unchecked_bytes, entries_of(0, 1));
}

static void a_gap_of_one_byte_is_unused(void **state)
{
    (void)state;
    build("m1", (struct resource[]){{"tBMP", 1, 2, NULL}, {"tMOV", 1, 1, NULL}}, 2, false);
    move_file(0, archive.data + 1);
    check(file);
    assert_int_equal(assert_finding(RLG_UNUSED_BYTES, archive.data)->length, 1);
}

static void an_image_over_the_whole_archive_leaves_nothing_unchecked(void **state)
{
    (void)state;
    build("1", (struct resource[]){{"tBMP", 1, 1, NULL}, {"tMOV", 1, 1, NULL}}, 2, false);
    move_file(0, 0);
    resize_file(0, file->size);
    assert_int_equal(check_without_pixels(file)->report->unchecked_bytes, 0);
    assert_finding(RLG_MEMBER_OVERLAP, file_entry(&archive, 0));
}

static void limit_unchecked_points_at_the_first_bytes_that_no_image_needs(void **state)
{
    (void)state;
    build("1", (struct resource[]){{"tBMP", 1, 1, "door"}}, 1, false);
    set_option(RLG_MAX_UNCHECKED, 0);
    check(file);
    const rlg_finding *finding =
        assert_only_finding(RLG_LIMIT_UNCHECKED, name_entry(&archive, 0, 0) - 2);
    assert_non_null(strstr(finding->message, "the archive's other contents"));
}

static void a_table_that_an_image_runs_into_is_still_checked(void **state)
{
    (void)state;
    build("1", one_image, 1, true);
    resize_file(0, IMAGE_SIZE + 1);
    assert_int_equal(check(file)->report->unchecked_bytes, 0);
}

static void limit_unchecked_points_at_the_directory_if_only_entries_are_spare(void **state)
{
    (void)state;
    build("1m", one_image, 1, false);
    set_option(RLG_MAX_UNCHECKED, 0);
    check(file);
    assert_finding(RLG_LIMIT_UNCHECKED, archive.directory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(another_member_runs_up_to_the_next_start_whatever_its_size),
        TEST(a_name_list_at_the_end_does_not_swallow_what_follows),
        TEST(images_that_share_bytes_overlap),
        TEST(an_image_overlaps_a_table_or_another_kind_of_member),
        TEST(the_data_of_an_entry_that_no_resource_names_is_unused),
        TEST(one_zero_byte_may_bring_the_archive_to_an_even_length),
        TEST(members_may_lie_in_any_order),
        TEST(a_hundred_thousand_file_entries_are_sorted),
        TEST(another_member_ends_at_an_image_that_is_out_of_bounds_or_at_the_end),
        TEST(each_byte_that_only_other_members_have_is_unchecked_once),
        TEST(names_and_types_without_images_are_unchecked),
        TEST(a_gap_of_one_byte_is_unused),
        TEST(an_image_over_the_whole_archive_leaves_nothing_unchecked),
        TEST(limit_unchecked_points_at_the_first_bytes_that_no_image_needs),
        TEST(a_table_that_an_image_runs_into_is_still_checked),
        TEST(limit_unchecked_points_at_the_directory_if_only_entries_are_spare),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
