/* Samples of Utah RLE. */
#include <stdlib.h>

#include "picture.h"
#include "utah/writer.h"

enum {
    LARGEST_OPERAND = 32767,
    ALPHA_PLANE = 3,
    EXTRA_PLANE = 4, /* serves all channels after the third, which no pixel shows */
    PLANES,
    /* Offsets in a header. */
    AT_POSITION = 2,
    AT_SIZES = 6,
    AT_FLAGS = 10,
    AT_PIXEL_BITS = 12,
    AT_MAP_BITS = 14,
};

/* The bits of a picture's variant. */
enum {
    WITH_ALPHA = 1,
    IN_GREY = 2,
    ON_BACKDROP = 4, /* most rows have one colour, and the others differ from it in one channel */
};

struct image {
    const struct recipe *recipe;
    struct choices *choices;
    struct bytes *file;
    struct picture picture;
    struct utah_spec spec;
    uint8_t *planes; /* the stored values, each plane with its bottom row first */
    uint8_t maps[3][256];
    /* It must show the recipe's picture. Otherwise runs and skips may change the planes. */
    bool is_exact;
    uint8_t key; /* The maps of an exact image take a value XOR this, and clear its lowest bit. */
    bool skips;
    uint32_t surplus; /* by how many pixels the last instruction of each row passes its end */
    size_t last_instruction;
};

/* Channel 0 is in the low byte, and alpha in the high one. */
static uint32_t backdrop_of(const struct picture *picture)
{
    return (picture->hues * 0x3571 + picture->hues % 2 * 0x9D0000) % 0x1000000;
}

static uint32_t pixel_of(const struct picture *picture, size_t x, size_t y)
{
    const uint32_t *row = picture->pixels + (picture->height - 1 - y) * picture->width;
    if (!(picture->variant & ON_BACKDROP))
        return row[x];
    const uint32_t channel_and_alpha = 0xFFU << 8 * (y % 3) | 0xFF000000;
    const bool differs = (row[0] + y) % 4 == 0 && !is_clear(row[x]);
    return backdrop_of(picture) ^ (differs ? row[x] & channel_and_alpha : 0);
}

static uint8_t stored_value(const struct image *image, uint32_t pixel, size_t plane, uint8_t noise)
{
    const uint32_t variant = image->picture.variant;
    if (plane == ALPHA_PLANE)
        return variant & WITH_ALPHA ? (uint8_t)(pixel >> 24) : 255;
    if (plane == EXTRA_PLANE || (variant & WITH_ALPHA && is_clear(pixel)))
        return noise;
    const uint8_t value = (uint8_t)(pixel >> (variant & IN_GREY ? 0 : 8 * plane));
    if (!image->is_exact)
        return value;
    return (uint8_t)((value & 0xFE) ^ (image->spec.maps > 0 ? image->key ^ noise % 2 : 0));
}

static uint8_t *row_of(const struct image *image, size_t plane, size_t y)
{
    return image->planes + (plane * image->spec.height + y) * image->spec.width;
}

static void fill_planes(struct image *image)
{
    image->planes = must_allocate(PLANES * pixels_in(&image->picture));
    uint64_t seed = choose(image->choices, 256);
    for (size_t y = 0; y < image->spec.height; y++) {
        for (size_t x = 0; x < image->spec.width; x++) {
            const uint32_t pixel = pixel_of(&image->picture, x, y);
            const uint32_t noise = random_below(&seed, 1 << 24);
            for (size_t plane = 0; plane < PLANES; plane++)
                row_of(image, plane, y)[x] =
                    stored_value(image, pixel, plane, (uint8_t)(noise >> 4 * plane));
        }
    }
}

static uint8_t choose_channel_count(const struct image *image)
{
    const struct recipe *recipe = image->recipe;
    const uint32_t variant = image->picture.variant;
    if (recipe->flaw == RLG_CHANNEL_COUNT_UNUSUAL || takes_liberty(recipe, 8))
        return one_in(image->choices, 2) ? 2 : 5;
    if (recipe->flaw == RLG_CHANNEL_NOT_SET)
        return 3;
    if (image->is_exact && one_in(image->choices, 2))
        return one_in(image->choices, 2) ? 3 : 5;
    if (!(variant & IN_GREY))
        return 3;
    const bool may_be_a_mask = variant & WITH_ALPHA && recipe->flaw == NO_FLAW && !image->is_exact;
    return may_be_a_mask && one_in(image->choices, 2) ? 0 : 1;
}

static void choose_spec(struct image *image)
{
    struct choices *choices = image->choices;
    const struct picture *picture = &image->picture;
    const rlg_code flaw = image->recipe->flaw;
    struct utah_spec *spec = &image->spec;
    *spec = (struct utah_spec){.width = picture->width, .height = picture->height, .map_bits = 8};
    spec->flags = (uint8_t)(choose(choices, 16) & ~(uint32_t)H_ALPHA);
    if (picture->variant & WITH_ALPHA || (image->is_exact && one_in(choices, 4)))
        spec->flags |= H_ALPHA;
    spec->colours = choose_channel_count(image);
    if (spec->colours > 0 && one_in(choices, 3))
        spec->maps = one_in(choices, 2) ? 1 : 3;
    image->key = (uint8_t)choose(choices, 256);
    const bool is_backdrop = picture->variant & ON_BACKDROP && !one_in(choices, 4);
    for (size_t c = 0; c < 3; c++)
        spec->background[c] = is_backdrop ? stored_value(image, backdrop_of(picture), c, 0)
                                          : (uint8_t)choose(choices, 256);

    if (flaw == RLG_COLORMAP_UNUSUAL || flaw == RLG_COLORMAP_RIGHT_JUSTIFIED ||
        flaw == RLG_COLORMAP_TRUNCATED || flaw == RLG_COLORMAP_TOO_LARGE)
        spec->maps = flaw == RLG_COLORMAP_UNUSUAL ? 2 : 3;
    if (flaw == RLG_COMMENT_TRUNCATED || flaw == RLG_COMMENT_UNTERMINATED)
        spec->flags |= H_COMMENT;
    if (flaw == RLG_IMAGE_INCOMPLETE)
        spec->flags = H_NO_BACKGROUND;
}

static void put_map(struct image *image, uint8_t map[256])
{
    const unsigned first = choose(image->choices, 256);
    const unsigned step = 1 + choose(image->choices, 255);
    const unsigned shift = image->recipe->flaw == RLG_COLORMAP_RIGHT_JUSTIFIED ? 0 : 8;
    for (unsigned value = 0; value < 256; value++) {
        map[value] =
            (uint8_t)(image->is_exact ? (value ^ image->key) & 0xFE : first + step * value);
        put_le(image->file, 2, (uint64_t)map[value] << shift);
    }
}

/* Returns false if the flaw ends the file here. */
static bool put_header(struct image *image, rlg_code flaw)
{
    struct bytes *file = image->file;
    const size_t start = file->size;
    put_utah_header(file, image->spec);
    if (image->is_exact)
        set_le(file, start + AT_POSITION, 4, choose(image->choices, 256) * UINT64_C(0x10003));
    for (size_t map = 0; map < image->spec.maps; map++)
        put_map(image, image->maps[map]);
    if (flaw != RLG_COLORMAP_TRUNCATED && (image->spec.flags & H_COMMENT))
        put_utah_comments(file, "name=value", flaw == RLG_COMMENT_UNTERMINATED ? 10 : 11);
    if (flaw != RLG_COLORMAP_TRUNCATED && flaw != RLG_COMMENT_TRUNCATED)
        return true;
    cut_end(file, image->choices, 12);
    return false;
}

static bool has_background(const struct utah_spec *spec)
{
    return (spec->flags & (H_CLEARFIRST | H_NO_BACKGROUND)) == H_CLEARFIRST;
}

/* What a pixel has in a plane unless an instruction paints it. */
static uint8_t start_value(const struct image *image, size_t plane)
{
    return plane < 3 && has_background(&image->spec) ? image->spec.background[plane] : 0;
}

/* Makes the next values all `value`, and returns their count. It is less if they must not change.
 */
static uint32_t level(const struct image *image, uint8_t *values, uint32_t count, uint8_t value)
{
    uint32_t done = 0;
    while (done < count && (!image->is_exact || values[done] == value))
        values[done++] = value;
    return done;
}

/* Columns `x` to `end` - 1 of one channel in one row. */
static void put_values(struct image *image, size_t plane, uint8_t *row, uint32_t x, uint32_t end)
{
    struct choices *choices = image->choices;
    struct bytes *file = image->file;
    for (uint32_t count; x < end; x += count) {
        const uint32_t kind = choose(choices, image->skips ? 10 : 8);
        const bool may_skip = !image->is_exact || row[x] == start_value(image, plane);
        const bool is_skip = kind >= 8 && may_skip;
        const bool is_run = kind < 4;
        const unsigned form = kind % 4 == 3 || kind == 9 ? OP_LONG : 0;
        const uint32_t longest = kind % 4 == 2 ? 256 : LARGEST_OPERAND + (is_skip ? 0U : 1U);
        count = choose_length(choices, end - x, longest);
        if (is_skip || is_run)
            count = level(image, row + x, count, is_skip ? start_value(image, plane) : row[x]);
        const uint32_t stored = x + count < image->spec.width
                                    ? count
                                    : at_most(count + image->surplus, LARGEST_OPERAND + 1);
        image->last_instruction = file->size;
        if (is_skip) {
            put_utah_op(file, OP_SKIP_PIXELS | form, count);
        } else if (is_run) {
            put_utah_op(file, OP_RUN_DATA | form, stored - 1);
            put_le(file, 2, row[x]);
        } else {
            put_utah_op(file, OP_BYTE_DATA | form, stored - 1);
            put_data(file, row + x, count);
            put_repeated(file, 0x55, stored - count);
            put_repeated(file, 0, stored % 2);
        }
    }
}

static uint32_t count_channels(const struct utah_spec *spec)
{
    return spec->colours + (spec->flags & H_ALPHA ? 1U : 0U);
}

/* Alpha counts as the last channel. */
static size_t plane_of(const struct image *image, uint32_t channel)
{
    return channel == image->spec.colours ? ALPHA_PLANE : channel < 3 ? channel : EXTRA_PLANE;
}

static void put_channel(struct image *image, uint32_t channel, uint32_t y, uint32_t x, uint32_t end)
{
    const size_t plane = plane_of(image, channel);
    put_utah_op(image->file, OP_SET_COLOR, plane == ALPHA_PLANE ? ALPHA_CHANNEL : channel);
    if (x > 0)
        put_utah_op(image->file, OP_SKIP_PIXELS, x);
    put_values(image, plane, row_of(image, plane, y), x, end);
}

/* Paints any part of a row again, in any channel. */
static void repaint(struct image *image, uint32_t y)
{
    struct choices *choices = image->choices;
    const uint32_t channel = choose(choices, count_channels(&image->spec));
    const uint32_t start = one_in(choices, 2) ? choose(choices, image->spec.width) : 0;
    const uint32_t end = image->spec.width - choose(choices, image->spec.width - start);
    uint8_t *row = row_of(image, plane_of(image, channel), y);
    for (uint32_t x = start; x < end && !image->is_exact; x++)
        row[x] = (uint8_t)~row[x];
    put_channel(image, channel, y, start, end);
}

/* Returns false if the row has to be painted, since its values must not change. */
static bool leave_out(struct image *image, uint32_t channel, uint32_t y)
{
    const size_t plane = plane_of(image, channel);
    return level(image, row_of(image, plane, y), image->spec.width, start_value(image, plane)) ==
           image->spec.width;
}

static bool leave_out_row(struct image *image, uint32_t y)
{
    bool is_left_out = true;
    for (uint32_t channel = 0; channel < count_channels(&image->spec); channel++)
        is_left_out = is_left_out && leave_out(image, channel, y);
    return is_left_out;
}

static void put_rows(struct image *image, rlg_code flaw)
{
    struct choices *choices = image->choices;
    const uint32_t channels = count_channels(&image->spec);
    const uint32_t first = flaw == NO_FLAW ? choose(choices, channels) : 0;
    const uint32_t rows = image->spec.height - (flaw == RLG_IMAGE_INCOMPLETE);
    const bool repaints = flaw == RLG_CHANNEL_REPEATED || takes_liberty(image->recipe, 2) ||
                          (image->is_exact && one_in(choices, 4));
    for (uint32_t y = 0, lines; y < rows; y += lines) {
        if (y == 1 && flaw == RLG_CHANNEL_NOT_SET)
            put_utah_run(image->file, 0, 1); /* the row's own data paints over it */
        for (uint32_t i = 0; i < channels; i++) {
            const uint32_t channel = (first + i) % channels;
            if (!image->skips || !one_in(choices, 4) || !leave_out(image, channel, y))
                put_channel(image, channel, y, 0, image->spec.width);
        }
        for (size_t i = 0; repaints && i < 3 && one_in(choices, 2); i++)
            repaint(image, y);
        const uint32_t most = image->skips ? choose_length(choices, rows - y, 300) : 1;
        lines = 1;
        while (lines < most && leave_out_row(image, y + lines))
            lines++;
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
        repaint(image, image->spec.height - 1);
        break;
    case RLG_SKIP_LINES_ZERO:
    case RLG_IDLE_DATA:
        put_utah_op(file, flaw == RLG_IDLE_DATA ? OP_SKIP_PIXELS : OP_SKIP_LINES, 0);
        break;
    default:
        break;
    }
    const bool is_error = flaw == RLG_UNKNOWN_OPCODE || flaw == RLG_OPERAND_TOO_LARGE ||
                          flaw == RLG_CHANNEL_OUT_OF_RANGE;
    if (is_error && !ends_at_flaw(image->recipe))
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
            const bool is_stored = c == ALPHA_PLANE || spec.colours == 1 || c < spec.colours;
            const bool is_mapped = c < 3 && spec.maps > 0;
            const uint8_t *map = is_mapped ? image->maps[at_most(c, spec.maps - 1U)] : NULL;
            for (size_t x = 0; x < spec.width; x++)
                out[4 * x + c] = !is_stored ? 0 : is_mapped ? map[row[x]] : row[x];
        }
    }
}

static void name_variant(struct sample *sample, const struct image *image)
{
    const struct utah_spec *spec = &image->spec;
    add_numbered_variant(sample, "channels", spec->colours);
    add_numbered_variant(sample, "maps", spec->maps);
    if (spec->flags & H_ALPHA)
        add_variant(sample, "alpha");
    if (spec->flags & H_COMMENT)
        add_variant(sample, "comments");
    if (has_background(spec))
        add_variant(sample, "background");
    if (image->skips)
        add_variant(sample, "skips");
    if (count_images(sample) > 0)
        add_variant(sample, "several-images");
}

static void put_image(struct sample *sample, const struct recipe *recipe)
{
    struct choices *choices = recipe->choices;
    const rlg_code flaw = recipe->flaw;
    struct image_size size = choose_size(recipe, LARGEST_OPERAND, LARGEST_OPERAND);
    if (!recipe->is_tiny && one_in(choices, 8)) /* A clean copy has a background from 64 rows on. */
        size = (struct image_size){4 + choose(choices, 4), 60 + choose(choices, 100)};
    if (flaw == RLG_SIZE_OVER_32767)
        size = (struct image_size){one_in(choices, 2) ? 32768 : 65535, 1};
    struct image image = {.recipe = recipe, .choices = choices, .file = &sample->file};
    image.picture = picture_for(recipe, size);
    image.is_exact = recipe->picture != NULL;
    choose_spec(&image);
    image.skips = flaw == NO_FLAW && one_in(choices, 3);
    if ((flaw == RLG_DATA_OUTSIDE_BOX && one_in(choices, 2)) || takes_liberty(recipe, 4))
        image.surplus = choose_length(choices, 1024, 256);
    name_variant(sample, &image);
    if (put_header(&image, flaw)) {
        fill_planes(&image);
        put_rows(&image, flaw);
        put_ending(&image, flaw);
        put_pixels(&image, sample);
    }
    free(image.planes);
    free(image.picture.pixels);
}

/* Its position and its one side that is not 0 could hold data. */
static void put_empty_image(struct sample *sample, struct choices *choices)
{
    const size_t start = sample->file.size;
    const uint32_t height = choose(choices, 256);
    put_utah_header(&sample->file,
                    (struct utah_spec){.height = height, .flags = H_NO_BACKGROUND, .colours = 1});
    set_le(&sample->file, start + AT_POSITION, 2, choose(choices, 256));
    put_utah_op(&sample->file, OP_EOF, 0);
    add_image_size(sample, (struct image_size){0, height});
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
        add_variant(&sample, "channels-0");
        add_variant(&sample, "maps-1");
        return sample;
    }
    const bool may_have_empty_images = recipe->picture != NULL || recipe->is_loose;
    const bool may_have_more_images = recipe->picture == NULL && flaw == NO_FLAW;
    if (may_have_empty_images && one_in(recipe->choices, 4))
        put_empty_image(&sample, recipe->choices);
    put_image(&sample, recipe);
    for (size_t i = 0; may_have_more_images && i < 2 && one_in(recipe->choices, 5); i++)
        put_image(&sample, recipe);
    if (may_have_empty_images && one_in(recipe->choices, 4))
        put_empty_image(&sample, recipe->choices);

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
