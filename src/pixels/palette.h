/* Colour tables of up to 256 entries, and turning indices into pixels. */
#ifndef RLG_PIXELS_PALETTE_H
#define RLG_PIXELS_PALETTE_H

#include <string.h>

#include "core/reader.h"
#include "pixels/surface.h"

enum {
    PALETTE_ENTRIES = 256
};

/* All 256 entries are always set, so that no index needs a check before it is looked up. */
struct palette {
    uint8_t rgba[PALETTE_ENTRIES][4];
    uint32_t entries; /* how many the file defines */
};

/* A palette in an output's byte order: storing a word stores a pixel. */
struct colours {
    uint32_t word[PALETTE_ENTRIES];
};

enum channel_order {
    ORDER_RGB,
    ORDER_BGR,
};

/* An opaque pixel of an RGBA8 or BGRA8 surface, as it lies in memory. */
//@ assigns \nothing;
static inline uint32_t opaque_word(rlg_layout layout, uint8_t red, uint8_t green, uint8_t blue)
{
    const bool swap = layout == RLG_BGRA8;
    const uint8_t bytes[4] = {swap ? blue : red, green, swap ? red : blue, 255};
    return load_word(bytes);
}

/* Leaves the palette with no entries. Every index then gives opaque black. */
//@ requires \valid(palette); assigns *palette; ensures palette->entries == 0;
void rlg_palette_clear(struct palette *palette);

/* Sets `count` entries from `first` on, 256 at most in all, from triplets `step` bytes apart. */
/*@ requires \valid(palette) && first + count <= PALETTE_ENTRIES && (step == 3 || step == 4);
    requires \valid_read(triplets + (0 .. (count - 1) * step + 2));
    assigns *palette;
    ensures palette->entries == \max(\old(palette->entries), first + count); */
void rlg_palette_load(struct palette *palette, size_t first, size_t count, const uint8_t *triplets,
                      size_t step, enum channel_order order);

/* Attaches the palette to `image`, which allows RLG_INDEX8. It must last as long as the image. */
/*@ requires \valid_read(palette) && \valid(image);
    assigns image->flags, image->palette, image->palette_entries; */
void rlg_palette_offer(const struct palette *palette, rlg_image *image);

/* Converts the palette to the byte order of an RGBA8 or BGRA8 surface. */
/*@ requires \valid_read(palette) && \valid(colours) && \separated(palette, colours);
    assigns *colours; */
void rlg_palette_colours(const struct palette *palette, rlg_layout layout, struct colours *colours);

/* Writes `count` pixels of four bytes. */
/*@ requires count <= SIZE_MAX / 4 && \valid(pixels + (0 .. 4 * count - 1));
    requires readable(indices, count) && \valid_read(colours);
    assigns pixels[0 .. 4 * count - 1]; */
void rlg_expand_indices(uint8_t *pixels, const uint8_t *indices, size_t count,
                        const struct colours *colours);

#endif
