/* The map of an RLE-DIB file, in both layouts. */
#include <stdlib.h>
#include <string.h>

#include "check_map.h"
#include "rle_dib/encoder.h"
#include "support/rle_dib_check.h"

/* Walks the file and checks its map. Returns a kind for each byte, which the caller frees. */
static uint8_t *kinds_of(const struct bytes *file, bool decodes)
{
    static uint8_t pixels[4 * 64 * 64];
    rlg_context *context = test_context();
    struct byte_map map;
    const rlg_image *image;
    start_map(&map, context, file->size);
    rlg_open(context, file->data, file->size);
    while (decodes && rlg_next_image(context, &image) == RLG_OK)
        assert_int_not_equal(rlg_decode(context, RLG_RGBA8, pixels, sizeof pixels, 0), RLG_MISUSE);
    assert_int_not_equal(rlg_finish(context), RLG_NO_VERDICT);
    const char *fault = check_map(&map, context);
    assert_string_equal(fault != NULL ? fault : "", "");
    uint8_t *kinds = memcpy(must_allocate(file->size), map.kinds, file->size);
    free_map(&map);
    return kinds;
}

/* The same, once validating and decoding have given one map, in plain and in vector code. */
static uint8_t *agreed_kinds_of(const struct bytes *file)
{
    uint8_t *kinds = kinds_of(file, false);
    set_option(RLG_VECTOR_CHECKS, 1);
    for (unsigned way = 0; way < 4; way++) {
        set_option(RLG_PLAIN_CODE, way < 2);
        uint8_t *other = kinds_of(file, way % 2);
        assert_memory_equal(kinds, other, file->size);
        free(other);
    }
    set_option(RLG_VECTOR_CHECKS, 0);
    return kinds;
}

/*
 * `expected` has a letter for each byte: h for a header, x for pixels, 0 for padding, ! for a
 * hidden byte and . for one in no region. Spaces are for the eye. Frees the file.
 */
static void assert_map(struct bytes file, const char *expected)
{
    static const char letters[] = {[0] = '.',
                                   [RLG_REGION_HEADER] = 'h',
                                   [RLG_REGION_PIXELS] = 'x',
                                   [RLG_REGION_PADDING] = '0',
                                   [RLG_REGION_HIDDEN] = '!'};
    uint8_t *kinds = agreed_kinds_of(&file);
    char actual[128] = "";
    size_t at = 0;
    for (size_t i = 0; expected[i] != '\0' && at < file.size; i++)
        actual[i] = (char)(expected[i] == ' ' ? ' ' : letters[kinds[at++]]);
    assert_string_equal(actual, expected);
    assert_int_equal(at, file.size);
    free(kinds);
    free_bytes(&file);
}

/* The file's header, the record's size and the payload's header, as rle_dib_single writes them. */
#define HEADERS "hhhhhh hhhh hhhh "

/* Three rows of three bytes each, with `gap` unused bytes after the first. */
static struct bytes three_rows(size_t gap)
{
    struct sub_image sub = {.width = 1, .height = 3};
    sub_flat_row(&sub, 1);
    put_repeated(&sub.rows, 0, gap);
    sub_flat_row(&sub, 2);
    sub_flat_row(&sub, 3);
    return rle_dib_single(sub_payload(&sub));
}

static void an_ordinary_file_is_headers_an_index_rows_and_an_end_mark(void **state)
{
    (void)state;
    assert_map(three_rows(0), HEADERS "hh xxx xxx xxx h");
    assert_map(rle_dib_as_2007(three_rows(0)), "hhhhh hhhh hhhh hh xxx xxx xxx h");
}

static void unused_bytes_are_hidden_where_they_lie(void **state)
{
    (void)state;
    assert_map(three_rows(2), HEADERS "hh xxx !! xxx xxx h");
    assert_map(rle_dib_as_2007(three_rows(2)), "hhhhh hhhh hhhh hh xxx !! xxx xxx h");
    for (int marked = 0; marked <= 1; marked++) {
        struct sub_image sub = {.width = 1, .height = 1, .no_end_mark = !marked};
        sub_flat_row(&sub, 1);
        put_text(&sub.rows, "ab");
        assert_map(rle_dib_single(sub_payload(&sub)),
                   marked ? HEADERS "xxx !! h" : HEADERS "xxx !!");
    }
}

static void what_follows_the_last_record_is_padding_or_hidden(void **state)
{
    (void)state;
    struct bytes file = flat_file(1, 1);
    PUT(&file, 0, 0);
    assert_map(file, HEADERS "xxx h 00");
    file = flat_file(1, 1);
    PUT(&file, 0, 1);
    assert_map(file, HEADERS "xxx h !!");
}

static void an_empty_image_has_no_pixels(void **state)
{
    (void)state;
    assert_map(flat_file(0, 3), HEADERS "h");
    struct bytes file = flat_file(1, 1);
    set_le(&file, SINGLE_PAYLOAD, 4, 0);
    assert_map(file, HEADERS "!!! h");
}

static void a_last_row_that_ends_like_the_end_mark_is_all_pixels(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 1, .height = 1, .flags = SUB_8_BIT, .no_end_mark = true};
    sub_flat_row(&sub, 1);
    struct bytes file = rle_dib_single(sub_payload(&sub));
    file.data[file.size - 1] = 0xFE;
    assert_map(file, HEADERS "xxxxx");
}

static void a_row_that_starts_too_early_changes_no_earlier_region(void **state)
{
    (void)state;
    /* The third row is the first again, and then lies in the gap that a warning has named. */
    for (size_t distance = 1; distance <= 4; distance += 3) {
        struct bytes file = three_rows(3);
        file.data[SINGLE_INDEX + 1] = (uint8_t)distance;
        assert_map(file, HEADERS "hh xxx !!! xxx !!! h");
    }
}

static struct bytes cut(struct bytes file, size_t size)
{
    file.size = size;
    return file;
}

static void a_broken_file_is_mapped_as_far_as_it_was_walked(void **state)
{
    (void)state;
    assert_map(cut(three_rows(0), 5), ".....");
    assert_map(cut(three_rows(0), 8), "hhhhhh ..");
    assert_map(cut(three_rows(0), 16), "hhhhhh hhhh ......");
    assert_map(rle_dib_single(cut(sub_flat_payload(1, 3, 0), 3)), "hhhhhh hhhh hhh");
    assert_map(rle_dib_single(cut(sub_flat_payload(1, 3, 0), 5)), HEADERS ".");
    assert_map(rle_dib_single(cut(sub_flat_payload(1, 3, 0), 14)), HEADERS "hh xxx xxx xx");

    struct bytes file = three_rows(0);
    file.data[SINGLE_INDEX] = 255;
    assert_map(file, HEADERS "hh xxx ... xxx .");

    set_option(RLG_MAX_PIXELS, 2);
    assert_map(three_rows(0), HEADERS ".. ......... .");
}

struct regions {
    rlg_region all[16];
    size_t count;
};

static void keep_region(void *user, const rlg_region *region)
{
    struct regions *regions = user;
    assert_in_range(regions->count, 0, 15);
    regions->all[regions->count++] = *region;
}

static void each_record_belongs_to_its_image_and_its_rows_are_one_region(void **state)
{
    (void)state;
    static const char *const names[] = {"image header", "index", "pixel data", "footer"};
    struct bytes file = rle_dib_header(1, 1, 1, 0); /* one picture of two tiles */
    rle_dib_record(&file, sub_flat_payload(1, 3, 0));
    rle_dib_record(&file, sub_flat_payload(2, 3, SUB_ALPHA));
    struct regions regions = {.count = 0};
    assert_int_equal(rlg_set_map(test_context(), keep_region, &regions), RLG_OK);
    assert_int_equal(rlg_validate(test_context(), file.data, file.size), RLG_VALID);
    assert_int_equal(regions.count, 1 + 2 * 4);
    assert_string_equal(regions.all[0].name, "file header");
    assert_int_equal(regions.all[0].image, RLG_NONE);
    for (size_t i = 1; i < regions.count; i++) {
        assert_string_equal(regions.all[i].name, names[(i - 1) % 4]);
        assert_int_equal(regions.all[i].image, (i - 1) / 4);
        assert_int_equal(regions.all[i].offset,
                         regions.all[i - 1].offset + regions.all[i - 1].length);
    }
    free_bytes(&file);
}

static void generated_files_are_covered_and_their_unused_bytes_are_hidden(void **state)
{
    (void)state;
    uint64_t seed = 1;
    size_t hidden = 0;
    for (int run = 0; run < 200; run++) {
        struct generated made =
            generate_rle_dib_file(&seed, run % 4 == 0 ? STYLE_ORDINARY : STYLE_ODD, 20);
        uint8_t *kinds = agreed_kinds_of(&made.file);
        assert_int_equal(rlg_get_report(test_context())->verdict, RLG_VALID);
        const rlg_finding *finding;
        for (size_t i = 0; (finding = rlg_get_finding(test_context(), i)) != NULL; i++) {
            for (size_t at = 0; finding->code == RLG_UNUSED_BYTES && at < finding->length; at++) {
                assert_int_equal(kinds[finding->offset + at], RLG_REGION_HIDDEN);
                hidden++;
            }
        }
        free(kinds);
        free_generated(&made);
    }
    assert_true(hidden > 0);
}

static void add_pixel_bytes(void *total, const rlg_region *region)
{
    if (region->kind == RLG_REGION_PIXELS)
        *(uint64_t *)total += region->length;
}

static void a_row_that_is_read_again_is_mapped_once(void **state)
{
    (void)state;
    struct bytes file = three_rows(0);
    file.data[SINGLE_INDEX + 1] = 1;
    uint64_t total = 0;
    assert_int_equal(rlg_set_map(test_context(), add_pixel_bytes, &total), RLG_OK);
    assert_int_not_equal(rlg_validate(test_context(), file.data, file.size), RLG_NO_VERDICT);
    assert_int_equal(total, 2 * 3);
    free_bytes(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(an_ordinary_file_is_headers_an_index_rows_and_an_end_mark),
        TEST(unused_bytes_are_hidden_where_they_lie),
        TEST(what_follows_the_last_record_is_padding_or_hidden),
        TEST(an_empty_image_has_no_pixels),
        TEST(a_last_row_that_ends_like_the_end_mark_is_all_pixels),
        TEST(a_row_that_starts_too_early_changes_no_earlier_region),
        TEST(a_broken_file_is_mapped_as_far_as_it_was_walked),
        TEST(each_record_belongs_to_its_image_and_its_rows_are_one_region),
        TEST(generated_files_are_covered_and_their_unused_bytes_are_hidden),
        TEST(a_row_that_is_read_again_is_mapped_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
