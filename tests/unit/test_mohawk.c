/* Mohawk archives. */
#include <stdlib.h>
#include <string.h>

#include "support/check.h"
#include "support/mohawk_writer.h"
#include "support/tbmp_writer.h"

enum {
    IMAGE_SIZE = 12,
    MOVIE_SIZE = 10,
};

/* The file table has an image, a movie and another image. */
static const struct resource usual[] = {
    {"tBMP", 50044, 3, "gate"}, {"tBMP", 7, 1, "dome"}, {"tMOV", 7, 2, NULL}};
static const struct resource one_image[] = {{"tBMP", 1, 1, NULL}};

static struct mohawk_archive archive;
static struct bytes *const file = &archive.bytes;

/* A letter for each file: a digit is a 24-bit image of one such grey pixel, and m is a movie. */
static void build(const char *letters, const struct resource *resources, size_t count, bool last)
{
    struct bytes files[8] = {0};
    const size_t file_count = strlen(letters);
    for (size_t i = 0; i < file_count; i++) {
        const uint8_t letter = (uint8_t)letters[i];
        if (letter == 'm') {
            put_repeated(&files[i], letter, MOVIE_SIZE);
        } else {
            files[i] = tbmp_header(1, 1, 4, TBMP_24_BIT);
            PUT(&files[i], letter, letter, letter, 0);
        }
    }
    free_bytes(file);
    archive = make_mohawk((struct mohawk_spec){files, file_count, resources, count, last});
    for (size_t i = 0; i < file_count; i++)
        free_bytes(&files[i]);
    set_option(RLG_ARCHIVES, 1);
}

static void build_usual(void)
{
    build("1m2", usual, 3, false);
}

static void build_small(void)
{
    build("1", one_image, 1, false);
}

static void move_file(size_t index, size_t start)
{
    set_be(file, file_entry(&archive, index), 4, start);
}

static void resize_file(size_t index, size_t size)
{
    set_be(file, file_entry(&archive, index) + 4, 2, size);
}

/* Points a 16-bit offset field at `position`. */
static void point(size_t field, size_t position)
{
    set_be(file, field, 2, position - archive.directory);
}

static void append(const char *bytes, size_t size)
{
    put_data(file, bytes, size);
    set_mohawk_sizes(file);
}

static void images_come_in_the_order_of_the_resource_table(void **state)
{
    (void)state;
    for (int last = 0; last < 2; last++) {
        build("1m2", usual, 3, last);
        assert_prefixes_refused(file);
        const struct outcome *outcome = check(file);
        assert_only_finding(RLG_MEMBER_NOT_CHECKED, type_entry(&archive, 1));
        assert_verdict(RLG_VALID);
        assert_int_equal(outcome->report->unchecked_bytes, MOVIE_SIZE);
        assert_int_equal(outcome->images[1].offset, archive.data);
        assert_int_equal(outcome->images[1].format, RLG_FORMAT_TBMP);
        assert_pixels("222\377111\377", 8);
        keep_in_corpus(last ? "valid/mohawk-directory-last.mhk" : "invalid/member-not-checked.mhk",
                       file);
    }
}

static void a_compressed_member_is_decoded(void **state)
{
    (void)state;
    struct tbmp_model model = {.seed = 1};
    fill_tbmp_model(&model, 160);
    struct bytes image = packed_tbmp(15, 10, 16, &model.instructions);
    struct bytes rgba = tbmp_pixels(&model.bitmap, 15, 10, 16);
    free_bytes(file);
    archive = make_mohawk((struct mohawk_spec){&image, 1, one_image, 1, false});
    check(file);
    assert_only_finding(RLG_ARCHIVE_NOT_OPENED, 0);
    set_option(RLG_ARCHIVES, 1);
    check(file);
    assert_no_findings();
    assert_pixels(rgba.data, rgba.size);
    keep_in_corpus("valid/mohawk-compressed.mhk", file);

    /* A member needs no recognising, so this is where the corpus can show this code. */
    file->data[archive.data + 8] = 0;
    check(file);
    assert_only_finding(RLG_PALETTE_HEADER_INVALID, archive.data + 8);
    keep_in_corpus("invalid/palette-header-invalid.mhk", file);
    free_bytes(&rgba);
    free_bytes(&image);
    free_tbmp_model(&model);
}

static void the_workspace_has_any_alignment_and_is_needed_only_at_first(void **state)
{
    (void)state;
    build_usual();
    rlg_context *context = test_context();
    assert_int_equal(rlg_open(context, file->data, file->size), RLG_OK);
    const size_t size = rlg_workspace_size(context);
    uint8_t *memory = must_allocate(size + 1);
    assert_int_equal(rlg_set_workspace(context, memory + 1, size - 1), RLG_OK);
    assert_int_equal(rlg_finish(context), RLG_OVER_LIMIT);
    assert_only_finding(RLG_BUFFER_TOO_SMALL, 0);

    const rlg_image *image = NULL;
    assert_int_equal(rlg_open(context, file->data, file->size), RLG_OK);
    assert_int_equal(rlg_set_workspace(context, memory + 1, size), RLG_OK);
    assert_int_equal(rlg_next_image(context, &image), RLG_OK);
    assert_string_equal(image->member, "tBMP/50044");
    assert_int_equal(rlg_workspace_size(context), 0);
    assert_int_equal(rlg_set_workspace(context, NULL, 0), RLG_OK);
    free(memory);
    assert_int_equal(rlg_next_image(context, &image), RLG_OK);
    assert_string_equal(image->member, "tBMP/7");
    assert_int_equal(rlg_next_image(context, &image), RLG_END);
}

static void another_tag_or_version_or_no_image_is_unsupported(void **state)
{
    (void)state;
    build_small();
    file->data[13] = 1;
    check(file);
    assert_only_finding(RLG_UNSUPPORTED_VARIANT, 12);
    file->size = 8;
    put_text(file, "WAVE");
    check(file);
    assert_only_finding(RLG_UNSUPPORTED_VARIANT, 8);
    keep_in_corpus("invalid/unsupported-variant.mohawk.mhk", file);

    build("m", (struct resource[]){{"tWAV", 1, 1, NULL}}, 1, false);
    check(file);
    assert_finding(RLG_UNSUPPORTED_VARIANT, archive.directory);
    assert_verdict(RLG_UNSUPPORTED);
    build("", NULL, 0, false);
    check(file);
    assert_only_finding(RLG_UNSUPPORTED_VARIANT, archive.directory);
}

static void a_bad_member_is_named_and_does_not_stop_the_walk(void **state)
{
    (void)state;
    build_usual();
    const size_t first = archive.data + IMAGE_SIZE + MOVIE_SIZE;
    file->data[first + 7] = 3;
    check(file);
    assert_string_equal(assert_finding(RLG_UNSUPPORTED_VARIANT, first + 6)->member, "tBMP/50044");
    assert_verdict(RLG_UNSUPPORTED);
    assert_pixels("111\377", 4);

    resize_file(0, IMAGE_SIZE - 1);
    check(file);
    assert_string_equal(assert_finding(RLG_BITMAP_TRUNCATED, archive.data + 8)->member, "tBMP/7");
    assert_verdict(RLG_INVALID);
}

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

static void another_member_runs_up_to_the_next_start_whatever_its_size(void **state)
{
    (void)state;
    const struct resource resources[] = {
        {"tBMP", 1, 1, NULL}, {"tMOV", 1, 2, NULL}, {"tMOV", 2, 3, NULL}};
    build("1mm", resources, 3, false);
    resize_file(1, 0);
    resize_file(2, 65535);
    assert_int_equal(check(file)->report->unchecked_bytes, 2 * MOVIE_SIZE);
    assert_only_finding(RLG_MEMBER_NOT_CHECKED, type_entry(&archive, 1));

    /* Two that share their data are counted once. */
    move_file(2, archive.data + IMAGE_SIZE);
    assert_int_equal(check(file)->report->unchecked_bytes, 2 * MOVIE_SIZE);
    assert_only_finding(RLG_MEMBER_NOT_CHECKED, type_entry(&archive, 1));
    keep_in_corpus("valid/mohawk-shared-movie.mhk", file);

    move_file(2, file->size);
    check(file);
    assert_verdict(RLG_VALID);
    move_file(2, file->size + 1);
    check(file);
    assert_null(assert_finding(RLG_MEMBER_OUT_OF_BOUNDS, file_entry(&archive, 2))->member);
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
    assert_int_equal(check(file)->report->unchecked_bytes, MOVIE_SIZE);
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
    append("AB\0", 3);
    check(file);
    assert_int_equal(assert_only_finding(RLG_TRAILING_DATA, odd)->length, 4);

    build_small();
    append("\0", 1);
    check(file);
    assert_only_finding(RLG_TRAILING_DATA, file->size - 1);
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
        assert_int_equal(report->unchecked_bytes, IMAGE_SIZE * (count - report->images));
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
    free_bytes(&files[0]);
}

static void members_are_counted_before_the_workspace_is_sized(void **state)
{
    (void)state;
    build_usual();
    set_option(RLG_MAX_IMAGES, 3);
    check(file);
    assert_verdict(RLG_VALID);
    set_option(RLG_MAX_IMAGES, 2);
    assert_int_equal(rlg_open(test_context(), file->data, file->size), RLG_FAILED);
    assert_only_finding(RLG_LIMIT_IMAGES, file_entry(&archive, 2));
}

static void every_table_is_charged_as_often_as_a_type_uses_it(void **state)
{
    (void)state;
    build_usual();
    const uint64_t work = check(file)->report->work;
    point(type_entry(&archive, 1) + 6, name_entry(&archive, 0, 0) - 2);
    assert_int_equal(check(file)->report->work, work + 8);
    for (uint64_t limit = 0; limit <= work + 8; limit++) {
        set_option(RLG_MAX_WORK, limit);
        check(file);
        assert_verdict(limit < work + 8 ? RLG_OVER_LIMIT : RLG_VALID);
        const rlg_report *report = rlg_get_report(test_context());
        if (limit < work + 8)
            assert_ptr_equal(find_finding(RLG_LIMIT_WORK),
                             rlg_get_finding(test_context(), report->findings - 1));
    }
}

static void another_member_ends_at_an_image_that_is_out_of_bounds_or_at_the_end(void **state)
{
    (void)state;
    build("m1", (struct resource[]){{"tBMP", 1, 2, NULL}, {"tMOV", 1, 1, NULL}}, 2, false);
    resize_file(1, IMAGE_SIZE + 1);
    assert_int_equal(check(file)->report->unchecked_bytes, MOVIE_SIZE);
    move_file(1, file->size + 5);
    assert_int_equal(check(file)->report->unchecked_bytes, MOVIE_SIZE + IMAGE_SIZE);
}

static void each_byte_of_the_other_members_is_unchecked_once(void **state)
{
    (void)state;
    /* The first file is a movie too, and has the size of the image, which runs into the others. */
    const struct resource resources[] = {
        {"tBMP", 1, 1, NULL}, {"tMOV", 1, 1, NULL}, {"tMOV", 2, 2, NULL}, {"tMOV", 3, 3, NULL}};
    build("1mm", resources, 4, false);
    const size_t all = file->size - archive.data;
    for (size_t size = IMAGE_SIZE; size <= all; size++) {
        resize_file(0, size);
        assert_int_equal(check(file)->report->unchecked_bytes, all);
    }

    /* A movie lies wholly inside such a file. */
    build("1mm", resources, 3, false);
    resize_file(0, all);
    assert_int_equal(check(file)->report->unchecked_bytes, all);

    /* An entry that no resource names takes one byte from between two movies. */
    build("1mmm", (struct resource[]){resources[0], resources[2], {"tMOV", 4, 4, NULL}}, 3, false);
    move_file(2, file->size - MOVIE_SIZE - 1);
    assert_int_equal(check(file)->report->unchecked_bytes, 3 * MOVIE_SIZE - 1);
}

static void the_name_list_is_charged_up_to_what_follows_it(void **state)
{
    (void)state;
    build_small();
    const uint64_t without_names = check(file)->report->work;
    assert_int_equal(without_names, 28 + 8 + 4 + 10 + IMAGE_SIZE);
    point(archive.directory, file->size);
    append("ab", 3);
    assert_int_equal(check(file)->report->work, without_names + 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(images_come_in_the_order_of_the_resource_table),
        TEST(a_compressed_member_is_decoded),
        TEST(the_workspace_has_any_alignment_and_is_needed_only_at_first),
        TEST(another_tag_or_version_or_no_image_is_unsupported),
        TEST(a_bad_member_is_named_and_does_not_stop_the_walk),
        TEST(a_cut_header_is_an_error),
        TEST(the_sizes_in_the_header_are_checked_and_bound_nothing),
        TEST(a_table_is_out_of_bounds_at_its_field_or_if_that_fits_at_its_count),
        TEST(a_name_list_may_start_at_the_end_and_no_later),
        TEST(an_index_counts_from_1_to_the_number_of_files),
        TEST(an_id_is_used_once_over_all_tables_of_images),
        TEST(an_image_must_end_inside_the_archive),
        TEST(a_file_entry_that_two_images_name_has_one_finding),
        TEST(the_size_of_a_large_file_table_is_stated_modulo_65536),
        TEST(another_member_runs_up_to_the_next_start_whatever_its_size),
        TEST(a_name_starts_and_ends_inside_the_list),
        TEST(a_name_list_at_the_end_does_not_swallow_what_follows),
        TEST(images_that_share_bytes_overlap),
        TEST(an_image_overlaps_a_table_or_another_kind_of_member),
        TEST(the_data_of_an_entry_that_no_resource_names_is_unused),
        TEST(one_zero_byte_may_bring_the_archive_to_an_even_length),
        TEST(members_may_lie_in_any_order),
        TEST(a_hundred_thousand_file_entries_are_sorted),
        TEST(members_are_counted_before_the_workspace_is_sized),
        TEST(every_table_is_charged_as_often_as_a_type_uses_it),
        TEST(another_member_ends_at_an_image_that_is_out_of_bounds_or_at_the_end),
        TEST(each_byte_of_the_other_members_is_unchecked_once),
        TEST(the_name_list_is_charged_up_to_what_follows_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
