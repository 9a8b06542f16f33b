/*
 * Random tokens, drawn on a model as they are written. check() decodes them with the careful loop
 * alone and with the fast one, so these tests hold both to the model and to each other.
 */
#include <stdlib.h>

#include "support/microsoft_check.h"

enum {
    SKIPPED = 256
};

struct model {
    struct dib dib;
    uint64_t seed;
    uint16_t *pixels; /* top row first */
    struct bytes tokens;
    size_t x;
    size_t y;
    bool skips_nothing;
};

static struct model new_model(struct dib dib, uint64_t seed, uint16_t blank)
{
    const size_t count = (size_t)dib.width * dib.height;
    struct model model = {.dib = dib, .seed = seed, .pixels = must_allocate(2 * count)};
    for (size_t i = 0; i < count; i++)
        model.pixels[i] = blank;
    return model;
}

static void add_run(struct model *model, size_t count, bool absolute)
{
    const struct dib dib = model->dib;
    uint8_t values[256];
    for (size_t i = 0; i <= count; i++) {
        const size_t period = dib.bits == 4 ? 2 : 1;
        values[i] = absolute || i < period ? (uint8_t)random_below(&model->seed, dib.colours)
                                           : values[i - period];
    }
    if (absolute)
        put_absolute(&model->tokens, dib.bits, count, values);
    else
        PUT(&model->tokens, (uint8_t)count,
            (uint8_t)(dib.bits == 4 ? 16 * values[0] + values[1] : values[0]));
    for (size_t i = 0; i < count; i++)
        model->pixels[(dib.height - 1 - model->y) * dib.width + model->x++] = values[i];
}

static void add_token(struct model *model)
{
    const uint32_t longest[] = {4, 12, 40, 70, 255};
    const uint32_t room = (uint32_t)(model->dib.width - model->x);
    const uint32_t most = longest[random_below(&model->seed, 5)];
    const uint32_t count = room > 0 ? 1 + random_below(&model->seed, most < room ? most : room) : 0;
    const uint32_t kind =
        model->skips_nothing ? 4 + random_below(&model->seed, 20) : random_below(&model->seed, 24);
    if (count == 0 || kind == 0) {
        PUT(&model->tokens, END_OF_LINE);
        model->x = 0;
        model->y++;
    } else if (kind < 4) {
        const bool up = kind == 1 && model->y + 1 < model->dib.height;
        PUT(&model->tokens, DELTA((uint8_t)count, up));
        model->x += count;
        model->y += up;
    } else {
        add_run(model, count, kind < 14 && count >= 3);
    }
}

/* Paints once over the model, and adds the result to `rgba`. */
static void add_picture(struct model *model, struct bytes *rgba)
{
    model->tokens.size = model->x = model->y = 0;
    while (model->y < model->dib.height &&
           (model->skips_nothing || random_below(&model->seed, 200) > 0))
        add_token(model);
    PUT(&model->tokens, END_OF_BITMAP);
    for (size_t i = 0; i < (size_t)model->dib.width * model->dib.height; i++) {
        if (model->pixels[i] == SKIPPED)
            put_repeated(rgba, 0, 4);
        else
            put_palette_colour(rgba, (uint8_t)model->pixels[i]);
    }
}

static void assert_as_modelled(struct model *model, struct bytes *rgba, const struct bytes *file)
{
    check(file);
    assert_verdict(RLG_VALID);
    assert_null(find_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE));
    assert_pixels(rgba->data, rgba->size);
    free_bytes(rgba);
    free_bytes(&model->tokens);
    free(model->pixels);
}

static const struct bytes *check_bitmap(struct dib dib, uint64_t seed, bool skips_nothing)
{
    struct model model = new_model(dib, seed, SKIPPED);
    model.skips_nothing = skips_nothing;
    struct bytes rgba = {0};
    add_picture(&model, &rgba);
    const struct bytes *file = hold(bmp_file(dib, model.tokens));
    assert_as_modelled(&model, &rgba, file);
    return file;
}

static const struct bytes *check_animation(struct dib dib, uint64_t seed)
{
    struct model model = new_model(dib, seed, 0);
    struct bytes rgba = {0};
    struct avi_writer avi = begin_avi(dib, 3);
    for (size_t frame = 0; frame < 3; frame++) {
        add_picture(&model, &rgba);
        put_indexed_chunk(&avi, "00dc", model.tokens);
    }
    const struct bytes *file = hold(end_avi(&avi));
    assert_as_modelled(&model, &rgba, file);
    return file;
}

/* Both depths, with a full palette and a short one. */
static struct dib random_dib(uint64_t *seed)
{
    const uint32_t bits = random_below(seed, 2) == 0 ? 4 : 8;
    const uint32_t widest = random_below(seed, 2) == 0 ? 80 : 700;
    const uint32_t width = 1 + random_below(seed, widest);
    const uint32_t height = 1 + random_below(seed, 5);
    const uint32_t colours =
        random_below(seed, 2) == 0 ? 1 + random_below(seed, 1U << bits) : 1U << bits;
    return (struct dib){width, height, bits, colours, 0};
}

static void random_bitmaps_decode_as_modelled(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (uint32_t i = 0; i < 400; i++)
        check_bitmap(random_dib(&seed), i, false);
    keep_valid("valid/bmp-rle4-wide.bmp", check_bitmap((struct dib){300, 3, 4, 16, 0}, 1, true));
    keep_valid("valid/bmp-rle8-wide.bmp", check_bitmap((struct dib){300, 3, 8, 256, 0}, 2, true));
    keep_valid("valid/bmp-rle8-short-palette.bmp",
               check_bitmap((struct dib){150, 3, 8, 9, 0}, 3, true));
}

static void random_animations_decode_as_modelled(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (uint32_t i = 0; i < 200; i++)
        check_animation(random_dib(&seed), i);
    keep_valid("valid/avi-rle4-wide.avi", check_animation((struct dib){100, 3, 4, 16, 0}, 1));
    keep_valid("valid/avi-rle8-wide.avi", check_animation((struct dib){100, 3, 8, 20, 0}, 2));
}

/* check() asserts that every way of walking a file gives the same findings and pixels. */
static void damage_is_judged_alike_by_both_loops(void **state)
{
    (void)state;
    uint64_t seed = 3;
    size_t invalid = 0;
    for (uint32_t i = 0; i < 300; i++) {
        const struct dib dib = random_dib(&seed);
        const struct bytes *file =
            i % 3 == 0 ? check_animation(dib, i) : check_bitmap(dib, i, false);
        const size_t first = (i % 3 == 0 ? AVI_HEADER + 40 : BMP_PALETTE) + 4 * dib.colours;
        for (size_t hit = 0; hit < 3; hit++) {
            const size_t at = first + random_below(&seed, (uint32_t)(file->size - first));
            file->data[at] = (uint8_t)random_below(&seed, 256);
            invalid += check(file)->report->verdict == RLG_INVALID;
        }
    }
    assert_in_range(invalid, 100, 800);
}

/* After `x` pixels comes the run, and then nothing: a wide load or store would leave its buffer. */
static void check_last_run(struct dib dib, size_t x, size_t count, bool absolute, size_t slack)
{
    struct model model = new_model(dib, x, SKIPPED);
    if (x > 0)
        add_run(&model, x, false);
    add_run(&model, count, absolute);
    PUT(&model.tokens, END_OF_BITMAP);
    put_repeated(&model.tokens, 0, slack);
    const struct outcome *outcome = check_held(bmp_file(dib, model.tokens));
    assert_verdict(RLG_VALID);
    for (size_t i = 0; i < dib.width; i++)
        assert_int_equal(outcome->rgba.data[4 * i + 3], i < x + count ? 255 : 0);
    free_bytes(&model.tokens);
    free(model.pixels);
}

static void runs_at_every_distance_from_the_ends_stay_within_them(void **state)
{
    (void)state;
    for (uint32_t bits = 4; bits <= 8; bits += 4) {
        const struct dib dib = {.width = 100, .height = 1, .bits = bits, .colours = 16};
        for (size_t count = 1; count <= 65; count += count < 3 ? 2 : count == 3 ? 30 : 32) {
            for (size_t x = 0; x + count <= dib.width; x++) {
                check_last_run(dib, x, count, false, 0);
                check_last_run(dib, x, count, count >= 3, 70);
            }
            for (size_t slack = 0; slack < 70; slack++)
                check_last_run(dib, 0, count, count >= 3, slack);
        }
    }
}

static void fast_loop_leaves_every_finding_to_the_careful_one(void **state)
{
    (void)state;
    const struct dib dib = {.width = 200, .height = 1, .bits = 8, .colours = 16};
    const size_t first = BMP_PALETTE + 4 * dib.colours;
    struct bytes tokens = {0};
    PUT(&tokens, 1, 15, 1, 16, ABSOLUTE(3), 1, 2, 3, 1, ABSOLUTE(4), 1, 2, 3, 16);
    for (size_t x = 9; x < dib.width; x++)
        PUT(&tokens, 1, 1);
    PUT(&tokens, 1, 1, END_OF_BITMAP);
    assert_int_equal(check_held(bmp_file(dib, tokens))->report->findings, 4);
    assert_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, first + 2);
    assert_finding(RLG_FILLER_NOT_ZERO, first + 9);
    assert_finding(RLG_PALETTE_INDEX_OUT_OF_RANGE, first + 10);
    assert_finding(RLG_RUN_PAST_ROW_END, first + tokens.size - 4);
    free_bytes(&tokens);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(random_bitmaps_decode_as_modelled),
        TEST(random_animations_decode_as_modelled),
        TEST(damage_is_judged_alike_by_both_loops),
        TEST(runs_at_every_distance_from_the_ends_stay_within_them),
        TEST(fast_loop_leaves_every_finding_to_the_careful_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
