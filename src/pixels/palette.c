#include "pixels/palette.h"

void rlg_palette_clear(struct palette *palette)
{
    //@ loop assigns i, palette->rgba[..][..]; loop variant PALETTE_ENTRIES - i;
    for (size_t i = 0; i < PALETTE_ENTRIES; i++) {
        palette->rgba[i][0] = palette->rgba[i][1] = palette->rgba[i][2] = 0;
        palette->rgba[i][3] = 255;
    }
    palette->entries = 0;
}

void rlg_palette_load(struct palette *palette, size_t first, size_t count, const uint8_t *triplets,
                      size_t step, enum channel_order order)
{
    const size_t red = order == ORDER_RGB ? 0 : 2;
    //@ loop assigns i, palette->rgba[..][..]; loop variant count - i;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *triplet = triplets + i * step;
        const uint8_t rgb[3] = {triplet[red], triplet[1], triplet[2 - red]};
        palette->rgba[first + i][0] = rgb[0];
        palette->rgba[first + i][1] = rgb[1];
        palette->rgba[first + i][2] = rgb[2];
    }
    if (palette->entries < first + count)
        palette->entries = (uint32_t)(first + count);
}

void rlg_palette_offer(const struct palette *palette, rlg_image *image)
{
    image->flags |= RLG_IMAGE_INDEXED;
    image->palette = (const uint8_t *)palette->rgba;
    image->palette_entries = palette->entries;
}

void rlg_palette_colours(const struct palette *palette, rlg_layout layout, struct colours *colours)
{
    if (layout != RLG_BGRA8) {
        //@ loop assigns i, *colours; loop variant PALETTE_ENTRIES - i;
        for (size_t i = 0; i < PALETTE_ENTRIES; i++)
            colours->word[i] = load_word(palette->rgba[i]);
        return;
    }
    //@ loop assigns i, *colours; loop variant PALETTE_ENTRIES - i;
    for (size_t i = 0; i < PALETTE_ENTRIES; i++) {
        const uint8_t *entry = palette->rgba[i];
        colours->word[i] = opaque_word(RLG_BGRA8, entry[0], entry[1], entry[2]);
    }
}

void rlg_expand_indices(uint8_t *pixels, const uint8_t *indices, size_t count,
                        const struct colours *colours)
{
    /* Pixels that are looked up before any is written can be written by wide stores. */
    uint32_t group[8];
    size_t i = 0;
    /*@ loop invariant i <= count;
        loop assigns i, group[..], pixels[0 .. 4 * count - 1]; loop variant count - i; */
    for (; count - i >= COUNT_OF(group); i += COUNT_OF(group)) {
        //@ loop assigns k, group[..]; loop variant 8 - k;
        for (size_t k = 0; k < COUNT_OF(group); k++)
            group[k] = colours->word[indices[i + k]];
        store_words(pixels + 4 * i, group, COUNT_OF(group));
    }
    //@ loop assigns i, pixels[0 .. 4 * count - 1]; loop variant count - i;
    for (; i < count; i++)
        store_word(pixels + 4 * i, colours->word[indices[i]]);
}
