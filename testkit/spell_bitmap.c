/* Spellings of a BMP file. */
#include "microsoft/bitmap_writer.h"
#include "spellers.h"

static uint32_t
    values[MOST_PIXELS]; /* the indices or whole pixels of the file that is being built */

static uint32_t choose_windows_header(struct choices *choices)
{
    static const uint32_t sizes[] = {40, 56, 108, 124};
    return PICK(choices, sizes);
}

/* ---- Run-length coding ---- */

/* Writes one token for the start of `row`, and returns how many pixels it covers. */
static size_t put_token(struct choices *choices, struct bytes *tokens, uint32_t bits,
                        const uint32_t *row, size_t most)
{
    size_t same = 1;
    while (same < most && row[same] == row[0])
        same++;
    if (row[0] == 0 && one_in(choices, 2)) {
        PUT(tokens, DELTA((uint8_t)same, 0));
        return same;
    }
    if (most < 3 || bits == 24 || one_in(choices, 2)) {
        put_le(tokens, 1, same);
        put_le(tokens, bits == 24 ? 3 : 1, bits == 4 ? 17 * row[0] : row[0]);
        return same;
    }
    uint8_t indices[255];
    for (size_t i = 0; i < most; i++)
        indices[i] = (uint8_t)row[i];
    put_absolute(tokens, bits, most, indices);
    return most;
}

/* A value of 0 is painted or skipped, which a clean copy does not tell apart. */
static struct bytes run_length_file(struct choices *choices, struct dib dib)
{
    const size_t longest = 1 + choose(choices, 255);
    struct bytes tokens = {0};
    for (size_t y = dib.height; y-- > 0;) {
        for (size_t x = 0; x < dib.width;) {
            const size_t room = dib.width - x;
            x += put_token(choices, &tokens, dib.bits, values + y * dib.width + x,
                           room < longest ? room : longest);
        }
        PUT(&tokens, END_OF_LINE);
    }
    PUT(&tokens, END_OF_BITMAP);
    struct bytes file = bmp_file(dib, tokens);
    free_bytes(&tokens);
    put_repeated(&file, 'x', choose(choices, 4));
    return file;
}

/* ---- Indices ---- */

struct bytes spell_indexed_bitmap(struct choices *choices, const struct picture *picture)
{
    static const uint32_t depths[] = {4, 8, 1, 2, 4, 8};
    const bool is_run_length = picture->variant % 6 < 2;
    const uint32_t bits = depths[picture->variant % 6];
    const struct colours colours = colours_of(picture, 1U << bits, 0);
    const uint32_t fewest = colours.entry[colours.count - 1] + 1U;
    const bool is_core = !is_run_length && one_in(choices, 5);
    const uint32_t header_size = is_core ? 12 : choose_windows_header(choices);
    const uint32_t entries =
        (1U << bits) - (is_core ? 0 : choose(choices, (1U << bits) - fewest + 1));
    uint32_t palette[256];
    spell_indices(choices, &colours, picture->pixels, pixels_in(picture), palette, entries, values);

    const struct dib dib = {picture->width, picture->height, bits, entries, header_size};
    const struct plain_bitmap plain = {dib.width,   dib.height,
                                       bits,        entries,
                                       header_size, .top_down = !is_core && one_in(choices, 2)};
    struct bytes file =
        is_run_length ? run_length_file(choices, dib) : plain_bmp_file(plain, values);
    set_palette(&file, BMP_HEADER + header_size, is_core ? 3 : 4, palette, entries);
    return file;
}

/* ---- Colours ---- */

/* Their channels have 4 bits, if the variant says so, which lets 16 bits show them too. */
static bool is_coarse(const struct picture *picture)
{
    return picture->variant % 2;
}

static uint32_t colour_at(const struct picture *picture, size_t at)
{
    return is_coarse(picture) ? (picture->pixels[at] & 0x0F0F0F0F) * 17 : picture->pixels[at];
}

/* A field under `mask` that gives `value`. One of over 8 bits has several. */
static uint32_t field_for(uint32_t value, uint32_t mask, uint64_t *seed)
{
    const uint32_t unit = mask & (~mask + 1);
    const uint32_t most = unit > 0 ? mask / unit : 0;
    const uint32_t field = (value * most + 127) / 255;
    const uint32_t other = field ^ random_below(seed, 4);
    return unit * (other <= most && most > 0 && (510 * other + most) / (2 * most) == value ? other
                                                                                           : field);
}

/* `values` hold 0xAARRGGBB. The bits that no mask covers get noise. */
static struct bytes plain_file(struct choices *choices, const struct picture *picture,
                               struct plain_bitmap bitmap)
{
    static const unsigned shifts[] = {16, 8, 0, 24};
    bitmap.width = picture->width;
    bitmap.height = picture->height;
    bitmap.header_size = choose_windows_header(choices);
    bitmap.top_down = one_in(choices, 2);
    uint64_t seed = choose(choices, 256);
    for (size_t i = 0; bitmap.compression != 0 && i < pixels_in(picture); i++) {
        uint32_t pixel = random_below(&seed, UINT32_MAX);
        for (size_t c = 0; c < 4; c++)
            pixel = (pixel & ~bitmap.masks[c]) |
                    field_for(values[i] >> shifts[c] & 255, bitmap.masks[c], &seed);
        values[i] = pixel;
    }
    return plain_bmp_file(bitmap, values);
}

/* Those of 16 bits come last. */
static const struct plain_bitmap forms_with_alpha[] = {
    {.bits = 32},
    {.bits = 32, .compression = 6, .masks = {0xFF0000, 0xFF00, 0xFF, 0xFF000000}},
    {.bits = 32, .compression = 6, .masks = {0xFF000000, 0xFF0000, 0xFF00, 0xFF}},
    {.bits = 16, .compression = 6, .masks = {0xF00, 0xF0, 0xF, 0xF000}},
};
static const struct plain_bitmap opaque_forms[] = {
    {.bits = 24},
    {.bits = 24, .compression = 3, .masks = {0xFF0000, 0xFF00, 0xFF}},
    {.bits = 32, .compression = 3, .masks = {0xFF, 0xFF00, 0xFF0000}},
    {.bits = 32, .compression = 3, .masks = {0x3FF00000, 0xFFC00, 0x3FF}},
    {.bits = 16, .compression = 3, .masks = {0xF00, 0xF0, 0xF}},
};

#define PICK_FORM(choices, picture, forms)                                                         \
    ((forms)[choose(choices, sizeof(forms) / sizeof((forms)[0]) - !is_coarse(picture))])

/* It may store an alpha of 255, or one of 0 that is not meant. */
struct bytes spell_opaque_bitmap(struct choices *choices, const struct picture *picture)
{
    bool is_black = true;
    for (size_t i = 0; i < pixels_in(picture); i++) {
        values[i] = is_clear(picture->pixels[i]) ? 0 : colour_at(picture, i) & 0xFFFFFF;
        is_black &= values[i] == 0;
    }
    const uint32_t kind = choose(choices, 6);
    if (kind == 0)
        return run_length_file(choices, (struct dib){picture->width, picture->height, 24, 0, 64});
    if (kind > 2)
        return plain_file(choices, picture, PICK_FORM(choices, picture, opaque_forms));
    for (size_t i = 0; (kind == 1 || is_black) && i < pixels_in(picture); i++)
        values[i] |= 0xFF000000;
    return plain_file(choices, picture, PICK_FORM(choices, picture, forms_with_alpha));
}

/* One clear pixel in ten has any colour, which is too few for the alpha to be ignored. */
struct bytes spell_alpha_bitmap(struct choices *choices, const struct picture *picture)
{
    const uint32_t clear_colour = picture->hues % 16 * 0x111100;
    uint64_t seed = choose(choices, 256);
    values[0] = 0x88112233; /* With this pixel the picture is neither all clear nor opaque. */
    for (size_t i = 1, clear = 0; i < pixels_in(picture); i++) {
        values[i] = colour_at(picture, i);
        if (is_clear(values[i]))
            values[i] = ++clear % 10 == 0 ? random_below(&seed, 1 << 24) : clear_colour;
    }
    return plain_file(choices, picture, PICK_FORM(choices, picture, forms_with_alpha));
}
