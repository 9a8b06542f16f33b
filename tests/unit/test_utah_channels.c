/* Each channel of a Utah image counts by itself, and so does each part of a row. */
#include <string.h>

#include "check_reference.h"
#include "support/cleaning.h"
#include "utah/writer.h"

enum {
    WIDTH = 4,
    HEIGHT = 70,           /* enough for a clean copy to leave out the rows of its background */
    PAST_THE_PLANES = 8200 /* The painter treats so wide a row in another way. */
};

/* One value in a picture of background. */
struct speck {
    unsigned channel;
    uint32_t x, y;
};

static void assert_speck_survives_cleaning(const uint8_t background[3], struct speck speck)
{
    struct utah_spec spec = {.width = WIDTH, .height = HEIGHT, .flags = H_CLEARFIRST, .colours = 3};
    memcpy(spec.background, background, 3);
    struct bytes file = {0};
    put_utah_header(&file, spec);
    put_utah_op(&file, OP_SKIP_LINES, speck.y);
    put_utah_op(&file, OP_SET_COLOR, speck.channel);
    if (speck.x > 0)
        put_utah_op(&file, OP_SKIP_PIXELS, speck.x);
    PUT_UTAH_VALUES(&file, (uint8_t)(background[speck.channel] + 1));
    put_utah_op(&file, OP_EOF, 0);

    uint8_t meant[HEIGHT][WIDTH][4];
    memset(meant, 255, sizeof meant);
    for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++)
        memcpy(meant[i / WIDTH][i % WIDTH], background, 3);
    meant[HEIGHT - 1 - speck.y][speck.x][speck.channel]++;

    const struct bytes *copy = cleaned(file);
    struct reference read = {.budget = UINT32_MAX};
    decode_with_reference(&read, RLG_FORMAT_UTAH, (struct slice){copy->data, copy->size});
    assert_false(read.refused);
    assert_int_equal(read.image_count, 1);
    assert_memory_equal(read.images[0].pixels, meant, sizeof meant);
    free_reference(&read);
}

static void a_clean_copy_keeps_a_pixel_that_differs_from_the_background_in_one_channel(void **state)
{
    (void)state;
    static const uint8_t backgrounds[][3] = {{0, 0, 0}, {9, 9, 9}, {10, 20, 30}};
    for (size_t i = 0; i < sizeof backgrounds / sizeof backgrounds[0]; i++) {
        for (unsigned channel = 0; channel < 3; channel++) {
            for (uint32_t x = 0; x < WIDTH; x++) {
                assert_speck_survives_cleaning(backgrounds[i], (struct speck){channel, x, 1});
                assert_speck_survives_cleaning(backgrounds[i],
                                               (struct speck){channel, x, HEIGHT - 1});
            }
        }
    }
}

/* Columns `start` to `end` - 1 get one value, from a run or from byte data. */
struct stroke {
    uint32_t start, end;
    bool is_run;
};

static void put_stroke(struct bytes *file, unsigned channel, struct stroke stroke, uint8_t value)
{
    uint8_t values[WIDTH];
    memset(values, value, sizeof values);
    put_utah_op(file, OP_SET_COLOR, channel);
    if (stroke.start > 0)
        put_utah_op(file, OP_SKIP_PIXELS, stroke.start);
    if (stroke.is_run)
        put_utah_run(file, value, stroke.end - stroke.start);
    else
        put_utah_values(file, values, stroke.end - stroke.start);
}

/* Each row has another pair of strokes, and all pairs occur. */
static void assert_repainted_like_reference(struct utah_spec spec, unsigned channel)
{
    struct stroke strokes[WIDTH * (WIDTH + 1) / 2];
    uint32_t count = 0;
    for (uint32_t end = 1; end <= WIDTH; end++) {
        for (uint32_t start = 0; start < end; start++, count++)
            strokes[count] = (struct stroke){start, end, count % 2};
    }
    spec.height = count * count;
    memcpy(spec.background, (const uint8_t[]){10, 20, 30}, 3);
    struct bytes file = {0};
    put_utah_header(&file, spec);
    for (uint32_t y = 0; y < spec.height; y++) {
        put_stroke(&file, channel, strokes[y / count], 100);
        put_stroke(&file, channel, strokes[y % count], 200);
        put_utah_op(&file, y + 1 < spec.height ? OP_SKIP_LINES : OP_EOF, y + 1 < spec.height);
    }

    const struct comparison result =
        check_reference(file.data, file.size, &(struct comparison_options){.budget = UINT32_MAX});
    assert_true(result.compared);
    assert_string_equal(result.difference, "");
    if (spec.width == WIDTH) {
        check(&file);
        assert_verdict(RLG_VALID);
        assert_non_null(find_finding(RLG_CHANNEL_REPEATED));
    }
    free_bytes(&file);
}

static void painting_a_part_of_a_row_again_leaves_the_rest_as_it_was(void **state)
{
    (void)state;
    struct utah_spec spec = {.width = WIDTH, .flags = H_CLEARFIRST, .colours = 1};
    assert_repainted_like_reference(spec, 0);
    spec.flags |= H_ALPHA;
    spec.colours = 3;
    for (unsigned channel = 0; channel < 3; channel++)
        assert_repainted_like_reference(spec, channel);
    assert_repainted_like_reference(spec, ALPHA_CHANNEL);
    spec.width = PAST_THE_PLANES;
    assert_repainted_like_reference(spec, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_clean_copy_keeps_a_pixel_that_differs_from_the_background_in_one_channel),
        TEST(painting_a_part_of_a_row_again_leaves_the_rest_as_it_was),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
