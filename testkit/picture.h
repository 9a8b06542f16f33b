/* What a generator is to write, in a form that suits every format. */
#ifndef RLG_TESTKIT_PICTURE_H
#define RLG_TESTKIT_PICTURE_H

#include "parts.h"

enum {
    SMALL_SIDE = 300,  /* the longest that a small picture has */
    MOST_COLOURS = 16, /* of an indexed picture */
};

/* Each format takes from a pixel's 32 bits what it has room for. */
struct picture {
    uint32_t width;
    uint32_t height;
    uint32_t variant; /* below 256; makes the choices that a clean copy keeps, such as the depth */
    uint32_t hues;    /* chooses the colours of an indexed picture */
    uint32_t *pixels; /* top row first; whoever asked for the picture frees them */
};

/* Runs, pairs that take turns, and noise. A quarter of the stretches have a top byte of 0. */
struct picture choose_picture(struct choices *choices, struct image_size size);

/* A picture to write in two ways. Every format has room for it. */
struct picture choose_small_picture(struct choices *choices);

/* The greatest width and height at which the format's generator takes a picture. */
struct image_size longest_sides(rlg_format format);

/*
 * Another picture to write in two ways: a strip of up to the format's longest side. Most are flat
 * but for a few pixels, since that is where a writer leaves out rows and skips far.
 */
struct picture choose_strip(struct choices *choices, rlg_format format);

/* All its pixels are `pixel`. */
struct picture flat_picture(struct image_size size, uint32_t pixel);

/* A copy of the recipe's picture, or a new one of this size if the recipe has none. */
struct picture picture_for(const struct recipe *recipe, struct image_size size);

static inline size_t pixels_in(const struct picture *picture)
{
    return (size_t)picture->width * picture->height;
}

static inline bool is_clear(uint32_t pixel)
{
    return pixel >> 24 == 0;
}

/* The different colours of an indexed picture, as 0xRRGGBB, each with its first entry. */
struct colours {
    uint32_t count;
    uint32_t rgb[MOST_COLOURS];
    uint8_t entry[MOST_COLOURS];
};

/* They fit a palette of so many entries. Another `period` gives mostly other colours. */
struct colours colours_of(const struct picture *picture, uint32_t entries, uint32_t period);

/*
 * Fills the `entries` of a palette, and gives each of the `count` pixels an index. Entries that the
 * colours leave free get anything, or repeat an earlier one, and pixels then use either.
 */
void spell_indices(struct choices *choices, const struct colours *colours, const uint32_t *pixels,
                   size_t count, uint32_t *palette, uint32_t entries, uint32_t *indices);

/* Overwrites a palette whose entries start with blue, green and red. */
void set_palette(struct bytes *file, size_t offset, size_t entry_size, const uint32_t *palette,
                 uint32_t entries);

#endif
