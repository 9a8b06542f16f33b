/* The pull loop: the order of calls, strides, short buffers, messages and the trace. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "microsoft/writer.h"
#include "support/rle_dib_check.h"

enum {
    STALE = 0xAA
};

static const rlg_image *next_image(void)
{
    const rlg_image *image;
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    return image;
}

/* Opens the last file that was checked, and moves to its first image. */
static void reopen(void)
{
    assert_int_equal(rlg_open(test_context(), last_file()->data, last_file()->size), RLG_OK);
    next_image();
}

static void assert_walk_ends(rlg_result result, rlg_verdict verdict)
{
    for (size_t again = 0; again < 2; again++) {
        const rlg_image *image = &(rlg_image){0};
        assert_int_equal(rlg_next_image(test_context(), &image), result);
        assert_null(image);
        assert_verdict(verdict);
        assert_int_equal(rlg_finish(test_context()), verdict);
    }
}

static rlg_result decode(rlg_layout layout, void *pixels, size_t size, ptrdiff_t stride)
{
    return rlg_decode(test_context(), layout, pixels, size, stride);
}

static void calls_out_of_order_are_misuse(void **state)
{
    (void)state;
    uint8_t pixel[4];
    const rlg_image *image;
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_MISUSE);
    assert_int_equal(decode(RLG_RGBA8, pixel, 4, 0), RLG_MISUSE);
    assert_int_equal(rlg_finish(test_context()), RLG_NO_VERDICT);

    check_file(flat_file(1, 1));
    assert_int_equal(rlg_open(test_context(), last_file()->data, last_file()->size), RLG_OK);
    assert_int_equal(decode(RLG_RGBA8, pixel, 4, 0), RLG_MISUSE);
    assert_int_equal(rlg_next_image(test_context(), NULL), RLG_MISUSE);
    next_image();
    assert_int_equal(rlg_workspace_size(test_context()), 0);
    assert_int_equal(decode(RLG_RGBA8, pixel, 4, 0), RLG_OK);
    assert_int_equal(decode(RLG_RGBA8, pixel, 4, 0), RLG_MISUSE);
    assert_verdict(RLG_NO_VERDICT);
    assert_walk_ends(RLG_END, RLG_VALID);
    assert_int_equal(decode(RLG_RGBA8, pixel, 4, 0), RLG_MISUSE);
}

static void null_input_does_not_inherit_the_last_verdict(void **state)
{
    (void)state;
    check_file(flat_file(1, 1));
    assert_int_equal(rlg_validate(test_context(), NULL, 1), RLG_NO_VERDICT);
    assert_verdict(RLG_NO_VERDICT);
    assert_int_equal(rlg_open(test_context(), NULL, 1), RLG_MISUSE);
    assert_int_equal(rlg_open(test_context(), NULL, 0), RLG_FAILED);
    assert_walk_ends(RLG_FAILED, RLG_UNSUPPORTED);
}

static void open_leaves_a_file_in_the_middle_of_its_walk(void **state)
{
    (void)state;
    check_file(flat_file(0, 0));
    reopen();
    assert_int_equal(rlg_get_report(test_context())->findings, 1);
    struct bytes file = flat_file(2, 1);
    assert_int_equal(rlg_validate(test_context(), file.data, file.size), RLG_VALID);
    assert_no_findings();
    assert_int_equal(rlg_get_report(test_context())->images, 1);
    free_bytes(&file);
}

/* A sound image, one with a bad row, and one with a warning. */
static struct bytes three_images(void)
{
    struct bytes file = rle_dib_header(3, 1, 0, 0);
    rle_dib_record(&file, sub_flat_payload(1, 2, 0));
    const size_t second = rle_dib_record(&file, sub_flat_payload(1, 2, 0));
    file.data[second + 4] = 255;
    rle_dib_record(&file, sub_flat_payload(0, 0, 0));
    return file;
}

static void result_of_decoding_speaks_for_that_image_only(void **state)
{
    (void)state;
    uint8_t pixels[8];
    check_file(three_images());
    reopen();
    assert_int_equal(decode(RLG_RGBA8, pixels, sizeof pixels, 0), RLG_OK);
    next_image();
    assert_int_equal(decode(RLG_RGBA8, pixels, sizeof pixels, 0), RLG_FAILED);
    next_image();
    assert_int_equal(decode(RLG_RGBA8, NULL, 0, 0), RLG_OK);
    assert_walk_ends(RLG_FAILED, RLG_INVALID);
}

static void image_that_is_not_decoded_is_still_checked(void **state)
{
    (void)state;
    check_file(three_images());
    reopen();
    next_image();
    assert_int_equal(rlg_finish(test_context()), RLG_INVALID);
    assert_int_equal(rlg_get_report(test_context())->images, 3);
}

static void wrong_arguments_to_decode_do_nothing(void **state)
{
    (void)state;
    uint8_t pixels[16] = {STALE};
    check_file(flat_file(2, 2));
    reopen();
    assert_int_equal(decode((rlg_layout)0, pixels, 16, 0), RLG_MISUSE);
    assert_int_equal(decode(RLG_CHANNELS8 + 1, pixels, 16, 0), RLG_MISUSE);
    assert_int_equal(decode(RLG_INDEX8, pixels, 16, 0), RLG_MISUSE);
    assert_int_equal(decode(RLG_RGBA8, NULL, 1, 0), RLG_MISUSE);
    assert_int_equal(decode(RLG_RGBA8, pixels, 16, 7), RLG_MISUSE);
    assert_int_equal(decode(RLG_RGBA8, pixels, 16, -7), RLG_MISUSE);
    assert_int_equal(pixels[0], STALE);
    assert_int_equal(decode(RLG_RGBA8, pixels, 16, 8), RLG_OK);

    /* Only RLE-DIB has channels, in either layout. */
    check_file(bmp_file((struct dib){1, 1, 8, 0, 0}, BYTES(1, 0, END_OF_BITMAP)));
    reopen();
    assert_int_equal(decode(RLG_CHANNELS8, pixels, 16, 0), RLG_MISUSE);
    check_file(rle_dib_as_2007(flat_file(2, 2)));
    reopen();
    assert_int_equal(decode(RLG_CHANNELS8, pixels, 16, 0), RLG_OK);
}

/*
 * Decodes 2 by 3 indices into a block as long as `bytes`, which says what each is to be afterwards:
 * the index of a row, 0, stale ('.'), or either of those two ('?').
 */
static void assert_buffer(ptrdiff_t stride, rlg_result result, const char *bytes)
{
    const size_t size = strlen(bytes);
    uint8_t *pixels = must_allocate(size);
    memset(pixels, STALE, size);
    check_file(rle_dib_single(sub_flat_payload(2, 3, SUB_PALETTE)));
    reopen();
    assert_int_equal(decode(RLG_INDEX8, pixels, size, stride), result);
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] == '?')
            assert_true(pixels[i] == 0 || pixels[i] == STALE);
        else
            assert_int_equal(pixels[i], bytes[i] == '.' ? STALE : bytes[i] - '0');
    }
    free(pixels);
}

static void stride_places_the_rows_and_spares_what_is_between(void **state)
{
    (void)state;
    assert_buffer(0, RLG_OK, "112233");
    assert_buffer(2, RLG_OK, "112233....");
    assert_buffer(3, RLG_OK, "11.22.33");
    assert_buffer(-2, RLG_OK, "332211");
    assert_buffer(-3, RLG_OK, "33.22.11....");
}

static void short_buffer_stops_the_walk_and_its_rows_are_zeroed(void **state)
{
    (void)state;
    assert_buffer(0, RLG_FAILED, "0000?");
    assert_values(assert_only_finding(RLG_BUFFER_TOO_SMALL, SINGLE_PAYLOAD), 6, 5);
    assert_walk_ends(RLG_FAILED, RLG_OVER_LIMIT);
    assert_buffer(3, RLG_FAILED, "00.00.?");
    assert_buffer(-3, RLG_FAILED, "00.00.?");
    assert_buffer(0, RLG_FAILED, "00");
    assert_buffer(-2, RLG_FAILED, "?");
    reopen();
    assert_int_equal(decode(RLG_RGBA8, NULL, 0, 0), RLG_FAILED);
    assert_values(assert_only_finding(RLG_BUFFER_TOO_SMALL, SINGLE_PAYLOAD), 24, 0);
}

static void huge_stride_does_not_wrap_into_the_buffer(void **state)
{
    (void)state;
    assert_buffer(PTRDIFF_MAX, RLG_FAILED, "00....");
    assert_buffer(PTRDIFF_MIN, RLG_FAILED, "00....");
    assert_verdict(RLG_OVER_LIMIT);
}

static void message_is_the_summary_and_then_the_values(void **state)
{
    (void)state;
    check_file(flat_file(0, 0));
    assert_string_equal(find_finding(RLG_EMPTY_IMAGE)->message, "an image has no pixels");
    struct bytes file = flat_file(100, 1);
    put_repeated(&file, 1, 10);
    check_file(file);
    assert_string_equal(find_finding(RLG_TRAILING_DATA)->message,
                        "bytes follow the end of the file's last structure (length 10)");
    set_option(RLG_MAX_SIDE, 0);
    check(last_file());
    assert_string_equal(find_finding(RLG_LIMIT_SIDE)->message,
                        "an image is wider or higher than --max-side (100, limit 0)");
}

static void collect(void *lines, uint64_t offset, unsigned bit, const char *text)
{
    char line[200];
    assert_true(snprintf(line, sizeof line, "%u.%u %s\n", (unsigned)offset, bit, text) > 0);
    put_text(lines, line);
}

static void trace_names_each_structure_and_token_at_its_position(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 2, .height = 2, .flags = SUB_PALETTE | SUB_ALPHA};
    sub_row(&sub);
    sub_run(&sub, SUB_TRANSPARENT, 1);
    sub_alpha(&sub);
    sub_deltas(&sub, SUB_DELTA_UP, 2, 1, (const uint8_t[]){1});
    sub_literal(&sub, 1, (const uint8_t[]){1});
    sub_flat_row(&sub, 1);
    check_sub(&sub);

    struct bytes lines = {0};
    assert_int_equal(rlg_set_trace(test_context(), collect, &lines), RLG_OK);
    assert_int_equal(rlg_validate(test_context(), last_file()->data, last_file()->size), RLG_VALID);
    PUT(&lines, 0);
    assert_string_equal((const char *)lines.data, "0.0 header images=1 tile-type=0 dpi=96\n"
                                                  "6.0 record 0 tile=0 size=11\n"
                                                  "10.0 image width=2 height=2 index-width=1\n"
                                                  "10.0 mode channels=1 bits=5 alpha=1\n"
                                                  "15.0 transparent count=1\n"
                                                  "15.3 delta-up channel=3 count=1 bits=2\n"
                                                  "16.5 literal channel=0 count=1 bits=5\n"
                                                  "14.0 row-index row=1 start=18\n"
                                                  "18.0 opaque count=2\n"
                                                  "18.3 fill channel=0 count=2 bits=5\n");
    free_bytes(&lines);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(calls_out_of_order_are_misuse),
        TEST(null_input_does_not_inherit_the_last_verdict),
        TEST(open_leaves_a_file_in_the_middle_of_its_walk),
        TEST(result_of_decoding_speaks_for_that_image_only),
        TEST(image_that_is_not_decoded_is_still_checked),
        TEST(wrong_arguments_to_decode_do_nothing),
        TEST(stride_places_the_rows_and_spares_what_is_between),
        TEST(short_buffer_stops_the_walk_and_its_rows_are_zeroed),
        TEST(huge_stride_does_not_wrap_into_the_buffer),
        TEST(message_is_the_summary_and_then_the_values),
        TEST(trace_names_each_structure_and_token_at_its_position),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
