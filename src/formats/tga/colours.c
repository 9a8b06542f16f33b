#include "formats/tga/colours.h"

#include "core/limits.h"
#include "formats/tga/packets.h"

/* The bits that are set in any of `count` values of four bytes. */
//@ requires count < 1 << 16 && readable(values, 4 * count); assigns \nothing;
static uint32_t bits_of_values(const uint8_t *values, size_t count)
{
    uint32_t bits = 0;
    //@ loop assigns i, bits; loop variant count - i;
    for (size_t i = 0; i < count; i++)
        bits |= le32(values + 4 * i);
    return bits;
}

//@ requires is_reader(map); assigns \nothing;
static uint32_t bits_of_entries(struct reader map)
{
    uint32_t bits = 0;
    uint32_t entry;
    /*@ loop invariant is_reader(map);
        loop assigns map.at, entry, bits; loop variant map.end - map.at; */
    while (read_le(&map, 4, &entry))
        bits |= entry;
    return bits;
}

//@ assigns \nothing;
static bool has_some_alpha(uint32_t bits)
{
    return bits >> 24 != 0;
}

/* The same for the pixels, up to the first packet with some alpha. */
/*@ requires is_tga_header(*header) && is_reader(data);
    assigns FINDINGS(walk), walk->halted; */
static uint32_t bits_of_pixels(struct walk *walk, const struct tga_header *header,
                               struct reader data)
{
    uint64_t left = tga_pixels(header);
    uint32_t bits = 0;
    struct tga_packet packet;
    /*@ loop invariant is_reader(data) && (left > 0 ==> header->width > 0);
        loop assigns FINDINGS(walk), walk->halted, left, bits, packet, data.at;
        loop variant data.end - data.at; */
    while (left > 0 && !has_some_alpha(bits) && tga_read_packet(&data, header, 4, &packet) &&
           make_progress(walk, packet.count)) {
        const size_t pixels = (size_t)min_u64(packet.count, left);
        bits |= bits_of_values(packet.values, packet.is_run ? 1 : pixels);
        left -= pixels;
    }
    return bits;
}

/* For colours of 32 bits whose file does not promise alpha. Only alpha that hides all is ignored.
 */
/*@ requires is_tga_header(*header) && is_reader(colours);
    assigns FINDINGS(walk), walk->halted; */
static bool keeps_alpha(struct walk *walk, const struct tga_header *header, struct reader colours)
{
    const uint32_t bits = header->kind == TGA_MAPPED ? bits_of_entries(colours)
                                                     : bits_of_pixels(walk, header, colours);
    if (has_some_alpha(bits))
        report(walk, RLG_IMPLICIT_ALPHA, TGA_AT(bits));
    else if (bits != 0 && !walk->halted)
        return report(walk, RLG_ALPHA_IGNORED, TGA_AT(flags));
    return true;
}

uint32_t rlg_tga_find_alpha(struct walk *walk, struct tga_header header,
                            struct tga_attributes attributes, struct reader colours)
{
    if (!tga_has_32_bit_colours(&header))
        return tga_is_grey_with_alpha(&header) ? RLG_IMAGE_ALPHA : 0;
    const bool is_premultiplied = attributes.type == TGA_PREMULTIPLIED_ALPHA;
    if (is_premultiplied)
        report(walk, RLG_PREMULTIPLIED_ALPHA, attributes.offset);
    const bool is_promised = header.attribute_bits > 0 && attributes.type >= TGA_STRAIGHT_ALPHA;
    if (!is_promised && !keeps_alpha(walk, &header, colours))
        return 0;
    return is_premultiplied ? RLG_IMAGE_ALPHA | RLG_IMAGE_PREMULTIPLIED : RLG_IMAGE_ALPHA;
}

void rlg_tga_load_palette(struct palette *palette, struct tga_header header, struct reader map,
                          bool has_alpha)
{
    const size_t size = tga_value_size(header.entry_bits);
    const uint8_t *entry;
    rlg_palette_clear(palette);
    /*@ loop invariant is_reader(map);
        loop assigns index, entry, map.at, *palette; loop variant PALETTE_ENTRIES - index; */
    for (uint32_t index = header.first; index < PALETTE_ENTRIES && read_bytes(&map, size, &entry);
         index++) {
        const uint32_t colour = tga_colour(entry, size);
        palette->rgba[index][0] = (uint8_t)(colour >> 16);
        palette->rgba[index][1] = (uint8_t)(colour >> 8);
        palette->rgba[index][2] = (uint8_t)colour;
        palette->rgba[index][RGBA_ALPHA] = has_alpha ? (uint8_t)(colour >> 24) : UINT8_MAX;
        palette->entries = index + 1;
    }
}
