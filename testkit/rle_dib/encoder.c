#include "rle_dib/encoder.h"

#include <string.h>

/* Whether to take a liberty: never in an ordinary file, and once in `times` in an odd one. */
static bool now_and_then(uint64_t *seed, enum rle_dib_style style, uint32_t times)
{
    return style == STYLE_ODD && random_below(seed, times) == 0;
}

static uint32_t stretch_end(uint64_t *seed, uint32_t x, uint32_t width, uint32_t longest)
{
    const uint32_t end = x + 1 + random_below(seed, longest);
    return end < width ? end : width;
}

/* Fills one channel with stretches that are flat, rise or fall by steps of some size. */
static void invent_channel(uint64_t *seed, const struct sub_image *sub, uint32_t longest,
                           uint8_t *values)
{
    const uint32_t unit = sub->flags & SUB_8_BIT ? 1 : 8;
    for (uint32_t x = 0; x < sub->width;) {
        const uint32_t steps = random_below(seed, 2) ? 1 : 2U << random_below(seed, 8);
        const uint32_t direction = random_below(seed, 2) ? 1 : 255;
        uint32_t value = random_below(seed, 256) * unit;
        for (const uint32_t end = stretch_end(seed, x, sub->width, longest); x < end; x++) {
            value = (value + direction * unit * random_below(seed, steps)) % 256;
            values[4 * x] = (uint8_t)value;
        }
    }
}

static void invent_row(uint64_t *seed, const struct sub_image *sub, uint8_t *pixels)
{
    static const uint32_t lengths[] = {3, 16, 16, 60, 700};
    const uint32_t longest = lengths[random_below(seed, 5)];
    memset(pixels, 0, (size_t)4 * sub->width);
    for (uint32_t c = 0; c < sub_channels(sub); c++)
        invent_channel(seed, sub, longest, pixels + c);
    invent_channel(seed, sub, longest, pixels + 3);
    for (uint32_t x = 0; x < sub->width;) {
        const uint32_t type = sub->flags & SUB_ALPHA ? random_below(seed, 3) : SUB_OPAQUE;
        for (const uint32_t end = stretch_end(seed, x, sub->width, longest); x < end; x++) {
            if (type == SUB_OPAQUE)
                pixels[4 * x + 3] = 255;
            else if (type == SUB_TRANSPARENT)
                memset(pixels + 4 * x, 0, 4);
        }
    }
}

struct bytes encode_payload(uint64_t *seed, enum rle_dib_style style, struct sub_image sub,
                            const uint8_t *channels, struct generated *out)
{
    const size_t row_size = (size_t)4 * sub.width;
    const size_t top = out->channels.size;
    sub.index_width = 1 + random_below(seed, 4);
    sub.no_end_mark = random_below(seed, 4) == 0;
    for (uint32_t y = 0; sub.width > 0 && y < sub.height; y++) {
        put_repeated(&out->modes, sub.flags & (SUB_PALETTE | SUB_8_BIT), sub.width);
        put_repeated(&out->channels, 0, row_size);
        uint8_t *row = out->channels.data + top + y * row_size;
        if (channels == NULL && y > 0 && now_and_then(seed, style, 24)) {
            const uint32_t earlier = random_below(seed, y);
            memcpy(row, out->channels.data + top + earlier * row_size, row_size);
            sub_repeat_row(&sub, earlier);
            continue;
        }
        if (channels != NULL)
            memcpy(row, channels + y * row_size, row_size);
        else
            invent_row(seed, &sub, row);
        sub_encode_row(&sub, seed, row, now_and_then(seed, style, 8));
        if (now_and_then(seed, style, 8))
            sub_bits(&sub, (8 - sub.used_bits) % 8, 255);
        if (now_and_then(seed, style, 24))
            put_repeated(&sub.rows, 0xEE, 1 + random_below(seed, 3));
    }
    return sub_payload(&sub);
}

struct generated generate_rle_dib_image(uint64_t *seed, enum rle_dib_style style, uint32_t width,
                                        uint32_t height, uint32_t flags)
{
    struct generated out = {0};
    const struct sub_image sub = {.width = width, .height = height, .flags = flags};
    out.file = rle_dib_single(encode_payload(seed, style, sub, NULL, &out));
    return out;
}

static uint32_t invent_side(uint64_t *seed, uint32_t max_side)
{
    return 1 + random_below(seed, 1 + random_below(seed, max_side));
}

/* Adds the payloads of one picture's tiles. */
static void invent_picture(uint64_t *seed, enum rle_dib_style style, uint32_t tile_type,
                           uint32_t max_side, struct bytes *payloads, struct generated *out)
{
    uint32_t widths[3];
    for (size_t column = 0; column < 3; column++)
        widths[column] = invent_side(seed, max_side);
    for (uint32_t row = 0; row < rle_dib_rows(tile_type); row++) {
        const uint32_t height = invent_side(seed, max_side);
        for (uint32_t column = 0; column < rle_dib_columns(tile_type); column++) {
            struct sub_image sub = {.width = widths[column], .height = height};
            sub.flags = sub_mode(random_below(seed, SUB_MODES));
            sub.flags |= random_below(seed, 2) ? SUB_HINT : 0;
            sub.flags |= now_and_then(seed, style, 16) ? SUB_RESERVED : 0;
            sub.width -= now_and_then(seed, style, 16);
            sub.height -= now_and_then(seed, style, 16);
            *payloads++ = encode_payload(seed, style, sub, NULL, out);
        }
    }
}

struct generated generate_rle_dib_file(uint64_t *seed, enum rle_dib_style style, uint32_t max_side)
{
    struct generated out = {0};
    struct bytes payloads[3 * 9] = {{0}};
    const uint32_t pictures = random_below(seed, 4) > 0 ? 1 : 2 + random_below(seed, 2);
    const uint32_t tile_type = random_below(seed, 3) > 0 ? 0 : random_below(seed, 16);
    const size_t tiles = (size_t)rle_dib_columns(tile_type) * rle_dib_rows(tile_type);
    for (size_t picture = 0; picture < pictures; picture++)
        invent_picture(seed, style, tile_type, max_side, payloads + picture * tiles, &out);

    const uint32_t size_width = 1 + random_below(seed, 4);
    out.file = rle_dib_file(pictures, size_width, tile_type, random_below(seed, 8), payloads);
    if (now_and_then(seed, style, 8))
        out.file.data[3 + random_below(seed, 3)] |= 0x80;
    if (now_and_then(seed, style, 8))
        put_text(&out.file, "more");
    return out;
}

/* §9.8 */
static uint8_t palette_colour(const uint8_t *pixel, bool is_8_bit, const struct bytes *palette,
                              size_t c)
{
    uint32_t colour = pixel[is_8_bit];
    if (palette != NULL) {
        const size_t at = 3 * (is_8_bit ? pixel[0] * 256U + pixel[1] : pixel[0] / 8U) + c;
        colour = at < palette->size ? palette->data[at] : 0;
    }
    return (uint8_t)(pixel[3] == 255 ? colour : (colour * pixel[3] + 128) / 256);
}

struct bytes generated_rgba(const struct generated *generated, const struct bytes *palette)
{
    struct bytes rgba = {0};
    put_data(&rgba, generated->channels.data, generated->channels.size);
    for (size_t i = 0; i < generated->modes.size; i++) {
        const uint8_t mode = generated->modes.data[i];
        for (size_t c = 0; (mode & SUB_PALETTE) && c < 3; c++)
            rgba.data[4 * i + c] =
                palette_colour(generated->channels.data + 4 * i, mode & SUB_8_BIT, palette, c);
    }
    return rgba;
}

void free_generated(struct generated *generated)
{
    free_bytes(&generated->file);
    free_bytes(&generated->channels);
    free_bytes(&generated->modes);
}
