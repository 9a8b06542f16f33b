/* A PE file's work and unchecked bytes, also where members share their data. */
#include <stdio.h>
#include <string.h>

#include "api/context.h"
#include "support/pe_check.h"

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
    struct avi_writer writer = begin_avi(member_dib, 1);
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
    const uint64_t with_sharing = report->unchecked_bytes;
    const uint64_t in_avi = check(&avi)->report->unchecked_bytes;
    assert_true(in_avi >= sizeof name);
    assert_int_equal(with_sharing, file->size - avi.size + in_avi);

    set_option(RLG_MAX_IMAGES, 2);
    assert_in_range(check(file)->report->unchecked_bytes, 0, file->size);
    free_bytes(&avi);
}

/*
 * Members with 8 bytes of other data between them. Member i has the place `first` + i * `step`,
 * modulo their number.
 */
static uint64_t checked_members(size_t members, size_t first, size_t step)
{
    static uint8_t filler[8];
    static char ids[3000][8];
    static struct resource resources[2 * 3000];
    for (size_t i = 0; i < members; i++) {
        assert_in_range(snprintf(ids[i], sizeof ids[i], "%zu", i), 1, 4);
        resources[2 * i] = (struct resource){.path = {"2", ids[i], "0"}, .data = as_dib};
        resources[2 * i + 1] = (struct resource){.path = {"3", "1", "0"}, .data = {filler, 8, 0}};
    }
    struct bytes *file = of_resources(resources, 2 * members);
    for (size_t i = 0; i < members; i++) {
        const size_t place = (first + i * step) % members;
        changed(file, resources[2 * i].leaf, 4,
                resources[2 * place].offset - PE_ROOT + PE_ROOT_RVA);
    }
    const rlg_report *report = check_without_pixels(file)->report;
    assert_no_findings();
    assert_int_equal(report->images, members);
    assert_int_equal((file->size - report->unchecked_bytes) % as_dib.size, 0);
    return (file->size - report->unchecked_bytes) / as_dib.size;
}

static void unchecked_bytes_are_exact_for_1024_members_and_never_understated(void **state)
{
    (void)state;
    assert_int_equal(checked_members(1024, 5, 333), 1024);
    assert_int_equal(checked_members(3000, 0, 1), 3000);
    assert_int_equal(checked_members(3000, 2999, 2999), 3000);
    assert_in_range(checked_members(3000, 0, 7), 1024, 3000);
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
    struct bytes *file = changed(single(), sole.offset + 12, 2, 0); /* its planes */
    assert_int_equal(check(file)->report->work, work);
    set_option(RLG_MAX_WORK, work - 1);
    check(file);
    assert_finding(RLG_LIMIT_WORK, sole.offset);
    set_option(RLG_MAX_WORK, 23);
    assert_shows(RLG_LIMIT_WORK, PE_SIGNATURE, NULL, file);

    file = named("AVI", "1", as_avi);
    set_option(RLG_MAX_WORK, work - as_dib.size + as_avi.size - 1);
    assert_shows(RLG_LIMIT_WORK, sole.offset, NULL,
                 changed(file, sole.offset + AVI_HEADER + 16, 4, 0));
    set_option(RLG_MAX_WORK, RLG_WORK_BY_SIZE);
    assert_int_equal(check(file)->report->work, work - as_dib.size + as_avi.size);
}

/* Each member is a start and an end in one stretch of data. Only its magic is sound. */
static uint64_t checked_bytes_of(const size_t members[][2], size_t count)
{
    static uint8_t stretch[48];
    static const char *const ids[] = {"1", "2", "3", "4"};
    struct resource resources[4];
    for (size_t i = 0; i < count; i++)
        resources[i] =
            (struct resource){.path = {"4000", ids[i], "0"}, .data = {stretch, sizeof stretch, 0}};
    struct bytes *file = of_resources(resources, count);
    for (size_t i = 0; i < count; i++) {
        const size_t start = resources[0].offset + members[i][0];
        memcpy(file->data + start, as_rle_dib.data, 3);
        changed(file, resources[i].leaf, 4, start - PE_ROOT + PE_ROOT_RVA);
        changed(file, resources[i].leaf + 4, 4, members[i][1] - members[i][0]);
    }
    return file->size - check_without_pixels(file)->report->unchecked_bytes;
}

#define CHECKED_BYTES(...)                                                                         \
    checked_bytes_of((const size_t[][2]){__VA_ARGS__},                                             \
                     sizeof((const size_t[][2]){__VA_ARGS__}) / sizeof(size_t[2]))

static void bytes_that_members_share_are_checked_bytes_once(void **state)
{
    (void)state;
    assert_int_equal(CHECKED_BYTES({10, 20}, {20, 30}, {0, 10}, {30, 40}), 40);
    assert_int_equal(CHECKED_BYTES({10, 20}, {20, 30}, {0, 11}), 30);
    assert_int_equal(CHECKED_BYTES({20, 30}, {10, 20}, {29, 40}), 30);
    assert_int_equal(CHECKED_BYTES({0, 30}, {10, 20}, {35, 40}), 35);
    assert_int_equal(CHECKED_BYTES({0, 10}, {17, 27}, {10, 17}), 27);
}

static void max_unchecked_holds_the_final_sum(void **state)
{
    (void)state;
    const struct bytes *file = single();
    const uint64_t unchecked = file->size - as_dib.size;
    set_option(RLG_MAX_UNCHECKED, unchecked);
    check(file);
    assert_no_findings();
    set_option(RLG_MAX_UNCHECKED, unchecked - 1);
    assert_int_equal(assert_shows(RLG_LIMIT_UNCHECKED, 0, NULL, file)->actual, unchecked);
    assert_verdict(RLG_OVER_LIMIT);
    /* A file that is refused anyway keeps its verdict. */
    check(named("3", "1", as_dib));
    assert_no_pictures(0);
}

static void unchecked_bytes_do_not_wrap_when_a_limit_stops_in_a_large_shared_member(void **state)
{
    (void)state;
    struct bytes large = {0};
    put_data(&large, as_rle_dib.data, as_rle_dib.size);
    put_repeated(&large, 0, 4000);
    set_option(RLG_ARCHIVES, 1);
    set_option(RLG_MAX_IMAGES, 1);
    const struct bytes *file = hold(pe_of_shared_leaves(2, large));
    assert_in_range(check(file)->report->unchecked_bytes, 0, file->size - large.size);
    assert_verdict(RLG_OVER_LIMIT);
    free_bytes(&large);
}

static void member_costs_its_size_however_few_bytes_are_left_unread(void **state)
{
    (void)state;
    const uint64_t path = check(single())->report->work - as_dib.size;
    for (struct bytes cut = {as_rle_dib.data, 3, 0}; cut.size <= as_rle_dib.size; cut.size++)
        assert_int_equal(check(named("4000", "1", cut))->report->work, path + cut.size);
}

/* When the spans run out, half of the gaps are closed: here those of 7 bytes, not those of 8. */
static void member_in_a_wider_gap_still_counts_after_1024_others(void **state)
{
    (void)state;
    enum {
        MEMBERS = 1025,
        SIZE = 4,
        PAIR = SIZE + 7 + SIZE + 8,
        ENTRIES = 2 * 24 + 16,
        LEAVES = ENTRIES + 8 * MEMBERS,
        DATA = LEAVES + 16 * MEMBERS,
    };
    struct bytes tree = {0};
    put_directory(&tree, 1, 4000, PE_HIGH_BIT | 24);
    put_directory(&tree, 1, 1, PE_HIGH_BIT | 2 * 24);
    put_directory(&tree, MEMBERS, 0, 0);
    size_t starts[MEMBERS];
    for (size_t i = 0; i < MEMBERS; i++) {
        starts[i] = DATA + (i < MEMBERS - 1 ? i / 2 * PAIR + i % 2 * (SIZE + 7) : PAIR - 6);
        set_le(&tree, ENTRIES + 8 * i + 4, 4, tree.size);
        put_leaf(&tree, starts[i], SIZE);
    }
    put_repeated(&tree, 0, (size_t)MEMBERS / 2 * PAIR);
    for (size_t i = 0; i < MEMBERS; i++)
        memcpy(tree.data + starts[i], as_rle_dib.data, SIZE);
    set_option(RLG_ARCHIVES, 1);
    const struct bytes *file = hold(pe_file(tree, false));
    assert_int_equal(file->size - check_without_pixels(file)->report->unchecked_bytes,
                     MEMBERS * SIZE);
    free_bytes(&tree);
}

static void walker_that_counts_too_many_bytes_leaves_its_member_unchecked(void **state)
{
    (void)state;
    rlg_context *context = test_context();
    const struct bytes *file = single();
    const rlg_image *image;
    assert_int_equal(rlg_open(context, file->data, file->size), RLG_OK);
    assert_int_equal(rlg_next_image(context, &image), RLG_OK);
    count_unchecked(&context->walk, UNCHECKED_COMMENTS, 0, as_dib.size + 1);
    assert_int_equal(rlg_finish(context), RLG_VALID);
    assert_int_equal(rlg_get_report(context)->unchecked_bytes, file->size);
}

static void limit_unchecked_names_a_part_of_a_member_only_if_that_is_the_largest(void **state)
{
    (void)state;
    static uint8_t name[4000];
    set_option(RLG_MAX_UNCHECKED, 0);
    for (size_t size = 40; size <= sizeof name; size *= 100) {
        struct avi_writer writer = begin_avi(member_dib, 1);
        put_chunk(&writer.file, "00dc", (struct bytes){0});
        struct bytes avi = end_avi(&writer);
        const size_t chunk = put_chunk(&avi, "DISP", (struct bytes){name, size, 0});
        end_chunk(&avi, 0);
        check(named("AVI", "1", avi));
        const bool is_large = size == sizeof name;
        const rlg_finding *finding =
            assert_finding(RLG_LIMIT_UNCHECKED, is_large ? sole.offset + chunk : 0);
        assert_non_null(strstr(finding->message, is_large ? "metadata" : "other contents"));
        free_bytes(&avi);
    }
}

static void the_archive_is_blamed_only_for_the_unchecked_bytes_that_no_member_names(void **state)
{
    (void)state;
    const struct unchecked *own = &test_context()->walk.tally.unchecked[UNCHECKED_ARCHIVE];
    const struct bytes *file = single();
    check_without_pixels(file);
    assert_int_equal(own->size, file->size - as_dib.size);

    /* The two visits of this member together name more bytes than are unchecked. */
    static uint8_t name[4000];
    struct bytes avi = {0};
    put_data(&avi, as_avi.data, as_avi.size);
    put_chunk(&avi, "DISP", (struct bytes){name, sizeof name, 0});
    end_chunk(&avi, 0);
    struct resource resources[] = {{.path = {"AVI", "1", "0"}, .data = avi},
                                   {.path = {"AVI", "2", "0"}}};
    file = of_resources(resources, 2);
    memcpy(file->data + resources[1].leaf, file->data + resources[0].leaf, 8);
    check_without_pixels(file);
    assert_int_equal(own->size, 0);
    free_bytes(&avi);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(shared_data_is_no_finding_and_is_checked_bytes_once),
        TEST(what_a_shared_member_leaves_unchecked_counts_once),
        TEST(unchecked_bytes_are_exact_for_1024_members_and_never_understated),
        TEST(tree_that_names_a_billion_leaves_is_over_the_limit),
        TEST(all_bytes_of_a_member_count_as_work_even_if_unread),
        TEST(bytes_that_members_share_are_checked_bytes_once),
        TEST(max_unchecked_holds_the_final_sum),
        TEST(unchecked_bytes_do_not_wrap_when_a_limit_stops_in_a_large_shared_member),
        TEST(member_costs_its_size_however_few_bytes_are_left_unread),
        TEST(member_in_a_wider_gap_still_counts_after_1024_others),
        TEST(walker_that_counts_too_many_bytes_leaves_its_member_unchecked),
        TEST(limit_unchecked_names_a_part_of_a_member_only_if_that_is_the_largest),
        TEST(the_archive_is_blamed_only_for_the_unchecked_bytes_that_no_member_names),
    };
    return cmocka_run_group_tests(tests, make_members, NULL);
}
