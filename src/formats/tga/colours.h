/* What a TGA's values mean: the colours of pixels and of the map, and whether alpha counts. */
#ifndef RLG_FORMATS_TGA_COLOURS_H
#define RLG_FORMATS_TGA_COLOURS_H

#include "formats/tga/footer.h"
#include "pixels/palette.h"

/* A colour is the number 0xAARRGGBB. This is its alpha. */
#define TGA_OPAQUE UINT32_C(0xFF000000)

/* Takes the low 5 bits to the nearest 8. It equals (510 v + 31) / 62, without a division. */
//@ assigns \nothing;
static ALWAYS_INLINE uint8_t tga_widen(uint32_t value)
{
    return (uint8_t)((value % 32 * 527 + 23) / 64);
}

/* The colour of a value of 2, 3 or 4 bytes. The top bit of 2 bytes is ignored. */
//@ requires 2 <= size <= 4 && readable(value, size); assigns \nothing;
static ALWAYS_INLINE uint32_t tga_colour(const uint8_t *value, size_t size)
{
    if (size == 4)
        return le32(value);
    const uint32_t low = le16(value);
    if (size == 3)
        return TGA_OPAQUE | value[2] * UINT32_C(0x10000) | low;
    return TGA_OPAQUE | tga_widen(low / 1024) * UINT32_C(0x10000) |
           tga_widen(low / 32) * UINT32_C(0x100) | tga_widen(low);
}

/*
 * Decides whether the picture has alpha, and gives its RLG_IMAGE_ALPHA and RLG_IMAGE_PREMULTIPLIED.
 * `colours` stands at the map of a mapped picture, and else at the pixels. A file that is cut short
 * is judged by the packets that it has.
 */
/*@ requires \valid(walk) && is_tga_header(header) && is_reader(colours);
    assigns FINDINGS(walk), walk->halted; */
uint32_t rlg_tga_find_alpha(struct walk *walk, struct tga_header header,
                            struct tga_attributes attributes, struct reader colours);

/* Puts each entry of the map at its index. Every other index gives opaque black. */
/*@ requires \valid(palette) && is_tga_header(header) && is_reader(map);
    requires 15 <= header.entry_bits <= 32;
    assigns *palette; */
void rlg_tga_load_palette(struct palette *palette, struct tga_header header, struct reader map,
                          bool has_alpha);

#endif
