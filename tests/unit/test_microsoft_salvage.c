/* What RLG_SALVAGE recovers of a damaged bitmap or frame, which stays invalid. */
#include "microsoft/bitmap_writer.h"
#include "support/microsoft_check.h"

enum {
    TOKENS = BMP_PALETTE + 4 * 16 /* where they start */
};

static struct bytes *bitmap(uint32_t width, uint32_t height, struct bytes tokens)
{
    return hold(bmp_file((struct dib){width, height, 8, 16, 0}, tokens));
}

/* Asserts the picture without the option and with it, and that both walks have the error. */
static void assert_salvaged(const struct bytes *file, rlg_code code, size_t offset,
                            const char *without, const char *with)
{
    for (uint64_t salvage = 0; salvage < 2; salvage++) {
        set_option(RLG_SALVAGE, salvage);
        check(file);
        assert_finding(code, offset);
        assert_verdict(RLG_INVALID);
        assert_picture(salvage ? with : without);
    }
}

static void run_that_is_too_long_is_clipped(void **state)
{
    (void)state;
    const struct bytes *file =
        bitmap(3, 3, BYTES(3, 1, END_OF_LINE, 9, 2, END_OF_LINE, 3, 3, END_OF_BITMAP));
    assert_salvaged(file, RLG_RUN_PAST_ROW_END, TOKENS + 4, "... 222 111", "333 222 111");
    assert_numbers(assert_only_finding(RLG_RUN_PAST_ROW_END, TOKENS + 4), 3, 9);

    file = bitmap(2, 3,
                  BYTES(ABSOLUTE(6), 1, 2, 3, 4, 5, 6, 255, 7, DELTA(0, 1), END_OF_LINE, 2, 8,
                        END_OF_BITMAP));
    assert_salvaged(file, RLG_RUN_PAST_ROW_END, TOKENS, ".. .. 12", "88 .. 12");
}

static void run_that_is_too_long_is_clipped_in_a_frame(void **state)
{
    (void)state;
    struct avi_writer avi = begin_avi((struct dib){2, 2, 8, 16, 0}, 1);
    const size_t frame =
        put_chunk(&avi.file, "00dc", BYTES(9, 1, END_OF_LINE, 1, 2, 1, 3, END_OF_BITMAP));
    assert_salvaged(hold(end_avi(&avi)), RLG_RUN_PAST_ROW_END, frame + 8, "00 11", "23 11");
}

static void top_down_tokens_are_painted_from_the_top(void **state)
{
    (void)state;
    const struct bytes *file =
        bitmap(3, UINT32_MAX - 1, BYTES(3, 1, END_OF_LINE, 3, 2, END_OF_BITMAP));
    assert_salvaged(file, RLG_TOP_DOWN_RLE, BMP_HEIGHT, "", "111 222");
    assert_numbers(assert_only_finding(RLG_TOP_DOWN_RLE, BMP_HEIGHT), INT32_MAX, UINT32_MAX - 1);

    file = bitmap(2, UINT32_MAX - 3, BYTES(1, 1, DELTA(0, 2), 1, 2, END_OF_BITMAP));
    assert_salvaged(file, RLG_TOP_DOWN_RLE, BMP_HEIGHT, "", "1. .. .2 ..");
    assert_int_equal(assert_finding(RLG_PIXELS_SKIPPED, TOKENS + 2)->row, 0);

    check(bitmap(1, UINT32_MAX, BYTES(1, 1, END_OF_LINE, END_OF_LINE, END_OF_BITMAP)));
    assert_int_equal(assert_finding(RLG_EXTRA_END_OF_LINE, TOKENS + 4)->row, RLG_NONE);
}

static void pixel_offset_of_0_means_the_end_of_the_palette(void **state)
{
    (void)state;
    const rlg_code code = RLG_PIXEL_OFFSET_OUT_OF_BOUNDS;
    struct bytes *file = bitmap(3, 1, BYTES(3, 5, END_OF_BITMAP));
    set_le(file, BMP_PIXEL_OFFSET, 4, 1);
    assert_salvaged(file, code, BMP_PIXEL_OFFSET, "", "");
    set_le(file, BMP_PIXEL_OFFSET, 4, 0);
    assert_salvaged(file, code, BMP_PIXEL_OFFSET, "", "555");
    file->size = TOKENS - 1;
    assert_salvaged(file, code, BMP_PIXEL_OFFSET, "", "");

    file = hold(
        plain_bmp_file((struct plain_bitmap){.width = 2, .height = 1, .bits = 2}, VALUES(3, 1)));
    set_le(file, BMP_PIXEL_OFFSET, 4, 0);
    assert_salvaged(file, code, BMP_PIXEL_OFFSET, "", "31");
}

static void pixel_offset_that_leaves_out_the_palette_or_the_masks_means_their_end(void **state)
{
    (void)state;
    const rlg_code code = RLG_PIXEL_OFFSET_OUT_OF_BOUNDS;
    struct bytes *file = hold(
        plain_bmp_file((struct plain_bitmap){.width = 2, .height = 1, .bits = 8}, VALUES(3, 1)));
    set_le(file, BMP_PIXEL_OFFSET, 4, BMP_PALETTE);
    assert_salvaged(file, code, BMP_PIXEL_OFFSET, "", "31");
    set_le(file, BMP_PIXEL_OFFSET, 4, BMP_PALETTE - 1);
    assert_salvaged(file, code, BMP_PIXEL_OFFSET, "", "");

    file = hold(
        plain_bmp_file((struct plain_bitmap){2, 1, 16, 1, 40, 3, {1, 2, 4}, false}, VALUES(0, 0)));
    set_le(file, BMP_PIXEL_OFFSET, 4, BMP_MASKS);
    assert_salvaged(file, code, BMP_PIXEL_OFFSET, "", "##");
}

static void whole_rows_of_a_cut_bitmap_are_kept(void **state)
{
    (void)state;
    const rlg_code code = RLG_PIXEL_DATA_TRUNCATED;
    for (int top_down = 0; top_down < 2; top_down++) {
        const struct plain_bitmap rows = {.width = 1, .height = 3, .bits = 4, .top_down = top_down};
        struct bytes *file = hold(plain_bmp_file(rows, VALUES(1, 2, 3)));
        for (file->size = TOKENS + 8; file->size > TOKENS + 4; file->size--)
            assert_salvaged(file, code, file->size, "", top_down ? "1 2 ." : ". 2 3");
        assert_salvaged(file, code, file->size, "", top_down ? "1 . ." : ". . 3");
        file->size = TOKENS;
        assert_salvaged(file, code, TOKENS, "", "");
    }
}

static void only_whole_rows_can_have_implicit_alpha(void **state)
{
    (void)state;
    const struct plain_bitmap rows = {.width = 2, .height = 2, .bits = 32};
    struct bytes *file = hold(plain_bmp_file(rows, VALUES(UINT32_MAX, 0, 0, 0)));
    file->size--;
    assert_salvaged(file, RLG_PIXEL_DATA_TRUNCATED, BMP_PALETTE + 8, "", ".. ##");
}

static void decoding_a_salvaged_bitmap_fails(void **state)
{
    (void)state;
    const struct bytes *file = bitmap(1, UINT32_MAX, BYTES(1, 7, END_OF_BITMAP));
    const rlg_image *image;
    uint8_t index = 0;
    set_option(RLG_SALVAGE, 1);
    assert_int_equal(rlg_open(test_context(), file->data, file->size), RLG_OK);
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    assert_int_equal(rlg_decode(test_context(), RLG_INDEX8, &index, 1, 0), RLG_FAILED);
    assert_int_equal(index, 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(run_that_is_too_long_is_clipped),
        TEST(run_that_is_too_long_is_clipped_in_a_frame),
        TEST(top_down_tokens_are_painted_from_the_top),
        TEST(pixel_offset_of_0_means_the_end_of_the_palette),
        TEST(pixel_offset_that_leaves_out_the_palette_or_the_masks_means_their_end),
        TEST(whole_rows_of_a_cut_bitmap_are_kept),
        TEST(only_whole_rows_can_have_implicit_alpha),
        TEST(decoding_a_salvaged_bitmap_fails),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
