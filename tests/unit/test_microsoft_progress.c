/* The progress function in bitmaps and AVIs. test_progress.c has the other formats. */
#include <stdlib.h>

#include "api/context.h"
#include "microsoft/bitmap_writer.h"
#include "support/avi_layout.h"

enum {
    SIDE = 2040, /* of a large picture: eight runs of 255 */
    STALE = 0xA5,
    NEVER = 0,
};

/* Which images a walk decodes. */
enum mode {
    NO_IMAGE,
    EACH_IMAGE,
    THIRD_IMAGE,
    MODES,
};

static unsigned calls;

static rlg_result cancel_at(void *call)
{
    return ++calls == *(unsigned *)call ? RLG_FAILED : RLG_OK;
}

/* Gives the pixels of one walk. The first call is due after `due` pixels from the opening on. */
static struct bytes walk(const struct bytes *file, enum mode mode, uint64_t due, unsigned call)
{
    rlg_context *context = test_context();
    struct bytes rgba = {0};
    void *canvas = must_allocate(2 * SIDE * SIDE);
    assert_int_equal(rlg_set_workspace(context, canvas, 2 * SIDE * SIDE), RLG_OK);
    assert_int_equal(rlg_set_progress(context, cancel_at, &call), RLG_OK);
    calls = 0;
    rlg_open(context, file->data, file->size);
    context->walk.tally.progress_due = due;
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;) {
        if (mode == NO_IMAGE || (mode == THIRD_IMAGE && image->index != 2))
            continue;
        const size_t size = (size_t)4 * image->width * image->height;
        put_repeated(&rgba, STALE, size);
        const rlg_result result =
            rlg_decode(context, RLG_RGBA8, rgba.data + rgba.size - size, size, 0);
        if (context->walk.halted)
            assert_int_equal(result, RLG_FAILED);
    }
    free(canvas);
    return rgba;
}

/* Asserts that the cancel ends the walk, adds no other finding, and leaves no wrong pixel. */
static void assert_cancels(const struct bytes *file, enum mode mode, uint64_t due, unsigned call)
{
    struct bytes whole = walk(file, mode, due, NEVER);
    const struct tally found = test_context()->walk.tally;
    struct bytes rgba = walk(file, mode, due, call);
    assert_int_equal(calls, call);
    assert_int_equal(find_finding(RLG_CANCELLED)->omitted, 0);
    for (size_t code = 0; code < CODE_SLOTS; code++)
        assert_true(code == RLG_CANCELLED ||
                    test_context()->walk.tally.kept[code] <= found.kept[code]);
    for (size_t at = 0; at < rgba.size; at += 4)
        assert_true(le32(rgba.data + at) == 0 || le32(rgba.data + at) == le32(whole.data + at));
    free_bytes(&rgba);
    free_bytes(&whole);
}

static void assert_cancels_anywhere(const struct bytes *file)
{
    for (enum mode mode = 0; mode < MODES; mode++) {
        struct bytes rgba = walk(file, mode, UINT64_MAX, NEVER);
        const uint64_t total = UINT64_MAX - test_context()->walk.tally.progress_due;
        for (uint64_t due = 0; due <= total; due++)
            assert_cancels(file, mode, due, 1);
        free_bytes(&rgba);
    }
}

/* The walk passes about four million pixels, in one pass over them or in a few. */
static void assert_called_often(const struct bytes *file, enum mode mode)
{
    struct bytes rgba = walk(file, mode, PROGRESS_INTERVAL, NEVER);
    assert_in_range(calls, 3, 20);
    assert_cancels(file, mode, PROGRESS_INTERVAL, 2);
    free_bytes(&rgba);
}

static void cancel_anywhere_in_rows_leaves_right_or_clear_pixels(void **state)
{
    (void)state;
    const uint32_t *values = VALUES(1, 2, 3, 4, 5, 0x80000000);
    assert_cancels_anywhere(hold(plain_bmp_file(
        (struct plain_bitmap){.width = 2, .height = 3, .bits = 32, .top_down = true}, values)));
    assert_cancels_anywhere(hold(plain_bmp_file(
        (struct plain_bitmap){2, 3, 32, 0, 56, 3, {0xFF, 0, 0, 0xFF000000}, true}, values)));
    /* Vector code paints this one in one call. */
    assert_cancels_anywhere(
        hold(plain_bmp_file((struct plain_bitmap){.width = 8, .height = 1, .bits = 32},
                            VALUES(1, 2, 3, 4, 5, 6, 7, 8))));
}

static void cancel_anywhere_in_tokens_leaves_right_or_clear_pixels(void **state)
{
    (void)state;
    const struct dib dib = {.width = 2, .height = 6, .bits = 8};
    assert_cancels_anywhere(
        hold(bmp_file(dib, BYTES(2, 1, END_OF_LINE, DELTA(1, 1), 1, 2, END_OF_BITMAP))));
    set_option(RLG_SALVAGE, 1);
    assert_cancels_anywhere(
        hold(bmp_file(dib, BYTES(9, 1, DELTA(0, 6), END_OF_LINE, END_OF_BITMAP))));
}

static void cancel_anywhere_in_an_avi_leaves_right_or_clear_pixels(void **state)
{
    (void)state;
    struct avi_writer avi = begin_avi((struct dib){4, 2, 8, 16, 0}, 3);
    put_indexed_chunk(&avi, "00dc", BYTES(1, 2, 3, 4, 5, 6, 7, 8));
    put_indexed_chunk(&avi, "00dc", BYTES(1, 9, END_OF_LINE, 1, 9, END_OF_BITMAP));
    put_indexed_chunk(&avi, "00dc", BYTES(DELTA(2, 1), 1, 3, END_OF_BITMAP));
    assert_cancels_anywhere(hold(end_avi(&avi)));
}

static struct bytes flat_tokens(void)
{
    struct bytes tokens = {0};
    for (size_t y = 0; y < SIDE; y++) {
        for (size_t x = 0; x < SIDE; x += 255)
            PUT(&tokens, 255, 1);
        PUT(&tokens, END_OF_LINE);
    }
    PUT(&tokens, END_OF_BITMAP);
    return tokens;
}

static void large_bitmaps_call_it_about_every_million_pixels(void **state)
{
    (void)state;
    const struct dib dib = {SIDE, SIDE, 8, 2, 0};
    struct bytes tokens = flat_tokens();
    uint32_t *zeros = calloc(SIDE * SIDE, sizeof *zeros);
    const struct plain_bitmap rows = {.width = SIDE, .height = SIDE, .bits = 1};
    for (enum mode mode = NO_IMAGE; mode <= EACH_IMAGE; mode++) {
        assert_called_often(hold(bmp_file(dib, tokens)), mode);
        assert_called_often(hold(plain_bmp_file(rows, zeros)), mode);
    }
    assert_called_often(hold(bmp_file(dib, BYTES(END_OF_BITMAP))), EACH_IMAGE);
    free(zeros);
    free_bytes(&tokens);
}

static void large_frames_call_it_also_while_they_are_repainted(void **state)
{
    (void)state;
    struct bytes tokens = flat_tokens();
    for (size_t painted = 0; painted < 3; painted += 2) {
        struct avi_writer avi = begin_avi((struct dib){SIDE, SIDE, 8, 2, 0}, 3);
        for (size_t i = 0; i < 3; i++)
            put_chunk(&avi.file, "00dc", i < painted ? tokens : (struct bytes){0});
        const struct bytes *file = hold(end_avi(&avi));
        assert_called_often(file, THIRD_IMAGE);
        /* Each painted frame is checked and repainted, and the third is copied. */
        struct bytes rgba = walk(file, THIRD_IMAGE, PROGRESS_INTERVAL, NEVER);
        assert_in_range(calls, 3 + 7 * painted, 4 + 8 * painted);
        free_bytes(&rgba);
    }
    free_bytes(&tokens);
}

static void only_a_small_bitmap_is_judged_or_painted_in_one_go(void **state)
{
    (void)state;
    enum {
        WIDTH = 145,
        HEIGHT = 113, /* one pixel more than 128 by 128 */
    };
    static const uint32_t black[WIDTH * HEIGHT];
    struct bytes file =
        plain_bmp_file((struct plain_bitmap){.width = WIDTH, .height = HEIGHT, .bits = 32}, black);
    walk(&file, NO_IMAGE, UINT64_MAX, NEVER);
    const uint64_t judged = UINT64_MAX - test_context()->walk.tally.progress_due;
    assert_true(judged >= (uint64_t)WIDTH * HEIGHT);

    /* A cancel in the middle of the painting finds the top row done. */
    struct bytes rgba = walk(&file, EACH_IMAGE, judged + WIDTH * HEIGHT / 2, 1);
    assert_int_equal(rgba.data[3], 255);
    assert_int_equal(rgba.data[rgba.size - 1], 0);
    free_bytes(&rgba);
    free_bytes(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(cancel_anywhere_in_rows_leaves_right_or_clear_pixels),
        TEST(cancel_anywhere_in_tokens_leaves_right_or_clear_pixels),
        TEST(cancel_anywhere_in_an_avi_leaves_right_or_clear_pixels),
        TEST(large_bitmaps_call_it_about_every_million_pixels),
        TEST(large_frames_call_it_also_while_they_are_repainted),
        TEST(only_a_small_bitmap_is_judged_or_painted_in_one_go),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
