/* The map of a Mohawk archive. */
#include <string.h>

#include "rleguard/map.h"
#include "support/map_text.h"
#include "support/mohawk_check.h"

static const struct resource image_and_movie[] = {{"tBMP", 1, 1, NULL}, {"tMOV", 1, 2, NULL}};

/* From the first to the last byte that the regions of the member tBMP/1 have. */
struct extent {
    uint64_t start;
    uint64_t end;
};

static void add_to_extent(void *user, const rlg_region *region)
{
    struct extent *extent = user;
    const uint64_t end = region->offset + region->length;
    if (region->member != NULL && strcmp(region->member, "tBMP/1") == 0) {
        extent->start = region->offset < extent->start ? region->offset : extent->start;
        extent->end = end > extent->end ? end : extent->end;
    }
}

static void the_directory_is_unchecked_where_no_image_needs_it(void **state)
{
    (void)state;
    build_small();
    assert_string_equal(map_text(file, 0, RLG_VALID), "70 header, 4 pixels");

    /* The movie's type entry, its two tables, its file entry and its data. */
    build("1m", image_and_movie, 2, false);
    assert_string_equal(map_text(file, 0, RLG_VALID),
                        "40 header, 8 unchecked, 8 header, 8 unchecked, 14 header, 10 unchecked, 8 "
                        "header, 4 pixels, 10 unchecked");

    /* A name table and the name list. */
    build("1", (struct resource[]){{"tBMP", 1, 1, "door"}}, 1, false);
    assert_string_equal(map_text(file, 0, RLG_VALID),
                        "46 header, 11 unchecked, 22 header, 4 pixels");
}

static void gaps_and_trailing_data_are_hidden(void **state)
{
    (void)state;
    build("m1", (struct resource[]){{"tBMP", 1, 2, NULL}}, 1, false);
    append("end", 3);
    assert_string_equal(map_text(file, archive.data, RLG_VALID),
                        "10 hidden, 8 header, 4 pixels, 3 hidden");
}

static void the_byte_that_makes_the_length_even_is_padding(void **state)
{
    (void)state;
    build("1", (struct resource[]){{"tBMP", 1, 1, "door"}}, 1, false);
    append("", 1);
    assert_string_equal(map_text(file, archive.data, RLG_VALID), "8 header, 4 pixels, 1 padding");
}

static void bytes_that_an_image_shares_are_not_unchecked(void **state)
{
    (void)state;
    build("1m", (struct resource[]){image_and_movie[0], {"tMOV", 1, 1, NULL}}, 2, false);
    move_file(1, file->size);
    assert_string_equal(map_text(file, archive.data, RLG_VALID),
                        "8 header, 4 pixels, 10 unchecked");

    /* An image that is out of bounds is not walked, so it takes nothing from the movie. */
    resize_file(0, file->size);
    assert_string_equal(map_text(file, archive.data, RLG_INVALID), "22 unchecked");
    assert_int_equal(rlg_get_report(test_context())->unchecked_bytes,
                     IMAGE_SIZE + MOVIE_SIZE + entries_of(1, 1));
}

static void the_unchecked_regions_have_their_sum_wherever_a_member_lies(void **state)
{
    (void)state;
    build("1m", image_and_movie, 2, false);
    for (size_t start = 0; start <= file->size; start++) {
        move_file(1, start);
        map_text(file, 0, RLG_VALID);
    }

    /* The file table has a spare entry and shares a byte, so it is unchecked as a whole. */
    move_file(1, archive.data - 1);
    assert_string_equal(map_text(file, archive.file_table, RLG_VALID),
                        "24 unchecked, 8 header, 4 pixels, 10 hidden");
}

static void the_regions_of_a_member_span_it_even_if_it_is_broken(void **state)
{
    (void)state;
    for (int broken = 0; broken < 2; broken++) {
        build("1m", image_and_movie, 2, false);
        set_be(file, archive.data + 4, 2, broken ? 6 : 4); /* the bytes in a row */
        struct extent extent = {UINT64_MAX, 0};
        assert_int_equal(rlg_set_map(test_context(), add_to_extent, &extent), RLG_OK);
        uint8_t workspace[512];
        assert_int_equal(rlg_set_workspace(test_context(), workspace, sizeof workspace), RLG_OK);
        assert_int_equal(rlg_validate(test_context(), file->data, file->size),
                         broken ? RLG_INVALID : RLG_VALID);
        assert_int_equal(extent.start, archive.data);
        assert_int_equal(extent.end, archive.data + IMAGE_SIZE);
    }
}

static void an_archive_whose_directory_is_broken_is_unchecked_past_its_header(void **state)
{
    (void)state;
    build_small();
    file->size = 30;
    assert_string_equal(map_text(file, 0, RLG_INVALID), "28 header, 2 unchecked");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_directory_is_unchecked_where_no_image_needs_it),
        TEST(gaps_and_trailing_data_are_hidden),
        TEST(the_byte_that_makes_the_length_even_is_padding),
        TEST(bytes_that_an_image_shares_are_not_unchecked),
        TEST(the_unchecked_regions_have_their_sum_wherever_a_member_lies),
        TEST(the_regions_of_a_member_span_it_even_if_it_is_broken),
        TEST(an_archive_whose_directory_is_broken_is_unchecked_past_its_header),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
