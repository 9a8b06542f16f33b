/* Samples of Utah RLE. */
#include <stdlib.h>
#include <string.h>

#include "parts.h"
#include "utah/writer.h"

enum {
    LARGEST_OPERAND = 32767,
    ALPHA_PLANE = 3,
    /* Offsets in a header. */
    AT_SIZES = 6,
    AT_FLAGS = 10,
    AT_PIXEL_BITS = 12,
    AT_MAP_BITS = 14,
};

struct image {
    struct choices *choices;
    struct bytes *file;
    struct utah_spec spec;
    uint8_t *planes; /* four of them, each with its bottom row first */
    uint8_t maps[3][256];
    bool skips;
    uint32_t surplus; /* by how many pixels the last instruction of each row passes its end */
    size_t last_instruction;
};

static struct utah_spec choose_spec(const struct recipe *recipe)
{
    static const uint8_t counts[] = {3, 1, 0};
    struct choices *choices = recipe->choices;
    const rlg_code flaw = recipe->flaw;
    const struct image_size size = choose_size(recipe, LARGEST_OPERAND, LARGEST_OPERAND);
    struct utah_spec spec = {.width = size.width, .height = size.height, .map_bits = 8};
    spec.flags = (uint8_t)choose(choices, 16);
    spec.colours = counts[choose(choices, spec.flags & H_ALPHA && flaw == NO_FLAW ? 3 : 2)];
    spec.maps = spec.colours > 0 && one_in(choices, 3) ? counts[choose(choices, 2)] : 0;
    for (size_t c = 0; c < 3; c++)
        spec.background[c] = (uint8_t)choose(choices, 256);

    if (flaw == RLG_SIZE_OVER_32767)
        spec = (struct utah_spec){.width = one_in(choices, 2) ? 32768 : 65535,
                                  .height = 1,
                                  .flags = spec.flags,
                                  .colours = 1};
    if (flaw == RLG_CHANNEL_COUNT_UNUSUAL || flaw == RLG_CHANNEL_NOT_SET)
        spec.colours = flaw == RLG_CHANNEL_NOT_SET ? 3 : 2;
    if (flaw == RLG_COLORMAP_UNUSUAL || flaw == RLG_COLORMAP_RIGHT_JUSTIFIED ||
        flaw == RLG_COLORMAP_TRUNCATED || flaw == RLG_COLORMAP_TOO_LARGE)
        spec.maps = flaw == RLG_COLORMAP_UNUSUAL ? 2 : 3;
    if (flaw == RLG_COMMENT_TRUNCATED || flaw == RLG_COMMENT_UNTERMINATED)
        spec.flags |= H_COMMENT;
    if (flaw == RLG_IMAGE_INCOMPLETE)
        spec.flags = H_NO_BACKGROUND;
    return spec;
}

/* Returns false if the flaw ends the file here. */
static bool put_header(struct image *image, rlg_code flaw)
{
    struct bytes *file = image->file;
    put_utah_header(file, image->spec);
    for (size_t map = 0; map < image->spec.maps; map++) {
        const unsigned first = choose(image->choices, 256);
        const unsigned step = 1 + choose(image->choices, 255);
        const size_t start = file->size;
        put_utah_map(file, 256, first, step);
        for (size_t value = 0; value < 256; value++) {
            image->maps[map][value] = (uint8_t)(first + step * value);
            if (flaw == RLG_COLORMAP_RIGHT_JUSTIFIED)
                set_le(file, start + 2 * value, 2, image->maps[map][value]);
        }
    }
    if (flaw != RLG_COLORMAP_TRUNCATED && (image->spec.flags & H_COMMENT))
        put_utah_comments(file, "name=value", flaw == RLG_COMMENT_UNTERMINATED ? 10 : 11);
    if (flaw != RLG_COLORMAP_TRUNCATED && flaw != RLG_COMMENT_TRUNCATED)
        return true;
    cut_end(file, image->choices, 12);
    return false;
}

static uint8_t *row_of(const struct image *image, size_t plane, size_t y)
{
    return image->planes + (plane * image->spec.height + y) * image->spec.width;
}

/* The data of one channel in one row. */
static void put_data_of(struct image *image, uint8_t *row)
{
    struct choices *choices = image->choices;
    struct bytes *file = image->file;
    for (uint32_t x = 0, count; x < image->spec.width; x += count) {
        const uint32_t kind = choose(choices, image->skips ? 10 : 8);
        const unsigned form = kind % 4 == 3 ? OP_LONG : 0;
        const uint32_t longest = kind % 4 == 2 ? 256 : LARGEST_OPERAND + (kind < 8 ? 1U : 0U);
        count = choose_length(choices, image->spec.width - x, longest);
        const uint32_t stored = x + count < image->spec.width
                                    ? count
                                    : at_most(count + image->surplus, LARGEST_OPERAND + 1);
        image->last_instruction = file->size;
        if (kind >= 8) {
            put_utah_op(file, OP_SKIP_PIXELS | (kind == 9 ? OP_LONG : 0), count);
        } else if (kind >= 4) {
            put_utah_op(file, OP_BYTE_DATA | form, stored - 1);
            put_noise(file, choices, stored, 256);
            memcpy(row + x, file->data + file->size - stored, count);
            put_repeated(file, 0, stored % 2);
        } else {
            put_utah_op(file, OP_RUN_DATA | form, stored - 1);
            put_le(file, 2, choose(choices, 256));
            memset(row + x, file->data[file->size - 2], count);
        }
    }
}

static void put_channel(struct image *image, uint32_t plane, uint32_t y)
{
    put_utah_op(image->file, OP_SET_COLOR, plane == ALPHA_PLANE ? ALPHA_CHANNEL : plane);
    put_data_of(image, row_of(image, plane, y));
}

static void put_rows(struct image *image, rlg_code flaw)
{
    const struct utah_spec spec = image->spec;
    const uint32_t channels = spec.colours + (spec.flags & H_ALPHA ? 1U : 0U);
    const uint32_t first = flaw == NO_FLAW ? choose(image->choices, channels) : 0;
    const uint32_t rows = spec.height - (flaw == RLG_IMAGE_INCOMPLETE);
    for (uint32_t y = 0, lines; y < rows; y += lines) {
        if (y == 1 && flaw == RLG_CHANNEL_NOT_SET)
            put_utah_run(image->file, 0, 1); /* the row's own data paints over it */
        for (uint32_t i = 0; i < channels; i++) {
            const uint32_t channel = (first + i) % channels;
            if (!image->skips || !one_in(image->choices, 4))
                put_channel(image, channel == spec.colours ? ALPHA_PLANE : channel, y);
        }
        lines = image->skips ? choose_length(image->choices, rows - y, 300) : 1;
        if (y + lines < rows)
            put_utah_op(image->file, OP_SKIP_LINES, lines);
    }
}

/* With a flaw, the cursor is at the end of the top row. */
static void put_ending(struct image *image, rlg_code flaw)
{
    struct bytes *file = image->file;
    const uint32_t amount = choose(image->choices, 200);
    switch (flaw) {
    case RLG_INSTRUCTION_TRUNCATED:
        cut_end(file, image->choices, file->size - image->last_instruction - 1);
        return;
    case RLG_MISSING_EOF:
    case RLG_IMAGE_INCOMPLETE:
        return;
    case RLG_UNKNOWN_OPCODE:
        put_utah_op(file, 8 + amount % 56, 0);
        break;
    case RLG_OPERAND_TOO_LARGE:
        put_utah_op(file, OP_SKIP_PIXELS, UINT16_MAX - amount);
        break;
    case RLG_CHANNEL_OUT_OF_RANGE:
        put_utah_op(file, OP_SET_COLOR, image->spec.colours + amount);
        put_utah_run(file, 1, image->spec.width);
        break;
    case RLG_DATA_OUTSIDE_BOX:
        if (image->surplus == 0)
            put_utah_run(file, 1, 1 + 100 * amount);
        break;
    case RLG_CHANNEL_REPEATED:
        put_channel(image, 0, image->spec.height - 1);
        break;
    case RLG_SKIP_LINES_ZERO:
    case RLG_IDLE_DATA:
        put_utah_op(file, flaw == RLG_IDLE_DATA ? OP_SKIP_PIXELS : OP_SKIP_LINES, 0);
        break;
    default:
        break;
    }
    if (flaw == RLG_UNKNOWN_OPCODE || flaw == RLG_OPERAND_TOO_LARGE ||
        flaw == RLG_CHANNEL_OUT_OF_RANGE)
        put_tail(file, image->choices);
    put_utah_op(file, OP_EOF, flaw == RLG_FILLER_NOT_ZERO);
}

static void put_pixels(const struct image *image, struct sample *sample)
{
    const struct utah_spec spec = image->spec;
    add_image_size(sample, (struct image_size){spec.width, spec.height});
    for (size_t y = spec.height; y-- > 0;) {
        put_repeated(&sample->rgba, 255, (size_t)4 * spec.width);
        uint8_t *out = sample->rgba.data + sample->rgba.size - (size_t)4 * spec.width;
        for (uint32_t c = 0; c < (spec.flags & H_ALPHA ? 4U : 3U); c++) {
            const uint8_t *row = row_of(image, c < 3 && spec.colours == 1 ? 0 : c, y);
            const bool is_mapped =
                c < 3 && spec.maps > 0 && (spec.colours == 1 || c < spec.colours);
            const uint8_t *map = is_mapped ? image->maps[at_most(c, spec.maps - 1U)] : NULL;
            for (size_t x = 0; x < spec.width; x++)
                out[4 * x + c] = map != NULL ? map[row[x]] : row[x];
        }
    }
}

static void put_image(struct sample *sample, const struct recipe *recipe)
{
    struct image image = {.choices = recipe->choices, .file = &sample->file};
    const struct utah_spec spec = image.spec = choose_spec(recipe);
    image.skips = recipe->flaw == NO_FLAW && one_in(recipe->choices, 3);
    if (recipe->flaw == RLG_DATA_OUTSIDE_BOX && one_in(recipe->choices, 2))
        image.surplus = choose_length(recipe->choices, 1024, 256);
    if (!put_header(&image, recipe->flaw))
        return;
    const size_t pixels = (size_t)spec.width * spec.height;
    image.planes = memset(must_allocate(4 * pixels), 0, 4 * pixels);
    const bool clears = (spec.flags & (H_CLEARFIRST | H_NO_BACKGROUND)) == H_CLEARFIRST;
    for (size_t c = 0; clears && c < spec.colours; c++)
        memset(row_of(&image, c, 0), spec.background[c], pixels);
    put_rows(&image, recipe->flaw);
    put_ending(&image, recipe->flaw);
    put_pixels(&image, sample);
    free(image.planes);
}

static struct sample generate(const struct recipe *recipe)
{
    struct sample sample = {.unchecked = NOT_COUNTED};
    struct bytes *file = &sample.file;
    const rlg_code flaw = recipe->flaw;
    if (flaw == RLG_MAP_ONLY) {
        put_utah_header(file,
                        (struct utah_spec){.flags = H_NO_BACKGROUND, .maps = 1, .map_bits = 8});
        put_utah_map(file, 256, choose(recipe->choices, 256), 1);
        add_image_size(&sample, (struct image_size){0, 0});
        return sample;
    }
    put_image(&sample, recipe);
    for (size_t i = 0; flaw == NO_FLAW && i < 2 && one_in(recipe->choices, 5); i++)
        put_image(&sample, recipe);

    if (flaw == RLG_HEADER_TRUNCATED)
        file->size = 2 + choose(recipe->choices, 14);
    else if (flaw == RLG_LIMIT_PIXELS)
        set_le(file, AT_SIZES, 4, LARGEST_OPERAND * UINT32_C(0x10001));
    else if (flaw == RLG_RESERVED_BITS_SET)
        file->data[AT_FLAGS] |= 0x80;
    else if (flaw == RLG_UNSUPPORTED_VARIANT)
        file->data[AT_PIXEL_BITS] = 16;
    else if (flaw == RLG_COLORMAP_TOO_LARGE)
        file->data[AT_MAP_BITS] = (uint8_t)(17 + choose(recipe->choices, 239));
    put_trailer(file, recipe);
    return sample;
}

const struct generator utah_generator = {generate, (const rlg_code[]){RLG_SIZE_OVER_32767,
                                                                      RLG_MISSING_EOF,
                                                                      RLG_INSTRUCTION_TRUNCATED,
                                                                      RLG_HEADER_TRUNCATED,
                                                                      RLG_TRAILING_DATA,
                                                                      RLG_ZERO_PADDING,
                                                                      RLG_LIMIT_PIXELS,
                                                                      RLG_RESERVED_BITS_SET,
                                                                      RLG_UNSUPPORTED_VARIANT,
                                                                      RLG_FILLER_NOT_ZERO,
                                                                      RLG_IDLE_DATA,
                                                                      RLG_COLORMAP_TOO_LARGE,
                                                                      RLG_COLORMAP_TRUNCATED,
                                                                      RLG_COMMENT_TRUNCATED,
                                                                      RLG_UNKNOWN_OPCODE,
                                                                      RLG_OPERAND_TOO_LARGE,
                                                                      RLG_CHANNEL_OUT_OF_RANGE,
                                                                      RLG_IMAGE_INCOMPLETE,
                                                                      RLG_CHANNEL_COUNT_UNUSUAL,
                                                                      RLG_COLORMAP_UNUSUAL,
                                                                      RLG_COLORMAP_RIGHT_JUSTIFIED,
                                                                      RLG_COMMENT_UNTERMINATED,
                                                                      RLG_DATA_OUTSIDE_BOX,
                                                                      RLG_CHANNEL_REPEATED,
                                                                      RLG_CHANNEL_NOT_SET,
                                                                      RLG_SKIP_LINES_ZERO,
                                                                      RLG_MAP_ONLY,
                                                                      NO_FLAW}};
