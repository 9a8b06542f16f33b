/* Writing an RLE-DIB file again: what stays, what goes, and what is refused. */
#include "rle_dib/encoder.h"
#include "support/drawing.h"
#include "support/encoding.h"
#include "support/rle_dib_check.h"

static rlg_result rewrite_to(const struct bytes *input, void *file, size_t capacity, size_t *length)
{
    return rlg_rewrite(new_encoder(), test_context(), input->data, input->size, file, capacity,
                       length);
}

static struct bytes rewrite(const struct bytes *input)
{
    size_t size;
    assert_int_equal(rlg_measure_rewrite(test_context(), input->data, input->size, &size), RLG_OK);
    lend_workspace(size);
    assert_int_equal(rewrite_to(input, NULL, 0, &size), RLG_FAILED);
    struct bytes file = exact_bytes(size);
    assert_int_equal(rewrite_to(input, file.data, file.size, &size), RLG_OK);
    assert_int_equal(size, file.size);
    return file;
}

/* All that a rewrite must keep: what is known of each image, and its values. */
static struct bytes meaning_of(const struct bytes *file)
{
    struct bytes meaning = {0};
    const rlg_image *image;
    rlg_open(test_context(), file->data, file->size);
    while (rlg_next_image(test_context(), &image) == RLG_OK) {
        const uint32_t facts[] = {image->width,     image->height, image->flags,
                                  image->tile_type, image->tile,   image->dpi};
        const size_t size = (size_t)4 * image->width * image->height;
        put_data(&meaning, facts, sizeof facts);
        put_repeated(&meaning, 0, size);
        uint8_t *values = meaning.data + meaning.size - size;
        assert_int_equal(rlg_decode(test_context(), RLG_CHANNELS8, values, size, 0), RLG_OK);
    }
    assert_int_equal(rlg_finish(test_context()), RLG_VALID);
    return meaning;
}

static void assert_same_and_free(struct bytes a, struct bytes b)
{
    assert_int_equal(a.size, b.size);
    assert_memory_equal(a.data, b.data, a.size);
    free_bytes(&a);
    free_bytes(&b);
}

/* A second rewrite changes nothing. Afterwards the report is the output's. */
static void assert_kept(const struct bytes *input)
{
    struct bytes output = rewrite(input);
    struct bytes again = rewrite(&output);
    const struct bytes before = meaning_of(input);
    assert_same_and_free(before, meaning_of(&output));
    assert_same_and_free(output, again);
}

static void ordinary_files_keep_everything_and_have_no_finding(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int run = 0; run < 60; run++) {
        struct generated made = generate_rle_dib_file(&seed, STYLE_ORDINARY, 24);
        assert_kept(&made.file);
        assert_int_equal(rlg_get_report(test_context())->findings, 0);
        free_generated(&made);
    }
}

static void odd_files_keep_only_the_warnings_about_their_pictures(void **state)
{
    (void)state;
    uint64_t seed = 2;
    bool empty = false;
    bool mismatch = false;
    for (int run = 0; run < 120; run++) {
        struct generated made = generate_rle_dib_file(&seed, STYLE_ODD, 12);
        assert_kept(&made.file);
        for (size_t i = 0; i < rlg_get_report(test_context())->findings; i++) {
            const rlg_code code = rlg_get_finding(test_context(), i)->code;
            assert_true(code == RLG_EMPTY_IMAGE || code == RLG_PATCH_SIZE_MISMATCH);
            empty |= code == RLG_EMPTY_IMAGE;
            mismatch |= code == RLG_PATCH_SIZE_MISMATCH;
        }
        free_generated(&made);
    }
    assert_true(empty && mismatch);
}

static void a_payload_hidden_between_rows_and_after_the_end_is_dropped(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 3, .height = 2, .flags = SUB_RESERVED};
    sub_flat_row(&sub, 1);
    put_text(&sub.rows, "hidden");
    sub_flat_row(&sub, 2);
    struct bytes dirty = rle_dib_single(sub_payload(&sub));
    put_text(&dirty, "hidden too");
    struct bytes clean = rle_dib_header(1, 1, 0, 0);
    rle_dib_record(&clean, sub_flat_payload(3, 2, 0));
    assert_same_and_free(rewrite(&dirty), clean);
    free_bytes(&dirty);
}

static struct bytes empty_tiles(uint32_t size_width)
{
    struct bytes file = rle_dib_header(2, size_width, 0, 0);
    rle_dib_record(&file, sub_flat_payload(0, 3, SUB_ALPHA));
    rle_dib_record(&file, sub_flat_payload(3, 0, SUB_HINT));
    return file;
}

static void an_empty_tile_keeps_its_header_and_has_no_index(void **state)
{
    (void)state;
    struct bytes file = empty_tiles(4);
    assert_same_and_free(rewrite(&file), empty_tiles(1));
    free_bytes(&file);
}

static void values_under_an_explicit_alpha_of_zero_stay_in_every_mode(void **state)
{
    (void)state;
    set_option(RLG_STRAIGHT_ALPHA, 1); /* which must not reach the output */
    for (uint32_t mode = 4; mode < SUB_MODES; mode++) {
        struct sub_image sub = {.width = 4, .height = 1, .flags = sub_mode(mode) | SUB_HINT};
        sub_row(&sub);
        sub_run(&sub, SUB_TRANSPARENT, 1);
        sub_alpha(&sub);
        sub_literal(&sub, 3, (uint8_t[]){0, 0, 20});
        sub_fill_colours(&sub, 3, 9);
        struct bytes file = rle_dib_single(sub_payload(&sub));
        assert_kept(&file);
        free_bytes(&file);
    }
}

static void five_bit_alpha_that_steps_down_from_opaque_stays(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 5, .height = 1, .flags = SUB_ALPHA};
    sub_row(&sub);
    sub_run(&sub, SUB_OPAQUE, 1);
    sub_fill_colours(&sub, 5, 1);
    sub_alpha(&sub);
    sub_deltas(&sub, SUB_DELTA_DOWN, 5, 4, (uint8_t[]){1, 0, 16, 15});
    struct bytes file = rle_dib_single(sub_payload(&sub));
    assert_int_equal(check(&file)->rgba.data[4 * 3 + 3], 255 - 8 * 17);
    assert_kept(&file);
    free_bytes(&file);
}

static void the_most_records_that_a_file_can_have_are_kept(void **state)
{
    (void)state;
    struct bytes file = rle_dib_header(127, 4, 15, 6);
    for (uint32_t record = 0; record < 127 * 9; record++)
        rle_dib_record(&file, sub_flat_payload(1, 1, sub_mode(record % SUB_MODES)));
    assert_kept(&file);
    free_bytes(&file);
}

static void assert_refused(const struct bytes *input, rlg_code code)
{
    uint8_t file[64];
    size_t size = 1;
    assert_int_equal(rlg_measure_rewrite(test_context(), input->data, input->size, &size),
                     RLG_FAILED);
    assert_int_equal(size, 0);
    size = 1;
    lend_workspace(64);
    assert_int_equal(rewrite_to(input, file, sizeof file, &size), RLG_FAILED);
    assert_int_equal(size, 0);
    assert_reported(code);
}

static void an_input_that_is_not_valid_is_refused(void **state)
{
    (void)state;
    struct sub_image rowless = {.width = 1, .height = 1, .no_end_mark = true};
    struct bytes file = rle_dib_single(sub_payload(&rowless));
    assert_refused(&file, RLG_BIT_CURSOR_OVERREAD);
    free_bytes(&file);

    file = rle_dib_single(sub_flat_payload(2, 2, 0));
    PUT(&file, 1);
    set_option(RLG_STRICT, 1);
    assert_refused(&file, RLG_TRAILING_DATA);
    set_option(RLG_MAX_PIXELS, 3);
    assert_refused(&file, RLG_LIMIT_PIXELS);
    free_bytes(&file);
}

static void another_format_is_refused_and_the_callers_formats_stay(void **state)
{
    (void)state;
    struct bytes file = {0};
    put_text(&file, "no picture");
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_TBMP));
    assert_refused(&file, RLG_BAD_MAGIC);
    uint64_t formats;
    assert_int_equal(rlg_get_option(test_context(), RLG_FORMATS, &formats), RLG_OK);
    assert_int_equal(formats, RLG_FORMAT_BIT(RLG_FORMAT_TBMP));
    free_bytes(&file);
}

static void a_workspace_or_an_output_one_byte_short_is_a_finding(void **state)
{
    (void)state;
    struct bytes input = rle_dib_single(sub_flat_payload(2, 2, 0));
    struct bytes output = rewrite(&input);
    size_t length;
    assert_int_equal(rewrite_to(&input, output.data, output.size - 1, &length), RLG_FAILED);
    assert_int_equal(length, output.size);
    assert_int_equal(assert_reported(RLG_BUFFER_TOO_SMALL)->expected, output.size);
    assert_int_equal(rlg_get_report(test_context())->verdict, RLG_OVER_LIMIT);

    lend_workspace(15);
    assert_int_equal(rewrite_to(&input, output.data, output.size, &length), RLG_FAILED);
    assert_int_equal(length, 0);
    assert_int_equal(assert_reported(RLG_BUFFER_TOO_SMALL)->expected, 16);
    free_bytes(&output);
    free_bytes(&input);
}

static void each_table_of_the_encoder_has_a_guard_while_it_writes(void **state)
{
    (void)state;
    rlg_encoder *encoder = new_encoder();
    struct guard_watch watch = {encoder, rlg_encoder_size(), 0};
    watch_guards(&watch);
    struct bytes input = flat_file(1, 1);
    uint8_t file[64];
    size_t length;
    lend_workspace(4);
    assert_int_equal(
        rlg_rewrite(encoder, test_context(), input.data, input.size, file, sizeof file, &length),
        RLG_OK);
    /* Two for the file, four for a row, and two for each of its channels. */
    assert_guards_seen_and_lifted(&watch, 2 + 4 + 4 * 2);
    free_bytes(&input);
}

static void wrong_calls_are_misuse(void **state)
{
    (void)state;
    rlg_context *context = test_context();
    size_t size;
    assert_int_equal(rlg_measure_rewrite(NULL, "", 0, &size), RLG_MISUSE);
    assert_int_equal(rlg_measure_rewrite(context, NULL, 1, &size), RLG_MISUSE);
    assert_int_equal(rlg_measure_rewrite(context, "", 0, NULL), RLG_MISUSE);
    assert_int_equal(rlg_rewrite(NULL, context, "", 0, NULL, 0, &size), RLG_MISUSE);
    assert_int_equal(rlg_rewrite(new_encoder(), NULL, "", 0, NULL, 0, &size), RLG_MISUSE);
    assert_int_equal(rlg_rewrite(new_encoder(), context, NULL, 1, NULL, 0, &size), RLG_MISUSE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(ordinary_files_keep_everything_and_have_no_finding),
        TEST(odd_files_keep_only_the_warnings_about_their_pictures),
        TEST(a_payload_hidden_between_rows_and_after_the_end_is_dropped),
        TEST(an_empty_tile_keeps_its_header_and_has_no_index),
        TEST(values_under_an_explicit_alpha_of_zero_stay_in_every_mode),
        TEST(five_bit_alpha_that_steps_down_from_opaque_stays),
        TEST(the_most_records_that_a_file_can_have_are_kept),
        TEST(an_input_that_is_not_valid_is_refused),
        TEST(another_format_is_refused_and_the_callers_formats_stay),
        TEST(a_workspace_or_an_output_one_byte_short_is_a_finding),
        TEST(each_table_of_the_encoder_has_a_guard_while_it_writes),
        TEST(wrong_calls_are_misuse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
