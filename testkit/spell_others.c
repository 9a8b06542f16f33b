/* Spellings of Utah RLE, tBMP and RLE-DIB. */
#include "rle_dib/encoder.h"
#include "spellers.h"
#include "tbmp/writer.h"
#include "utah/writer.h"

enum {
    UTAH_POSITION = 2, /* offsets in a file */
    TBMP_PALETTE = 12,
};

/* Its position and its one side that is not 0 could hold data. */
static void put_empty_utah_image(struct choices *choices, struct bytes *file)
{
    const size_t start = file->size;
    put_utah_header(
        file,
        (struct utah_spec){.height = choose(choices, 256), .flags = H_NO_BACKGROUND, .colours = 1});
    set_le(file, start + UTAH_POSITION, 2, choose(choices, 256));
    put_utah_op(file, OP_EOF, 0);
}

static struct utah_spec choose_utah_spec(struct choices *choices, const struct picture *picture,
                                         bool is_grey, bool has_alpha)
{
    static const uint8_t channel_counts[] = {3, 5, 1, 1};
    static const uint8_t map_counts[] = {0, 1, 3};
    struct utah_spec spec = {.width = picture->width, .height = picture->height, .map_bits = 8};
    spec.flags = (uint8_t)choose(choices, H_NO_BACKGROUND + 1);
    spec.flags |= has_alpha || one_in(choices, 4) ? H_ALPHA : 0;
    spec.flags |= one_in(choices, 2) ? H_COMMENT : 0;
    spec.colours = channel_counts[choose(choices, is_grey ? 4 : 2)];
    spec.background[0] = (uint8_t)choose(choices, 256);
    spec.maps = PICK(choices, map_counts);
    return spec;
}

/* Colours are even. A map gives one for two stored values, which it takes XOR a key. */
struct bytes spell_utah(struct choices *choices, const struct picture *picture)
{
    const bool has_alpha = picture->variant % 2;
    const bool is_grey = picture->variant / 2 % 2;
    const struct utah_spec spec = choose_utah_spec(choices, picture, is_grey, has_alpha);
    const uint32_t key = spec.maps > 0 ? choose(choices, 256) : 0;
    struct bytes file = {0};
    if (one_in(choices, 4))
        put_empty_utah_image(choices, &file);
    const size_t start = file.size;
    put_utah_header(&file, spec);
    set_le(&file, start + UTAH_POSITION, 4, choose(choices, 256) * UINT64_C(0x10003));
    for (uint32_t entry = 0; entry < 256U * spec.maps; entry++)
        PUT(&file, 0, (entry ^ key) & 0xFE);
    if (spec.flags & H_COMMENT)
        put_utah_comments(&file, "a=b", 4);

    const unsigned channels = spec.colours + (spec.flags & H_ALPHA ? 1U : 0U);
    const unsigned first = choose(choices, channels);
    uint64_t seed = choose(choices, 256);
    for (size_t y = picture->height; y-- > 0;) {
        for (unsigned i = 0; i < channels; i++) {
            const unsigned channel = (first + i) % channels;
            uint8_t values[MOST_WIDTH];
            for (size_t x = 0; x < spec.width; x++) {
                const uint32_t pixel = picture->pixels[y * spec.width + x];
                const uint32_t noise = random_below(&seed, 256);
                if (channel == spec.colours)
                    values[x] = has_alpha ? (uint8_t)(pixel >> 24) : 255;
                else if (channel >= 3 || (has_alpha && is_clear(pixel)))
                    values[x] = (uint8_t)noise;
                else
                    values[x] = (uint8_t)(((pixel >> (is_grey ? 0 : 8 * channel) & 0xFE) ^ key) ^
                                          (spec.maps > 0 ? noise % 2 : 0));
            }
            put_utah_row(&file, channel == spec.colours ? ALPHA_CHANNEL : channel, values,
                         spec.width);
        }
        put_utah_op(&file, y > 0 ? OP_SKIP_LINES : OP_EOF, y > 0);
    }
    if (one_in(choices, 4))
        put_empty_utah_image(choices, &file);
    return file;
}

struct bytes spell_tbmp(struct choices *choices, const struct picture *picture)
{
    static const uint32_t formats[] = {TBMP_PLAIN, TBMP_PACKED, TBMP_PACKED, TBMP_24_BIT};
    const uint32_t format = formats[picture->variant % 4];
    const uint32_t pixel_size = format == TBMP_24_BIT ? 3 : 1;
    const uint32_t used = pixel_size * picture->width;
    const uint32_t row_bytes = (used + 3) / 4 * 4 + 4 * choose(choices, 2);
    const uint8_t padding = (uint8_t)choose(choices, 256);
    const struct colours colours = colours_of(picture, 256, 0);
    uint32_t palette[256];
    static uint32_t indices[MOST_PIXELS];
    spell_indices(choices, &colours, picture->pixels, pixels_in(picture), palette, 256, indices);
    struct bytes rows = {0};
    for (size_t i = 0; i < pixels_in(picture); i++) {
        put_le(&rows, pixel_size, format == TBMP_24_BIT ? picture->pixels[i] : indices[i]);
        put_repeated(&rows, padding, (i + 1) % picture->width == 0 ? row_bytes - used : 0);
    }
    struct bytes file = tbmp_header(picture->width, picture->height, row_bytes, format);
    if (format != TBMP_24_BIT)
        set_palette(&file, TBMP_PALETTE, 3, palette, 256);
    for (size_t at = 0; at < rows.size; at += 4) {
        if (format == TBMP_PACKED)
            PUT(&file, 2); /* two words follow as they are */
        put_data(&file, rows.data + at, 4);
    }
    put_repeated(&file, 0, format == TBMP_PACKED ? 2 : 0);
    free_bytes(&rows);
    return file;
}

struct bytes spell_rle_dib(struct choices *choices, const struct picture *picture)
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
