/*
 * A recipe for a few pictures, which one PNG writer encodes in turn. libpng must read each back
 * without a warning, and get the same pixels. A picture is refused only if it passes the limit.
 * Packages: libpng-dev libdeflate-dev
 */
#include "bytes.h"
#include "convert/output.h"
#include "convert/png_writer.h"
#include "harness/fuzz.h"

#include <png.h>
#include <stdlib.h>

enum {
    MOST_PICTURES = 4,
    IDAT_PIXELS = 1 << 18, /* so many fill the writer's largest chunk, if they do not compress */
};

/* These two take the place of the tool's output, which would write files. */
static uint64_t bytes_left;
static bool was_refused;

uint64_t output_bytes_left(const struct converter *converter)
{
    (void)converter;
    return bytes_left;
}

bool refuse_output_bytes(struct converter *converter)
{
    (void)converter;
    was_refused = true;
    return false;
}

static void fail_on_message(png_structp png, png_const_charp message)
{
    (void)png;
    fuzz_fail(__FILE__, __LINE__, message);
}

static void give_bytes(png_structp png, png_bytep bytes, size_t size)
{
    struct buffer *rest = png_get_io_ptr(png);
    REQUIRE(size <= rest->size);
    memcpy(bytes, rest->data, size);
    rest->data += size;
    rest->size -= size;
}

static void require_picture(struct buffer file, struct picture picture, const uint8_t *rgba)
{
    png_structp png =
        png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, fail_on_message, fail_on_message);
    png_infop info = png_create_info_struct(png);
    REQUIRE(info != NULL);
    png_set_read_fn(png, &file, give_bytes);
    png_read_png(png, info, PNG_TRANSFORM_IDENTITY, NULL);
    REQUIRE(file.size == 0 && png_get_image_width(png, info) == picture.width &&
            png_get_image_height(png, info) == picture.height);
    REQUIRE(png_get_color_type(png, info) == PNG_COLOR_TYPE_RGBA &&
            png_get_bit_depth(png, info) == 8);
    const size_t stride = (size_t)4 * picture.width;
    for (size_t y = 0; y < picture.height; y++)
        REQUIRE(memcmp(png_get_rows(png, info)[y], rgba + y * stride, stride) == 0);
    png_destroy_read_struct(&png, &info, NULL);
}

/* The pixels are in a heap block with just the room that the writer asks for. */
static bool encode(struct converter *converter, struct picture picture, const uint8_t *rgba,
                   uint64_t limit)
{
    const size_t size = (size_t)rgba_size(picture);
    buffer_free(&converter->pixels);
    converter->pixels = (struct buffer){.data = fuzz_allocate(size + picture.height),
                                        .size = size,
                                        .capacity = size + picture.height};
    memcpy(converter->pixels.data, rgba, size);
    bytes_left = limit;
    was_refused = false;
    const bool is_encoded = encode_png(converter, picture);
    REQUIRE(is_encoded != was_refused);
    if (is_encoded)
        require_picture(converter->encoded, picture, rgba);
    return is_encoded;
}

static struct picture choose_picture(struct choices *choices)
{
    struct picture picture = {.width = 1 + choose(choices, 40), .height = 1 + choose(choices, 8)};
    picture.has_palette = one_in(choices, 2);
    /* Its stream ends within some bytes of the first or the second chunk's end. */
    if (one_in(choices, 256) && one_in(choices, 4)) {
        picture.width = (1 + choose(choices, 2)) * (IDAT_PIXELS - 32) + choose(choices, 64);
        picture.height = 1;
    }
    return picture;
}

/* A picture is often much like the last, since the writer reuses the file of one that repeats. */
static void change_picture(struct choices *choices, struct picture *picture, struct bytes *rgba)
{
    const uint32_t change = rgba->size == 0 ? 0 : choose(choices, 5);
    if (change == 0) {
        *picture = choose_picture(choices);
        const uint32_t values = 1U << choose(choices, 9);
        uint64_t seed = choose(choices, 256);
        rgba->size = 0;
        put_repeated(rgba, 0, (size_t)rgba_size(*picture));
        for (size_t i = 0; i < rgba->size; i++)
            rgba->data[i] = (uint8_t)random_below(&seed, values);
    } else if (change == 1) {
        rgba->data[rgba->size - 1 - choose(choices, (uint32_t)rgba->size)] ^= 1;
    } else if (change == 2) {
        picture->has_palette = !picture->has_palette;
    } else if (change == 3) {
        *picture = (struct picture){.width = picture->height, .height = picture->width};
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct choices choices = choices_from_bytes(data, size);
    const struct options options = {.compression = choose(&choices, MAX_COMPRESSION + 1)};
    struct checker checker = {.options = &options};
    struct converter converter = {.options = &options, .checker = &checker};
    struct picture picture = {0};
    struct bytes rgba = {0};
    for (uint32_t left = 1 + choose(&choices, MOST_PICTURES); left > 0; left--) {
        change_picture(&choices, &picture, &rgba);
        const uint64_t limit = one_in(&choices, 4) ? choose(&choices, 2048) : UINT64_MAX;
        if (!encode(&converter, picture, rgba.data, limit))
            REQUIRE(encode(&converter, picture, rgba.data, UINT64_MAX) &&
                    converter.encoded.size > limit);
    }
    free_png_compressor(&converter);
    buffer_free(&converter.pixels);
    buffer_free(&converter.encoded);
    buffer_free(&converter.last_scanlines);
    free_bytes(&rgba);
    return 0;
}
