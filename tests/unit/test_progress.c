/* The progress function: how often it is called, and what a cancel leaves behind. */
#include <stdlib.h>
#include <string.h>

#include "api/context.h"
#include "mohawk/writer.h"
#include "rle_dib/writer.h"
#include "support/drawing.h"
#include "tbmp/writer.h"
#include "tga/writer.h"
#include "utah/writer.h"

enum {
    STALE = 0xA5,
    SIDE = 2048, /* of a large image */
    MILLION = 1 << 20,
    LARGE_IMAGE_MILLIONS = SIDE * SIDE / MILLION,
};

enum mode {
    VALIDATE,
    DECODE,
    DRAW, /* at twice the width */
    MODES,
};

static unsigned calls;
static unsigned cancelling_call; /* from 1; 0 for none */

static rlg_result count_call(void *user)
{
    assert_ptr_equal(user, &calls);
    return ++calls == cancelling_call ? RLG_FAILED : RLG_OK;
}

static void cancel_at_call(unsigned call)
{
    calls = 0;
    cancelling_call = call;
    assert_int_equal(rlg_set_progress(test_context(), count_call, &calls), RLG_OK);
}

static void open_file(const struct bytes *file)
{
    set_option(RLG_ARCHIVES, 1);
    assert_int_not_equal(rlg_open(test_context(), file->data, file->size), RLG_MISUSE);
    lend_workspace(rlg_workspace_size(test_context()));
}

/* Walks the rest of the open file, and returns all its pixels, which were stale bytes before. */
static struct bytes walk_on(enum mode mode)
{
    rlg_context *context = test_context();
    struct bytes rgba = {0};
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;) {
        if (mode == VALIDATE)
            continue;
        struct size size = {image->width, image->height};
        if (mode == DRAW)
            size = prepare_drawing(0, (struct size){2 * size.width, 0});
        const size_t start = rgba.size;
        const size_t length = (size_t)4 * size.width * size.height;
        put_repeated(&rgba, STALE, length);
        uint8_t *pixels = length > 0 ? rgba.data + start : NULL;
        const rlg_result result = mode == DRAW ? rlg_draw(context, 0, size.width, size.height, 0,
                                                          RLG_RGBA8, pixels, length, 0)
                                               : rlg_decode(context, RLG_RGBA8, pixels, length, 0);
        assert_int_equal(result, find_finding(RLG_CANCELLED) != NULL ? RLG_FAILED : RLG_OK);
    }
    return rgba;
}

/* Asserts that each pixel is right or clear, and returns how many are not clear. */
static size_t count_painted(const struct bytes *rgba, const struct bytes *whole)
{
    size_t painted = 0;
    assert_true(rgba->size <= whole->size);
    for (size_t at = 0; at < rgba->size; at += 4) {
        if (memcmp(rgba->data + at, "\0\0\0", 4) == 0)
            continue;
        if (memcmp(rgba->data + at, whole->data + at, 4) != 0)
            fail_msg("pixel %zu is neither right nor clear", at / 4);
        painted++;
    }
    return painted;
}

static void assert_cancelled(void)
{
    assert_int_equal(calls, cancelling_call);
    assert_int_equal(rlg_finish(test_context()), RLG_OVER_LIMIT);
    assert_int_equal(rlg_get_reason(test_context())->code, RLG_CANCELLED);
}

/* ---- Inputs ---- */

static struct bytes flat_rle_dib(uint32_t side)
{
    struct sub_image sub = {.width = side, .height = side, .flags = SUB_8_BIT | SUB_ALPHA};
    for (uint32_t y = 0; y < side; y++)
        sub_flat_row(&sub, 7);
    return rle_dib_single(sub_payload(&sub));
}

/* It has one run, in the middle row, so background is painted both before and after it. */
static void put_sparse_utah(struct bytes *file, uint32_t side)
{
    put_utah_header(file, (struct utah_spec){side, side, H_CLEARFIRST, 1, {9}, 1, 8});
    put_utah_map(file, 256, 3, 1);
    put_utah_op(file, OP_SKIP_LINES, side / 2);
    put_utah_run(file, 5, side);
    put_utah_op(file, OP_EOF, 0);
}

static struct bytes plain_tbmp(uint32_t side)
{
    struct bytes file = tbmp_header(side, side, side, TBMP_PLAIN);
    put_repeated(&file, 1, (size_t)side * side);
    return file;
}

/* `idle` groups of no instructions stand before the stream's runs of 64 bytes. */
static struct bytes flat_packed_tbmp(uint32_t side, size_t idle)
{
    struct bytes instructions = {0};
    put_repeated(&instructions, TBMP_GROUP, idle);
    PUT(&instructions, 2, 1, 1, 1, 1, 0x80 + 15);
    put_repeated(&instructions, 0x80 + 16, (size_t)side * side / 64 - 1);
    struct bytes file = packed_tbmp(side, side, side, &instructions);
    free_bytes(&instructions);
    return file;
}

/* ---- Large inputs ---- */

/* Asserts that the walk makes at least so many calls, and that the second one ends it at once. */
static void assert_stops_soon(const struct bytes *file, enum mode mode, unsigned least_calls)
{
    cancel_at_call(0);
    open_file(file);
    struct bytes whole = walk_on(mode);
    assert_verdict(RLG_VALID);
    assert_in_range(calls, least_calls, 4 * least_calls);

    cancel_at_call(2);
    open_file(file);
    struct bytes rgba = walk_on(mode);
    assert_cancelled();
    assert_in_range(count_painted(&rgba, &whole), 0, 2 * MILLION + 16 * SIDE);
    free_bytes(&rgba);
    free_bytes(&whole);
}

static void assert_large_image_stops_soon(struct bytes file, enum mode first)
{
    for (enum mode mode = first; mode < MODES; mode++)
        assert_stops_soon(&file, mode, (mode == DRAW ? 3 : 1) * (LARGE_IMAGE_MILLIONS - 1));
    free_bytes(&file);
}

static void one_large_rle_dib_can_be_cancelled_in_plain_and_vector_code(void **state)
{
    (void)state;
    assert_large_image_stops_soon(flat_rle_dib(SIDE), VALIDATE);
    set_option(RLG_VECTOR_CHECKS, 1);
    struct bytes file = flat_rle_dib(SIDE);
    assert_stops_soon(&file, VALIDATE, LARGE_IMAGE_MILLIONS - 1);
    set_option(RLG_PLAIN_CODE, 1);
    assert_stops_soon(&file, DECODE, LARGE_IMAGE_MILLIONS - 1);
    free_bytes(&file);
}

static void one_large_utah_image_can_be_cancelled(void **state)
{
    (void)state;
    struct bytes file = {0};
    put_sparse_utah(&file, SIDE);
    assert_large_image_stops_soon(file, DECODE);

    file = (struct bytes){0};
    put_utah_header(&file, (struct utah_spec){.width = SIDE, .height = SIDE, .colours = 1});
    for (size_t y = 0; y < SIDE; y++) {
        put_utah_run(&file, 5, SIDE);
        put_utah_op(&file, y + 1 < SIDE ? OP_SKIP_LINES : OP_EOF, y + 1 < SIDE);
    }
    assert_large_image_stops_soon(file, VALIDATE);
}

static void one_large_tbmp_can_be_cancelled(void **state)
{
    (void)state;
    assert_large_image_stops_soon(flat_packed_tbmp(SIDE, 0), VALIDATE);
    assert_large_image_stops_soon(plain_tbmp(SIDE), VALIDATE);
}

static void instructions_that_paint_nothing_can_be_cancelled(void **state)
{
    (void)state;
    struct bytes file = flat_packed_tbmp(8, (size_t)4 * MILLION);
    assert_stops_soon(&file, VALIDATE, 4);
    free_bytes(&file);

    for (int is_data = 0; is_data <= 1; is_data++) {
        put_utah_header(&file, (struct utah_spec){.width = 1, .height = 1, .colours = 1});
        for (size_t i = 0; i < (size_t)3 * MILLION; i++) {
            if (is_data)
                put_utah_run(&file, 1, 1);
            else
                put_utah_op(&file, OP_SKIP_PIXELS, 0);
        }
        put_utah_op(&file, OP_EOF, 0);
        assert_stops_soon(&file, VALIDATE, 3);
        free_bytes(&file);
    }
}

static void many_empty_images_can_be_cancelled(void **state)
{
    (void)state;
    struct bytes file = {0};
    for (size_t i = 0; i < 20000; i++) {
        put_utah_header(&file, (struct utah_spec){.colours = 1});
        put_utah_op(&file, OP_EOF, 0);
    }
    assert_stops_soon(&file, VALIDATE, 4);
    free_bytes(&file);
}

static void straightening_alpha_makes_progress_too(void **state)
{
    (void)state;
    struct bytes file = flat_rle_dib(SIDE);
    set_option(RLG_STRAIGHT_ALPHA, 1);
    assert_stops_soon(&file, DECODE, 2 * LARGE_IMAGE_MILLIONS - 1);
    free_bytes(&file);
}

static void a_cancelled_blend_leaves_the_remaining_rows_as_they_were(void **state)
{
    (void)state;
    struct bytes file = flat_rle_dib(1);
    struct bytes rgba = {0};
    put_repeated(&rgba, STALE, (size_t)4 * SIDE * SIDE);
    cancel_at_call(1);
    open_at_first_image(&file);
    prepare_drawing(0, (struct size){SIDE, SIDE});
    assert_int_equal(
        rlg_draw(test_context(), 0, SIDE, SIDE, RLG_DRAW_BLEND, RLG_RGBA8, rgba.data, rgba.size, 0),
        RLG_FAILED);
    assert_cancelled();
    assert_only_finding(RLG_CANCELLED, SINGLE_PAYLOAD);
    assert_int_equal(rgba.data[3], 255);
    assert_int_equal(rgba.data[4 * MILLION + 3], STALE);
    free_bytes(&rgba);
    free_bytes(&file);
}

/* ---- Small inputs, cancelled at every point ---- */

/* Frees the file. The first call is brought forward, to each count that the walk passes. */
static void assert_cancels_anywhere(struct bytes file)
{
    struct tally *tally = &test_context()->walk.tally;
    for (enum mode mode = VALIDATE; mode < MODES; mode++) {
        open_file(&file);
        tally->progress_due = UINT64_MAX;
        struct bytes whole = walk_on(mode);
        assert_verdict(RLG_VALID);
        const uint64_t total = UINT64_MAX - tally->progress_due;
        for (uint64_t due = 0; due <= total; due += 1 + due / 2048) {
            cancel_at_call(1);
            open_file(&file);
            tally->progress_due = due;
            struct bytes rgba = walk_on(mode);
            assert_cancelled();
            count_painted(&rgba, &whole);
            free_bytes(&rgba);
        }
        free_bytes(&whole);
    }
    free_bytes(&file);
}

static void a_cancel_anywhere_in_an_rle_dib_leaves_right_or_clear_pixels(void **state)
{
    (void)state;
    static const struct size tiles[] = {{2, 3}, {0, 3}, {4, 3}};
    assert_cancels_anywhere(flat_rle_dib(18));
    assert_cancels_anywhere(labelled_picture(BORDER_LEFT | BORDER_RIGHT, 0, tiles));

    struct sub_image sub = {.width = 2, .height = 3, .flags = SUB_8_BIT | SUB_ALPHA};
    for (uint32_t y = 0; y < sub.height; y++) {
        sub_row(&sub);
        sub_alpha(&sub);
        sub_fill(&sub, 2, 128);
        sub_fill_colours(&sub, 2, 100);
    }
    set_option(RLG_STRAIGHT_ALPHA, 1);
    assert_cancels_anywhere(rle_dib_single(sub_payload(&sub)));
}

static void a_cancel_anywhere_in_a_tga_leaves_right_or_clear_pixels(void **state)
{
    (void)state;
    /* It has no alpha but in its last row, so the search for alpha reads every packet. */
    struct bytes file = {0};
    put_tga_header(
        &file,
        (struct tga_form){.type = TYPE_COLOUR + TYPE_PACKETS, .width = 5, .height = 3, .bits = 32});
    put_tga_run(&file, 4, 0x010203, 5);
    put_tga_run(&file, 4, 0x040506, 5);
    put_tga_run(&file, 4, 0x80070809, 5);
    assert_cancels_anywhere(file);
}

static void a_cancel_anywhere_in_a_utah_file_leaves_right_or_clear_pixels(void **state)
{
    (void)state;
    struct bytes file = {0};
    put_sparse_utah(&file, 6);
    put_sparse_utah(&file, 3);
    assert_cancels_anywhere(file);
}

static void a_cancel_anywhere_in_a_tbmp_leaves_right_or_clear_pixels(void **state)
{
    (void)state;
    assert_cancels_anywhere(plain_tbmp(8));
    assert_cancels_anywhere(flat_packed_tbmp(16, 2));
}

static void a_cancel_anywhere_in_a_mohawk_archive_ends_the_walk(void **state)
{
    (void)state;
    struct bytes files[] = {plain_tbmp(4), plain_tbmp(4), plain_tbmp(8)};
    const struct resource resources[] = {
        {"tBMP", 1, 1, "door"}, {"tBMP", 2, 3, "lever"}, {"tMOV", 1, 2, "intro"}};
    assert_cancels_anywhere(make_mohawk((struct mohawk_spec){files, 3, resources, 3, false}).bytes);
    for (size_t i = 0; i < COUNT_OF(files); i++)
        free_bytes(&files[i]);
}

/* ---- The helper itself ---- */

static void a_muted_walk_is_cancelled_once_and_then_reports_nothing(void **state)
{
    (void)state;
    struct walk *walk = &test_context()->walk;
    cancel_at_call(2);
    rlg_walk_start(walk, &test_context()->options, 0);
    assert_false(mute(walk));
    assert_true(make_progress(walk, MILLION - 1));
    assert_int_equal(calls, 0);
    assert_true(make_progress(walk, 1));
    assert_int_equal(calls, 1);
    assert_false(make_progress(walk, UINT64_MAX));
    assert_true(walk->halted);
    assert_false(make_progress(walk, 0));
    assert_false(charge_work(walk, 0, 1));
    assert_int_equal(calls, 2);
    unmute(walk, false);
    report(walk, RLG_HEADER_TRUNCATED, 0);
    assert_int_equal(assert_only_finding(RLG_CANCELLED, 0)->omitted, 0);
}

static void the_next_file_is_not_cancelled_and_the_function_can_be_removed(void **state)
{
    (void)state;
    struct bytes file = flat_packed_tbmp(SIDE, 0);
    cancel_at_call(1);
    assert_int_equal(rlg_validate(test_context(), file.data, file.size), RLG_OVER_LIMIT);
    assert_int_equal(rlg_validate(test_context(), file.data, file.size), RLG_VALID);
    cancel_at_call(1);
    assert_int_equal(rlg_set_progress(test_context(), NULL, NULL), RLG_OK);
    assert_int_equal(rlg_validate(test_context(), file.data, file.size), RLG_VALID);
    assert_int_equal(rlg_set_progress(NULL, count_call, NULL), RLG_MISUSE);
    free_bytes(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(one_large_rle_dib_can_be_cancelled_in_plain_and_vector_code),
        TEST(one_large_utah_image_can_be_cancelled),
        TEST(one_large_tbmp_can_be_cancelled),
        TEST(instructions_that_paint_nothing_can_be_cancelled),
        TEST(many_empty_images_can_be_cancelled),
        TEST(straightening_alpha_makes_progress_too),
        TEST(a_cancelled_blend_leaves_the_remaining_rows_as_they_were),
        TEST(a_cancel_anywhere_in_an_rle_dib_leaves_right_or_clear_pixels),
        TEST(a_cancel_anywhere_in_a_tga_leaves_right_or_clear_pixels),
        TEST(a_cancel_anywhere_in_a_utah_file_leaves_right_or_clear_pixels),
        TEST(a_cancel_anywhere_in_a_tbmp_leaves_right_or_clear_pixels),
        TEST(a_cancel_anywhere_in_a_mohawk_archive_ends_the_walk),
        TEST(a_muted_walk_is_cancelled_once_and_then_reports_nothing),
        TEST(the_next_file_is_not_cancelled_and_the_function_can_be_removed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
