/* The images of a Mohawk archive, and the workspace and the work that they take. */
#include <stdlib.h>

#include "support/mohawk_check.h"

static void images_come_in_the_order_of_the_resource_table(void **state)
{
    (void)state;
    for (int last = 0; last < 2; last++) {
        build("1m2", usual, 3, last);
        assert_prefixes_refused(file);
        const struct outcome *outcome = check(file);
        assert_only_finding(RLG_MEMBER_NOT_CHECKED, type_entry(&archive, 1));
        assert_verdict(RLG_VALID);
        const size_t names = 2 + 2 * 4 + sizeof "gate" + sizeof "dome";
        assert_int_equal(outcome->report->unchecked_bytes, MOVIE_SIZE + names + entries_of(1, 1));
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
    assert_no_pictures(archive.directory);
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
        TEST(members_are_counted_before_the_workspace_is_sized),
        TEST(every_table_is_charged_as_often_as_a_type_uses_it),
        TEST(the_name_list_is_charged_up_to_what_follows_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
