/* An AVI's frames, its palette changes and its canvas. */
#include <stdlib.h>
#include <string.h>

#include "api/context.h"
#include "core/poison.h"
#include "support/avi_layout.h"
#include "support/microsoft_check.h"

enum {
    MOVI_DATA = AVI_HEADER + 40 + 4 * 16 + 12, /* the first chunk, after a palette of 16 */
    FIRST_TOKEN = MOVI_DATA + 8,
};

#define FRAMES(...)                                                                                \
    (const struct bytes[]){__VA_ARGS__},                                                           \
        sizeof((const struct bytes[]){__VA_ARGS__}) / sizeof(struct bytes)

static const struct bytes empty = {0};
static const struct dib small = {.width = 3, .height = 1, .bits = 8, .colours = 16};

static struct bytes *animation(uint32_t bits, uint32_t width, uint32_t height,
                               const struct bytes *frames, size_t count)
{
    struct avi_writer avi = begin_avi((struct dib){width, height, bits, 16, 0}, count);
    for (size_t i = 0; i < count; i++)
        put_indexed_chunk(&avi, i % 2 == 0 ? "00db" : "00dc", frames[i]);
    return hold(end_avi(&avi));
}

static void frames_paint_on_one_canvas_that_starts_as_index_0(void **state)
{
    (void)state;
    const struct bytes *file =
        animation(8, 3, 2,
                  FRAMES(BYTES(2, 1, END_OF_BITMAP), empty,
                         BYTES(DELTA(1, 0), 1, 2, DELTA(0, 1), 1, 3, END_OF_BITMAP)));
    keep_valid("valid/avi-deltas.avi", file);
    assert_no_findings();
    assert_picture("000 110  000 110  003 120");
    const struct outcome *outcome = check(file);
    assert_int_equal(outcome->report->images, 3);
    assert_int_equal(outcome->report->unchecked_bytes, 0);
    assert_int_equal(outcome->images[0].offset, MOVI_DATA);
    assert_prefixes_refused(file);
}

static void rle4_absolute_runs_of_3_5_and_9_pixels_keep_their_alignment(void **state)
{
    (void)state;
    const struct bytes tokens = BYTES(ABSOLUTE(3), 0x12, 0x30, ABSOLUTE(5), 0x45, 0x67, 0x80, 0,
                                      ABSOLUTE(9), 0x9A, 0xBC, 0xDE, 0xF1, 0x20, 0, END_OF_BITMAP);
    keep_valid("valid/avi-rle4-absolute.avi", animation(4, 17, 1, FRAMES(tokens)));
    assert_picture("123 45678 9ABCDEF12");
}

static void frame_may_stop_between_any_tokens(void **state)
{
    (void)state;
    assert_shows(RLG_END_OF_BITMAP_MISSING, FIRST_TOKEN + 2, NULL,
                 animation(8, 3, 2, FRAMES(BYTES(1, 1))));
    assert_picture("000 100");
}

static void walk_resumes_at_the_frame_after_an_error(void **state)
{
    (void)state;
    const struct bytes *file =
        animation(8, 3, 2, FRAMES(BYTES(1, 1, 0, 2, 9), BYTES(END_OF_LINE, 2, 2, END_OF_BITMAP)));
    assert_int_equal(assert_shows(RLG_PIXEL_DATA_TRUNCATED, FIRST_TOKEN + 2, NULL, file)->image, 0);
    assert_picture("000 100  220 100");
}

static void padding_stays_off_the_canvas(void **state)
{
    (void)state;
    assert_shows(RLG_ROW_PADDING_ENCODED, FIRST_TOKEN + 2, NULL,
                 animation(8, 3, 2, FRAMES(BYTES(END_OF_LINE, 4, 1, END_OF_BITMAP))));
    assert_picture("111 000");
}

static void bytes_after_a_frame_are_alignment_or_unused(void **state)
{
    (void)state;
    check(animation(8, 3, 1, FRAMES(BYTES(END_OF_BITMAP, 0, 0, 0))));
    assert_no_findings();
    assert_shows(RLG_UNUSED_BYTES, FIRST_TOKEN + 2, NULL,
                 animation(8, 3, 1, FRAMES(BYTES(END_OF_BITMAP, 0, 0, 0, 0))));
}

static void raw_frames_have_padded_rows_from_the_bottom(void **state)
{
    (void)state;
    const struct bytes *file =
        animation(8, 3, 2, FRAMES(BYTES(1, 2, 3, 99, 4, 5, 6, 99), BYTES(1, 7, END_OF_BITMAP)));
    assert_shows(RLG_AVI_RAW_FRAME, MOVI_DATA, "invalid/avi-raw-frame.avi", file);
    assert_picture("456 123  456 723");
    keep_valid("valid/avi-raw.avi",
               animation(4, 9, 1, FRAMES(BYTES(0x12, 0x34, 0x56, 0x78, 0x9F, 0, 0, 0))));
    assert_picture("123456789");
    check(animation(4, 8, 1, FRAMES(BYTES(0x12, 0x34, 0x56, 0x78))));
    assert_picture("12345678");
}

static void raw_index_past_the_palette_is_reported_at_its_row(void **state)
{
    (void)state;
    check(animation(8, 3, 2, FRAMES(BYTES(1, 2, 15, 0, 4, 5, 16, 0))));
    assert_int_equal(assert_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, FIRST_TOKEN + 4)->row, 0);
    assert_picture("45# 12F");
}

static void sound_tokens_of_a_raw_size_are_tokens(void **state)
{
    (void)state;
    assert_shows(RLG_AVI_FRAME_AMBIGUOUS, MOVI_DATA, "invalid/avi-frame-ambiguous.avi",
                 animation(8, 3, 1, FRAMES(BYTES(3, 5, END_OF_BITMAP))));
    assert_picture("555");
    check(animation(8, 3, 1, FRAMES(BYTES(3, 16, END_OF_BITMAP))));
    assert_finding(RLG_AVI_FRAME_AMBIGUOUS, MOVI_DATA);
    assert_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, FIRST_TOKEN);
}

static void flawed_tokens_of_a_raw_size_are_raw(void **state)
{
    (void)state;
    const struct bytes frames[] = {BYTES(4, 5, END_OF_BITMAP), BYTES(3, 5, END_OF_LINE),
                                   BYTES(END_OF_BITMAP, 0, 0), BYTES(1, 5, 0, 2)};
    for (size_t i = 0; i < sizeof frames / sizeof frames[0]; i++) {
        assert_shows(RLG_AVI_RAW_FRAME, MOVI_DATA, NULL, animation(8, 3, 1, &frames[i], 1));
        assert_indices(frames[i].data, 3);
    }
}

static void depth_is_judged_only_once_a_frame_holds_tokens(void **state)
{
    (void)state;
    struct bytes *file = animation(4, 2, 1, FRAMES(BYTES(0x12, 0, 0, 0), empty));
    set_le(file, AVI_HEADER + 16, 4, 1);
    assert_shows(RLG_AVI_RAW_FRAME, MOVI_DATA, NULL, file);
    file = animation(8, 2, 1, FRAMES(BYTES(1, 1, 1, 1, END_OF_BITMAP)));
    set_le(file, AVI_HEADER + 16, 4, 2);
    assert_shows(RLG_DEPTH_MISMATCH, AVI_HEADER + 14, NULL, file);
    memcpy(file->data + AVI_HEADER + 16, "MrLe", 4);
    check(file);
    assert_no_findings();
    assert_picture("11");
}

static struct bytes *with_palette_change(struct bytes change)
{
    struct avi_writer avi = begin_avi(small, 2);
    put_indexed_chunk(&avi, "00dc", BYTES(1, 1, 2, 2, END_OF_BITMAP));
    put_indexed_chunk(&avi, "00pc", change);
    put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
    return hold(end_avi(&avi));
}

enum {
    CHANGE = FIRST_TOKEN + 6 /* its offset in such a file */
};

static void palette_change_recolours_the_canvas_from_the_next_frame_on(void **state)
{
    (void)state;
    const struct bytes *file = with_palette_change(BYTES(1, 1, 0, 0, 10, 20, 30, 40));
    keep_valid("valid/avi-palette-change.avi", file);
    const uint8_t *rgba = check(file)->rgba.data;
    assert_memory_equal(rgba + 12, ((uint8_t[]){10, 20, 30, 255}), 4);
    assert_memory_not_equal(rgba, rgba + 12, 4);
    assert_memory_equal(rgba + 4, rgba + 16, 8);
    assert_int_equal(check(file)->images[1].palette_entries, 16);
}

static void palette_change_extends_the_palette_up_to_entry_255(void **state)
{
    (void)state;
    const struct outcome *outcome = check(with_palette_change(BYTES(255, 1, 0, 0, 1, 2, 3, 0)));
    assert_no_findings();
    assert_int_equal(outcome->images[0].palette_entries, 16);
    assert_int_equal(outcome->images[1].palette_entries, 256);

    struct bytes all = {0};
    put_repeated(&all, 0, 4 + 4 * 256);
    check(with_palette_change(all));
    assert_no_findings();
    assert_picture("122 ###");
    all.data[0] = 1;
    assert_shows(RLG_AVI_PALETTE_CHANGE_INVALID, CHANGE, NULL, with_palette_change(all));
    free_bytes(&all);
}

static void palette_change_must_have_its_entries_and_no_more(void **state)
{
    (void)state;
    assert_shows(RLG_AVI_PALETTE_CHANGE_INVALID, CHANGE, "invalid/avi-palette-change-invalid.avi",
                 with_palette_change(BYTES(1, 1, 0, 0, 1, 2, 3)));
    assert_picture("122 122");
    assert_shows(RLG_AVI_PALETTE_CHANGE_INVALID, CHANGE, NULL, with_palette_change(BYTES(1, 1, 0)));
    assert_shows(RLG_UNUSED_BYTES, CHANGE + 16, NULL,
                 with_palette_change(BYTES(1, 1, 0, 0, 1, 2, 3, 0, 0)));
}

static void animation_without_frames_or_pixels_is_empty(void **state)
{
    (void)state;
    assert_shows(RLG_EMPTY_IMAGE, 0, "invalid/empty-image.avi.avi", animation(8, 3, 1, NULL, 0));
    assert_shows(RLG_EMPTY_IMAGE, MOVI_DATA, NULL,
                 animation(8, 3, 0, FRAMES(BYTES(END_OF_BITMAP))));
}

/* Six frames that each leave a mark, one of each kind, with a palette change among them. */
static const struct bytes *marks(void)
{
    struct avi_writer avi = begin_avi((struct dib){4, 1, 8, 16, 0}, 6);
    put_chunk(&avi.file, "00db", BYTES(9, 9, 9, 9));
    put_chunk(&avi.file, "00dc", BYTES(3, 1, END_OF_BITMAP));
    put_chunk(&avi.file, "00pc", BYTES(3, 1, 0, 0, 3, 3, 3, 0));
    put_chunk(&avi.file, "JUNK", BYTES(1));
    put_chunk(&avi.file, "00dc", BYTES(2, 2, END_OF_BITMAP, 7));
    put_chunk(&avi.file, "00dc", empty);
    put_chunk(&avi.file, "00dc", BYTES(1, 3, 0));
    put_chunk(&avi.file, "00dc", BYTES(DELTA(3, 0), 1, 4, END_OF_BITMAP));
    return hold(end_avi(&avi));
}

/* Decodes the frames in the set `decoded`, each in a new workspace if it is in `moved` too. */
static void decode_some(const struct bytes *file, unsigned decoded, unsigned moved,
                        const uint8_t expected[][4])
{
    const rlg_report whole = *check(file)->report;
    rlg_context *context = test_context();
    assert_int_equal(rlg_open(context, file->data, file->size), RLG_OK);
    assert_int_equal(rlg_workspace_size(context), 0);
    uint8_t *workspace = NULL;
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;) {
        if (!(decoded >> image->index & 1))
            continue;
        if (workspace == NULL || (moved >> image->index & 1)) {
            const size_t size = rlg_workspace_size(context);
            free(workspace);
            workspace = memset(must_allocate(size), 0xEE, size);
            assert_int_equal(rlg_set_workspace(context, workspace, size), RLG_OK);
        }
        uint8_t pixels[4];
        assert_int_not_equal(rlg_decode(context, RLG_INDEX8, pixels, 4, 0), RLG_MISUSE);
        assert_memory_equal(pixels, expected[image->index], 4);
    }
    assert_int_equal(rlg_get_report(context)->findings, whole.findings);
    assert_int_equal(rlg_get_report(context)->work, whole.work);
    free(workspace);
    reset_context(NULL);
}

static void any_frame_is_right_whatever_was_decoded_before(void **state)
{
    (void)state;
    const uint8_t expected[][4] = {{9, 9, 9, 9}, {1, 1, 1, 9}, {2, 2, 1, 9},
                                   {2, 2, 1, 9}, {3, 2, 1, 9}, {3, 2, 1, 4}};
    const struct bytes *file = marks();
    for (unsigned decoded = 0; decoded < 64; decoded++) {
        decode_some(file, decoded, 0, expected);
        decode_some(file, 63, decoded, expected);
    }
}

static void the_workspace_may_be_the_output_for_indices(void **state)
{
    (void)state;
    const uint8_t expected[][4] = {{9, 9, 9, 9}, {1, 1, 1, 9}, {2, 2, 1, 9}};
    const struct bytes *file = marks();
    rlg_context *context = test_context();
    const rlg_image *image;
    uint8_t canvas[100 + GUARD_SIZE];
    assert_int_equal(rlg_set_workspace(context, canvas, sizeof canvas), RLG_OK);
    rlg_open(context, file->data, file->size);
    for (size_t frame = 0; frame < 3; frame++) {
        assert_int_equal(rlg_next_image(context, &image), RLG_OK);
        assert_int_equal(rlg_decode(context, RLG_INDEX8, canvas, sizeof canvas, 0), RLG_OK);
        assert_memory_equal(canvas, expected[frame], 4);
    }
}

static void frame_of_the_wrong_depth_is_not_repainted_either(void **state)
{
    (void)state;
    struct bytes *file = animation(8, 4, 1, FRAMES(BYTES(4, 1), empty));
    set_le(file, AVI_HEADER + 16, 4, 2);
    decode_some(file, 2, 0, (const uint8_t[2][4]){{0}});
}

static void decoding_needs_the_canvas_and_validating_does_not(void **state)
{
    (void)state;
    const struct bytes *file = animation(8, 3, 2, FRAMES(empty));
    rlg_context *context = test_context();
    assert_int_equal(rlg_validate(context, file->data, file->size), RLG_VALID);
    const rlg_image *image;
    uint8_t pixels[6];
    rlg_open(context, file->data, file->size);
    assert_int_equal(rlg_next_image(context, &image), RLG_OK);
    assert_in_range(rlg_workspace_size(context), 6, 100 + GUARD_SIZE);
    assert_int_equal(rlg_decode(context, RLG_INDEX8, pixels, sizeof pixels, 0), RLG_FAILED);
    assert_only_finding(RLG_BUFFER_TOO_SMALL, MOVI_DATA);
}

static void empty_frames_count_against_the_limits(void **state)
{
    (void)state;
    /* The default has room for 16 pictures of this size, and a later frame counts an eighth. */
    struct avi_writer avi = begin_avi((struct dib){1024, 1024, 8, 16, 0}, 130);
    for (size_t i = 0; i < 130; i++)
        put_chunk(&avi.file, "00dc", empty);
    const struct bytes *file = hold(end_avi(&avi));
    const size_t frames = 1 + (15 * 1024 * 1024 + 256 * file->size) / (1024 * 1024 / 8);
    assert_int_equal(check_without_pixels(file)->report->images, frames);
    assert_only_finding(RLG_LIMIT_TOTAL_PIXELS, MOVI_DATA + 8 * frames);
    keep_in_corpus("invalid/limit-total-pixels.avi.avi", file);
    assert_shows(RLG_LIMIT_PIXELS, MOVI_DATA, NULL, animation(8, 8193, 8192, FRAMES(empty)));
}

static void frame_lasts_as_the_stream_says_or_else_as_avih_does(void **state)
{
    (void)state;
    enum {
        PERIOD = 32,
        SCALE = AVI_FRAME_COUNT - 12,
        RATE = AVI_FRAME_COUNT - 8
    };
    const uint64_t cases[][3] = {
        {1, 15, 66667}, {1, 30, 33333}, {UINT32_MAX, 1, UINT32_MAX * UINT64_C(1000000)},
        {0, 15, 777},   {1, 0, 777},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct bytes *file = animation(8, 1, 1, FRAMES(empty));
        set_le(file, PERIOD, 4, 777);
        set_le(file, SCALE, 4, cases[i][0]);
        set_le(file, RATE, 4, cases[i][1]);
        assert_int_equal(check(file)->images[0].duration, cases[i][2]);
    }
}

static void frame_of_a_raw_size_costs_its_bytes_twice(void **state)
{
    (void)state;
    const struct bytes *file = animation(8, 4, 1, FRAMES(BYTES(1, 2, 3, 4)));
    assert_int_equal(check(file)->report->work, file->size + 4);
    set_option(RLG_MAX_WORK, file->size + 3);
    assert_shows(RLG_LIMIT_WORK, MOVI_DATA, NULL, file);
    set_option(RLG_MAX_WORK, file->size - 1);
    assert_shows(RLG_LIMIT_WORK, 0, NULL, file);
}

static void open_at_frame(const struct bytes *file, size_t frame)
{
    const rlg_image *image;
    assert_int_equal(rlg_open(test_context(), file->data, file->size), RLG_OK);
    for (size_t i = 0; i <= frame; i++)
        assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
}

static void frame_without_pixels_needs_no_workspace(void **state)
{
    (void)state;
    open_at_frame(animation(8, 1000, 0, FRAMES(empty)), 0);
    assert_int_equal(rlg_workspace_size(test_context()), 0);
}

/* A mapped file can change between two calls. */
static void catching_up_ends_even_if_the_frame_is_no_longer_found(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" BODY ") ^AVIX(" MOVI ")", 2);
    uint8_t workspace[64 + GUARD_SIZE];
    uint8_t pixels[2];
    open_at_frame(file, 1);
    file->data[mark] = 0;
    assert_int_equal(rlg_set_workspace(test_context(), workspace, sizeof workspace), RLG_OK);
    assert_int_equal(rlg_decode(test_context(), RLG_INDEX8, pixels, sizeof pixels, 0), RLG_OK);
    assert_memory_equal(pixels, "\1\0", 2);
}

/* Calls the walker past the API's checks. Returns whether it has written to the output. */
static bool paints(uint32_t width, uint32_t height, size_t workspace_size)
{
    rlg_context *context = test_context();
    uint8_t workspace[64 + GUARD_SIZE];
    uint8_t pixels[8] = {UINT8_MAX};
    open_at_frame(animation(8, 3, 1, FRAMES(BYTES(3, 1, END_OF_BITMAP))), 0);
    assert_int_equal(rlg_set_workspace(context, workspace, workspace_size), RLG_OK);
    const struct surface out = {pixels, (ptrdiff_t)width, width, height, RLG_INDEX8};
    rlg_avi_image(&context->walk, &context->state.avi, &out);
    assert_int_equal(rlg_set_workspace(context, NULL, 0), RLG_OK);
    return pixels[0] != UINT8_MAX;
}

static void the_painter_checks_the_output_and_the_workspace_itself(void **state)
{
    (void)state;
    assert_true(paints(3, 1, 64 + GUARD_SIZE));
    assert_false(paints(4, 1, 64 + GUARD_SIZE));
    assert_false(paints(3, 2, 64 + GUARD_SIZE));
    assert_false(paints(3, 1, 3));
}

/* Each letter is a chunk: f a frame, and a to d a change of two entries, from 0, 1, 2 or 254 on. */
static const struct bytes *with_changes(const char *chunks, size_t offsets[])
{
    struct avi_writer avi = begin_avi(small, strchr(chunks, 'f') == strrchr(chunks, 'f') ? 1 : 2);
    for (size_t i = 0; chunks[i] != '\0'; i++) {
        const uint8_t first = chunks[i] == 'd' ? 254 : (uint8_t)(chunks[i] - 'a');
        offsets[i] = chunks[i] == 'f' ? put_chunk(&avi.file, "00dc", BYTES(END_OF_BITMAP))
                                      : put_chunk(&avi.file, "00pc",
                                                  BYTES(first, 2, 0, 0, 1, 2, 3, 0, 4, 5, 6, 0));
    }
    return hold(end_avi(&avi));
}

static void palette_change_that_no_frame_shows_whole_is_idle_data(void **state)
{
    (void)state;
    size_t offsets[8];
    check(with_changes("acdfacdf", offsets));
    assert_no_findings();

    const struct {
        const char *chunks;
        size_t idle;
    } cases[] = {{"fa", 1}, {"afd", 2}, {"aaf", 0}, {"abf", 0}, {"cbf", 0}, {"facdcf", 2}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const struct bytes *file = with_changes(cases[i].chunks, offsets);
        const char *name = i == 0 ? "invalid/idle-data.avi.avi" : NULL;
        assert_int_equal(assert_shows(RLG_IDLE_DATA, offsets[cases[i].idle], name, file)->length,
                         20);
    }
    assert_int_equal(check(with_changes("faaac", offsets))->report->findings, 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(frames_paint_on_one_canvas_that_starts_as_index_0),
        TEST(rle4_absolute_runs_of_3_5_and_9_pixels_keep_their_alignment),
        TEST(frame_may_stop_between_any_tokens),
        TEST(walk_resumes_at_the_frame_after_an_error),
        TEST(padding_stays_off_the_canvas),
        TEST(bytes_after_a_frame_are_alignment_or_unused),
        TEST(raw_frames_have_padded_rows_from_the_bottom),
        TEST(raw_index_past_the_palette_is_reported_at_its_row),
        TEST(sound_tokens_of_a_raw_size_are_tokens),
        TEST(flawed_tokens_of_a_raw_size_are_raw),
        TEST(depth_is_judged_only_once_a_frame_holds_tokens),
        TEST(palette_change_recolours_the_canvas_from_the_next_frame_on),
        TEST(palette_change_extends_the_palette_up_to_entry_255),
        TEST(palette_change_must_have_its_entries_and_no_more),
        TEST(animation_without_frames_or_pixels_is_empty),
        TEST(any_frame_is_right_whatever_was_decoded_before),
        TEST(the_workspace_may_be_the_output_for_indices),
        TEST(frame_of_the_wrong_depth_is_not_repainted_either),
        TEST(decoding_needs_the_canvas_and_validating_does_not),
        TEST(empty_frames_count_against_the_limits),
        TEST(frame_lasts_as_the_stream_says_or_else_as_avih_does),
        TEST(frame_of_a_raw_size_costs_its_bytes_twice),
        TEST(frame_without_pixels_needs_no_workspace),
        TEST(catching_up_ends_even_if_the_frame_is_no_longer_found),
        TEST(the_painter_checks_the_output_and_the_workspace_itself),
        TEST(palette_change_that_no_frame_shows_whole_is_idle_data),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
