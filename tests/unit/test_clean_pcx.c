/* What a clean PCX file looks like, and what fixing takes out of one. */
#include <stdlib.h>
#include <string.h>

#include "rleguard/fix.h"
#include "support/cleaning.h"
#include "support/pcx_check.h"

/* The cleaning helpers free their input. */
static struct bytes copy_of(const struct bytes *file)
{
    struct bytes copy = {0};
    put_data(&copy, file->data, file->size);
    return copy;
}

#define ASSERT_ROWS(file, ...)                                                                     \
    assert_memory_equal((file)->data + PCX_AT_ROWS, ((const uint8_t[]){__VA_ARGS__}),              \
                        sizeof((const uint8_t[]){__VA_ARGS__}))

static uint32_t colour_in(const struct bytes *file, size_t index)
{
    return field_of(file, file->size - 3 * (256 - index), 3);
}

static void the_header_keeps_only_the_size_and_the_resolution(void **state)
{
    (void)state;
    struct bytes *input = begin_pcx(2, 2, 3, 8, 2);
    input->data[PCX_AT_VERSION] = 2;
    input->data[PCX_AT_LEFT] = 1;
    memset(input->data + PCX_AT_HINT, 'x', PCX_AT_ROWS - PCX_AT_HINT);
    PUT(input, 1, 'p', 2, 'a', 3, 'd', 0xC6, 4);
    const struct bytes *file = cleaned(copy_of(input));
    const uint8_t header[PCX_AT_ROWS] = {
        0x0A, 5, 1, 8, [PCX_AT_BOTTOM] = 1, [PCX_AT_RESOLUTION] = 72, 0, 96, [PCX_AT_PLANES] = 3,
        1,    0, 1};
    assert_memory_equal(file->data, header, sizeof header);
    ASSERT_ENDS_WITH(file, 0, 1, 2, 3, 4, 4, 4);
    assert_int_equal(last_losses(), RLG_LOSS_METADATA | RLG_LOSS_HIDDEN_BYTES);
}

static void runs_are_as_long_as_they_can_be_and_end_with_their_plane(void **state)
{
    (void)state;
    struct bytes *input = begin_pcx(64, 1, 3, 8, 64);
    input->data[PCX_AT_CODING] = 0;
    put_repeated(input, 0xBF, 64 + 2);
    put_repeated(input, 0xC0, 62 + 64);
    const struct bytes *file = cleaned(copy_of(input));
    ASSERT_ENDS_WITH(file, 0, 0xFF, 0xBF, 0xBF, 0xC2, 0xBF, 0xFE, 0xC0, 0xFF, 0xC0, 0xC1, 0xC0);
    assert_no_findings();
    assert_int_equal(last_losses(), 0);
}

static void unusual_padding_is_named_as_hidden_bytes(void **state)
{
    (void)state;
    struct bytes *input = begin_pcx(1, 1, 3, 8, 3);
    put_text(input, "1ab2cd3ef");
    ASSERT_ENDS_WITH(cleaned(copy_of(input)), 0, '1', '2', '3');
    assert_int_equal(last_losses(), RLG_LOSS_HIDDEN_BYTES);
}

static void every_indexed_layout_gets_256_colours(void **state)
{
    (void)state;
    struct bytes *input = begin_pcx(3, 1, 1, 1, 1);
    PUT(input, 0x5F);
    const struct bytes *file = cleaned(copy_of(input));
    ASSERT_ROWS(file, 0, 1, 0, PCX_MARK, 0, 0, 0, 255, 255, 255, 0);
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH);
    input->data[PCX_AT_COLOURS] = 255; /* The copy lacks this red. */
    ASSERT_ROWS(cleaned(copy_of(input)), 0, 1, 0, PCX_MARK, 0, 0, 0, 255, 255, 255, 0);
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH | RLG_LOSS_PALETTE);

    input = begin_pcx(1, 1, 2, 1, 1);
    PUT(input, 0, 0x80);
    file = cleaned(copy_of(input));
    ASSERT_ROWS(file, 2, PCX_MARK, 0, 0, 0, 0, 0, 0, 2, 18, 34, 0);
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH | RLG_LOSS_PALETTE);
    file = cleaned_with_palette(copy_of(input));
    assert_true(colour_in(file, 3) == 0x231303 && colour_in(file, 4) == 0);
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH);
}

static void entries_of_one_colour_merge_unless_the_palette_is_kept(void **state)
{
    (void)state;
    struct bytes *input = begin_pcx_of_256_colours();
    PUT(input, PCX_MARK);
    put_repeated(input, 0, 768);
    ASSERT_ROWS(cleaned(copy_of(input)), 0xC2, 1, 0xC2, 1, PCX_MARK);
    assert_int_equal(last_losses(), RLG_LOSS_PALETTE);
    ASSERT_ROWS(cleaned_with_palette(copy_of(input)), 1, 2, 0xC2, 200, PCX_MARK);
    assert_int_equal(last_losses(), 0);
}

static void a_picture_without_a_palette_gets_its_greys(void **state)
{
    (void)state;
    assert_int_equal(colour_in(cleaned(copy_of(begin_pcx_of_256_colours())), 200), 0xC8C8C8);
    assert_no_findings();
}

static void clear_pixels_become_black_or_take_the_background(void **state)
{
    (void)state;
    struct bytes *input = begin_pcx(2, 1, 4, 8, 2);
    PUT(input, 1, 2, 3, 4, 5, 6, 0, 0xC1, 255);
    ASSERT_ENDS_WITH(cleaned(copy_of(input)), 0, 2, 0, 4, 0, 6, 0, 0xC1, 255);
    assert_int_equal(last_losses(), RLG_LOSS_HIDDEN_COLOUR);
    ASSERT_ENDS_WITH(cleaned_on(0x070809, false, copy_of(input)), 7, 2, 8, 4, 9, 6);
    assert_int_equal(last_losses(), RLG_LOSS_HIDDEN_COLOUR | RLG_LOSS_ALPHA | RLG_LOSS_DEPTH);
}

static void an_opaque_plane_of_alpha_goes(void **state)
{
    (void)state;
    struct bytes *input = begin_pcx(1, 1, 4, 8, 1);
    PUT(input, 1, 2, 3, 0xC1, 255);
    ASSERT_ENDS_WITH(cleaned(copy_of(input)), 1, 2, 3);
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH);
    ASSERT_ENDS_WITH(cleaned_on(0x070809, false, copy_of(input)), 1, 2, 3);
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH);
}

static void salvage_makes_missing_rows_black(void **state)
{
    (void)state;
    struct bytes *input = begin_pcx(1, 2, 3, 8, 1);
    PUT(input, 1, 2, 3, 4);
    assert_not_cleaned(copy_of(input), RLG_PIXEL_DATA_TRUNCATED);
    set_option(RLG_SALVAGE, 1);
    ASSERT_ENDS_WITH(cleaned(copy_of(input)), 1, 2, 3, 0, 0, 0);
    assert_int_equal(last_losses(), RLG_LOSS_DAMAGE);
}

/* Asserts that cleaning fails for this reason, once it has begun to write. */
static void assert_writing_stops(const struct bytes *input, uint64_t most_bytes, rlg_code reason)
{
    static uint8_t workspace[65536];
    uint8_t file[1024];
    size_t length;
    rlg_context *context = test_context();
    rlg_encoder *encoder = new_encoder();
    assert_int_equal(rlg_set_encoder_option(encoder, RLG_MAX_OUTPUT_BYTES, most_bytes), RLG_OK);
    assert_int_equal(rlg_set_workspace(context, workspace, sizeof workspace), RLG_OK);
    assert_int_equal(
        rlg_clean(encoder, context, input->data, input->size, file, sizeof file, &length),
        RLG_FAILED);
    assert_int_equal(rlg_get_reason(context)->code, reason);
}

static void a_width_of_65536_cannot_be_written(void **state)
{
    (void)state;
    struct bytes *input = begin_pcx(65536, 1, 1, 1, 8192);
    put_repeated(input, 0, 8192);
    set_option(RLG_MAX_SIDE, 65536);
    check(input);
    assert_no_findings();
    assert_writing_stops(input, 1 << 20, RLG_LIMIT_SIDE);
}

static void writing_stops_at_the_limit_on_the_output(void **state)
{
    (void)state;
    assert_writing_stops(begin_pcx_of_256_colours(), PCX_AT_ROWS + 1, RLG_LIMIT_OUTPUT_BYTES);
}

/* ---- Fixing ---- */

/* Asserts that fixing takes `length` bytes out at `offset`, and changes nothing else. */
static void assert_fix_cuts(const struct bytes *file, size_t offset, size_t length)
{
    uint8_t *fixed = must_allocate(file->size);
    size_t size;
    assert_int_equal(rlg_fix(test_context(), file->data, file->size, fixed, file->size, &size),
                     RLG_OK);
    assert_int_equal(size, file->size - length);
    assert_memory_equal(fixed, file->data, offset);
    assert_memory_equal(fixed + offset, file->data + offset + length, size - offset);
    free(fixed);
}

static void fixing_takes_out_trailing_data_that_is_less_than_a_row(void **state)
{
    (void)state;
    for (uint8_t coding = 0; coding < 2; coding++) {
        struct bytes *file = begin_pcx(1, 1, 3, 8, 1);
        file->data[PCX_AT_CODING] = coding;
        PUT(file, 1, 2, 3, 'x', 0xC2);
        assert_fix_cuts(file, PCX_AT_ROWS + 3, 2);
        PUT(file, 'x');
        assert_fix_cuts(file, 0, 0);
    }
}

static void fixing_takes_out_a_gap_before_the_palette_that_is_less_than_a_row(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx_of_256_colours();
    PUT(file, 'x');
    put_pcx_palette(file);
    assert_fix_cuts(file, PCX_AT_ROWS + 4, 1);
    assert_no_findings();

    file = begin_pcx_of_256_colours();
    put_pcx_palette(file);
    file->data[PCX_AT_BOTTOM] = 0;
    assert_fix_cuts(file, 0, 0);
    assert_finding(RLG_UNUSED_BYTES, PCX_AT_ROWS + 2);
}

static void fixing_takes_out_even_zeros_after_the_palette(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx_of_256_colours();
    put_pcx_palette(file);
    put_repeated(file, 0, 100);
    assert_fix_cuts(file, file->size - 100, 100);
    assert_no_findings();
}

static void fixing_leaves_what_may_be_a_palette_without_its_mark(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx_of_256_colours();
    PUT(file, 'x');
    assert_fix_cuts(file, 0, 0);
    assert_finding(RLG_PALETTE_MISSING, PCX_AT_ROWS + 4);
}

/* The palette's entry 12 starts with a byte like the mark, and zeros push it to the mark's place.
 */
static void fixing_leaves_both_of_two_possible_palettes(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(1000, 1, 1, 8, 1000);
    put_repeated(file, 1, 1000);
    put_pcx_palette(file);
    put_repeated(file, 0, 1 + 3 * PCX_MARK);
    assert_fix_cuts(file, 0, 0);
    assert_finding(RLG_PALETTE_MISPLACED, PCX_AT_ROWS + 1000);
}

/* The surplus of the run and the bytes after it make a second row. */
static void fixing_leaves_what_follows_a_clipped_run(void **state)
{
    (void)state;
    struct bytes *file = begin_pcx(1, 1, 3, 8, 1);
    PUT(file, 1, 2, 0xC2, 3, 4, 5);
    assert_fix_cuts(file, 0, 0);
    assert_finding(RLG_TRAILING_DATA, PCX_AT_ROWS + 4);
}

static void a_width_of_65535_can_be_written(void **state)
{
    (void)state;
    struct bytes input = pcx_header((struct pcx_form){65535, 1, 1, 1, 8192});
    put_repeated(&input, 0, 8192);
    set_option(RLG_MAX_SIDE, 65535);
    assert_int_equal(field_of(cleaned(input), PCX_AT_STEP, 2), 65535);
}

static void fixing_reads_trailing_data_as_tokens_to_see_whether_it_is_a_row(void **state)
{
    (void)state;
    static const struct {
        const char *tail;
        bool is_row;
    } cases[] = {
        {"xyz", true}, {"\xC3x", true}, {"\xC1xyz", true}, {"\xC0x\xC0x", false}, {"\xBFx", false}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct bytes *file = begin_pcx(1, 1, 3, 8, 1);
        PUT(file, 1, 2, 3);
        put_text(file, cases[i].tail);
        assert_fix_cuts(file, PCX_AT_ROWS + 3, cases[i].is_row ? 0 : strlen(cases[i].tail));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_header_keeps_only_the_size_and_the_resolution),
        TEST(runs_are_as_long_as_they_can_be_and_end_with_their_plane),
        TEST(unusual_padding_is_named_as_hidden_bytes),
        TEST(every_indexed_layout_gets_256_colours),
        TEST(entries_of_one_colour_merge_unless_the_palette_is_kept),
        TEST(a_picture_without_a_palette_gets_its_greys),
        TEST(clear_pixels_become_black_or_take_the_background),
        TEST(an_opaque_plane_of_alpha_goes),
        TEST(salvage_makes_missing_rows_black),
        TEST(a_width_of_65536_cannot_be_written),
        TEST(writing_stops_at_the_limit_on_the_output),
        TEST(fixing_takes_out_trailing_data_that_is_less_than_a_row),
        TEST(fixing_takes_out_a_gap_before_the_palette_that_is_less_than_a_row),
        TEST(fixing_takes_out_even_zeros_after_the_palette),
        TEST(fixing_leaves_what_may_be_a_palette_without_its_mark),
        TEST(fixing_leaves_both_of_two_possible_palettes),
        TEST(fixing_leaves_what_follows_a_clipped_run),
        TEST(a_width_of_65535_can_be_written),
        TEST(fixing_reads_trailing_data_as_tokens_to_see_whether_it_is_a_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
