/* Drawing against the limits, short buffers, damaged files and wrong calls. */
#include "api/tile.h"
#include "pe/writer.h"
#include "rle_dib/writer.h"
#include "support/avi_layout.h"
#include "support/drawing.h"
#include "support/rle_dib_check.h"

enum {
    FIRST_PAYLOAD = 9
};

/* Of 2, 6 and 4 pixels. */
static struct bytes three_tiles(void)
{
    return labelled_picture(5, 0, (struct size[]){{1, 2}, {3, 2}, {2, 2}});
}

static void assert_zero(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        assert_int_equal(bytes[i], 0);
}

static void assert_stopped(rlg_code code, uint64_t expected, uint64_t actual)
{
    const rlg_finding *finding = assert_reported(code);
    assert_int_equal(finding->offset, FIRST_PAYLOAD);
    assert_int_equal(finding->expected, expected);
    assert_int_equal(finding->actual, actual);
    assert_int_equal(rlg_get_report(test_context())->verdict, RLG_OVER_LIMIT);
}

/* The target needs exactly `needed` of the limit. With one less, both calls refuse it. */
static void assert_limit(rlg_option limit, uint64_t needed, rlg_code code, struct size size)
{
    struct bytes file = three_tiles();
    set_option(limit, needed);
    open_at_first_image(&file);
    prepare_drawing(0, size);

    set_option(limit, needed - 1);
    open_at_first_image(&file);
    struct bytes pixels = draw_picture(0, size, RLG_FAILED);
    assert_stopped(code, needed - 1, needed);
    assert_zero(pixels.data, pixels.size);

    size_t workspace = 1;
    open_at_first_image(&file);
    assert_int_equal(rlg_measure_drawing(test_context(), 0, &size.width, &size.height, &workspace),
                     RLG_FAILED);
    assert_stopped(code, needed - 1, needed);
    assert_int_equal(workspace, 0);
    set_option(limit, 1000);
    free_bytes(&pixels);
    free_bytes(&file);
}

static void the_limits_hold_for_the_target(void **state)
{
    (void)state;
    assert_limit(RLG_MAX_PIXELS, 70, RLG_LIMIT_PIXELS, (struct size){10, 7});
    assert_limit(RLG_MAX_SIDE, 10, RLG_LIMIT_SIDE, (struct size){10, 7});
    assert_limit(RLG_MAX_SIDE, 10, RLG_LIMIT_SIDE, (struct size){7, 10});
    assert_limit(RLG_MAX_TOTAL_PIXELS, 2 + 70, RLG_LIMIT_TOTAL_PIXELS, (struct size){10, 7});
}

static void drawn_pixels_count_towards_the_total_with_the_tiles(void **state)
{
    (void)state;
    struct bytes file = three_tiles();
    for (uint64_t limit = 81; limit <= 82; limit++) {
        set_option(RLG_MAX_TOTAL_PIXELS, limit);
        open_at_first_image(&file);
        const struct size size = prepare_drawing(0, (struct size){10, 7});
        struct bytes pixels = draw_picture(0, size, limit == 82 ? RLG_OK : RLG_FAILED);
        assert_int_equal(rlg_finish(test_context()), limit == 82 ? RLG_VALID : RLG_OVER_LIMIT);
        free_bytes(&pixels);
    }
    assert_int_equal(rlg_get_report(test_context())->total_pixels, 12);
    free_bytes(&file);
}

static void the_widest_tiles_at_the_largest_dpi_are_measured_exactly(void **state)
{
    (void)state;
    struct bytes file = rle_dib_header(1, 1, 5, 0);
    for (int tile = 0; tile < 3; tile++)
        rle_dib_record(&file, sub_flat_payload(8191, 0, 0));
    set_option(RLG_MAX_SIDE, UINT32_MAX);
    open_at_first_image(&file);
    /* 8191 * 65535 / 96 = 5591637.3 */
    assert_int_equal(prepare_drawing(RLG_MAX_DPI, (struct size){0, 0}).width, 3 * 5591637);
    free_bytes(&file);
}

static void a_later_tile_over_the_limit_is_not_given_a_workspace(void **state)
{
    (void)state;
    struct bytes file = three_tiles();
    uint32_t width = 4;
    uint32_t height = 1;
    size_t workspace;
    set_option(RLG_MAX_PIXELS, 5);
    open_at_first_image(&file);
    assert_int_equal(rlg_measure_drawing(test_context(), 0, &width, &height, &workspace), RLG_OK);
    assert_int_equal(workspace, 4 * 5);
    lend_workspace(workspace);
    struct bytes pixels = draw_picture(0, (struct size){4, 1}, RLG_FAILED);
    assert_reported(RLG_LIMIT_PIXELS);
    assert_int_equal(pixels.data[3], 255);
    assert_zero(pixels.data + 4, 12);
    free_bytes(&pixels);
    free_bytes(&file);
}

static void a_workspace_one_byte_short_is_refused(void **state)
{
    (void)state;
    struct bytes file = three_tiles();
    open_at_first_image(&file);
    lend_workspace(23);
    struct bytes pixels = draw_picture(0, (struct size){2, 2}, RLG_FAILED);
    assert_stopped(RLG_BUFFER_TOO_SMALL, 24, 23);
    assert_zero(pixels.data, pixels.size);
    free_bytes(&pixels);
    free_bytes(&file);
}

static void an_output_one_byte_short_has_the_rows_that_fit_cleared(void **state)
{
    (void)state;
    struct bytes file = three_tiles();
    for (uint32_t flags = 0; flags <= RLG_DRAW_BLEND; flags++) {
        uint8_t pixels[8] = {1, 1, 1, 1, 1, 1, 1, 1};
        open_at_first_image(&file);
        lend_workspace(24);
        assert_int_equal(rlg_draw(test_context(), 0, 1, 2, flags, RLG_RGBA8, pixels, 7, 0),
                         RLG_FAILED);
        assert_stopped(RLG_BUFFER_TOO_SMALL, 8, 7);
        assert_memory_equal(pixels, flags != 0 ? "\1\1\1\1\1\1\1\1" : "\0\0\0\0\1\1\1\1", 8);
    }
    free_bytes(&file);
}

static void tiles_that_the_file_lacks_are_transparent(void **state)
{
    (void)state;
    struct bytes file = rle_dib_header(1, 3, 5, 0);
    put_labelled_tile(&file, 1, (struct size){1, 1});
    open_at_first_image(&file);
    struct bytes pixels = draw_picture(0, prepare_drawing(0, (struct size){4, 1}), RLG_FAILED);
    assert_reported(RLG_RECORD_SIZE_TRUNCATED);
    assert_int_equal(pixels.data[3], 255);
    assert_zero(pixels.data + 4, 12);
    assert_int_equal(rlg_finish(test_context()), RLG_INVALID);
    free_bytes(&pixels);
    free_bytes(&file);
}

static void a_missing_tile_is_not_taken_from_the_next_member(void **state)
{
    (void)state;
    struct resource members[] = {{.path = {"4000", "1", "0"}, .data = rle_dib_header(1, 3, 1, 0)},
                                 {.path = {"4000", "2", "0"}, .data = three_tiles()}};
    put_labelled_tile(&members[0].data, 1, (struct size){1, 1});
    struct bytes file = pe_of_resources(members, 2, false);
    set_option(RLG_ARCHIVES, 1);
    open_at_first_image(&file);
    struct bytes pixels = draw_picture(0, prepare_drawing(0, (struct size){2, 1}), RLG_FAILED);
    assert_zero(pixels.data + 4, 4);
    const rlg_image *image;
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    assert_string_equal(image->member, "4000/2/0");
    assert_int_equal(image->tile, 0);
    free_bytes(&pixels);
    free_bytes(&members[0].data);
    free_bytes(&members[1].data);
    free_bytes(&file);
}

static void no_tile_is_walked_after_the_work_limit(void **state)
{
    (void)state;
    struct bytes file = three_tiles();
    open_at_first_image(&file);
    set_option(RLG_MAX_WORK, rlg_get_report(test_context())->work);
    open_at_first_image(&file);
    struct bytes pixels = draw_picture(0, prepare_drawing(0, (struct size){4, 1}), RLG_FAILED);
    assert_reported(RLG_LIMIT_WORK);
    assert_int_equal(rlg_get_report(test_context())->images, 1);
    assert_zero(pixels.data, pixels.size);
    free_bytes(&pixels);
    free_bytes(&file);
}

static void a_damaged_tile_fails_the_drawing_but_not_its_neighbours(void **state)
{
    (void)state;
    struct bytes file = rle_dib_header(1, 3, 1, 0);
    struct sub_image rowless = {.width = 1, .height = 1, .no_end_mark = true};
    rle_dib_record(&file, sub_payload(&rowless));
    put_labelled_tile(&file, 7, (struct size){1, 1});
    open_at_first_image(&file);
    struct bytes pixels = draw_picture(0, prepare_drawing(0, (struct size){0, 0}), RLG_FAILED);
    assert_reported(RLG_BIT_CURSOR_OVERREAD);
    assert_memory_equal(pixels.data, "\0\0\0\0\7\0\0\xFF", 8);
    free_bytes(&pixels);
    free_bytes(&file);
}

static rlg_result measure(rlg_context *context, uint32_t dpi)
{
    return rlg_measure_drawing(context, dpi, &(uint32_t){1}, &(uint32_t){1}, &(size_t){0});
}

static rlg_result draw(rlg_context *context, uint32_t dpi, uint32_t flags, rlg_layout layout,
                       ptrdiff_t stride)
{
    return rlg_draw(context, dpi, 1, 1, flags, layout, (uint8_t[4]){0}, 4, stride);
}

static void wrong_calls_are_misuse_and_change_nothing(void **state)
{
    (void)state;
    rlg_context *context = test_context();
    assert_int_equal(measure(NULL, 0), RLG_MISUSE);
    assert_int_equal(measure(context, 0), RLG_MISUSE);
    assert_int_equal(draw(context, 0, 0, RLG_RGBA8, 0), RLG_MISUSE);

    struct bytes file = three_tiles();
    open_at_first_image(&file);
    lend_workspace(24);
    uint32_t side = 1;
    size_t size;
    assert_int_equal(measure(context, RLG_MAX_DPI + 1), RLG_MISUSE);
    assert_int_equal(rlg_measure_drawing(context, 0, NULL, &side, &size), RLG_MISUSE);
    assert_int_equal(rlg_measure_drawing(context, 0, &side, NULL, &size), RLG_MISUSE);
    assert_int_equal(rlg_measure_drawing(context, 0, &side, &side, NULL), RLG_MISUSE);
    assert_int_equal(draw(context, 0, 2, RLG_RGBA8, 0), RLG_MISUSE);
    assert_int_equal(draw(context, 0, 0, RLG_CHANNELS8, 0), RLG_MISUSE);
    assert_int_equal(draw(context, 0, 0, RLG_RGBA8, 3), RLG_MISUSE);
    assert_int_equal(draw(context, RLG_MAX_DPI, 0, RLG_RGBA8, 4), RLG_OK);
    assert_int_equal(draw(context, 0, 0, RLG_RGBA8, 0), RLG_MISUSE);

    const rlg_image *second;
    open_at_first_image(&file);
    assert_int_equal(rlg_next_image(context, &second), RLG_OK);
    assert_int_equal(draw(context, 0, 0, RLG_RGBA8, 0), RLG_MISUSE);
    assert_int_equal(rlg_finish(context), RLG_VALID);
    free_bytes(&file);
}

/* Of all walkers, only that of AVI needs a part of the workspace while it decodes. */
static void a_tile_is_placed_only_if_it_fits_after_what_the_walker_needs(void **state)
{
    (void)state;
    const struct bytes *file = laid_out("AVI (" BODY ")", 1);
    uint8_t workspace[64 + 2 * GUARD_SIZE];
    for (size_t size = 1; size <= sizeof workspace; size++) {
        open_at_first_image(file);
        const size_t offset = rlg_workspace_size(test_context()) + GUARD_SIZE;
        assert_int_equal(rlg_set_workspace(test_context(), workspace, size), RLG_OK);
        struct surface tile = {0};
        const bool fits = size >= offset + 8;
        assert_int_equal(rlg_decode_tile(test_context(), RLG_RGBA8, &tile),
                         fits ? RLG_OK : RLG_FAILED);
        assert_ptr_equal(tile.top, fits ? workspace + offset : NULL);
        assert_true(offset + 8 <= sizeof workspace);
        if (!fits && size >= offset)
            assert_int_equal(find_finding(RLG_BUFFER_TOO_SMALL)->actual, size - offset);
    }
}

static void a_tile_is_not_placed_if_only_its_first_row_fits(void **state)
{
    (void)state;
    struct bytes file = three_tiles();
    open_at_first_image(&file);
    const rlg_image *image;
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    assert_true(image->height > 1);
    lend_workspace((size_t)4 * image->width);
    struct surface tile;
    assert_int_equal(rlg_decode_tile(test_context(), RLG_RGBA8, &tile), RLG_FAILED);
    assert_int_equal(tile.height, 0);
    free_bytes(&file);
}

static void gap_before_a_tile_is_poisoned_only_while_it_is_decoded(void **state)
{
    (void)state;
    _Alignas(8) uint8_t workspace[64 + 2 * GUARD_SIZE];
    struct guard_watch watch = {workspace, sizeof workspace, 0};
    watch_guards(&watch);
    open_at_first_image(laid_out("AVI (" BODY ")", 1));
    assert_int_equal(rlg_set_workspace(test_context(), workspace, sizeof workspace), RLG_OK);
    struct surface tile;
    assert_int_equal(rlg_decode_tile(test_context(), RLG_RGBA8, &tile), RLG_OK);
    assert_guards_seen_and_lifted(&watch, 2); /* the other follows the canvas */
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_limits_hold_for_the_target),
        TEST(drawn_pixels_count_towards_the_total_with_the_tiles),
        TEST(the_widest_tiles_at_the_largest_dpi_are_measured_exactly),
        TEST(a_later_tile_over_the_limit_is_not_given_a_workspace),
        TEST(a_workspace_one_byte_short_is_refused),
        TEST(an_output_one_byte_short_has_the_rows_that_fit_cleared),
        TEST(tiles_that_the_file_lacks_are_transparent),
        TEST(a_missing_tile_is_not_taken_from_the_next_member),
        TEST(no_tile_is_walked_after_the_work_limit),
        TEST(a_damaged_tile_fails_the_drawing_but_not_its_neighbours),
        TEST(wrong_calls_are_misuse_and_change_nothing),
        TEST(a_tile_is_placed_only_if_it_fits_after_what_the_walker_needs),
        TEST(a_tile_is_not_placed_if_only_its_first_row_fits),
        TEST(gap_before_a_tile_is_poisoned_only_while_it_is_decoded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
