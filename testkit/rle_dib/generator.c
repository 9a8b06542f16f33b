/* Samples of RLE-DIB, in both layouts. Palette images are grey. */
#include "picture.h"
#include "rle_dib/encoder.h"

enum {
    END_MARK = 0xFE,
    MOST_PICTURES = 127,
    MOST_PAYLOADS = MOST_PICTURES * 9,
    AT_COUNT = 3, /* the offset of the number of pictures */
};

static bool is_2007(const struct recipe *recipe)
{
    return recipe->format == RLG_FORMAT_RLE_DIB_2007;
}

static uint32_t choose_flags(const struct recipe *recipe)
{
    const struct picture *picture = recipe->picture;
    uint32_t flags = sub_mode(
        (picture != NULL ? picture->variant : choose(recipe->choices, SUB_MODES)) % SUB_MODES);
    flags |= picture == NULL && one_in(recipe->choices, 2) ? SUB_HINT : 0;
    return is_2007(recipe) ? flags & ~(uint32_t)SUB_PALETTE : flags;
}

static void name_variant(struct sample *sample, uint32_t flags)
{
    add_numbered_variant(sample, "depth", flags & SUB_8_BIT ? 8 : 5);
    add_variant(sample, flags & SUB_PALETTE ? "coding-palette" : "coding-rgb");
    if (flags & SUB_ALPHA)
        add_variant(sample, "alpha");
}

/* The recipe's picture as RLG_CHANNELS8 gives it in this mode. Clear pixels get any colour. */
static struct bytes channels_of(const struct recipe *recipe, const struct sub_image *sub)
{
    const uint32_t colour_mask =
        (sub->flags & SUB_8_BIT ? 0xFFFFFFU : 0xF8F8F8U) >> 8 * (3 - sub_channels(sub));
    const uint32_t hidden = choose(recipe->choices, 1 << 24);
    struct bytes channels = {0};
    for (size_t i = 0; i < pixels_in(recipe->picture); i++) {
        const uint32_t pixel = recipe->picture->pixels[i];
        const uint32_t alpha = sub->flags & SUB_ALPHA ? pixel >> 24 & 0xF8 : 255;
        put_le(&channels, 4, alpha << 24 | ((alpha > 0 ? pixel : hidden) & colour_mask));
    }
    return channels;
}

/* Any mode, and any tokens that give the pixels. */
static struct bytes any_payload(struct sample *sample, const struct recipe *recipe,
                                struct image_size size)
{
    const struct sub_image sub = {
        .width = size.width, .height = size.height, .flags = choose_flags(recipe)};
    const bool is_odd = recipe->is_loose || (recipe->picture != NULL && one_in(recipe->choices, 2));
    struct bytes channels = recipe->picture != NULL ? channels_of(recipe, &sub) : (struct bytes){0};
    uint64_t seed = choose(recipe->choices, 1 << 16);
    struct generated image = {0};
    const struct bytes payload =
        encode_payload(&seed, is_odd ? STYLE_ODD : STYLE_ORDINARY, sub, channels.data, &image);
    struct bytes rgba = generated_rgba(&image, NULL);
    put_data(&sample->rgba, rgba.data, rgba.size);
    name_variant(sample, sub.flags);
    free_bytes(&rgba);
    free_bytes(&channels);
    free_generated(&image);
    return payload;
}

/* A literal of `stored` values for each channel, of which the first `shown` are pixels. */
static void put_literals(struct sub_image *sub, struct bytes *rgba, struct choices *choices,
                         size_t stored, size_t shown)
{
    struct bytes values = {0};
    put_noise(&values, choices, 3 * stored, 256);
    for (size_t c = 0; c < 3; c++)
        sub_literal(sub, (uint32_t)stored, values.data + c * stored);
    for (size_t i = 0; i < shown; i++)
        PUT(rgba, values.data[i], values.data[stored + i], values.data[2 * stored + i], 255);
    free_bytes(&values);
}

/*
 * Literals are the longest tokens. If the row `is_clipped`, its last ones pass its end. With alpha,
 * the last alpha run does so, and a literal starts at that run's last pixel.
 */
static void put_literal_row(struct sub_image *sub, struct bytes *rgba, struct choices *choices,
                            bool is_clipped)
{
    const uint32_t longest = 1U << sub_run_bits(sub);
    const bool has_alpha = sub->flags & SUB_ALPHA;
    sub_row(sub);
    for (uint32_t x = 0, count; x < sub->width; x += count) {
        count = choose_length(choices, sub->width - x, longest - is_clipped);
        const bool passes_end = is_clipped && x + count == sub->width;
        const uint32_t stored =
            count + (passes_end ? choose_length(choices, longest - count, longest) : 0);
        if (has_alpha)
            sub_run(sub, SUB_OPAQUE, stored);
        if (has_alpha && passes_end) {
            put_literals(sub, rgba, choices, stored - 1, count);
            put_literals(sub, rgba, choices, choose_length(choices, longest, longest), 0);
        } else {
            put_literals(sub, rgba, choices, stored, count);
        }
    }
}

/* It has no end mark, so its last token is at its very end. It takes the flaws of a payload. */
static struct bytes literal_payload(struct sample *sample, const struct recipe *recipe,
                                    struct image_size size)
{
    const rlg_code flaw = recipe->flaw;
    struct sub_image sub = {.width = size.width,
                            .height = size.height,
                            .flags = SUB_8_BIT,
                            .index_width = 4,
                            .no_end_mark = true};
    sub.flags |= one_in(recipe->choices, 2) ? SUB_ALPHA : 0;
    name_variant(sample, sub.flags);
    const size_t row_size = (size_t)4 * size.width;
    for (uint32_t y = 0; y < size.height; y++) {
        if (y == 1 && flaw == RLG_ROW_OVERLAP) {
            sub_repeat_row(&sub, 0);
            for (size_t i = 0; i < row_size; i++)
                put_le(&sample->rgba, 1, sample->rgba.data[sample->rgba.size - row_size]);
            continue;
        }
        put_literal_row(&sub, &sample->rgba, recipe->choices, flaw == RLG_RUN_CLIPPED);
        put_repeated(&sub.rows, 'x', flaw == RLG_UNUSED_BYTES ? 4 : 0);
    }
    struct bytes payload = sub_payload(&sub);
    if (flaw == RLG_BIT_CURSOR_OVERREAD)
        cut_end(&payload, recipe->choices, 12);
    else if (flaw == RLG_PAYLOAD_TOO_SHORT)
        payload.size = choose(recipe->choices, 4);
    else if (flaw == RLG_ROW_INDEX_TRUNCATED)
        payload.size = 4 + choose(recipe->choices, 4);
    else if (flaw == RLG_ROW_INDEX_OUT_OF_BOUNDS)
        set_le(&payload, 4, 4,
               payload.size - 4 + (ends_at_flaw(recipe) ? 0 : choose(recipe->choices, 256)));
    return payload;
}

static bool is_flaw_of_payload(rlg_code flaw)
{
    return flaw == RLG_ROW_OVERLAP || flaw == RLG_RUN_CLIPPED || flaw == RLG_UNUSED_BYTES ||
           flaw == RLG_BIT_CURSOR_OVERREAD || flaw == RLG_PAYLOAD_TOO_SHORT ||
           flaw == RLG_ROW_INDEX_TRUNCATED || flaw == RLG_ROW_INDEX_OUT_OF_BOUNDS;
}

static struct bytes generate_payload(struct sample *sample, const struct recipe *recipe,
                                     struct image_size size)
{
    if (recipe->flaw == RLG_EMPTY_IMAGE)
        size.width = 0;
    add_image_size(sample, size);
    if (size.width == 0) {
        name_variant(sample, 0);
        return sub_flat_payload(0, size.height, 0);
    }
    const bool is_literal =
        is_flaw_of_payload(recipe->flaw) || (recipe->picture == NULL && one_in(recipe->choices, 8));
    struct bytes payload =
        is_literal ? literal_payload(sample, recipe, size) : any_payload(sample, recipe, size);
    /* The layout of 2007 is recognised by its end marks. */
    if (is_2007(recipe) && (recipe->flaw == NO_FLAW || recipe->flaw == RLG_ZERO_PADDING) &&
        (is_literal || payload.data[payload.size - 1] != END_MARK))
        PUT(&payload, END_MARK);
    /* The last row loses bits that it needs, and the record's size agrees. */
    if (takes_liberty(recipe, 32))
        cut_end(&payload, recipe->choices, at_most((uint32_t)payload.size - 4, 16));
    return payload;
}

/* Returns how many payloads it made. The tiles of a nine-patch are tiny. */
static size_t generate_picture(struct sample *sample, struct recipe recipe, uint32_t tile_type,
                               struct bytes *payloads)
{
    const uint32_t columns = rle_dib_columns(tile_type);
    const uint32_t tiles = columns * rle_dib_rows(tile_type);
    recipe.is_tiny = recipe.is_tiny || tiles > 1;
    struct image_size sizes[3];
    for (uint32_t i = 0; i < 3; i++)
        sizes[i] =
            i < tiles ? choose_size(&recipe, is_2007(&recipe) ? 4095 : 8191, 4095) : sizes[0];
    if (recipe.picture != NULL)
        sizes[0] = (struct image_size){recipe.picture->width, recipe.picture->height};
    for (uint32_t tile = 0; tile < tiles; tile++) {
        struct image_size size = {sizes[tile % columns].width, sizes[tile / columns].height};
        if ((recipe.flaw == RLG_PATCH_SIZE_MISMATCH && tile == columns) ||
            takes_liberty(&recipe, 16))
            size.width++;
        payloads[tile] = generate_payload(sample, &recipe, size);
    }
    return tiles;
}

/* Thousands of rows share the bytes of one, so a small file takes megabytes of work. */
static struct sample generate_bomb(struct choices *choices)
{
    struct sample sample = {0};
    struct sub_image sub = {
        .width = 200 + choose(choices, 200), .height = 4095, .flags = SUB_8_BIT};
    name_variant(&sample, sub.flags);
    put_literal_row(&sub, &sample.rgba, choices, false);
    for (uint32_t y = 1; y < sub.height; y++)
        sub_repeat_row(&sub, 0);
    sample.file = rle_dib_single(sub_payload(&sub));
    return sample;
}

/* The flaws that leave a file valid, and that a picture of the odd style has by chance. */
static bool is_odd_flaw(rlg_code flaw)
{
    return flaw == RLG_RUN_CLIPPED || flaw == RLG_ROW_OVERLAP || flaw == RLG_UNUSED_BYTES;
}

/* In the later layout, and without the flaws of the file's own header. */
static struct sample generate_pictures(const struct recipe *recipe)
{
    struct choices *choices = recipe->choices;
    const rlg_code flaw = recipe->flaw;
    const bool is_free = recipe->picture == NULL; /* A clean copy keeps the three choices below. */
    struct sample sample = {0};
    uint32_t tile_type =
        is_free && !recipe->is_tiny && one_in(choices, 6) ? choose(choices, 16) : 0;
    uint32_t pictures = is_free && one_in(choices, 8) ? 2 : 1;
    const uint32_t dpi_code = is_free ? choose(choices, 8) : 0;
    tile_type = flaw == RLG_PATCH_SIZE_MISMATCH ? 15 : tile_type;
    struct recipe of_picture = *recipe;
    if (is_free && flaw == NO_FLAW && !recipe->is_tiny && one_in(choices, 32)) {
        pictures = MOST_PICTURES;
        of_picture.is_tiny = true;
        tile_type = one_in(choices, 2) ? 15 : tile_type;
    }
    struct bytes payloads[MOST_PAYLOADS];
    size_t count = 0;
    /* The flaw itself comes with literals only, so a picture before it has it in any mode. */
    const bool has_odd_picture = is_odd_flaw(flaw) && recipe->turn % 2;
    for (; has_odd_picture && count < (size_t)rle_dib_columns(tile_type) * rle_dib_rows(tile_type);
         count++) {
        const struct recipe odd = {.choices = choices, .format = recipe->format, .is_loose = true};
        const struct image_size size = choose_size(&odd, 64, 8);
        add_image_size(&sample, size);
        payloads[count] = any_payload(&sample, &odd, size);
    }
    for (uint32_t i = 0; i < pictures; i++)
        count += generate_picture(&sample, of_picture, tile_type, payloads + count);
    sample.file = rle_dib_file(pictures + has_odd_picture, 1 + choose(choices, 4), tile_type,
                               dpi_code, payloads);
    if (tile_type != 0)
        add_variant(&sample, "nine-patch");
    return sample;
}

static struct sample generate(const struct recipe *recipe)
{
    struct choices *choices = recipe->choices;
    const rlg_code flaw = recipe->flaw;
    if (flaw == RLG_LIMIT_WORK)
        return generate_bomb(choices);
    struct sample sample = generate_pictures(recipe);
    if (is_2007(recipe))
        sample.file = rle_dib_as_2007(sample.file);

    if (flaw == RLG_HEADER_TRUNCATED)
        sample.file.size = AT_COUNT + choose(choices, 2);
    else if (flaw == RLG_IMAGE_COUNT_ZERO || flaw == RLG_RECORD_SIZE_TRUNCATED)
        sample.file.data[AT_COUNT] = flaw == RLG_IMAGE_COUNT_ZERO ? 0 : MOST_PICTURES;
    else if (flaw == RLG_RESERVED_BITS_SET)
        sample.file.data[AT_COUNT] |= 0x80;
    else if (flaw == RLG_RECORD_PAYLOAD_TRUNCATED)
        cut_end(&sample.file, choices, 4);
    put_trailer(&sample.file, recipe);
    return sample;
}

#define FLAWS_OF_BOTH_LAYOUTS                                                                      \
    RLG_BIT_CURSOR_OVERREAD, RLG_RUN_CLIPPED, RLG_HEADER_TRUNCATED, RLG_TRAILING_DATA,             \
        RLG_UNUSED_BYTES, RLG_EMPTY_IMAGE, RLG_IMAGE_COUNT_ZERO, RLG_RECORD_SIZE_TRUNCATED,        \
        RLG_RECORD_PAYLOAD_TRUNCATED, RLG_ROW_INDEX_TRUNCATED, RLG_ROW_INDEX_OUT_OF_BOUNDS,        \
        RLG_ROW_OVERLAP, RLG_PATCH_SIZE_MISMATCH, RLG_ZERO_PADDING

const struct generator rle_dib_generator = {
    generate, (const rlg_code[]){FLAWS_OF_BOTH_LAYOUTS, RLG_PAYLOAD_TOO_SHORT,
                                 RLG_RESERVED_BITS_SET, RLG_LIMIT_WORK, NO_FLAW}};
const struct generator rle_dib_2007_generator = {
    generate, (const rlg_code[]){FLAWS_OF_BOTH_LAYOUTS, NO_FLAW}};
