/* PE resources that have the type, ID and language of an earlier one. */
#include <stdio.h>
#include <string.h>

#include "support/pe_check.h"

#define LONG_NAME "TOOLBAR_BUTTON_BACKGROUND_NORMAL_"

static void resource_that_is_there_twice_is_an_error_at_its_entry(void **state)
{
    (void)state;
    struct resource resources[] = {{.path = {"2", "7", "1033"}, .data = as_dib},
                                   {.path = {"2", "7", "1033"}, .data = as_dib}};
    const struct bytes *file = of_resources(resources, 2);
    const rlg_finding *finding = assert_shows(RLG_MEMBER_DUPLICATE, resources[1].entry[2],
                                              "invalid/member-duplicate.pe.dll", file);
    assert_string_equal(finding->member, "2/7/1033");
    assert_verdict(RLG_INVALID);
    assert_picture("11");
}

static void paths_differ_if_any_part_does(void **state)
{
    (void)state;
    static const char *const paths[][3] = {{"4006", "7", "9"},
                                           {"4000", "7", "9"},
                                           {"4000", "7", "8"},
                                           {"4000", "6", "9"},
                                           {"4000", "AB", "9"},
                                           {"4000", "A", "9"},
                                           {"4000", "a", "9"},
                                           {"4000", "", "9"},
                                           {"4000", LONG_NAME "LEFT", "9"},
                                           {"4000", LONG_NAME "LEFU", "9"},
                                           {"4000", "7", "A"}};
    enum {
        COUNT = sizeof paths / sizeof paths[0]
    };
    for (size_t i = 0; i < COUNT * COUNT * COUNT; i++) {
        const size_t chosen[] = {i % COUNT, i / COUNT % COUNT, i / COUNT / COUNT};
        struct resource resources[3];
        for (size_t k = 0; k < 3; k++) {
            resources[k] = (struct resource){.data = as_rle_dib};
            memcpy(resources[k].path, paths[chosen[k]], sizeof paths[0]);
        }
        const rlg_report *report = check_without_pixels(of_resources(resources, 3))->report;
        const size_t repeats =
            (size_t)(chosen[1] == chosen[0]) + (chosen[2] == chosen[0] || chosen[2] == chosen[1]);
        assert_int_equal(report->findings, repeats);
        assert_int_equal(report->images, 3 - repeats);
    }
}

static void only_members_are_compared(void **state)
{
    (void)state;
    struct resource resources[] = {{.path = {"4000", "9", "0"}, .data = as_rle_dib},
                                   {.path = {"4000", "7", "0"}, .data = BYTES(1)},
                                   {.path = {"4000", "7", "0"}, .data = as_rle_dib},
                                   {.path = {"4000", "7", "0"}, .data = BYTES(1)}};
    assert_int_equal(check(of_resources(resources, 4))->report->images, 2);
    assert_no_findings();
}

static void shared_directory_under_one_name_twice_is_a_duplicate(void **state)
{
    (void)state;
    set_option(RLG_ARCHIVES, 1);
    assert_int_equal(check(hold(pe_of_shared_leaves(3, as_rle_dib)))->report->images, 18);
    assert_int_equal(rlg_get_finding(test_context(), RLG_MAX_REPEATS - 1)->omitted, 1);
}

/* Each ID is in a directory of its own, and they come in no order. */
static struct bytes *unsorted(size_t count, bool repeats_first)
{
    static char ids[10000][8];
    static struct resource resources[10000];
    for (size_t i = 0; i < count; i++) {
        assert_in_range(snprintf(ids[i], sizeof ids[i], "%zu", i * 7919 % 65521), 1, 5);
        const char *id = repeats_first && i == count - 1 ? ids[0] : ids[i];
        resources[i] = (struct resource){.path = {"2", id, ids[i % 97]}, .data = as_dib};
    }
    if (repeats_first)
        resources[count - 1].path[2] = ids[0];
    return of_resources(resources, count);
}

static void ten_thousand_members_in_no_order_are_within_the_work_limit(void **state)
{
    (void)state;
    assert_int_equal(check_without_pixels(unsorted(10000, false))->report->images, 10000);
    assert_no_findings();
    assert_int_equal(check_without_pixels(unsorted(10000, true))->report->images, 9999);
    assert_int_equal(rlg_get_reason(test_context())->code, RLG_MEMBER_DUPLICATE);
}

static void searches_and_long_names_are_charged_as_work(void **state)
{
    (void)state;
    const uint64_t short_name = check(named("2", "A", as_dib))->report->work;
    assert_int_equal(check(named("2", LONG_NAME "LEFT", as_dib))->report->work, short_name + 10);

    struct resource resources[] = {{.path = {"2", LONG_NAME, "0"}, .data = as_dib},
                                   {.path = {"2", LONG_NAME, "0"}, .data = as_dib}};
    const struct bytes *file = of_resources(resources, 2);
    const uint64_t work = check(file)->report->work;
    assert_int_equal(work, short_name + 2 + 2 * (3 * 24 + 2 + as_dib.size));
    for (uint64_t limit = 0; limit < work; limit++) {
        set_option(RLG_MAX_WORK, limit);
        const size_t findings = check_without_pixels(file)->report->findings;
        assert_true(findings > 0);
        assert_ptr_equal(find_finding(RLG_LIMIT_WORK),
                         rlg_get_finding(test_context(), findings - 1));
    }
}

/* There are enough of them for the filter to take some for paths that it has seen. */
static void members_in_order_cost_no_search(void **state)
{
    (void)state;
    enum {
        LANGUAGES = 20000
    };
    const uint64_t first = check(single())->report->work;
    struct bytes tree = {0};
    put_directory(&tree, 1, 2, PE_HIGH_BIT | 24);
    put_directory(&tree, 1, 7, PE_HIGH_BIT | 2 * 24);
    put_directory(&tree, LANGUAGES, 0, 2 * 24 + 16 + 8 * LANGUAGES);
    put_leaf(&tree, tree.size + 16, as_dib.size);
    put_data(&tree, as_dib.data, as_dib.size);
    const rlg_report *report = check_without_pixels(hold(pe_file(tree, false)))->report;
    assert_no_findings();
    assert_int_equal(report->work, first + (LANGUAGES - 1) * (24 + as_dib.size));
    free_bytes(&tree);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(resource_that_is_there_twice_is_an_error_at_its_entry),
        TEST(paths_differ_if_any_part_does),
        TEST(only_members_are_compared),
        TEST(shared_directory_under_one_name_twice_is_a_duplicate),
        TEST(ten_thousand_members_in_no_order_are_within_the_work_limit),
        TEST(searches_and_long_names_are_charged_as_work),
        TEST(members_in_order_cost_no_search),
    };
    return cmocka_run_group_tests(tests, make_members, NULL);
}
