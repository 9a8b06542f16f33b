/* What the pull loop does for any archive: opening it, and naming and counting its members. */
#include "pe/writer.h"
#include "support/rle_dib_check.h"

static struct resource members[3];

/* A DLL of three RLE-DIB files. */
static const struct outcome *check_archive(struct bytes first, struct bytes second,
                                           struct bytes third)
{
    members[0] = (struct resource){.path = {"4000", "1", "9"}, .data = first};
    members[1] = (struct resource){.path = {"4000", "2", "9"}, .data = second};
    members[2] = (struct resource){.path = {"4000", "3", "9"}, .data = third};
    const struct outcome *outcome = check_file(pe_of_resources(members, 3, false));
    for (size_t i = 0; i < 3; i++)
        free_bytes(&members[i].data);
    return outcome;
}

static struct bytes without_images(void)
{
    return rle_dib_header(0, 1, 0, 0);
}

static void archive_is_opened_only_if_allowed_or_named(void **state)
{
    (void)state;
    check_archive(flat_file(1, 1), flat_file(1, 1), flat_file(1, 1));
    assert_only_finding(RLG_ARCHIVE_NOT_OPENED, 0);
    assert_verdict(RLG_UNSUPPORTED);
    keep_in_corpus("invalid/archive-not-opened.pe.dll", last_file());

    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_PE));
    assert_int_equal(check(last_file())->report->images, 3);
    assert_no_findings();

    set_option(RLG_ARCHIVES, 1);
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB));
    check(last_file());
    assert_only_finding(RLG_FORMAT_MISMATCH, 0);
}

static void bad_member_is_named_and_the_next_is_walked(void **state)
{
    (void)state;
    set_option(RLG_ARCHIVES, 1);
    const struct outcome *outcome =
        check_archive(flat_file(1, 1), without_images(), flat_file(1, 1));
    const rlg_finding *finding = assert_only_finding(RLG_IMAGE_COUNT_ZERO, members[1].offset + 3);
    assert_string_equal(finding->member, "4000/2/9");
    assert_int_equal(finding->image, RLG_NONE);
    assert_verdict(RLG_INVALID);
    assert_int_equal(outcome->images[1].index, 1);
    assert_int_equal(outcome->images[1].picture, 0);
    assert_int_equal(outcome->images[1].format, RLG_FORMAT_RLE_DIB);
    assert_int_equal(outcome->images[1].offset, members[2].offset + SINGLE_PAYLOAD);
}

static void members_without_images_count_against_max_images(void **state)
{
    (void)state;
    set_option(RLG_ARCHIVES, 1);
    set_option(RLG_MAX_IMAGES, 3);
    check_archive(without_images(), without_images(), without_images());
    assert_null(find_finding(RLG_LIMIT_IMAGES));
    set_option(RLG_MAX_IMAGES, 2);
    check(last_file());
    assert_values(assert_finding(RLG_LIMIT_IMAGES, members[2].offset), 2, 3);
}

static void limit_on_one_image_ends_its_member_and_one_on_the_file_ends_all(void **state)
{
    (void)state;
    set_option(RLG_ARCHIVES, 1);
    set_option(RLG_MAX_PIXELS, 1);
    check_archive(flat_file(1, 1), flat_file(2, 1), without_images());
    assert_finding(RLG_LIMIT_PIXELS, members[1].offset + SINGLE_PAYLOAD);
    assert_verdict(RLG_INVALID);

    set_option(RLG_MAX_PIXELS, 2);
    set_option(RLG_MAX_TOTAL_PIXELS, 2);
    check(last_file());
    assert_only_finding(RLG_LIMIT_TOTAL_PIXELS, members[1].offset + SINGLE_PAYLOAD);
    assert_verdict(RLG_OVER_LIMIT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(archive_is_opened_only_if_allowed_or_named),
        TEST(bad_member_is_named_and_the_next_is_walked),
        TEST(members_without_images_count_against_max_images),
        TEST(limit_on_one_image_ends_its_member_and_one_on_the_file_ends_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
