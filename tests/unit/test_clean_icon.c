/* What a clean icon or cursor looks like, and what fixing changes in one. */
#include <string.h>

#include "rleguard/fix.h"
#include "support/cleaning.h"
#include "support/icon_check.h"

/* The cleaning helpers free their input. */
static struct bytes copy_of(const struct bytes *file)
{
    struct bytes copy = {0};
    put_data(&copy, file->data, file->size);
    return copy;
}

/* An icon with one row of two pixels, of which the mask covers those in `masked`. */
static struct bytes two_pixels(uint32_t bits, uint32_t left, uint32_t right, uint32_t masked)
{
    return copy_of(ICON_OF(AN_ICON, icon_bitmap((struct icon_picture){
                                        .width = 2,
                                        .height = 1,
                                        .bits = bits,
                                        .colours = bits <= 8 ? 1U << bits : 0,
                                        .palette = (const uint32_t[256]){0x010203, 9, 9},
                                        .values = (const uint32_t[]){left, right},
                                        .mask = (const uint32_t[]){masked / 2, masked % 2}})));
}

enum {
    NEITHER,
    RIGHT,
    LEFT,
    BOTH
};

static void entries_keep_their_order_and_depth_but_16_bits_become_24(void **state)
{
    (void)state;
    const struct bytes *file =
        cleaned(copy_of(ICON_OF(AN_ICON, small_bitmap(32), small_bitmap(1), small_bitmap(16),
                                small_bitmap(8), small_bitmap(4))));
    const uint8_t entries[][8] = {{2, 2, 0, 0, 1, 0, 32},
                                  {2, 2, 2, 0, 1, 0, 1},
                                  {2, 2, 0, 0, 1, 0, 24},
                                  {2, 2, 0, 0, 1, 0, 8},
                                  {2, 2, 16, 0, 1, 0, 4}};
    for (size_t i = 0; i < sizeof entries / sizeof entries[0]; i++)
        assert_memory_equal(file->data + icon_entry_at(i), entries[i], 8);
    assert_no_findings();
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH);
}

static void the_directory_is_made_anew(void **state)
{
    (void)state;
    struct bytes odd = copy_of(icon_with_gaps(2, 5));
    swap_entries(&odd);
    memset(odd.data + ONLY_ENTRY, 'x', ENTRY_SIZE);
    set_le(&odd, FIRST_OF_TWO + ICON_DIB_RESOLUTION, 4, 2835);
    cleaned(copy_of(&odd));
    assert_int_equal(last_losses(), RLG_LOSS_HIDDEN_BYTES | RLG_LOSS_METADATA);
    assert_clean_alike(odd, copy_of(icon_of_two()));
}

static void a_cursor_keeps_its_hot_spot(void **state)
{
    (void)state;
    struct bytes *input = ICON_OF(A_CURSOR, small_bitmap(1));
    set_le(input, ONLY_ENTRY + ENTRY_PLANES, 4, 0x00070005);
    const struct bytes *file = cleaned(copy_of(input));
    assert_int_equal(file->data[2], A_CURSOR);
    assert_int_equal(field_of(file, ONLY_ENTRY + ENTRY_PLANES, 4), 0x00070005);
}

static void below_32_bits_colour_under_the_mask_stays(void **state)
{
    (void)state;
    ASSERT_ENDS_WITH(cleaned(two_pixels(24, 1, 2, LEFT)), 1, 0, 0, 2, 0, 0, 0, 0, 0x80, 0, 0, 0);
    assert_int_equal(last_losses(), 0);
}

static void at_32_bits_the_mask_and_the_alpha_come_to_agree(void **state)
{
    (void)state;
    ASSERT_ENDS_WITH(cleaned(two_pixels(32, 1, 0x80000002, RIGHT)), 0, 0, 0, 0, 2, 0, 0, 0x80, 0x80,
                     0, 0, 0);
    assert_int_equal(last_losses(), RLG_LOSS_HIDDEN_COLOUR | RLG_LOSS_HIDDEN_BYTES);
    ASSERT_ENDS_WITH(cleaned(two_pixels(32, 0, 2, LEFT)), 0, 0, 0, 0, 2, 0, 0, 255, 0x80, 0, 0, 0);
    assert_int_equal(last_losses(), 0);
}

static void a_mask_of_whole_bytes_has_the_leftmost_pixel_in_the_high_bit(void **state)
{
    (void)state;
    const struct icon_picture picture = {.width = 16,
                                         .height = 1,
                                         .bits = 24,
                                         .mask = (const uint32_t[16]){[0] = 1, [6] = 1, [11] = 1}};
    ASSERT_ENDS_WITH(cleaned(copy_of(ICON_OF(AN_ICON, icon_bitmap(picture)))), 0x82, 0x10, 0, 0);
}

static void a_picture_that_only_inverts_the_screen_is_not_blanked(void **state)
{
    (void)state;
    ASSERT_ENDS_WITH(cleaned(two_pixels(32, 1, 2, BOTH)), 1, 0, 0, 0, 2, 0, 0, 0, 0xC0, 0, 0, 0);
    assert_int_equal(last_losses(), 0);
}

static void one_visible_pixel_anywhere_makes_the_clear_ones_black(void **state)
{
    (void)state;
    enum {
        PIXELS = 12
    };
    static const uint32_t widths[] = {1, 2, 6, PIXELS};
    for (size_t turn = 0; turn < PIXELS * sizeof widths / sizeof widths[0]; turn++) {
        const size_t visible = turn % PIXELS;
        uint32_t values[PIXELS];
        for (size_t i = 0; i < PIXELS; i++)
            values[i] = i == visible ? 0xFF010203 : 0x00040506;
        const uint32_t width = widths[turn / PIXELS];
        const struct icon_picture picture = {
            .width = width, .height = PIXELS / width, .bits = 32, .values = values};
        cleaned(copy_of(ICON_OF(AN_ICON, icon_bitmap(picture))));
        uint8_t rgba[PIXELS][4] = {{0}};
        memcpy(rgba[visible], (const uint8_t[]){1, 2, 3, 255}, 4);
        assert_pixels(rgba, sizeof rgba);
        assert_true(last_losses() & RLG_LOSS_HIDDEN_COLOUR);
    }
}

static void entries_of_one_colour_merge_unless_the_palette_is_kept(void **state)
{
    (void)state;
    ASSERT_ENDS_WITH(cleaned(two_pixels(4, 1, 2, RIGHT)), 0x11, 0, 0, 0, 0x40, 0, 0, 0);
    assert_int_equal(last_losses(), RLG_LOSS_PALETTE);
    ASSERT_ENDS_WITH(cleaned_with_palette(two_pixels(4, 1, 2, RIGHT)), 0x12, 0, 0, 0, 0x40, 0, 0,
                     0);
    assert_int_equal(last_losses(), 0);
}

static void a_background_fills_what_the_mask_covers(void **state)
{
    (void)state;
    ASSERT_ENDS_WITH(cleaned_on(0x040506, false, two_pixels(1, 0, 1, RIGHT)), 3, 2, 1, 6, 5, 4, 0,
                     0, 0, 0, 0, 0);
    assert_int_equal(last_losses(),
                     RLG_LOSS_ALPHA | RLG_LOSS_HIDDEN_COLOUR | RLG_LOSS_PALETTE | RLG_LOSS_DEPTH);
    cleaned_on(0x040506, false, two_pixels(32, 0, 1, LEFT));
    assert_int_equal(last_losses(), RLG_LOSS_ALPHA);
    cleaned_on(0x040506, false, two_pixels(1, 0, 1, NEITHER));
    assert_int_equal(last_losses(), 0);
}

static void a_side_that_no_entry_can_state_keeps_its_warning(void **state)
{
    (void)state;
    const uint32_t sizes[][2] = {{257, 1}, {1, 257}, {0, 1}, {1, 0}};
    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++) {
        const struct icon_picture picture = {.width = sizes[i][0],
                                             .height = sizes[i][1],
                                             .bits = 1,
                                             .colours = 2,
                                             .palette = (const uint32_t[]){0, 0xFFFFFF}};
        const struct bytes *file = cleaned(copy_of(ICON_OF(AN_ICON, icon_bitmap(picture))));
        assert_int_equal(file->data[ONLY_ENTRY + i % 2], 0);
        assert_finding(RLG_ICON_ENTRY_MISMATCH, ONLY_ENTRY + i % 2);
    }
}

static void only_salvage_cleans_an_icon_with_a_png_and_it_drops_that(void **state)
{
    (void)state;
    const struct bytes *input = ICON_OF(AN_ICON, icon_png_start(), small_bitmap(1));
    assert_not_cleaned(copy_of(input), RLG_UNSUPPORTED_VARIANT);
    set_option(RLG_SALVAGE, 1);
    assert_int_equal(cleaned(copy_of(input))->size, ONLY_BITMAP + SMALL_BITMAP_SIZE);
    assert_int_equal(last_losses(), RLG_LOSS_IMAGES | RLG_LOSS_DAMAGE);
}

static void salvage_masks_the_rows_that_are_missing(void **state)
{
    (void)state;
    struct bytes input = copy_of(small_icon());
    input.size -= 12;
    set_option(RLG_SALVAGE, 1);
    ASSERT_ENDS_WITH(cleaned(input), 0, 0, 0, 0, 0xC0, 0, 0, 0);
    assert_true(last_losses() & RLG_LOSS_DAMAGE);
}

static void writing_stops_at_the_limit_on_the_output(void **state)
{
    (void)state;
    const struct bytes *input = small_icon();
    uint8_t workspace[64];
    uint8_t file[128];
    size_t length;
    rlg_context *context = test_context();
    rlg_encoder *encoder = new_encoder();
    assert_int_equal(rlg_set_encoder_option(encoder, RLG_MAX_OUTPUT_BYTES, input->size - 5),
                     RLG_OK);
    assert_int_equal(rlg_set_workspace(context, workspace, sizeof workspace), RLG_OK);
    assert_int_equal(
        rlg_clean(encoder, context, input->data, input->size, file, sizeof file, &length),
        RLG_FAILED);
    assert_int_equal(rlg_get_reason(context)->code, RLG_LIMIT_OUTPUT_BYTES);
}

/* ---- Fixing ---- */

/* Frees the input. */
static void assert_fixes_to(struct bytes input, const struct bytes *expected)
{
    struct bytes fixed = copy_of(&input);
    assert_int_equal(
        rlg_fix(test_context(), input.data, input.size, fixed.data, input.size, &fixed.size),
        RLG_OK);
    assert_int_equal(fixed.size, expected->size);
    assert_memory_equal(fixed.data, expected->data, fixed.size);
    free_bytes(&fixed);
    free_bytes(&input);
}

static void assert_stays(const struct bytes *file)
{
    assert_fixes_to(copy_of(file), file);
}

static void fixing_takes_out_gaps_surplus_and_trailing_data(void **state)
{
    (void)state;
    struct bytes input = copy_of(icon_with_gaps(3, 5));
    set_le(&input, ONLY_ENTRY + ENTRY_SIZE, 4, SMALL_BITMAP_SIZE + 2);
    set_le(&input, icon_entry_at(2) + ENTRY_SIZE, 4, SMALL_BITMAP_SIZE + 1);
    put_text(&input, "xyz");
    assert_fixes_to(input, icon_with_gaps(3, 0));
    assert_no_findings();
}

static void a_short_mask_is_mended_by_cleaning_and_not_by_fixing(void **state)
{
    (void)state;
    const struct bytes whole = two_pixels(32, 0, 0x80000002, LEFT);
    struct bytes input = copy_of(&whole);
    input.data[ONLY_ENTRY + ENTRY_SIZE] -= 4; /* This makes trailing data of the mask. */
    assert_stays(&input);
    input.size -= 4;
    assert_clean_alike(input, whole);
}

static void fixing_leaves_trailing_zeros(void **state)
{
    (void)state;
    struct bytes *file = small_icon();
    PUT(file, 0);
    assert_stays(file);
}

static void fixing_corrects_an_entry_unless_its_size_speaks_for_it(void **state)
{
    (void)state;
    const size_t fields[] = {ENTRY_WIDTH, ENTRY_HEIGHT, ENTRY_COLOURS, ENTRY_BITS};
    for (size_t i = 0; i < sizeof fields / sizeof fields[0]; i++) {
        struct bytes input = copy_of(small_icon());
        input.data[ONLY_ENTRY + ENTRY_COLOURS] = 2;
        struct bytes right = copy_of(&input);
        input.data[ONLY_ENTRY + fields[i]] = 4;
        assert_fixes_to(copy_of(&input), &right);
        free_bytes(&right);
        put_repeated(&input, 'x', 16);
        set_le(&input, ONLY_ENTRY + ENTRY_SIZE, 4, SMALL_BITMAP_SIZE + 16);
        assert_stays(&input);
        free_bytes(&input);
    }
}

static void fixing_leaves_a_surplus_that_a_whole_palette_would_explain(void **state)
{
    (void)state;
    struct bytes input = two_pixels(4, 0, 1, NEITHER);
    input.data[ONLY_BITMAP + ICON_DIB_COLOURS] = 15;
    assert_stays(&input);
    free_bytes(&input);
}

static void fixing_leaves_a_picture_that_no_entry_names(void **state)
{
    (void)state;
    struct bytes *file = icon_with_gaps(2, 8);
    memcpy(file->data + SECOND_OF_TWO, "\x89PNG\r\n\x1A\n", 8);
    assert_stays(file);
    for (size_t swaps = 0; swaps < 2; swaps++) {
        file = icon_of_two();
        if (swaps > 0)
            swap_entries(file);
        PUT(file, 40, 0, 0, 0);
        assert_stays(file);
    }
}

static void fixing_takes_only_trailing_data_from_entries_that_are_out_of_order(void **state)
{
    (void)state;
    struct bytes *file = icon_of_two();
    swap_entries(file);
    struct bytes input = copy_of(file);
    PUT(&input, 'x');
    assert_fixes_to(input, file);

    file = icon_of_two();
    set_le(file, SECOND_ENTRY + ENTRY_OFFSET, 4, FIRST_OF_TWO);
    input = copy_of(file);
    input.data[SECOND_OF_TWO] = 'x';
    file->size = SECOND_OF_TWO;
    assert_fixes_to(input, file);

    file = icon_with_gaps(2, 1);
    swap_entries(file);
    assert_stays(file);
}

static void fixing_leaves_a_file_that_needs_too_many_edits(void **state)
{
    (void)state;
    struct bytes input = copy_of(icon_with_gaps(62, 1));
    assert_fixes_to(input, icon_with_gaps(62, 0));
    assert_stays(icon_with_gaps(63, 1));
}

static void a_background_costs_the_palette_at_8_bits_too(void **state)
{
    (void)state;
    cleaned_on(0x040506, false, two_pixels(8, 0, 1, RIGHT));
    assert_true(last_losses() & RLG_LOSS_PALETTE);
}

static void a_mask_without_padding_ends_with_the_file(void **state)
{
    (void)state;
    const struct icon_picture picture = {
        .width = 32, .height = 1, .bits = 24, .mask = (const uint32_t[32]){[31] = 1}};
    ASSERT_ENDS_WITH(cleaned(copy_of(ICON_OF(AN_ICON, icon_bitmap(picture)))), 0, 0, 0, 1);
}

static void fixing_states_a_side_of_255_as_it_is_and_one_of_256_as_0(void **state)
{
    (void)state;
    for (uint32_t width = 255; width <= 256; width++) {
        const struct bytes *sound = ICON_OF(
            AN_ICON, icon_bitmap((struct icon_picture){.width = width, .height = 2, .bits = 24}));
        struct bytes input = copy_of(sound);
        input.data[ONLY_ENTRY + ENTRY_WIDTH] = 7;
        assert_fixes_to(input, sound);
    }
}

static void fixing_takes_out_one_spare_byte_unless_a_wrong_entry_counts_it(void **state)
{
    (void)state;
    struct bytes *file = small_icon();
    struct bytes input = copy_of(file);
    PUT(&input, 'x');
    assert_fixes_to(input, file);

    PUT(file, 'x');
    file->data[ONLY_ENTRY + ENTRY_SIZE]++;
    file->data[ONLY_ENTRY + ENTRY_WIDTH]++;
    assert_stays(file);
}

static void white_can_be_the_background(void **state)
{
    (void)state;
    ASSERT_ENDS_WITH(cleaned_on(0xFFFFFF, false, two_pixels(24, 1, 0, RIGHT)), 1, 0, 0, 255, 255,
                     255, 0, 0, 0, 0, 0, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(entries_keep_their_order_and_depth_but_16_bits_become_24),
        TEST(the_directory_is_made_anew),
        TEST(a_cursor_keeps_its_hot_spot),
        TEST(below_32_bits_colour_under_the_mask_stays),
        TEST(at_32_bits_the_mask_and_the_alpha_come_to_agree),
        TEST(a_mask_of_whole_bytes_has_the_leftmost_pixel_in_the_high_bit),
        TEST(a_picture_that_only_inverts_the_screen_is_not_blanked),
        TEST(one_visible_pixel_anywhere_makes_the_clear_ones_black),
        TEST(entries_of_one_colour_merge_unless_the_palette_is_kept),
        TEST(a_background_fills_what_the_mask_covers),
        TEST(a_side_that_no_entry_can_state_keeps_its_warning),
        TEST(only_salvage_cleans_an_icon_with_a_png_and_it_drops_that),
        TEST(salvage_masks_the_rows_that_are_missing),
        TEST(writing_stops_at_the_limit_on_the_output),
        TEST(fixing_takes_out_gaps_surplus_and_trailing_data),
        TEST(a_short_mask_is_mended_by_cleaning_and_not_by_fixing),
        TEST(fixing_leaves_trailing_zeros),
        TEST(fixing_corrects_an_entry_unless_its_size_speaks_for_it),
        TEST(fixing_leaves_a_surplus_that_a_whole_palette_would_explain),
        TEST(fixing_leaves_a_picture_that_no_entry_names),
        TEST(fixing_takes_only_trailing_data_from_entries_that_are_out_of_order),
        TEST(fixing_leaves_a_file_that_needs_too_many_edits),
        TEST(a_background_costs_the_palette_at_8_bits_too),
        TEST(a_mask_without_padding_ends_with_the_file),
        TEST(fixing_states_a_side_of_255_as_it_is_and_one_of_256_as_0),
        TEST(fixing_takes_out_one_spare_byte_unless_a_wrong_entry_counts_it),
        TEST(white_can_be_the_background),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
