/* The edges of the vector path. check() compares it with the plain loop's findings and pixels. */
#define _DEFAULT_SOURCE
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "formats/rle_dib/fast_scan.h"
#include "rle_dib/encoder.h"
#include "support/rle_dib_check.h"

static void check_generated(uint64_t *seed, uint32_t width, uint32_t height, uint32_t flags)
{
    struct generated made = generate_rle_dib_image(seed, STYLE_ORDINARY, width, height, flags);
    struct bytes rgba = generated_rgba(&made, NULL);
    check(&made.file);
    assert_no_findings();
    assert_pixels(rgba.data, rgba.size);
    free_bytes(&rgba);
    free_generated(&made);
}

static void heights_around_the_number_of_lanes_give_the_pixels_meant(void **state)
{
    (void)state;
    static const uint32_t heights[] = {1, LANES - 1, LANES, LANES + 1, 2 * LANES, 2 * LANES + 1};
    static const uint32_t widths[] = {1, 5, 15, 16, 17, 70};
    uint64_t seed = 1;
    for (uint32_t mode = 0; mode < SUB_MODES; mode++) {
        for (size_t i = 0; i < COUNT_OF(heights) * COUNT_OF(widths); i++)
            check_generated(&seed, widths[i % COUNT_OF(widths)], heights[i / COUNT_OF(widths)],
                            sub_mode(mode));
    }
}

/* Rows of one-pixel fills, with so many tokens each. */
static void rows_around_the_most_saved_tokens_give_their_pixels(void **state)
{
    (void)state;
    for (uint32_t tokens = MAX_SAVED_TOKENS - 1; tokens <= MAX_SAVED_TOKENS + 1; tokens++) {
        struct sub_image sub = {.width = tokens, .height = 2, .flags = SUB_PALETTE};
        for (uint32_t i = 0; i < 2 * tokens; i++) {
            if (i % tokens == 0)
                sub_row(&sub);
            sub_fill(&sub, 1, i % 32);
        }
        const struct outcome *outcome = check_sub(&sub);
        assert_no_findings();
        for (size_t i = 0; i < 2 * tokens; i++)
            assert_int_equal(outcome->rgba.data[4 * i], i % 32 * 8);
    }
}

static void put_row(struct sub_image *sub, uint32_t runs, uint32_t first, uint32_t last)
{
    sub_row(sub);
    sub_run(sub, SUB_OPAQUE, 4);
    sub_fill(sub, first, 1);
    sub_fill(sub, 4, 2);
    sub_fill(sub, last, 3);
    sub_run(sub, SUB_TRANSPARENT, runs - 4);
}

static void a_flaw_in_any_lane_is_reported_for_its_row(void **state)
{
    (void)state;
    for (uint32_t flawed = 0; flawed <= 2 * LANES; flawed++) {
        for (uint32_t flaw = 0; flaw < 3; flaw++) {
            struct sub_image sub = {.width = 7, .height = 2 * LANES + 1, .flags = SUB_ALPHA};
            for (uint32_t y = 0; y < sub.height; y++) {
                const bool here = y == flawed;
                put_row(&sub, 7U + (here && flaw == 0), 4U + (here && flaw == 1),
                        4U + (here && flaw == 2));
            }
            assert_int_equal(check_sub(&sub)->report->findings, 1);
            assert_int_equal(find_finding(RLG_RUN_CLIPPED)->row, flawed);
        }
    }
}

static void a_work_limit_stops_both_paths_at_one_row(void **state)
{
    (void)state;
    struct bytes file = flat_file(20, 20);
    const uint64_t work = check(&file)->report->work;
    for (uint64_t limit = 0; limit <= file.size; limit++) {
        set_option(RLG_MAX_WORK, limit);
        check(&file);
        assert_verdict(limit < work ? RLG_OVER_LIMIT : RLG_VALID);
    }
    free_bytes(&file);
}

/* ASan does not see a gather, so here the input ends at a page that cannot be read. */
static void no_load_passes_the_end_of_the_input(void **state)
{
    (void)state;
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    uint8_t *pages =
        mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_true(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    uint64_t seed = 2;
    for (uint32_t mode = 0; mode < SUB_MODES; mode++) {
        struct generated made =
            generate_rle_dib_image(&seed, STYLE_ORDINARY, 20, 18, sub_mode(mode));
        const size_t size_width = made.file.data[4] % 4U + 1;
        assert_true(made.file.size <= page);
        /* Each cut is a whole record, so that its rows are walked. */
        for (size_t size = 10 + size_width; size <= made.file.size; size++) {
            set_le(&made.file, 6, size_width, size - 6 - size_width);
            const uint8_t *input = memcpy(pages + page - size, made.file.data, size);
            uint8_t pixels[20 * 18 * 4];
            const rlg_image *image;
            assert_int_equal(rlg_open(test_context(), input, size), RLG_OK);
            assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
            const bool whole =
                rlg_decode(test_context(), RLG_RGBA8, pixels, sizeof pixels, 0) == RLG_OK;
            assert_int_equal(rlg_validate(test_context(), input, size),
                             whole ? RLG_VALID : RLG_INVALID);
            assert_true(size == made.file.size - 1 || whole == (size == made.file.size));
        }
        free_generated(&made);
    }
    assert_int_equal(munmap(pages, 2 * page), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(heights_around_the_number_of_lanes_give_the_pixels_meant),
        TEST(rows_around_the_most_saved_tokens_give_their_pixels),
        TEST(a_flaw_in_any_lane_is_reported_for_its_row),
        TEST(a_work_limit_stops_both_paths_at_one_row),
        TEST(no_load_passes_the_end_of_the_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
