#include "picture.h"

#include <string.h>

enum {
    NEVER_SHOWN = 0x800000, /* This bit is in no colour of an indexed picture. */
    LONGEST_STRETCH = 255,
};

/* The pixels repeat after `period`. If that is 0 they are noise. */
static void paint_stretch(uint32_t *pixels, size_t count, size_t period, bool clear, uint64_t seed)
{
    for (size_t i = 0; i < count; i++) {
        const uint32_t top = clear ? 0 : 1 + random_below(&seed, 255);
        pixels[i] = period > 0 && i >= period ? pixels[i - period]
                                              : top << 24 | random_below(&seed, 1 << 24);
    }
}

struct picture choose_picture(struct choices *choices, struct image_size size)
{
    struct picture picture = {.width = size.width, .height = size.height};
    picture.variant = choose(choices, 256);
    picture.hues = choose(choices, 256);
    const size_t count = pixels_in(&picture);
    picture.pixels = must_allocate(4 * count);
    for (size_t at = 0, length; at < count; at += length) {
        const uint32_t style = choose(choices, 12);
        const uint32_t room = size.width - (uint32_t)(at % size.width);
        /* Some stretches go on through the next rows. */
        length = one_in(choices, 16) ? 1 + choose(choices, at_most((uint32_t)(count - at), 600))
                                     : choose_length(choices, room, LONGEST_STRETCH);
        paint_stretch(picture.pixels + at, length, style % 3, style < 3, choose(choices, 256));
    }
    return picture;
}

struct picture choose_small_picture(struct choices *choices)
{
    static const uint32_t widths[] = {1, 2, 3, 4, 5, 8, 13, 32, 67, SMALL_SIDE};
    const uint32_t width = PICK(choices, widths);
    const uint32_t height = 1 + choose(choices, width <= 5 && one_in(choices, 4) ? SMALL_SIDE : 6);
    return choose_picture(choices, (struct image_size){width, height});
}

struct image_size longest_sides(rlg_format format)
{
    static const struct image_size shorter[] = {
        [RLG_FORMAT_RLE_DIB] = {8191, 4095}, [RLG_FORMAT_RLE_DIB_2007] = {4095, 4095},
        [RLG_FORMAT_UTAH] = {32767, 32767},  [RLG_FORMAT_TBMP] = {16382, 16383},
        [RLG_FORMAT_PCX] = {65530, 65530},   [RLG_FORMAT_ICON] = {256, 256}};
    const bool is_listed = format < sizeof shorter / sizeof shorter[0] && shorter[format].width > 0;
    return is_listed ? shorter[format] : (struct image_size){UINT16_MAX, UINT16_MAX};
}

struct picture flat_picture(struct image_size size, uint32_t pixel)
{
    struct picture picture = {.width = size.width, .height = size.height};
    picture.pixels = must_allocate(4 * pixels_in(&picture));
    for (size_t i = 0; i < pixels_in(&picture); i++)
        picture.pixels[i] = pixel;
    return picture;
}

/* Half of the time it is the first or the last. */
static uint32_t choose_place(struct choices *choices, uint32_t count)
{
    const uint32_t kind = choose(choices, 4);
    return kind == 0 ? 0 : kind == 1 ? count - 1 : choose(choices, count);
}

static uint32_t choose_pixel(struct choices *choices)
{
    static const uint32_t tops[] = {0xFF, 0, 0xFF, 0x80};
    const uint32_t top = PICK(choices, tops);
    return top << 24 | choose(choices, 1 << 24);
}

static struct picture choose_sparse_picture(struct choices *choices, struct image_size size)
{
    struct picture picture = flat_picture(size, choose_pixel(choices));
    picture.variant = choose(choices, 256);
    picture.hues = choose(choices, 256);
    for (uint32_t spots = choose(choices, 5); spots > 0; spots--) {
        const size_t y = choose_place(choices, size.height);
        const size_t x = choose_place(choices, size.width);
        picture.pixels[y * size.width + x] = choose_pixel(choices);
    }
    return picture;
}

struct picture choose_strip(struct choices *choices, rlg_format format)
{
    const bool is_upright = one_in(choices, 2);
    const struct image_size most = longest_sides(format);
    const uint32_t longest = is_upright ? most.height : most.width;
    const bool is_extreme = one_in(choices, 32); /* these are slow */
    const uint32_t length = is_extreme
                                ? longest - choose(choices, 4)
                                : 1 + choose(choices, at_most(64U << choose(choices, 6), longest));
    const uint32_t breadth = 1 + choose(choices, is_extreme ? 2 : 4);
    const struct image_size size = {is_upright ? breadth : length, is_upright ? length : breadth};
    return one_in(choices, 4) ? choose_picture(choices, size)
                              : choose_sparse_picture(choices, size);
}

struct picture picture_for(const struct recipe *recipe, struct image_size size)
{
    if (recipe->picture == NULL)
        return choose_picture(recipe->choices, size);
    struct picture copy = *recipe->picture;
    copy.pixels = memcpy(must_allocate(4 * pixels_in(&copy)), copy.pixels, 4 * pixels_in(&copy));
    return copy;
}

struct colours colours_of(const struct picture *picture, uint32_t entries, uint32_t period)
{
    const uint32_t hues = picture->hues;
    struct colours colours = {.count = at_most(hues % 3 ? MOST_COLOURS : 1 + hues % 7, entries)};
    const uint32_t step = hues % 5 < 2 ? 1 : entries / colours.count;
    for (uint32_t i = 0; i < colours.count; i++) {
        /* Greys from black up, which some readers treat apart, or colours and perhaps black. */
        const uint32_t colour = (hues * 0x3571 + period * 0x10F) % 0x8000 * 256 + 1 + i;
        colours.rgb[i] = hues % 4 == 0 && period == 0 ? i * 0x010101 : i == hues / 8 ? 0 : colour;
        colours.entry[i] = (uint8_t)(i * step);
    }
    return colours;
}

void spell_indices(struct choices *choices, const struct colours *colours, const uint32_t *pixels,
                   size_t count, uint32_t *palette, uint32_t entries, uint32_t *indices)
{
    bool is_shown[MOST_COLOURS] = {false};
    bool is_taken[256] = {false};
    uint32_t other_entry[MOST_COLOURS];
    for (size_t i = 0; i < count; i++)
        is_shown[pixels[i] % colours->count] = true;
    for (uint32_t i = 0; i < colours->count; i++) {
        other_entry[i] = colours->entry[i];
        palette[colours->entry[i]] = colours->rgb[i];
        is_taken[colours->entry[i]] = is_shown[i];
    }

    uint64_t seed = choose(choices, 256);
    for (uint32_t entry = 0; entry < entries; entry++) {
        if (is_taken[entry])
            continue;
        const uint32_t like = random_below(&seed, colours->count);
        if (is_shown[like] && colours->entry[like] < entry && random_below(&seed, 2)) {
            palette[entry] = colours->rgb[like];
            other_entry[like] = entry;
        } else {
            palette[entry] =
                random_below(&seed, 4) ? NEVER_SHOWN | random_below(&seed, 1 << 24) : 0;
        }
    }

    /* Black keeps the first of its entries that a pixel uses, so one pixel must use that. */
    bool has_used_black = false;
    const uint32_t others_in_4 = choose(choices, 5);
    for (size_t i = 0; i < count; i++) {
        const uint32_t colour = pixels[i] % colours->count;
        const bool is_black = colours->rgb[colour] == 0;
        const bool takes_other =
            random_below(&seed, 4) < others_in_4 && (has_used_black || !is_black);
        indices[i] = takes_other ? other_entry[colour] : colours->entry[colour];
        has_used_black |= is_black;
    }
}

void set_palette(struct bytes *file, size_t offset, size_t entry_size, const uint32_t *palette,
                 uint32_t entries)
{
    for (size_t i = 0; i < entries; i++)
        set_le(file, offset + entry_size * i, 3, palette[i]);
}
