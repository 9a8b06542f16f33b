/* What a clean AVI looks like. */
#include <string.h>

#include "core/limits.h"
#include "microsoft/writer.h"
#include "support/cleaning.h"
#include "support/drawing.h"
#include "support/rle_dib_check.h"

enum {
    AVI_FRAME_PERIOD = 32,
    AVI_BUFFER_SIZE = 60,
    AVI_STREAM_FLAGS = 116,
    AVI_SCALE = 128,
    AVI_RATE = 132,
    AVI_STREAM_BUFFER_SIZE = 144,
    AVI_IMAGE_SIZE = AVI_HEADER + 20,
    AVI_PALETTE = AVI_HEADER + 40,
    FIRST_CHUNK = AVI_PALETTE + 1024 + 12,
};

static const struct bytes *clean_avi(struct bytes input)
{
    const struct bytes *file = cleaned(input);
    assert_no_findings();
    assert_int_equal(rlg_get_report(test_context())->unchecked_bytes, 0);
    return file;
}

/* The offset of a chunk in the movie, counted from 0. */
static size_t chunk_at(const struct bytes *file, size_t number)
{
    size_t at = FIRST_CHUNK;
    while (number-- > 0)
        at += 8 + field_of(file, at + 4, 4);
    return at;
}

static void assert_chunk(const struct bytes *file, size_t number, const char *tag,
                         struct bytes data)
{
    const size_t at = chunk_at(file, number);
    assert_memory_equal(file->data + at, tag, 4);
    assert_int_equal(field_of(file, at + 4, 4), data.size);
    assert_memory_equal(file->data + at + 8, data.data, data.size);
}

static struct bytes still_movie(size_t frames)
{
    struct avi_writer avi = begin_avi((struct dib){5, 1, 4, 0, 0}, frames);
    for (size_t frame = 0; frame < frames; frame++)
        put_indexed_chunk(&avi, "00dc", BYTES(2, 0x11, 3, 0x11, END_OF_BITMAP));
    return end_avi(&avi);
}

static void every_64th_frame_is_a_key_frame_and_the_index_says_so(void **state)
{
    (void)state;
    const struct bytes *file = clean_avi(still_movie(66));
    const size_t index = chunk_at(file, 66) + 8;
    for (size_t frame = 0; frame < 66; frame++) {
        const bool is_key = frame % 64 == 0;
        assert_chunk(file, frame, "00dc",
                     is_key ? BYTES(5, 1, END_OF_BITMAP) : BYTES(END_OF_BITMAP));
        assert_int_equal(field_of(file, index + 16 * frame + 4, 4), is_key ? 0x10 : 0);
    }
}

static void a_frame_holds_only_what_changed(void **state)
{
    (void)state;
    struct avi_writer avi = begin_avi((struct dib){600, 1, 8, 0, 0}, 2);
    put_indexed_chunk(&avi, "00dc", BYTES(200, 1, 200, 1, 200, 1, END_OF_BITMAP));
    put_indexed_chunk(&avi, "00dc",
                      BYTES(20, 1, 1, 2, 9, 1, 1, 2, 200, 1, 100, 1, 1, 3, END_OF_BITMAP));
    assert_chunk(
        clean_avi(end_avi(&avi)), 1, "00dc",
        BYTES(DELTA(20, 0), 1, 2, 9, 1, 1, 2, DELTA(255, 0), DELTA(45, 0), 1, 3, END_OF_BITMAP));
}

static void no_frame_has_the_size_of_an_uncompressed_one(void **state)
{
    (void)state;
    struct avi_writer avi = begin_avi((struct dib){4, 1, 8, 0, 0}, 1);
    put_indexed_chunk(&avi, "00db", BYTES(9, 9, 9, 9));
    assert_chunk(clean_avi(end_avi(&avi)), 0, "00dc", BYTES(4, 9, END_OF_BITMAP, 0, 0));
}

static struct bytes recoloured_movie(void)
{
    struct avi_writer avi = begin_avi((struct dib){5, 1, 8, 0, 0}, 3);
    put_indexed_chunk(&avi, "00dc", BYTES(5, 1, END_OF_BITMAP));
    put_indexed_chunk(&avi, "00pc", BYTES(2, 2, 0, 0, 7, 8, 9, 0, 'Z', 'I', 'P', 0));
    put_indexed_chunk(&avi, "00dc", BYTES(1, 2, END_OF_BITMAP));
    put_indexed_chunk(&avi, "00pc", BYTES(1, 1, 9, 9, 4, 5, 6, 9));
    put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
    return end_avi(&avi);
}

static void a_film_of_up_to_256_colours_needs_no_palette_change(void **state)
{
    (void)state;
    const struct bytes *file = clean_avi(recoloured_movie());
    assert_int_equal(last_losses(), RLG_LOSS_PALETTE | RLG_LOSS_HIDDEN_BYTES);
    assert_int_equal(field_of(file, AVI_PALETTE, 4), 0x040506);
    assert_int_equal(field_of(file, AVI_PALETTE + 2 * 4, 4), 0x070809);
    assert_int_equal(field_of(file, AVI_PALETTE + 3 * 4, 4), 0);
    assert_chunk(file, 1, "00dc", BYTES(1, 2, END_OF_BITMAP));
    assert_chunk(file, 2, "00dc", BYTES(DELTA(1, 0), 4, 0, END_OF_BITMAP, 0, 0));
    assert_int_equal(field_of(file, AVI_STREAM_FLAGS, 4), 0);
}

static void a_kept_palette_keeps_its_changes_and_the_indices(void **state)
{
    (void)state;
    const struct bytes *file = cleaned_with_palette(recoloured_movie());
    assert_int_equal(last_losses(), RLG_LOSS_HIDDEN_BYTES);
    assert_chunk(file, 1, "00pc", BYTES(2, 2, 0, 0, 7, 8, 9, 0, 'Z', 'I', 'P', 0));
    assert_chunk(file, 3, "00pc", BYTES(1, 1, 0, 0, 4, 5, 6, 0));
    assert_chunk(file, 4, "00dc", BYTES(END_OF_BITMAP));
    assert_int_equal(field_of(file, AVI_STREAM_FLAGS, 4), 0x10000); /* the palette changes */
}

enum {
    SHUFFLED_FRAMES = 12,
    SHUFFLED_WIDTH = 200,
};

/*
 * The colours come from one seed, and are so many that entries must be used again. From the third
 * frame on, when none is left that no colour has had, `shuffle` decides which entries hold them.
 */
static struct bytes shuffled_movie(uint64_t shuffle)
{
    uint64_t seed = 1;
    struct avi_writer avi = begin_avi((struct dib){SHUFFLED_WIDTH, 1, 8, 0, 0}, SHUFFLED_FRAMES);
    for (uint32_t frame = 0; frame < SHUFFLED_FRAMES; frame++) {
        const uint32_t step = frame < 2 ? 1 : 2 * random_below(&shuffle, 128) + 1;
        uint8_t change[4 + 4 * 256] = {0};
        uint8_t indices[SHUFFLED_WIDTH];
        for (uint32_t x = 0; x < SHUFFLED_WIDTH; x++) {
            const uint32_t colour =
                frame < 2 ? frame * SHUFFLED_WIDTH + x : random_below(&seed, 600);
            indices[x] = (uint8_t)(x * step);
            change[4 + 4 * indices[x]] = (uint8_t)colour;
            change[5 + 4 * indices[x]] = (uint8_t)(colour / 256);
        }
        struct bytes tokens = {0};
        put_absolute(&tokens, 8, SHUFFLED_WIDTH, indices);
        PUT(&tokens, END_OF_BITMAP);
        put_indexed_chunk(&avi, "00pc", (struct bytes){change, sizeof change, 0});
        put_indexed_chunk(&avi, "00dc", tokens);
        free_bytes(&tokens);
    }
    return end_avi(&avi);
}

static void shuffling_the_palette_between_frames_leaves_no_trace(void **state)
{
    (void)state;
    assert_clean_alike(shuffled_movie(1), shuffled_movie(2));
    assert_int_equal(last_losses(), RLG_LOSS_PALETTE);
}

/* Two frames that use entries 0 and 1, with a change between them. All other entries are black. */
static struct bytes two_colour_movie(struct bytes change)
{
    struct avi_writer avi = begin_avi((struct dib){5, 1, 8, 2, 0}, 2);
    put_indexed_chunk(&avi, "00dc", BYTES(2, 0, 3, 1, END_OF_BITMAP));
    put_indexed_chunk(&avi, "00pc", change);
    put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
    return end_avi(&avi);
}

static void new_colours_for_every_entry_take_them_in_their_own_order(void **state)
{
    (void)state;
    const struct dib dib = {256, 1, 8, 0, 0};
    uint8_t indices[256];
    uint8_t shuffled[4 + 4 * 256] = {0};
    uint8_t sorted[4 + 4 * 256] = {0};
    for (size_t i = 0; i < 256; i++) {
        const uint8_t colour[] = {(uint8_t)(200 + i / 64), i / 8 % 8, i % 8};
        indices[i] = (uint8_t)i;
        memcpy(shuffled + 4 + 4 * (i * 37 % 256), colour, 3);
        memcpy(sorted + 4 + 4 * i, colour, 3);
    }
    struct avi_writer avi = begin_avi(dib, 2);
    struct bytes tokens = encode_indices(dib, indices, NULL);
    put_chunk(&avi.file, "00dc", tokens);
    put_chunk(&avi.file, "00pc", (struct bytes){shuffled, sizeof shuffled, 0});
    put_chunk(&avi.file, "00dc", BYTES(END_OF_BITMAP));
    free_bytes(&tokens);
    assert_chunk(clean_avi(end_avi(&avi)), 1, "00pc", (struct bytes){sorted, sizeof sorted, 0});
}

static void a_change_of_an_entry_that_no_frame_uses_is_a_loss(void **state)
{
    (void)state;
    clean_avi(two_colour_movie(BYTES(9, 1, 0, 0, 0, 0, 0, 0)));
    assert_int_equal(last_losses(), 0);
    clean_avi(two_colour_movie(BYTES(9, 1, 0, 0, 'Z', 'I', 'P', 0)));
    assert_int_equal(last_losses(), RLG_LOSS_PALETTE);
}

static void entries_of_one_colour_merge(void **state)
{
    (void)state;
    const struct bytes *file =
        clean_avi(two_colour_movie(BYTES(0, 2, 0, 0, 7, 7, 7, 0, 7, 7, 7, 0)));
    assert_chunk(file, 1, "00dc", BYTES(5, 2, END_OF_BITMAP));
}

static void four_bits_become_eight(void **state)
{
    (void)state;
    clean_avi(still_movie(1));
    assert_int_equal(last_losses(), RLG_LOSS_DEPTH | RLG_LOSS_PALETTE);
}

/* Two frames 5 pixels wide. If `cut` is 1, the second one's chunk passes the file's end. */
static struct bytes two_frames(uint32_t declared_frames, uint8_t first_run, size_t cut)
{
    struct avi_writer avi = begin_avi((struct dib){5, 1, 8, 1, 0}, declared_frames);
    put_chunk(&avi.file, "00dc", BYTES(first_run, 0, END_OF_BITMAP));
    const size_t second = put_chunk(&avi.file, "00dc", BYTES(5, 0, END_OF_BITMAP));
    struct bytes input = end_avi(&avi);
    input.data[second + 7] = (uint8_t)cut;
    return input;
}

static void the_frames_that_salvage_does_not_reach_are_a_loss(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    for (size_t cut = 0; cut < 2; cut++) {
        cleaned(two_frames(2, 9, cut));
        assert_int_equal(last_losses(), RLG_LOSS_DAMAGE | (cut ? RLG_LOSS_IMAGES : 0));
    }
}

static void a_long_skip_takes_several_deltas_and_a_short_one_ends_lines(void **state)
{
    (void)state;
    const struct {
        struct bytes input, copy;
    } cases[] = {
        {BYTES(DELTA(200, 200), DELTA(90, 80), 1, 7, END_OF_BITMAP),
         BYTES(DELTA(255, 255), DELTA(35, 25), 1, 7, END_OF_BITMAP)},
        {BYTES(DELTA(0, 2), 1, 7, END_OF_BITMAP),
         BYTES(END_OF_LINE, END_OF_LINE, 1, 7, END_OF_BITMAP)},
        {BYTES(DELTA(0, 3), 1, 7, END_OF_BITMAP), BYTES(DELTA(0, 3), 1, 7, END_OF_BITMAP)},
        /* A delta cannot go left. */
        {BYTES(2, 7, END_OF_LINE, DELTA(1, 0), 1, 7, END_OF_BITMAP),
         BYTES(2, 7, END_OF_LINE, DELTA(1, 0), 1, 7, END_OF_BITMAP)},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct avi_writer avi = begin_avi((struct dib){300, 281, 8, 0, 0}, 2);
        put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
        put_indexed_chunk(&avi, "00dc", cases[i].input);
        assert_chunk(clean_avi(end_avi(&avi)), 1, "00dc", cases[i].copy);
    }
}

static void the_frame_rate_is_a_reduced_fraction(void **state)
{
    (void)state;
    static const struct {
        uint32_t period, scale, rate, clean_scale, clean_rate, clean_period;
    } cases[] = {
        {1, 2002, 60000, 1001, 30000, 33367},
        {50000, 0, 7, 1, 20, 50000},
        {50000, 7, 0, 1, 20, 50000},
        {1, 0, 0, 1, 1000000, 1},
        {0, 0, 0, 1, 25, 40000},
        /* The two frames last 2^32 - 1 seconds, then 2^32, and then longer. */
        {1, UINT32_MAX, 2, UINT32_MAX, 2, UINT32_MAX},
        {1, 1U << 31, 1, 1, 1, 1000000},
        {1, UINT32_MAX, 1, 1, 1, 1000000},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct bytes input = still_movie(2);
        set_le(&input, AVI_FRAME_PERIOD, 4, cases[i].period);
        set_le(&input, AVI_SCALE, 4, cases[i].scale);
        set_le(&input, AVI_RATE, 4, cases[i].rate);
        const struct bytes *file = clean_avi(input);
        assert_int_equal(field_of(file, AVI_SCALE, 4), cases[i].clean_scale);
        assert_int_equal(field_of(file, AVI_RATE, 4), cases[i].clean_rate);
        assert_int_equal(field_of(file, AVI_FRAME_PERIOD, 4), cases[i].clean_period);
        assert_int_equal((last_losses() & RLG_LOSS_METADATA) != 0, cases[i].clean_rate == 1);
    }
}

/* One frame of 8 columns, with this vprp. */
static struct bytes movie_with_properties(uint32_t height, struct bytes properties)
{
    const struct dib dib = {8, height, 8, 1, 0};
    struct bytes file = {0};
    const size_t riff = begin_chunk(&file, "RIFFAVI ");
    const size_t hdrl = begin_chunk(&file, "LISThdrl");
    put_avih(&file, dib, 1);
    const size_t strl = begin_chunk(&file, "LISTstrl");
    put_strh(&file, "vids", 1);
    put_strf(&file, dib);
    put_chunk(&file, "vprp", properties);
    end_chunk(&file, strl);
    end_chunk(&file, hdrl);
    const size_t movi = begin_chunk(&file, "LISTmovi");
    put_chunk(&file, "00dc", BYTES(8, 0, END_OF_BITMAP));
    end_chunk(&file, movi);
    end_chunk(&file, riff);
    return file;
}

static void the_aspect_ratio_stays(void **state)
{
    (void)state;
    /* Each pixel is a quarter as wide as it is high. */
    const struct bytes *copy =
        cleaned(movie_with_properties(1, BYTES([20] = 4, 0, 1, 0, 1, 0, 0, 0, 1, [67] = 0)));
    const size_t vprp = AVI_PALETTE + 1024;
    assert_only_finding(RLG_AVI_METADATA, vprp);
    assert_int_equal(field_of(copy, vprp + 8 + 20, 4), 2 << 16 | 1);
    assert_int_equal(last_losses(), 0);
}

static void a_still_film_is_padded_until_the_default_limit_takes_it(void **state)
{
    (void)state;
    static const struct {
        uint64_t pixels, frames, size;
    } sizes[] = {{1 << 30, 0, 0},
                 {1 << 24, 1, 0},
                 {(1 << 24) + 1, 1, 1},
                 {1 << 24, 9, 1 << 16},
                 {1 << 24, 1 << 12, 0}};
    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++)
        assert_int_equal(rlg_size_for_frames(sizes[i].pixels, sizes[i].frames), sizes[i].size);

    struct avi_writer avi = begin_avi((struct dib){16320, 1024, 8, 0, 0}, 21);
    for (size_t frame = 0; frame < 21; frame++)
        put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
    struct bytes input = end_avi(&avi);
    put_repeated(&input, 'x', 170000);
    size_t size;
    assert_int_equal(rlg_measure_clean(test_context(), input.data, input.size, &size), RLG_OK);
    lend_workspace(size);
    struct bytes copy = exact_bytes(input.size);
    assert_int_equal(rlg_clean(new_encoder(), test_context(), input.data, input.size, copy.data,
                               copy.size, &copy.size),
                     RLG_OK);
    assert_int_equal(check_without_pixels(&copy)->report->unchecked_bytes, 8);
    assert_no_findings();
    free_bytes(&copy);
    free_bytes(&input);
}

static void frames_without_pixels_stay(void **state)
{
    (void)state;
    struct avi_writer avi = begin_avi((struct dib){0, 3, 8, 0, 0}, 2);
    put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
    put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
    const struct bytes *file = cleaned(end_avi(&avi));
    assert_int_equal(check(file)->report->images, 2);
    assert_chunk(file, 0, "00dc", BYTES(END_OF_BITMAP));
}

static void a_wrong_index_entry_of_a_palette_change_is_unchecked(void **state)
{
    (void)state;
    for (size_t field = 0; field <= 12; field += 4) {
        struct avi_writer avi = begin_avi((struct dib){5, 1, 8, 0, 0}, 1);
        put_indexed_chunk(&avi, "00pc", BYTES(1, 1, 0, 0, 4, 5, 6, 0));
        put_indexed_chunk(&avi, "00pc", BYTES(2, 1, 0, 0, 4, 5, 6, 0));
        put_indexed_chunk(&avi, "00dc", BYTES(5, 1, END_OF_BITMAP));
        if (field == 0)
            put_data(&avi.index, "00pc\0\0\0\0\0\0\0\0\0\0\0\0", 16);
        else
            avi.index.data[field]++; /* its flags, which are free; its offset; its size */
        struct bytes file = end_avi(&avi);
        assert_int_equal(check(&file)->report->unchecked_bytes, field > 4 ? 32 : 16 - 4 * field);
        free_bytes(&file);
    }
}

static void unchanged_pixels_are_painted_only_if_a_delta_is_no_shorter(void **state)
{
    (void)state;
    const struct {
        uint32_t width;
        struct bytes first, second; /* the second frame is as a clean file has it */
    } cases[] = {
        {1, BYTES(1, 7, END_OF_BITMAP, 0, 0), BYTES(END_OF_BITMAP)},
        {6, BYTES(1, 7, 2, 1, 2, 2, 1, 7, END_OF_BITMAP),
         BYTES(1, 9, 2, 1, 2, 2, 1, 9, END_OF_BITMAP)},
        {7, BYTES(1, 7, 2, 1, 3, 2, 1, 7, END_OF_BITMAP),
         BYTES(1, 9, DELTA(5, 0), 1, 9, END_OF_BITMAP)},
        {7, BYTES(1, 7, 1, 1, 1, 2, 3, 3, 1, 7, END_OF_BITMAP),
         BYTES(1, 9, DELTA(5, 0), 1, 9, END_OF_BITMAP)},
        {256, BYTES(1, 7, 254, 1, 1, 7, END_OF_BITMAP), BYTES(1, 9, 254, 1, 1, 9, END_OF_BITMAP)},
        {257, BYTES(1, 7, 255, 1, 1, 7, END_OF_BITMAP),
         BYTES(1, 9, DELTA(255, 0), 1, 9, END_OF_BITMAP)},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct avi_writer avi = begin_avi((struct dib){cases[i].width, 1, 8, 0, 0}, 2);
        put_indexed_chunk(&avi, "00dc", cases[i].first);
        put_indexed_chunk(&avi, "00dc", cases[i].second);
        assert_chunk(clean_avi(end_avi(&avi)), 1, "00dc", cases[i].second);
    }
}

static void a_palette_change_runs_from_the_first_changed_entry_to_the_last(void **state)
{
    (void)state;
    const struct bytes changes[] = {BYTES(0, 1, 0, 0, 4, 5, 6, 0), BYTES(255, 1, 0, 0, 4, 5, 6, 0),
                                    BYTES(1, 2, 0, 0, 4, 5, 6, 0, 7, 8, 9, 0)};
    for (size_t i = 0; i < sizeof changes / sizeof changes[0]; i++) {
        struct avi_writer avi = begin_avi((struct dib){16, 1, 8, 0, 0}, 2);
        put_indexed_chunk(&avi, "00dc", BYTES(4, 0, 4, 1, 4, 2, 4, 3, END_OF_BITMAP));
        put_indexed_chunk(&avi, "00pc", changes[i]);
        put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
        assert_chunk(cleaned_with_palette(end_avi(&avi)), 1, "00pc", changes[i]);
    }
}

/* A player may size its buffer by any of the three. */
static void the_headers_give_the_size_of_the_largest_frame(void **state)
{
    (void)state;
    struct avi_writer avi = begin_avi((struct dib){16, 1, 8, 0, 0}, 3);
    put_indexed_chunk(&avi, "00dc", BYTES(16, 1, END_OF_BITMAP));
    put_indexed_chunk(&avi, "00dc", BYTES(8, 2, 8, 3, END_OF_BITMAP));
    put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
    const struct bytes *file = clean_avi(end_avi(&avi));
    assert_int_equal(field_of(file, AVI_BUFFER_SIZE, 4), 6);
    assert_int_equal(field_of(file, AVI_STREAM_BUFFER_SIZE, 4), 6);
    assert_int_equal(field_of(file, AVI_IMAGE_SIZE, 4), 6);
}

static void one_palette_change_is_announced_in_the_header(void **state)
{
    (void)state;
    const struct bytes *file =
        cleaned_with_palette(two_colour_movie(BYTES(0, 1, 0, 0, 7, 7, 7, 0)));
    assert_int_equal(field_of(file, AVI_STREAM_FLAGS, 4), 0x10000);
}

static void two_new_colours_take_entries_in_their_own_order(void **state)
{
    (void)state;
    const struct bytes *file =
        clean_avi(two_colour_movie(BYTES(0, 2, 0, 0, 9, 9, 9, 0, 7, 7, 7, 0)));
    assert_int_equal(field_of(file, AVI_PALETTE + 2 * 4, 4), 0x070707);
    assert_int_equal(field_of(file, AVI_PALETTE + 3 * 4, 4), 0x090909);
}

static void a_colour_that_a_change_adds_to_the_palette_is_no_loss(void **state)
{
    (void)state;
    struct avi_writer avi = begin_avi((struct dib){5, 1, 8, 2, 0}, 2);
    put_indexed_chunk(&avi, "00dc", BYTES(2, 0, 3, 1, END_OF_BITMAP));
    put_indexed_chunk(&avi, "00pc", BYTES(2, 1, 0, 0, 7, 8, 9, 0));
    put_indexed_chunk(&avi, "00dc", BYTES(1, 2, END_OF_BITMAP));
    clean_avi(end_avi(&avi));
    assert_int_equal(last_losses(), 0);
}

static void a_frame_count_that_is_too_high_is_a_loss_only_after_an_error(void **state)
{
    (void)state;
    set_option(RLG_SALVAGE, 1);
    for (size_t cut = 0; cut < 2; cut++) {
        cleaned(two_frames(3, 5, cut));
        assert_int_equal(last_losses() & RLG_LOSS_IMAGES, cut ? RLG_LOSS_IMAGES : 0);
    }
}

static void an_aspect_ratio_stays_if_both_its_terms_fit_16_bits(void **state)
{
    (void)state;
    static const uint32_t cases[][3] = {
        {65535, 1, 0x0001FFFF}, {1, 65535, 0xFFFF0001}, {65536, 1, 0}, {1, 65536, 0}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct bytes properties = BYTES([20] = 1, 0, 1, 0, [67] = 0);
        set_le(&properties, 24, 4, cases[i][0]);
        set_le(&properties, 28, 4, cases[i][1]);
        const struct bytes *copy = cleaned(movie_with_properties(8, properties));
        const size_t vprp = AVI_PALETTE + 1024;
        if (cases[i][2] == 0)
            assert_no_findings();
        else
            assert_int_equal(field_of(copy, vprp + 8 + 20, 4), cases[i][2]);
    }
}

static void guards_part_the_canvas_the_row_buffer_and_the_scratch_memory(void **state)
{
    (void)state;
    static uint64_t workspace[256];
    uint8_t copy[2048];
    size_t length;
    struct guard_watch watch = {workspace, sizeof workspace, 0};
    watch_guards(&watch);
    struct bytes input = still_movie(1);
    assert_int_equal(rlg_set_workspace(test_context(), workspace, sizeof workspace), RLG_OK);
    assert_int_equal(rlg_clean(new_encoder(), test_context(), input.data, input.size, copy,
                               sizeof copy, &length),
                     RLG_OK);
    assert_guards_seen_and_lifted(&watch, 2);
    free_bytes(&input);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_64th_frame_is_a_key_frame_and_the_index_says_so),
        TEST(a_frame_holds_only_what_changed),
        TEST(no_frame_has_the_size_of_an_uncompressed_one),
        TEST(a_film_of_up_to_256_colours_needs_no_palette_change),
        TEST(a_kept_palette_keeps_its_changes_and_the_indices),
        TEST(shuffling_the_palette_between_frames_leaves_no_trace),
        TEST(new_colours_for_every_entry_take_them_in_their_own_order),
        TEST(a_change_of_an_entry_that_no_frame_uses_is_a_loss),
        TEST(entries_of_one_colour_merge),
        TEST(four_bits_become_eight),
        TEST(the_frames_that_salvage_does_not_reach_are_a_loss),
        TEST(a_long_skip_takes_several_deltas_and_a_short_one_ends_lines),
        TEST(the_frame_rate_is_a_reduced_fraction),
        TEST(the_aspect_ratio_stays),
        TEST(a_still_film_is_padded_until_the_default_limit_takes_it),
        TEST(frames_without_pixels_stay),
        TEST(a_wrong_index_entry_of_a_palette_change_is_unchecked),
        TEST(unchanged_pixels_are_painted_only_if_a_delta_is_no_shorter),
        TEST(a_palette_change_runs_from_the_first_changed_entry_to_the_last),
        TEST(the_headers_give_the_size_of_the_largest_frame),
        TEST(one_palette_change_is_announced_in_the_header),
        TEST(two_new_colours_take_entries_in_their_own_order),
        TEST(a_colour_that_a_change_adds_to_the_palette_is_no_loss),
        TEST(a_frame_count_that_is_too_high_is_a_loss_only_after_an_error),
        TEST(an_aspect_ratio_stays_if_both_its_terms_fit_16_bits),
        TEST(guards_part_the_canvas_the_row_buffer_and_the_scratch_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
