/* How writing ends early: at the limit on the output, for lack of memory, or by a cancel. */
#include <stdlib.h>

#include "formats/cleaner.h"
#include "microsoft/bitmap_writer.h"
#include "rle_dib/writer.h"
#include "support/cleaning.h"
#include "support/drawing.h"
#include "tbmp/writer.h"
#include "utah/writer.h"

enum {
    SIDE =
        1200, /* a picture has more pixels than come between two calls of the progress function */
    FILES = 7,
};

static struct bytes flat_tbmp(void)
{
    struct bytes instructions = {0};
    PUT(&instructions, 2, 7, 7, 7, 7);
    for (size_t size = 4; size < SIDE * SIDE; size += 4)
        PUT(&instructions, 0x81);
    struct bytes file = packed_tbmp(SIDE, SIDE, SIDE, &instructions);
    free_bytes(&instructions);
    return file;
}

/* A file for each writer. */
static struct bytes large_file(size_t number)
{
    struct bytes file = {0};
    struct avi_writer avi;
    switch (number) {
    case 0:
    case 1:
        return bmp_file((struct dib){SIDE, SIDE, number == 0 ? 8 : 24, 0, 0}, BYTES(END_OF_BITMAP));
    case 2:
        avi = begin_avi((struct dib){SIDE, SIDE, 8, 0, 0}, 2);
        put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
        put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
        return end_avi(&avi);
    case 3:
        put_utah_header(&file, (struct utah_spec){.width = SIDE, .height = SIDE, .colours = 1});
        put_utah_op(&file, OP_EOF, 0);
        return file;
    case 4:
        return flat_tbmp();
    case 5:
        file = tbmp_header(SIDE, SIDE, 3 * SIDE, TBMP_24_BIT);
        put_repeated(&file, 7, 3 * SIDE * SIDE);
        return file;
    default:
        return rle_dib_single(sub_flat_payload(SIDE, SIDE, SUB_PALETTE));
    }
}

struct output {
    struct bytes bytes;
    size_t most; /* A request for more fails. */
    size_t length;
};

static void *grow_up_to(void *user, size_t size)
{
    struct output *output = user;
    return size <= output->most ? grow_bytes(&output->bytes, size) : NULL;
}

static rlg_encoder *encoder_for(struct output *output, uint64_t limit)
{
    rlg_encoder *encoder = new_encoder();
    assert_int_equal(rlg_set_encoder_option(encoder, RLG_MAX_OUTPUT_BYTES, limit), RLG_OK);
    assert_int_equal(rlg_set_grow(encoder, grow_up_to, output), RLG_OK);
    return encoder;
}

typedef rlg_result writing_call(rlg_encoder *, rlg_context *, const void *, size_t, void *, size_t,
                                size_t *);

/* Returns the length, or 0 after a failure. */
static size_t write_with(writing_call *call, const struct bytes *input, uint64_t limit,
                         size_t memory)
{
    struct output output = {.most = memory};
    const rlg_result result = call(encoder_for(&output, limit), test_context(), input->data,
                                   input->size, NULL, 0, &output.length);
    assert_int_equal(result, output.length > 0 ? RLG_OK : RLG_FAILED);
    assert_true(output.bytes.size <= limit);
    free_bytes(&output.bytes);
    return output.length;
}

static void assert_stopped_by(rlg_code code)
{
    assert_int_equal(rlg_get_report(test_context())->verdict, RLG_OVER_LIMIT);
    assert_int_equal(rlg_get_reason(test_context())->code, code);
}

static size_t calls;
static size_t allowed_calls;

static rlg_result count_call(void *user)
{
    (void)user;
    return ++calls <= allowed_calls ? RLG_OK : RLG_FAILED;
}

static void cancel_after(size_t count)
{
    calls = 0;
    allowed_calls = count;
    assert_int_equal(rlg_set_progress(test_context(), count_call, NULL), RLG_OK);
}

static void each_writer_stops_at_the_limit_and_does_not_do_the_rest(void **state)
{
    (void)state;
    lend_workspace(4 * SIDE * SIDE + 4096);
    for (size_t number = 0; number < FILES; number++) {
        struct bytes input = large_file(number);
        cancel_after(SIZE_MAX);
        assert_true(write_with(rlg_clean, &input, UINT64_MAX, SIZE_MAX) > 100);
        const size_t calls_for_all = calls;
        cancel_after(SIZE_MAX);
        assert_int_equal(write_with(rlg_clean, &input, 100, SIZE_MAX), 0);
        assert_stopped_by(RLG_LIMIT_OUTPUT_BYTES);
        assert_int_equal(rlg_get_reason(test_context())->expected, 100);
        assert_true(calls < calls_for_all);
        free_bytes(&input);
    }
}

static void a_file_of_exactly_the_limit_is_written(void **state)
{
    (void)state;
    lend_workspace(4096);
    struct bytes input = rle_dib_single(sub_flat_payload(5, 5, 0));
    writing_call *const writers[] = {rlg_clean, rlg_rewrite};
    for (size_t i = 0; i < 2; i++) {
        const size_t length = write_with(writers[i], &input, UINT64_MAX, SIZE_MAX);
        assert_int_equal(write_with(writers[i], &input, length, SIZE_MAX), length);
        for (size_t limit = 0; limit < length; limit++) {
            assert_int_equal(write_with(writers[i], &input, limit, SIZE_MAX), 0);
            assert_stopped_by(RLG_LIMIT_OUTPUT_BYTES);
        }
        assert_int_equal(write_with(writers[i], &input, UINT64_MAX, 0), 0);
        assert_stopped_by(RLG_OUT_OF_MEMORY);
    }
    free_bytes(&input);
}

static void encoding_grows_and_stops_in_the_same_way(void **state)
{
    (void)state;
    static const uint8_t pixels[4 * 3 * 3];
    size_t length = 0;
    for (uint64_t limit = 0; length == 0; limit++) {
        struct output output = {.most = SIZE_MAX};
        rlg_encoder *encoder = encoder_for(&output, limit);
        assert_int_equal(rlg_set_encoder_option(encoder, RLG_SLICE_LEFT, 1), RLG_OK);
        const rlg_result result =
            rlg_encode(encoder, 3, 3, RLG_RGBA8, pixels, sizeof pixels, 0, NULL, 0, &length);
        assert_int_equal(result, length > 0 ? RLG_OK : RLG_FAILED);
        if (length > 0) {
            assert_int_equal(length, limit);
            assert_int_equal(check(&output.bytes)->report->total_pixels, 9);
            assert_no_findings();
        }
        free_bytes(&output.bytes);
    }
}

static void a_cancel_at_any_call_of_the_progress_function_ends_the_cleaning(void **state)
{
    (void)state;
    lend_workspace(4 * SIDE * SIDE + 4096);
    for (size_t number = 0; number < FILES; number++) {
        struct bytes input = large_file(number);
        size_t count = 0;
        for (cancel_after(0); write_with(rlg_clean, &input, UINT64_MAX, SIZE_MAX) == 0;
             cancel_after(++count)) {
            assert_stopped_by(RLG_CANCELLED);
            assert_int_equal(calls, count + 1);
        }
        assert_true(count > 0);
        free_bytes(&input);
    }
}

static void a_format_lowers_the_limit_on_the_output_and_never_raises_it(void **state)
{
    (void)state;
    struct cleaning cleaning = {.sink = sink_of(NULL, 0)};
    limit_copy(&cleaning, INT32_MAX);
    assert_int_equal(cleaning.sink.limit, INT32_MAX);
    limit_copy(&cleaning, UINT32_MAX);
    assert_int_equal(cleaning.sink.limit, INT32_MAX);
}

static void the_output_grows_right_up_to_its_limit(void **state)
{
    (void)state;
    struct bytes grown = {0};
    struct sink sink = {.limit = 5, .grow = grow_bytes, .grow_user = &grown};
    assert_true(sink_reserve(&sink, 5));
    assert_int_equal(grown.size, 5);
    free_bytes(&grown);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_writer_stops_at_the_limit_and_does_not_do_the_rest),
        TEST(a_file_of_exactly_the_limit_is_written),
        TEST(encoding_grows_and_stops_in_the_same_way),
        TEST(a_cancel_at_any_call_of_the_progress_function_ends_the_cleaning),
        TEST(a_format_lowers_the_limit_on_the_output_and_never_raises_it),
        TEST(the_output_grows_right_up_to_its_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
