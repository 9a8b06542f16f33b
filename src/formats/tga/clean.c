/*
 * Writes a TGA again, run-length coded if it was: as indices, grey, 24 bits, or 32 bits with alpha.
 * Colour under an alpha of 0 stays, since games filter across it and use alpha for gloss.
 */
#include "formats/tga/clean.h"

#include "formats/tga/packets.h"
#include "pixels/usage.h"

enum {
    MAP_ENTRY_BITS = 24,
    ALPHA_BITS = 8,
};

/* A row of the decoded picture. The copy's value for a pixel is the first bytes of it. */
struct decoded_row {
    const uint8_t *pixels;
    size_t pixel_size;
    size_t value_size;
};

static bool has_alpha_channel(const struct tga_header *header)
{
    return tga_has_32_bit_colours(header) || tga_is_grey_with_alpha(header);
}

/* Readers disagree on a map with alpha, and on grey with alpha. */
static uint32_t kind_of_copy(const struct tga_header *header)
{
    return has_alpha_channel(header) ? TGA_TRUE_COLOUR : header->kind;
}

uint64_t rlg_tga_scratch_size(const struct walk *walk, const struct tga *tga)
{
    return kind_of_copy(&tga->header) == TGA_MAPPED ? pixels_of_image(walk) : size_as_rgba(walk);
}

static void write_values(struct sink *sink, struct decoded_row row, size_t start, size_t end)
{
    if (row.value_size == row.pixel_size) {
        write_bytes(sink, row.pixels + row.pixel_size * start, row.value_size * (end - start));
        return;
    }
    uint8_t *values = sink_append(sink, row.value_size * (end - start));
    for (size_t x = start; values != NULL && x < end; x++) {
        for (size_t i = 0; i < row.value_size; i++)
            *values++ = row.pixels[row.pixel_size * x + i];
    }
}

static void write_literals(struct sink *sink, struct decoded_row row, size_t start, size_t end)
{
    for (; start < end; start += TGA_LONGEST_PACKET) {
        const size_t count = min_size(end - start, TGA_LONGEST_PACKET);
        write_byte(sink, (uint32_t)count - 1);
        write_values(sink, row, start, start + count);
    }
}

static bool has_same_value(struct decoded_row row, size_t a, size_t b)
{
    const uint8_t *first = row.pixels + row.pixel_size * a;
    const uint8_t *second = row.pixels + row.pixel_size * b;
    if (row.value_size == 1)
        return first[0] == second[0];
    return row.value_size == 3 ? is_same_colour(first, second) : le32(first) == le32(second);
}

/* Any two equal neighbours become a run. No packet leaves its row, as Pillow refuses those. */
static void write_packets(struct sink *sink, struct decoded_row row, size_t width)
{
    size_t written = 0;
    for (size_t x = 0, count; x < width; x += count) {
        const size_t most = min_size(width - x, TGA_LONGEST_PACKET);
        count = 1;
        while (count < most && has_same_value(row, x, x + count))
            count++;
        if (count > 1) {
            write_literals(sink, row, written, x);
            write_byte(sink, TGA_RUN_BIT + (uint32_t)count - 1);
            write_values(sink, row, x, x + 1);
            written = x + count;
        }
    }
    write_literals(sink, row, written, width);
}

/* The bottom row comes first, since some games' loaders ignore the flag for the other order. */
static void write_rows(struct sink *sink, const struct tga_header *copy,
                       const struct surface *pixels)
{
    for (size_t y = pixels->height; y > 0 && rlg_sink_may_go_on(sink, copy->width); y--) {
        const struct decoded_row row = {surface_row(pixels, y - 1), pixel_size(pixels->layout),
                                        tga_value_size(copy->bits)};
        if (copy->is_run_length)
            write_packets(sink, row, copy->width);
        else
            write_values(sink, row, 0, copy->width);
    }
}

static void write_header(struct sink *sink, const struct tga_header *copy)
{
    const bool is_mapped = copy->kind == TGA_MAPPED;
    write_byte(sink, 0); /* the size of the ID field */
    write_byte(sink, is_mapped);
    write_byte(sink, copy->kind + (copy->is_run_length ? TGA_RUN_LENGTH : 0));
    write_le(sink, 2, 0); /* the map's first index */
    write_le(sink, 2, is_mapped ? PALETTE_ENTRIES : 0);
    write_byte(sink, is_mapped ? MAP_ENTRY_BITS : 0);
    write_le(sink, 4, 0); /* the place on a screen */
    write_le(sink, 2, copy->width);
    write_le(sink, 2, copy->height);
    write_byte(sink, copy->bits);
    write_byte(sink, copy->bits == 32 ? ALPHA_BITS : 0);
}

/* Merges the indices of one colour too, unless the caller keeps the palette. */
static void write_map(struct cleaning *cleaning, const struct tga *tga,
                      const struct surface *indices)
{
    struct palette palette = tga->palette;
    if (!cleaning->keeps_palette) {
        const bool is_merged = rlg_merge_entries(indices, &tga->palette, &palette);
        lose_if(cleaning, is_merged || rlg_any_entry_differs(&tga->palette, &palette),
                RLG_LOSS_PALETTE);
    }
    lose_if(cleaning, tga->header.entry_bits != MAP_ENTRY_BITS, RLG_LOSS_DEPTH);
    for (size_t i = 0; i < PALETTE_ENTRIES; i++)
        write_le(&cleaning->sink, 3, be_bytes(palette.rgba[i], 3));
}

/* For a picture with an alpha channel: makes its alpha straight, or draws it on the background. */
static bool keeps_alpha(struct cleaning *cleaning, const struct surface *pixels,
                        bool is_premultiplied)
{
    static const uint8_t black[3] = {0};
    if (cleaning->has_background) {
        if (!rlg_is_opaque(pixels))
            (void)settle_alpha(cleaning, pixels, black, is_premultiplied);
        return false;
    }
    if (is_premultiplied)
        rlg_straighten_alpha(pixels);
    return true;
}

void rlg_tga_copy_image(struct walk *walk, struct tga *tga, struct tga_cleaner *cleaner,
                        struct cleaning *cleaning)
{
    (void)cleaner;
    const struct tga_header *header = &tga->header;
    struct tga_header copy = {.kind = kind_of_copy(header),
                              .is_run_length = header->is_run_length,
                              .width = header->width,
                              .height = header->height};
    const struct surface pixels =
        scratch_surface(walk, cleaning, copy.kind == TGA_MAPPED ? RLG_INDEX8 : RLG_BGRA8);
    rlg_tga_image(walk, tga, unless_empty(&pixels));

    copy.bits = copy.kind == TGA_TRUE_COLOUR ? 24 : 8;
    if (has_alpha_channel(header) &&
        keeps_alpha(cleaning, &pixels, walk->image.flags & RLG_IMAGE_PREMULTIPLIED))
        copy.bits = 32;
    lose_if(cleaning, copy.bits != header->bits, RLG_LOSS_DEPTH);

    write_header(&cleaning->sink, &copy);
    if (copy.kind == TGA_MAPPED)
        write_map(cleaning, tga, &pixels);
    else
        lose_if(cleaning, header->kind == TGA_MAPPED, RLG_LOSS_PALETTE);
    write_rows(&cleaning->sink, &copy, &pixels);
    /* There is always a footer, with offsets of 0, so that the last pixels cannot pose as one. */
    write_zeros(&cleaning->sink, 8);
    write_bytes(&cleaning->sink, TGA_SIGNATURE, sizeof TGA_SIGNATURE);
}
