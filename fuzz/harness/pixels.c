#include "harness/pixels.h"

#include <stdlib.h>
#include <string.h>

struct output make_output(const rlg_image *image, rlg_layout layout, size_t gap, bool bottom_up,
                          uint8_t filling)
{
    struct output output = {.layout = layout, .gap = gap};
    output.row_size = (size_t)image->width * (layout == RLG_INDEX8 ? 1 : 4);
    output.rows = image->width > 0 ? image->height : 0;
    const size_t step = output.row_size + gap;
    output.stride = bottom_up ? -(ptrdiff_t)step : (ptrdiff_t)step;
    output.size = output.rows > 0 ? step * output.rows - gap : 0;
    output.pixels = memset(fuzz_allocate(output.size), filling, output.size);
    return output;
}

bool has_layout(const rlg_image *image, rlg_layout layout)
{
    if (layout == RLG_INDEX8)
        return image->flags & RLG_IMAGE_INDEXED;
    if (layout == RLG_CHANNELS8)
        return image->format == RLG_FORMAT_RLE_DIB || image->format == RLG_FORMAT_RLE_DIB_2007;
    return layout == RLG_RGBA8 || layout == RLG_BGRA8;
}

struct output choose_output(struct choices *choices, const rlg_image *image)
{
    const rlg_layout layout = (rlg_layout)(RLG_RGBA8 + choose(choices, RLG_CHANNELS8));
    const size_t gap = one_in(choices, 2) ? 1 + choose(choices, 40) : 0;
    const bool bottom_up = one_in(choices, 2);
    return make_output(image, has_layout(image, layout) ? layout : RLG_RGBA8, gap, bottom_up,
                       OTHER_FILLING);
}

void check_gaps(const struct output *output)
{
    const size_t step = output->row_size + output->gap;
    for (size_t end = output->row_size; output->gap > 0 && end < output->size; end += step) {
        for (size_t i = end; i < end + output->gap && i < output->size; i++)
            REQUIRE(output->pixels[i] == OTHER_FILLING);
    }
}

static void compare_bgra(const uint8_t *row, const uint8_t *rgba, size_t width)
{
    for (size_t i = 0; i < 4 * width; i += 4)
        REQUIRE(row[i] == rgba[i + 2] && row[i + 1] == rgba[i + 1] && row[i + 2] == rgba[i] &&
                row[i + 3] == rgba[i + 3]);
}

static void compare_indices(const uint8_t *row, const uint8_t *rgba, const rlg_image *image)
{
    static const uint8_t unpainted[4] = {0};
    for (size_t x = 0; x < image->width; x++, rgba += 4) {
        const uint8_t *colour = image->palette + 4 * row[x];
        /* An icon's mask is not in its indices. */
        if (image->format == RLG_FORMAT_ICON && rgba[3] == 0 && memcmp(colour, rgba, 3) == 0)
            continue;
        if (row[x] == 0 && memcmp(rgba, unpainted, 4) == 0)
            colour = unpainted;
        REQUIRE(colour[0] == rgba[0] && colour[1] == rgba[1] && colour[2] == rgba[2] &&
                colour[3] == rgba[3]);
    }
}

/* Stored channels are the colour itself, unless a palette or straightening comes between. */
static void compare_channels(const uint8_t *row, const uint8_t *rgba, const rlg_image *image,
                             const struct settings *settings)
{
    const bool palette_mode = image->flags & RLG_IMAGE_PALETTE_MODE;
    if (!palette_mode && !settings->option[RLG_STRAIGHT_ALPHA]) {
        REQUIRE(memcmp(row, rgba, (size_t)4 * image->width) == 0);
        return;
    }
    for (size_t i = 0; i < (size_t)4 * image->width; i += 4)
        REQUIRE(row[i + 3] == rgba[i + 3] && (!palette_mode || row[i + 2] == 0));
}

static void compare_pixels(const struct output *output, const uint8_t *rgba, const rlg_image *image,
                           const struct settings *settings)
{
    const size_t step = output->row_size + output->gap;
    for (size_t y = 0; y < output->rows; y++, rgba += (size_t)4 * image->width) {
        const uint8_t *row =
            output->pixels + step * (output->stride < 0 ? output->rows - 1 - y : y);
        if (output->layout == RLG_RGBA8)
            REQUIRE(memcmp(row, rgba, output->row_size) == 0);
        else if (output->layout == RLG_BGRA8)
            compare_bgra(row, rgba, image->width);
        else if (output->layout == RLG_INDEX8)
            compare_indices(row, rgba, image);
        else
            compare_channels(row, rgba, image, settings);
    }
}

void decode_like_model(struct caller *caller, const rlg_image *image, const struct model *model,
                       const struct input *input, struct choices *choices)
{
    const struct decoded_image *expected = find_in_model(model, image);
    const struct output output = choose_output(choices, image);
    lend_needed_workspace(caller);
    REQUIRE(rlg_decode(caller->context, output.layout, output.pixels, output.size, output.stride) ==
            expected->result);
    check_gaps(&output);
    compare_pixels(&output, expected->rgba, image, &input->settings);
    free(output.pixels);
}
