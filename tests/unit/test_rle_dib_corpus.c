/* Draws the RLE-DIB pictures of corpus/valid, and checks that each decodes to what was drawn. */
#include "rle_dib/encoder.h"
#include "support/check.h"

struct pixel {
    uint32_t red, green, blue, alpha;
};

typedef struct pixel painter(uint32_t x, uint32_t y);

static uint32_t apart(uint32_t a, uint32_t b)
{
    return a > b ? a - b : b - a;
}

/* A ball of 16 by 16, with a soft edge and a flat band. */
static struct pixel ball(uint32_t x, uint32_t y)
{
    const uint32_t across = apart(2 * x, 15);
    const uint32_t down = apart(2 * y, 15);
    const uint32_t square = across * across + down * down;
    const uint32_t alpha = square < 160 ? 255 : square < 240 ? 3 * (240 - square) : 0;
    if (down < 3)
        return (struct pixel){240, 240, 240, alpha};
    return (struct pixel){240 - 12 * y, 40 + 12 * x, 200 - square / 3, alpha};
}

/* A button of 12 by 12: a dark frame with clipped corners, around a face that is lit from above. */
static struct pixel button(uint32_t x, uint32_t y)
{
    const uint32_t across = apart(2 * x, 11);
    const uint32_t down = apart(2 * y, 11);
    if (across + down >= 20)
        return (struct pixel){24, 48, 96, across + down == 20 ? 128 : 0};
    if (across == 11 || down == 11)
        return (struct pixel){24, 48, 96, 255};
    return (struct pixel){200 - 10 * y, 220 - 8 * y, 250, 255};
}

/* Wider than the longest run. */
static struct pixel ribbon(uint32_t x, uint32_t y)
{
    return (struct pixel){x / 2, 80 * y, 255 - x / 4, 255};
}

/* Stores a pixel as the mode does. A palette mode gets the green as its last channel. */
static void put_pixel(struct generated *drawn, const struct sub_image *sub, struct pixel pixel)
{
    const uint32_t mask = sub->flags & SUB_8_BIT ? 0xFF : 0xF8;
    const uint32_t alpha = (sub->flags & SUB_ALPHA) && pixel.alpha < 255 ? pixel.alpha & mask : 255;
    const uint32_t weight = (sub->flags & SUB_PALETTE) && alpha > 0 ? 255 : alpha;
    const uint32_t by_channels[3][3] = {
        {pixel.green}, {pixel.red, pixel.green}, {pixel.red, pixel.green, pixel.blue}};
    for (size_t c = 0; c < 3; c++)
        put_le(&drawn->channels, 1, by_channels[sub_channels(sub) - 1][c] * weight / 255 & mask);
    put_le(&drawn->channels, 1, alpha);
    put_le(&drawn->modes, 1, sub->flags & (SUB_PALETTE | SUB_8_BIT));
}

/* Adds a record with the part of a picture that starts at (left, top). */
static void draw(struct generated *drawn, painter *paint, uint32_t left, uint32_t top,
                 struct sub_image sub)
{
    uint64_t seed = 0;
    for (uint32_t y = 0; y < sub.height; y++) {
        const size_t row = drawn->channels.size;
        for (uint32_t x = 0; x < sub.width; x++)
            put_pixel(drawn, &sub, paint(left + x, top + y));
        sub_encode_row(&sub, &seed, drawn->channels.data + row, false);
    }
    rle_dib_record(&drawn->file, sub_payload(&sub));
}

static void keep(const char *name, struct generated *drawn)
{
    check(&drawn->file);
    assert_no_findings();
    struct bytes rgba = generated_rgba(drawn, NULL);
    assert_pixels(rgba.data, rgba.size);
    keep_in_corpus(name, &drawn->file);
    free_bytes(&rgba);
    free_generated(drawn);
}

static void ball_is_drawn_in_every_mode(void **state)
{
    (void)state;
    static const char *const names[SUB_MODES] = {
        "valid/rle-dib-rgb5.bin",       "valid/rle-dib-palette5.bin",
        "valid/rle-dib-rgb8.bin",       "valid/rle-dib-palette8.bin",
        "valid/rle-dib-rgb5-alpha.bin", "valid/rle-dib-palette5-alpha.bin",
        "valid/rle-dib-rgb8-alpha.bin", "valid/rle-dib-palette8-alpha.bin",
    };
    for (uint32_t mode = 0; mode < SUB_MODES; mode++) {
        struct generated drawn = {.file = rle_dib_header(1, 2 + mode % 3, 0, mode)};
        draw(&drawn, ball, 0, 0,
             (struct sub_image){
                 .width = 16, .height = 16, .flags = sub_mode(mode), .index_width = 1 + mode % 4});
        keep(names[mode], &drawn);
    }
}

static void button_is_drawn_as_a_nine_patch(void **state)
{
    (void)state;
    static const uint32_t cuts[] = {0, 3, 8, 12};
    struct generated drawn = {.file = rle_dib_header(1, 1, 15, 0)};
    for (size_t tile = 0; tile < 9; tile++) {
        const uint32_t *x = &cuts[tile % 3];
        const uint32_t *y = &cuts[tile / 3];
        draw(&drawn, button, x[0], y[0],
             (struct sub_image){
                 .width = x[1] - x[0], .height = y[1] - y[0], .flags = SUB_8_BIT | SUB_ALPHA});
    }
    keep("valid/rle-dib-nine-patch.bin", &drawn);
}

static void ribbon_is_drawn_as_two_pictures_with_a_left_border(void **state)
{
    (void)state;
    struct generated drawn = {.file = rle_dib_header(2, 2, 1, 2)};
    for (uint32_t picture = 0; picture < 2; picture++) {
        const uint32_t flags = picture == 0 ? SUB_8_BIT : SUB_HINT;
        draw(&drawn, ribbon, 0, 0, (struct sub_image){.width = 1, .height = 2, .flags = flags});
        draw(&drawn, ribbon, 1, 0, (struct sub_image){.width = 300, .height = 2, .flags = flags});
    }
    keep("valid/rle-dib-two-pictures.bin", &drawn);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(ball_is_drawn_in_every_mode),
        TEST(button_is_drawn_as_a_nine_patch),
        TEST(ribbon_is_drawn_as_two_pictures_with_a_left_border),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
