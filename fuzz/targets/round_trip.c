/*
 * Any pixels, encoded, are strictly valid and come back the same. So does any valid RLE-DIB file,
 * written again. Every input serves as pixels; one that is such a file serves as both.
 * Seeds: rle_dib rle_dib_2007
 */
#include <stdlib.h>
#include <string.h>

#include "harness/earlier_file.h"
#include "harness/extremes.h"
#include "rleguard/draw.h"
#include "rleguard/encode.h"

enum {
    MAX_PIXELS = 1 << 11,
    MAX_TILE_WIDTH = 8191,
    MAX_TILE_HEIGHT = 4095,
};

/* One of two contexts, with the default options but for low limits. It reads both layouts. */
static rlg_context *new_context(size_t which)
{
    static void *memory[2];
    if (memory[which] == NULL)
        memory[which] = fuzz_allocate(rlg_context_size());
    rlg_context *context = rlg_context_init(memory[which], rlg_context_size());
    REQUIRE(rlg_set_option(context, RLG_MAX_TOTAL_PIXELS, 2 * MAX_PIXELS) == RLG_OK);
    const uint64_t formats =
        RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB) | RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB_2007);
    REQUIRE(rlg_set_option(context, RLG_FORMATS, formats) == RLG_OK);
    return context;
}

static rlg_encoder *new_encoder(void)
{
    static void *memory;
    if (memory == NULL)
        memory = fuzz_allocate(rlg_encoder_size());
    return rlg_encoder_init(memory, rlg_encoder_size());
}

static void choose_options(struct choices *choices, rlg_encoder *encoder, uint32_t width,
                           uint32_t height)
{
    const uint32_t left = choose(choices, width);
    const uint32_t top = choose(choices, height);
    const uint32_t slices[] = {left, top, choose(choices, width - left),
                               choose(choices, height - top)};
    for (unsigned side = 0; side < 4; side++) {
        const uint32_t slice = one_in(choices, 4) ? slices[side] : 0;
        REQUIRE(rlg_set_encoder_option(encoder, RLG_SLICE_LEFT + side, slice) == RLG_OK);
    }
}

/* The file, drawn at its natural size, is the picture that it was cut from. */
static uint8_t *draw_again(const uint8_t *file, size_t length, uint32_t width, uint32_t height,
                           rlg_layout layout)
{
    rlg_context *context = new_context(0);
    REQUIRE(rlg_set_option(context, RLG_MAX_TOTAL_PIXELS, UINT64_MAX) == RLG_OK);
    const rlg_image *image;
    uint32_t natural[2] = {0, 0};
    size_t needed;
    REQUIRE(rlg_open(context, file, length) == RLG_OK);
    REQUIRE(rlg_next_image(context, &image) == RLG_OK);
    REQUIRE(rlg_measure_drawing(context, 0, &natural[0], &natural[1], &needed) == RLG_OK);
    REQUIRE(natural[0] == width && natural[1] == height);

    const size_t size = (size_t)4 * width * height;
    void *workspace = fuzz_allocate(needed);
    uint8_t *pixels = fuzz_allocate(size);
    REQUIRE(rlg_set_workspace(context, workspace, needed) == RLG_OK);
    REQUIRE(rlg_draw(context, 0, width, height, 0, layout, pixels, size, 0) == RLG_OK);
    REQUIRE(rlg_next_image(context, &image) == RLG_END);
    REQUIRE(rlg_get_report(context)->findings == 0);
    free(workspace);
    return pixels;
}

/* Mutations seldom keep every value a multiple of 8, as the 5-bit modes need. */
static void coarsen(uint8_t *pixels, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (i % 4 < 3 || pixels[i] % 8 < 7)
            pixels[i] &= 0xF8;
    }
}

/* Mostly as many pixels as the input has, and at times the longest row or column of a tile. */
static void choose_size(struct choices *choices, size_t size, uint32_t *width, uint32_t *height)
{
    const uint32_t count = size / 4 < MAX_PIXELS ? (uint32_t)(size / 4) : MAX_PIXELS;
    *width = count - choose(choices, count);
    *height = count / *width;
    if (one_in(choices, 64)) {
        const bool tall = one_in(choices, 4);
        *width = tall ? 1 : choose_extreme(choices, MAX_TILE_WIDTH);
        *height = tall ? choose_extreme(choices, MAX_TILE_HEIGHT) : 1;
    }
}

static uint8_t *repeat_input(const uint8_t *data, size_t size, size_t wanted)
{
    uint8_t *bytes = fuzz_allocate(wanted);
    for (size_t at = 0; at < wanted; at += size)
        memcpy(bytes + at, data, wanted - at < size ? wanted - at : size);
    return bytes;
}

static void encode_pixels(const uint8_t *data, size_t input_size)
{
    struct choices choices = choices_from_bytes(data, input_size);
    uint32_t width;
    uint32_t height;
    choose_size(&choices, input_size, &width, &height);
    const rlg_layout layout = one_in(&choices, 2) ? RLG_BGRA8 : RLG_RGBA8;
    const bool straight = one_in(&choices, 4);
    const size_t size = (size_t)4 * width * height;
    uint8_t *pixels = repeat_input(data, input_size / 4 * 4, size);
    if (one_in(&choices, 4))
        coarsen(pixels, size);

    rlg_encoder *encoder = new_encoder();
    choose_options(&choices, encoder, width, height);
    REQUIRE(rlg_set_encoder_option(encoder, RLG_PREMULTIPLIED, !straight) == RLG_OK);
    REQUIRE(rlg_set_encoder_option(encoder, RLG_HINT, input_size / 4 % 2) == RLG_OK);
    size_t capacity = choose(&choices, (uint32_t)size);
    size_t length;
    uint8_t *file = fuzz_allocate(capacity);
    if (rlg_encode(encoder, width, height, layout, pixels, size, 0, file, capacity, &length) !=
        RLG_OK) {
        REQUIRE(length > capacity);
        free(file);
        capacity = length;
        file = fuzz_allocate(capacity);
        REQUIRE(rlg_encode(encoder, width, height, layout, pixels, size, 0, file, capacity,
                           &length) == RLG_OK);
        REQUIRE(length == capacity);
    }

    uint8_t *drawn = draw_again(file, length, width, height, layout);
    for (size_t i = 0; i < size; i++) {
        const int alpha = straight && i % 4 < 3 ? pixels[i | 3] : 255;
        REQUIRE(abs(255 * drawn[i] - alpha * pixels[i]) <= 127);
    }
    free(drawn);
    free(file);
    free(pixels);
}

static void require_same_image(rlg_context *contexts[2], const rlg_image *a, const rlg_image *b)
{
    REQUIRE(a->width == b->width && a->height == b->height && a->flags == b->flags);
    REQUIRE(a->tile_type == b->tile_type && a->dpi == b->dpi && b->format == RLG_FORMAT_RLE_DIB);
    const size_t size = (size_t)4 * a->width * a->height;
    uint8_t *values[2];
    for (size_t i = 0; i < 2; i++) {
        values[i] = fuzz_allocate(size);
        REQUIRE(rlg_decode(contexts[i], RLG_CHANNELS8, values[i], size, 0) == RLG_OK);
    }
    REQUIRE(memcmp(values[0], values[1], size) == 0);
    free(values[0]);
    free(values[1]);
}

static void require_sanitised(const uint8_t *data, size_t size, const uint8_t *file, size_t length)
{
    rlg_context *contexts[2] = {new_context(0), new_context(1)};
    REQUIRE(rlg_open(contexts[0], data, size) == RLG_OK);
    REQUIRE(rlg_open(contexts[1], file, length) == RLG_OK);
    const rlg_image *before;
    const rlg_image *after;
    while (rlg_next_image(contexts[0], &before) == RLG_OK) {
        REQUIRE(rlg_next_image(contexts[1], &after) == RLG_OK);
        require_same_image(contexts, before, after);
    }
    REQUIRE(rlg_next_image(contexts[1], &after) == RLG_END);
    for (size_t i = 0; i < rlg_get_report(contexts[1])->findings; i++) {
        const rlg_code code = rlg_get_finding(contexts[1], i)->code;
        REQUIRE(code == RLG_EMPTY_IMAGE || code == RLG_PATCH_SIZE_MISMATCH);
    }
}

static void rewrite_file(const uint8_t *data, size_t size)
{
    rlg_context *context = new_context(0);
    size_t needed;
    const bool valid = rlg_measure_rewrite(context, data, size, &needed) == RLG_OK;
    if (!valid)
        needed = 4 * MAX_PIXELS;
    void *workspace = fuzz_allocate(needed);
    REQUIRE(rlg_set_workspace(context, workspace, needed) == RLG_OK);

    size_t capacity;
    REQUIRE(rlg_rewrite(new_encoder(), context, data, size, NULL, 0, &capacity) == RLG_FAILED);
    REQUIRE((capacity > 0) == valid);
    if (valid) {
        size_t length;
        uint8_t *file = fuzz_allocate(capacity);
        REQUIRE(rlg_rewrite(new_encoder(), context, data, size, file, capacity, &length) == RLG_OK);
        REQUIRE(length == capacity);
        require_sanitised(data, size, file, length);
        free(file);
    }
    free(workspace);
}

static void check_input(const uint8_t *data, size_t size)
{
    if (size >= 4)
        encode_pixels(data, size);
    rewrite_file(data, size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_in_turn(data, size, check_input);
    return 0;
}
