/* A PE file's work and unchecked bytes, also where members share their data. */
#include <string.h>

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
}

/* Each member is a start and an end in one stretch of data. Only its magic is sound. */
static uint64_t checked_bytes_of(const size_t members[][2], size_t count)
{
    static uint8_t stretch[48];
    struct resource resources[4];
    for (size_t i = 0; i < count; i++)
        resources[i] =
            (struct resource){.path = {"4000", "1", "0"}, .data = {stretch, sizeof stretch, 0}};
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

static void member_that_shares_one_byte_with_earlier_ones_is_not_counted(void **state)
{
    (void)state;
    assert_int_equal(CHECKED_BYTES({10, 20}, {20, 30}, {0, 10}, {30, 40}), 40);
    assert_int_equal(CHECKED_BYTES({10, 20}, {20, 30}, {0, 11}), 20);
    assert_int_equal(CHECKED_BYTES({20, 30}, {10, 20}, {0, 11}), 20);
    assert_int_equal(CHECKED_BYTES({10, 20}, {20, 30}, {29, 40}), 20);
    assert_int_equal(CHECKED_BYTES({20, 30}, {10, 20}, {29, 40}), 20);
}

/* The last member of each lies in a gap, and counts unless the gap was taken for padding. */
static void up_to_7_bytes_to_the_nearest_member_are_padding(void **state)
{
    (void)state;
    assert_int_equal(CHECKED_BYTES({0, 10}, {17, 27}, {10, 17}), 20);
    assert_int_equal(CHECKED_BYTES({0, 10}, {18, 28}, {10, 18}), 28);
    assert_int_equal(CHECKED_BYTES({0, 10}, {30, 40}, {16, 25}, {10, 16}), 35);
    assert_int_equal(CHECKED_BYTES({0, 10}, {25, 35}, {5, 20}, {20, 25}), 25);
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(shared_data_is_no_finding_and_is_checked_bytes_once),
        TEST(what_a_shared_member_leaves_unchecked_counts_once),
        TEST(unchecked_bytes_are_never_understated),
        TEST(tree_that_names_a_billion_leaves_is_over_the_limit),
        TEST(all_bytes_of_a_member_count_as_work_even_if_unread),
        TEST(member_that_shares_one_byte_with_earlier_ones_is_not_counted),
        TEST(up_to_7_bytes_to_the_nearest_member_are_padding),
        TEST(unchecked_bytes_do_not_wrap_when_a_limit_stops_in_a_large_shared_member),
        TEST(member_costs_its_size_however_few_bytes_are_left_unread),
    };
    return cmocka_run_group_tests(tests, make_members, NULL);
}
