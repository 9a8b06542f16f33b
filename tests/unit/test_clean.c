/* The calls of clean.h: what they take, what they refuse, and RLE-DIB. */
#include "microsoft/bitmap_writer.h"
#include "microsoft/writer.h"
#include "rle_dib/encoder.h"
#include "support/cleaning.h"

static struct bytes small_bitmap(void)
{
    return bmp_file((struct dib){2, 2, 8, 2, 0}, BYTES(2, 1, END_OF_LINE, 2, 0, END_OF_BITMAP));
}

static struct bytes broken_bitmap(void)
{
    return bmp_file((struct dib){2, 2, 8, 2, 0}, BYTES(9, 1, END_OF_LINE, 2, 0, END_OF_BITMAP));
}

static void wrong_calls_are_misuse(void **state)
{
    (void)state;
    rlg_context *context = test_context();
    rlg_encoder *encoder = new_encoder();
    uint8_t out[8];
    size_t size;
    const rlg_result results[] = {
        rlg_measure_clean(NULL, "BM", 2, &size),
        rlg_measure_clean(context, NULL, 2, &size),
        rlg_measure_clean(context, "BM", 2, NULL),
        rlg_clean(NULL, context, "BM", 2, out, 8, &size),
        rlg_clean(encoder, NULL, "BM", 2, out, 8, &size),
        rlg_clean(encoder, context, NULL, 2, out, 8, &size),
        rlg_clean(encoder, context, "BM", 2, NULL, 8, &size),
        rlg_clean(encoder, context, "BM", 2, out, 8, NULL),
    };
    for (size_t i = 0; i < sizeof results / sizeof results[0]; i++)
        assert_int_equal(results[i], RLG_MISUSE);
}

static void only_a_valid_file_is_cleaned(void **state)
{
    (void)state;
    assert_not_cleaned(broken_bitmap(), RLG_RUN_PAST_ROW_END);
    struct bytes file = small_bitmap();
    put_text(&file, "tail");
    set_le(&file, BMP_FILE_SIZE, 4, file.size);
    set_option(RLG_STRICT, 1);
    assert_not_cleaned(file, RLG_TRAILING_DATA);
}

static void an_archive_is_refused_whether_or_not_archives_are_opened(void **state)
{
    (void)state;
    for (uint64_t opened = 0; opened < 2; opened++) {
        set_option(RLG_ARCHIVES, opened);
        struct bytes file = {0};
        put_text(&file, "MHWK....RSRC");
        put_repeated(&file, 0, 32);
        assert_not_cleaned(file, RLG_UNSUPPORTED_VARIANT);
    }
}

static void salvage_repairs_and_the_verdict_stays(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    struct bytes file = broken_bitmap();
    size_t needed;
    assert_int_equal(rlg_measure_clean(test_context(), file.data, file.size, &needed), RLG_OK);
    assert_int_equal(rlg_get_report(test_context())->verdict, RLG_INVALID);
    ASSERT_ENDS_WITH(cleaned(file), 2, 1, END_OF_LINE, 2, 0, END_OF_BITMAP);
    assert_int_equal(last_losses(), RLG_LOSS_DAMAGE);
}

static void salvage_needs_an_image_and_passes_no_limit(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    struct bytes file = small_bitmap();
    file.size = BMP_PLANES;
    assert_not_cleaned(file, RLG_HEADER_TRUNCATED);

    file = rle_dib_header(2, 1, 0, 0);
    rle_dib_record(&file, sub_flat_payload(2, 2, 0));
    rle_dib_record(&file, sub_flat_payload(2, 2, 0));
    set_option(RLG_MAX_IMAGES, 1);
    assert_not_cleaned(file, RLG_LIMIT_IMAGES);

    /* The limit is the reason even after an error, and also holds if it is denied. */
    file = plain_bmp_file((struct plain_bitmap){.width = 1, .height = 1, .bits = 24}, VALUES(0));
    set_le(&file, BMP_HEIGHT, 4, 9);
    set_option(RLG_MAX_PIXELS, 3);
    assert_not_cleaned(file, RLG_LIMIT_PIXELS);
    file = rle_dib_header(2, 1, 0, 0);
    rle_dib_record(&file, sub_flat_payload(1, 1, 0));
    rle_dib_record(&file, sub_flat_payload(1, 1, 0));
    assert_int_equal(rlg_set_policy(test_context(), RLG_LIMIT_IMAGES, RLG_DENY), RLG_OK);
    assert_not_cleaned(file, RLG_LIMIT_IMAGES);
}

static void a_short_workspace_or_buffer_is_reported(void **state)
{
    (void)state;
    rlg_context *context = test_context();
    struct bytes file = small_bitmap();
    uint8_t workspace[256];
    uint8_t out[100];
    size_t needed;
    size_t length;
    assert_int_equal(rlg_measure_clean(context, file.data, file.size, &needed), RLG_OK);
    for (size_t missing = 0; missing < 2; missing++) {
        assert_int_equal(rlg_set_workspace(context, workspace, needed - missing), RLG_OK);
        assert_int_equal(
            rlg_clean(new_encoder(), context, file.data, file.size, out, sizeof out, &length),
            RLG_FAILED);
        assert_int_equal(length, missing > 0 ? 0 : BMP_PALETTE + 1024 + 8);
        assert_int_equal(rlg_get_reason(context)->code, RLG_BUFFER_TOO_SMALL);
        assert_int_equal(rlg_get_reason(context)->expected, missing > 0 ? needed : length);
    }
    free_bytes(&file);
}

static void each_loss_has_a_name_and_a_failure_has_no_losses(void **state)
{
    (void)state;
    assert_string_equal(rlg_loss_name(RLG_LOSS_SOUND), "sound");
    assert_string_equal(rlg_loss_name(RLG_LOSS_SKIPPED_PIXELS), "skipped-pixels");
    assert_string_equal(rlg_loss_name(RLG_LOSS_DAMAGE), "damage");
    assert_null(rlg_loss_name((rlg_loss)0));
    assert_null(rlg_loss_name(RLG_LOSS_SOUND | RLG_LOSS_PROFILE));
    assert_null(rlg_loss_name((rlg_loss)(2 * RLG_LOSS_DAMAGE)));
    assert_int_equal(rlg_get_losses(NULL), 0);

    struct bytes file = small_bitmap();
    put_text(&file, "tail");
    static uint8_t workspace[256];
    static uint8_t out[2048];
    rlg_encoder *encoder = new_encoder();
    size_t length;
    assert_int_equal(rlg_get_losses(encoder), 0);
    assert_int_equal(rlg_set_workspace(test_context(), workspace, sizeof workspace), RLG_OK);
    for (size_t fails = 0; fails < 2; fails++) {
        assert_int_equal(rlg_clean(encoder, test_context(), file.data, file.size, out,
                                   fails ? 1 : sizeof out, &length),
                         fails ? RLG_FAILED : RLG_OK);
        assert_int_equal(rlg_get_losses(encoder), fails ? 0 : RLG_LOSS_HIDDEN_BYTES);
    }
    free_bytes(&file);
}

/* ---- RLE-DIB ---- */

static void generated_files_lose_every_warning_that_is_not_about_the_picture(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 60; seed++) {
        uint64_t source = seed;
        struct generated generated = generate_rle_dib_file(&source, STYLE_ODD, 6);
        cleaned(generated.file);
        generated.file = (struct bytes){0};
        free_generated(&generated);
        const rlg_finding *finding;
        for (size_t i = 0; (finding = rlg_get_finding(test_context(), i)) != NULL; i++)
            assert_true(finding->code == RLG_EMPTY_IMAGE ||
                        finding->code == RLG_PATCH_SIZE_MISMATCH);
    }
}

static void colour_under_an_alpha_of_0_goes(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 1, .height = 1, .flags = SUB_8_BIT | SUB_ALPHA};
    sub_row(&sub);
    sub_alpha(&sub);
    sub_fill(&sub, 1, 0);
    sub_fill_colours(&sub, 1, 77);
    const struct bytes *file = cleaned(rle_dib_single(sub_payload(&sub)));
    assert_memory_equal(check(file)->rgba.data, "\0\0\0\0", 4);
    assert_int_equal(last_losses(), RLG_LOSS_HIDDEN_COLOUR);
}

/* One pixel, which has this value in each channel. */
static struct bytes rle_dib_pixel(uint32_t flags, uint32_t value, uint32_t alpha)
{
    struct sub_image sub = {.width = 1, .height = 1, .flags = flags | SUB_ALPHA};
    sub_row(&sub);
    sub_alpha(&sub);
    sub_fill(&sub, 1, alpha);
    sub_fill_colours(&sub, 1, value);
    return rle_dib_single(sub_payload(&sub));
}

static void a_background_makes_a_tile_with_alpha_opaque_rgb(void **state)
{
    (void)state;
    const struct outcome *outcome =
        check(cleaned_on(0xFF8000, false, rle_dib_pixel(SUB_8_BIT | SUB_HINT, 150, 128)));
    assert_int_equal(outcome->images[0].flags, RLG_IMAGE_HINT);
    assert_pixels("\xFF\xD6\x96\xFF", 4); /* The stored colour is premultiplied. */
    assert_int_equal(last_losses(), RLG_LOSS_ALPHA);
    cleaned_on(0, false, rle_dib_pixel(SUB_PALETTE, 3, 16));
    assert_int_equal(last_losses(), RLG_LOSS_ALPHA | RLG_LOSS_PALETTE | RLG_LOSS_DEPTH);
    cleaned_on(0, false, rle_dib_pixel(SUB_8_BIT, 3, 255));
    assert_int_equal(last_losses(), 0);
    outcome = check(cleaned_on(0, false, rle_dib_single(sub_flat_payload(1, 1, SUB_PALETTE))));
    assert_true(outcome->images[0].flags & RLG_IMAGE_PALETTE_MODE);
}

static void a_file_of_2007_keeps_its_layout(void **state)
{
    (void)state;
    const struct bytes *file =
        cleaned(rle_dib_as_2007(rle_dib_single(sub_flat_payload(5, 3, SUB_HINT))));
    const struct outcome *outcome = check(file);
    assert_int_equal(outcome->report->format, RLG_FORMAT_RLE_DIB_2007);
    assert_true(outcome->images[0].flags & RLG_IMAGE_HINT);
}

/* At a width of 512, the later layout's first size is the real one over 256, in any field. */
static void a_file_of_2007_is_refused_if_its_copy_would_be_misread(void **state)
{
    (void)state;
    rlg_context *context = test_context();
    static uint8_t workspace[4096];
    static uint8_t out[4096];
    assert_int_equal(rlg_set_workspace(context, workspace, sizeof workspace), RLG_OK);
    uint32_t refused = 0;
    for (uint32_t red = 0; red < 256; red += 16) {
        struct bytes row = {0};
        uint64_t seed = 1;
        for (size_t i = 0; i < 4 * 512; i++)
            put_le(&row, 1, i % 4 == 3 ? 255 : random_below(&seed, 256));
        row.data[0] = (uint8_t)red;
        row.data[4] = 0x3F;
        struct sub_image sub = {.width = 512, .height = 1, .flags = SUB_8_BIT};
        sub_encode_row(&sub, &seed, row.data, false);
        free_bytes(&row);
        struct bytes file = rle_dib_as_2007(rle_dib_single(sub_payload(&sub)));
        size_t length;
        if (rlg_clean(new_encoder(), context, file.data, file.size, out, sizeof out, &length) !=
            RLG_OK) {
            assert_int_equal(rlg_get_reason(context)->code, RLG_UNSUPPORTED_VARIANT);
            assert_int_equal(length, 0);
            refused++;
        }
        free_bytes(&file);
    }
    assert_in_range(refused, 1, 15);
}

static void a_salvaged_picture_gets_empty_tiles_for_those_that_it_lacks(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    struct bytes file = rle_dib_header(2, 1, 1, 0);
    rle_dib_record(&file, sub_flat_payload(2, 3, 0));
    const struct outcome *outcome = check(cleaned(file));
    assert_int_equal(outcome->report->images, 2);
    assert_int_equal(outcome->report->total_pixels, 6);
    assert_int_equal(last_losses(), RLG_LOSS_IMAGES | RLG_LOSS_DAMAGE);
}

static void a_buffer_one_byte_short_is_too_small(void **state)
{
    (void)state;
    rlg_context *context = test_context();
    struct bytes file = small_bitmap();
    uint8_t workspace[256];
    uint8_t out[BMP_PALETTE + 1024 + 8 - 1];
    size_t length;
    assert_int_equal(rlg_set_workspace(context, workspace, sizeof workspace), RLG_OK);
    assert_int_equal(
        rlg_clean(new_encoder(), context, file.data, file.size, out, sizeof out, &length),
        RLG_FAILED);
    assert_int_equal(length, sizeof out + 1);
    assert_int_equal(assert_only_finding(RLG_BUFFER_TOO_SMALL, 0)->actual, sizeof out);
    free_bytes(&file);
}

static void a_record_that_the_file_lacks_is_a_lost_image(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    struct bytes file = rle_dib_header(2, 1, 0, 0);
    rle_dib_record(&file, sub_flat_payload(2, 3, 0));
    cleaned(file);
    assert_int_equal(last_losses(), RLG_LOSS_IMAGES | RLG_LOSS_DAMAGE);
}

static void a_stretch_of_just_the_longest_run_leaves_the_next_one_as_it_is(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 300, .height = 1, .flags = SUB_8_BIT};
    sub_row(&sub);
    sub_fill_colours(&sub, 256, 100);
    sub_fill_colours(&sub, 44, 200);
    assert_int_equal(check(cleaned(rle_dib_single(sub_payload(&sub))))->rgba.data[4 * 256], 200);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(wrong_calls_are_misuse),
        TEST(only_a_valid_file_is_cleaned),
        TEST(an_archive_is_refused_whether_or_not_archives_are_opened),
        TEST(salvage_repairs_and_the_verdict_stays),
        TEST(salvage_needs_an_image_and_passes_no_limit),
        TEST(a_short_workspace_or_buffer_is_reported),
        TEST(each_loss_has_a_name_and_a_failure_has_no_losses),
        TEST(generated_files_lose_every_warning_that_is_not_about_the_picture),
        TEST(colour_under_an_alpha_of_0_goes),
        TEST(a_background_makes_a_tile_with_alpha_opaque_rgb),
        TEST(a_file_of_2007_keeps_its_layout),
        TEST(a_file_of_2007_is_refused_if_its_copy_would_be_misread),
        TEST(a_salvaged_picture_gets_empty_tiles_for_those_that_it_lacks),
        TEST(a_buffer_one_byte_short_is_too_small),
        TEST(a_record_that_the_file_lacks_is_a_lost_image),
        TEST(a_stretch_of_just_the_longest_run_leaves_the_next_one_as_it_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
