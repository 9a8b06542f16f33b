#include "generators/spellings.h"

#include <string.h>

#include "generators/parts.h"
#include "support/bitmap_writer.h"
#include "support/rle_dib_generator.h"
#include "support/tbmp_writer.h"
#include "support/utah_writer.h"

enum {
    MOST_PIXELS = 1800,
    USED_INDICES = 12, /* the entries after these never show */
};

/* What both spellings share. Each format takes from a pixel's 32 bits what it has room for. */
struct picture {
    uint32_t width;
    uint32_t height;
    uint32_t variant; /* chooses the depth, the mode and the like */
    uint32_t pixels[MOST_PIXELS];
};

/* Runs, pairs that take turns, and noise. A quarter of the runs have a top byte of 0. */
static void choose_picture(struct choices *choices, struct picture *picture)
{
    static const uint32_t widths[] = {1, 2, 3, 4, 5, 8, 13, 32, 67, 300};
    picture->width = PICK(choices, widths);
    picture->height = 1 + choose(choices, picture->width <= 5 && one_in(choices, 4) ? 300 : 6);
    picture->variant = choose(choices, 256);
    const size_t count = (size_t)picture->width * picture->height;
    for (size_t at = 0; at < count;) {
        const uint32_t style = choose(choices, 12);
        const size_t end = at + 1 + choose(choices, one_in(choices, 8) ? 600 : 12);
        uint64_t seed = choose(choices, 256);
        for (const size_t start = at; at < end && at < count; at++) {
            const size_t period = style % 3;
            const uint32_t top = style < 3 ? 0 : 1 + random_below(&seed, 255);
            picture->pixels[at] = period > 0 && at >= start + period
                                      ? picture->pixels[at - period]
                                      : top << 24 | random_below(&seed, 1 << 24);
        }
    }
}

static bool is_clear(uint32_t pixel)
{
    return pixel >> 24 == 0;
}

static uint8_t index_of(uint32_t pixel)
{
    return (uint8_t)(pixel % USED_INDICES);
}

static void scribble(struct choices *choices, uint8_t *bytes, size_t size)
{
    memset(bytes, (int)choose(choices, 256), size);
}

/* ---- Microsoft ---- */

static void put_value(struct bytes *tokens, uint32_t bits, uint32_t pixel)
{
    put_le(tokens, bits == 24 ? 3 : 1,
           bits == 24 ? pixel : index_of(pixel) * (bits == 4 ? 17U : 1U));
}

/* Writes one token for the start of `pixels`, and returns how many it covers. */
static size_t put_token(struct choices *choices, struct bytes *tokens, uint32_t bits,
                        const uint32_t *pixels, size_t most)
{
    size_t alike = 1;
    size_t same = 1;
    while (alike < most && is_clear(pixels[alike]) == is_clear(pixels[0]))
        alike++;
    while (same < alike && pixels[same] == pixels[0])
        same++;
    if (is_clear(pixels[0])) {
        PUT(tokens, DELTA((uint8_t)alike, 0));
        return alike;
    }
    if (alike < 3 || bits == 24 || one_in(choices, 2)) {
        put_le(tokens, 1, same);
        put_value(tokens, bits, pixels[0]);
        return same;
    }
    uint8_t indices[255];
    for (size_t i = 0; i < alike; i++)
        indices[i] = index_of(pixels[i]);
    put_absolute(tokens, bits, alike, indices);
    return alike;
}

static struct bytes spell_run_length(struct choices *choices, const struct picture *picture)
{
    static const uint32_t depths[] = {4, 8, 24};
    static const uint32_t header_sizes[] = {40, 64, 108, 124};
    struct dib dib = {picture->width, picture->height, depths[picture->variant % 3], 0, 0};
    dib.header_size = header_sizes[choose(choices, dib.bits == 24 ? 2 : 4)];
    dib.colours = dib.bits == 24 ? 0 : USED_INDICES + choose(choices, 5);
    const size_t longest = 1 + choose(choices, 255);
    struct bytes tokens = {0};
    for (size_t y = picture->height; y-- > 0;) {
        for (size_t x = 0; x < picture->width;) {
            const size_t room = picture->width - x;
            x += put_token(choices, &tokens, dib.bits, picture->pixels + y * picture->width + x,
                           room < longest ? room : longest);
        }
        PUT(&tokens, END_OF_LINE);
    }
    PUT(&tokens, END_OF_BITMAP);
    struct bytes file = bmp_file(dib, tokens);
    free_bytes(&tokens);
    if (dib.colours > USED_INDICES)
        scribble(choices, file.data + BMP_HEADER + dib.header_size + 4 * USED_INDICES, 4);
    put_repeated(&file, 'x', choose(choices, 4));
    return file;
}

static struct bytes spell_uncompressed(struct choices *choices, const struct picture *picture)
{
    static const struct plain_bitmap kinds[] = {
        {.bits = 1},
        {.bits = 4},
        {.bits = 8},
        {.bits = 24},
        {.bits = 16, .masks = {0x7C00, 0x3E0, 0x1F}},
        {.bits = 16, .compression = 3, .masks = {0xF800, 0x7E0, 0x1F}},
        {.bits = 32, .compression = 3, .masks = {0xFF0000, 0xFF00, 0xFF}},
        {.bits = 32, .compression = 6, .masks = {0xFF, 0xFF00, 0xFF0000, 0xFF000000}},
    };
    static const uint32_t header_sizes[] = {40, 56, 108, 124};
    struct plain_bitmap bitmap = kinds[picture->variant % 8];
    bitmap.width = picture->width;
    bitmap.height = picture->height;
    bitmap.header_size = PICK(choices, header_sizes);
    bitmap.top_down = one_in(choices, 2);
    if (bitmap.bits == 16 && one_in(choices, 2))
        bitmap.compression = 3;

    const uint32_t *masks = bitmap.masks;
    const uint32_t shown =
        bitmap.bits == 24 ? UINT32_MAX : masks[0] | masks[1] | masks[2] | masks[3];
    const uint32_t noise = choose(choices, 256) * UINT32_C(0x01010101);
    static uint32_t values[MOST_PIXELS];
    for (size_t i = 0; i < (size_t)bitmap.width * bitmap.height; i++) {
        const uint32_t pixel = picture->pixels[i];
        if (bitmap.bits <= 8)
            values[i] = index_of(pixel) % (1U << bitmap.bits);
        else if (masks[3] != 0 && is_clear(pixel))
            values[i] = noise >> 8;
        else
            values[i] = (pixel & shown) | (noise & ~shown);
    }
    return plain_bmp_file(bitmap, values);
}

/* Each row of the picture is a frame. Entry 0 changes its colour before every fifth. */
static struct bytes spell_avi(struct choices *choices, const struct picture *picture)
{
    const struct dib dib = {picture->width, 1, one_in(choices, 2) ? 4 : 8, 16, 0};
    const size_t key_frame_interval = 1 + choose(choices, 8);
    struct avi_writer avi = begin_avi(dib, picture->height);
    uint8_t indices[2][300];
    for (size_t frame = 0; frame < picture->height; frame++) {
        for (size_t x = 0; x < dib.width; x++)
            indices[frame % 2][x] = index_of(picture->pixels[frame * dib.width + x]);
        if (frame % 5 == picture->variant % 8)
            put_indexed_chunk(&avi, "00pc", BYTES(0, 1, 0, 0, (uint8_t)frame, 2, 3, 0));
        if (frame < 4 && one_in(choices, 4))
            put_indexed_chunk(&avi, "00pc", BYTES(USED_INDICES, 1, 0, 0, (uint8_t)frame, 2, 3, 0));
        const uint8_t *previous = frame % key_frame_interval == 0 ? NULL : indices[1 - frame % 2];
        struct bytes tokens = encode_indices(dib, indices[frame % 2], previous);
        /* A frame of an uncompressed one's size would be taken for that. */
        put_repeated(&tokens, 0, tokens.size == (dib.width * dib.bits + 31) / 32 * 4 ? 2 : 0);
        put_indexed_chunk(&avi, "00dc", tokens);
        free_bytes(&tokens);
    }
    if (one_in(choices, 2))
        free_bytes(&avi.index);
    return end_avi(&avi);
}

/* ---- The others ---- */

static struct bytes spell_utah(struct choices *choices, const struct picture *picture)
{
    static const uint8_t counts[] = {0, 1, 3};
    const bool has_alpha = picture->variant % 2;
    const bool has_comment = one_in(choices, 2);
    const struct utah_spec spec = {.width = picture->width,
                                   .height = picture->height,
                                   .flags = (uint8_t)((has_alpha ? H_ALPHA : 0) |
                                                      (has_comment ? H_COMMENT : 0) |
                                                      choose(choices, H_NO_BACKGROUND + 1)),
                                   .colours = counts[1 + picture->variant / 2 % 2],
                                   .background = {(uint8_t)choose(choices, 256)},
                                   .maps = counts[picture->variant / 4 % 3],
                                   .map_bits = 8};
    struct bytes file = {0};
    put_utah_header(&file, spec);
    for (unsigned map = 0; map < spec.maps; map++) {
        put_utah_map(&file, 256, map, 3);
        scribble(choices, file.data + file.size - 2, 2); /* no value is 255 */
    }
    if (has_comment)
        put_utah_comments(&file, "a=b", 4);

    const unsigned channels = spec.colours + (has_alpha ? 1U : 0U);
    const unsigned first = choose(choices, channels);
    const uint32_t hidden = choose(choices, 255);
    for (size_t y = picture->height; y-- > 0;) {
        for (unsigned i = 0; i < channels; i++) {
            const unsigned channel = (first + i) % channels;
            const unsigned shift = channel == spec.colours ? 24 : 8 * channel;
            uint8_t values[300];
            for (size_t x = 0; x < spec.width; x++) {
                const uint32_t pixel = picture->pixels[y * spec.width + x];
                const bool shows = !has_alpha || !is_clear(pixel) || shift == 24;
                values[x] = (uint8_t)(shows ? (pixel >> shift) % 256 % 255 : hidden);
            }
            put_utah_row(&file, shift == 24 ? ALPHA_CHANNEL : channel, values, spec.width);
        }
        put_utah_op(&file, y > 0 ? OP_SKIP_LINES : OP_EOF, y > 0);
    }
    return file;
}

static struct bytes spell_tbmp(struct choices *choices, const struct picture *picture)
{
    static const uint32_t formats[] = {TBMP_PLAIN, TBMP_PACKED, TBMP_PACKED, TBMP_24_BIT};
    const uint32_t format = formats[picture->variant % 4];
    const uint32_t pixel_size = format == TBMP_24_BIT ? 3 : 1;
    const uint32_t used = pixel_size * picture->width;
    const uint32_t row_bytes = (used + 3) / 4 * 4 + 4 * choose(choices, 2);
    const uint8_t padding = (uint8_t)choose(choices, 256);
    struct bytes rows = {0};
    for (size_t i = 0; i < (size_t)picture->width * picture->height; i++) {
        const uint32_t pixel = picture->pixels[i];
        put_le(&rows, pixel_size, format == TBMP_24_BIT ? pixel : pixel % 255);
        put_repeated(&rows, padding, (i + 1) % picture->width == 0 ? row_bytes - used : 0);
    }
    struct bytes file = tbmp_header(picture->width, picture->height, row_bytes, format);
    if (format != TBMP_24_BIT)
        scribble(choices, file.data + TBMP_AT_BUFFER_SIZE - 3, 3);
    for (size_t at = 0; at < rows.size; at += 4) {
        if (format == TBMP_PACKED)
            PUT(&file, 2); /* two words follow as they are */
        put_data(&file, rows.data + at, 4);
    }
    put_repeated(&file, 0, format == TBMP_PACKED ? 2 : 0);
    free_bytes(&rows);
    return file;
}

static struct bytes spell_rle_dib(struct choices *choices, const struct picture *picture)
{
    struct sub_image sub = {.width = picture->width,
                            .height = picture->height,
                            .flags = sub_mode(picture->variant % SUB_MODES),
                            .index_width = 1 + choose(choices, 4)};
    const uint32_t colour_mask =
        (sub.flags & SUB_8_BIT ? 0xFFFFFFU : 0xF8F8F8U) >> 8 * (3 - sub_channels(&sub));
    const uint32_t hidden = choose(choices, 1 << 24);
    const bool overshoots = one_in(choices, 2);
    uint64_t seed = choose(choices, 256);
    for (size_t y = 0; y < sub.height; y++) {
        struct bytes row = {0};
        for (size_t x = 0; x < sub.width; x++) {
            const uint32_t pixel = picture->pixels[y * sub.width + x];
            const uint32_t alpha = sub.flags & SUB_ALPHA ? pixel >> 24 & 0xF8 : 255;
            put_le(&row, 4, alpha << 24 | ((alpha > 0 ? pixel : hidden) & colour_mask));
        }
        sub_encode_row(&sub, &seed, row.data, overshoots);
        free_bytes(&row);
    }
    return rle_dib_single(sub_payload(&sub));
}

struct spellings spell_twice(struct choices *choices)
{
    static struct bytes (*const spellers[])(struct choices *, const struct picture *) = {
        spell_run_length, spell_uncompressed, spell_avi, spell_utah, spell_tbmp, spell_rle_dib};
    static struct picture picture;
    const size_t format = choose(choices, sizeof spellers / sizeof spellers[0]);
    choose_picture(choices, &picture);
    const struct bytes first = spellers[format](choices, &picture);
    return (struct spellings){{first, spellers[format](choices, &picture)}};
}
