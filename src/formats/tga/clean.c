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

/*@ // The row has at least `width` pixels.
    predicate is_decoded_row(struct decoded_row r, integer width) =
        width < 1 << 16 && (r.pixel_size == 1 || r.pixel_size == 4) &&
        1 <= r.value_size <= r.pixel_size && readable(r.pixels, tga_bytes(width, r.pixel_size)); */

//@ assigns \nothing;
static bool has_alpha_channel(const struct tga_header *header)
{
    return tga_has_32_bit_colours(header) || tga_is_grey_with_alpha(header);
}

/* Readers disagree on a map with alpha, and on grey with alpha. */
//@ assigns \nothing;
static uint32_t kind_of_copy(const struct tga_header *header)
{
    return has_alpha_channel(header) ? TGA_TRUE_COLOUR : header->kind;
}

uint64_t rlg_tga_scratch_size(const struct walk *walk, const struct tga *tga)
{
    return kind_of_copy(&tga->header) == TGA_MAPPED ? pixels_of_image(walk) : size_as_rgba(walk);
}

//@ requires start <= end && is_decoded_row(row, end); WRITES(sink);
static void write_values(struct sink *sink, struct decoded_row row, size_t start, size_t end)
{
    const uint8_t *pixels = row.pixels + tga_size_of_values(start, row.pixel_size);
    const size_t size = tga_size_of_values(end - start, row.value_size);
    if (row.value_size == row.pixel_size) {
        write_bytes(sink, pixels, size);
        return;
    }
    uint8_t *values = sink_append(sink, size);
    //@ loop assigns x, OUTPUT; loop variant end - start - x;
    for (size_t x = 0; values != NULL && x < end - start; x++) {
        uint8_t *value = values + tga_size_of_values(x, row.value_size);
        //@ loop assigns i, OUTPUT; loop variant row.value_size - i;
        for (size_t i = 0; i < row.value_size; i++)
            value[i] = pixels[RGBA_SIZE * x + i];
    }
}

//@ requires is_decoded_row(row, end); WRITES(sink);
static void write_literals(struct sink *sink, struct decoded_row row, size_t start, size_t end)
{
    //@ LOOP_WRITES(sink), start; loop variant end - start;
    for (; start < end; start += TGA_LONGEST_PACKET) {
        const size_t count = min_size(end - start, TGA_LONGEST_PACKET);
        write_byte(sink, (uint32_t)count - 1);
        write_values(sink, row, start, start + count);
    }
}

//@ requires a < b && is_decoded_row(row, b + 1); assigns \nothing;
static bool has_same_value(struct decoded_row row, size_t a, size_t b)
{
    const uint8_t *first = row.pixels + tga_size_of_values(a, row.pixel_size);
    const uint8_t *second = row.pixels + tga_size_of_values(b, row.pixel_size);
    if (row.value_size == 1)
        return first[0] == second[0];
    return row.value_size == 3 ? is_same_colour(first, second) : le32(first) == le32(second);
}

/* Any two equal neighbours become a run. No packet leaves its row, as Pillow refuses those. */
//@ requires is_decoded_row(row, width); WRITES(sink);
static void write_packets(struct sink *sink, struct decoded_row row, size_t width)
{
    size_t written = 0;
    //@ LOOP_WRITES(sink), x, count, written; loop variant width - x;
    for (size_t x = 0, count; x < width; x += count) {
        const size_t most = min_size(width - x, TGA_LONGEST_PACKET);
        count = 1;
        //@ loop invariant 1 <= count <= most; loop assigns count; loop variant most - count;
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
//@ requires is_tga_depth(copy->bits) && IS_SURFACE(pixels) && copy->width < 1 << 16; WRITES(sink);
static void write_rows(struct sink *sink, const struct tga_header *copy,
                       const struct surface *pixels)
{
    const size_t width = min_size(copy->width, pixels->width);
    const size_t size = pixel_size(pixels->layout);
    //@ loop invariant y <= pixels->height; LOOP_WRITES(sink), y; loop variant y;
    for (size_t y = pixels->height; y > 0 && rlg_sink_may_go_on(sink, width); y--) {
        const struct decoded_row row = {surface_row(pixels, y - 1), size,
                                        min_size(tga_value_size(copy->bits), size)};
        if (copy->is_run_length)
            write_packets(sink, row, width);
        else
            write_values(sink, row, 0, width);
    }
}

//@ WRITES(sink);
static void write_header(struct sink *sink, const struct tga_header *copy)
{
    const bool is_mapped = copy->kind == TGA_MAPPED;
    write_byte(sink, 0); /* the size of the ID field */
    write_byte(sink, is_mapped);
    write_byte(sink, copy->kind | (copy->is_run_length ? TGA_RUN_LENGTH : 0U));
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
//@ requires IS_SURFACE(indices) && \valid(tga); CLEANS(cleaning);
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
    //@ LOOP_WRITES(&cleaning->sink), i; loop variant PALETTE_ENTRIES - i;
    for (size_t i = 0; i < PALETTE_ENTRIES; i++) {
        write_byte(&cleaning->sink, palette.rgba[i][2]);
        write_byte(&cleaning->sink, palette.rgba[i][1]);
        write_byte(&cleaning->sink, palette.rgba[i][0]);
    }
}

/* Straight alpha cannot hold more colour than the alpha covers. Transparent pixels keep theirs. */
//@ requires IS_COLOUR_SURFACE(pixels); assigns \nothing;
static bool has_colour_above_alpha(const struct surface *pixels)
{
    //@ loop assigns y; loop variant pixels->height - y;
    for (size_t y = 0; y < pixels->height; y++) {
        const uint8_t *row = surface_row(pixels, y);
        //@ loop assigns x; loop variant pixels->width - x;
        for (size_t x = 0; x < pixels->width; x++) {
            const uint8_t *pixel = row + RGBA_SIZE * x;
            const uint8_t alpha = pixel[3];
            if (alpha != 0 && (pixel[0] > alpha || pixel[1] > alpha || pixel[2] > alpha))
                return true;
        }
    }
    return false;
}

/* For a picture with an alpha channel: makes its alpha straight, or draws it on the background. */
//@ requires IS_COLOUR_SURFACE(pixels); assigns cleaning->losses, OUTPUT;
static bool keeps_alpha(struct cleaning *cleaning, const struct surface *pixels,
                        bool is_premultiplied)
{
    static const uint8_t black[3] = {0};
    if (cleaning->has_background) {
        if (!rlg_is_opaque(pixels))
            (void)settle_alpha(cleaning, pixels, black, is_premultiplied);
        return false;
    }
    if (is_premultiplied) {
        lose_if(cleaning, has_colour_above_alpha(pixels), RLG_LOSS_HIDDEN_COLOUR);
        rlg_straighten_alpha(pixels);
    }
    return true;
}

/*@ requires is_tga_header(tga->header) && \valid(tga) && IS_SURFACE(pixels);
    CLEANS(cleaning); */
static void write_file(struct cleaning *cleaning, const struct tga *tga,
                       const struct surface *pixels, bool is_premultiplied)
{
    const struct tga_header header = tga->header;
    struct tga_header copy = {.kind = kind_of_copy(&header),
                              .is_run_length = header.is_run_length,
                              .width = header.width,
                              .height = header.height};
    copy.bits = copy.kind == TGA_TRUE_COLOUR ? 24 : 8;
    if (pixels->layout != RLG_INDEX8 && has_alpha_channel(&header) &&
        keeps_alpha(cleaning, pixels, is_premultiplied))
        copy.bits = 32;
    lose_if(cleaning, copy.bits != header.bits, RLG_LOSS_DEPTH);

    write_header(&cleaning->sink, &copy);
    if (copy.kind == TGA_MAPPED)
        write_map(cleaning, tga, pixels);
    else
        lose_if(cleaning, header.kind == TGA_MAPPED, RLG_LOSS_PALETTE);
    write_rows(&cleaning->sink, &copy, pixels);
    /* There is always a footer, with offsets of 0, so that the last pixels cannot pose as one. */
    write_zeros(&cleaning->sink, 8);
    write_text(&cleaning->sink, TGA_SIGNATURE, sizeof TGA_SIGNATURE);
}

void rlg_tga_copy_image(struct walk *walk, struct tga *tga, struct tga_cleaner *cleaner,
                        struct cleaning *cleaning)
{
    const bool is_mapped = kind_of_copy(&tga->header) == TGA_MAPPED;
    const struct surface pixels =
        scratch_surface(walk, cleaning, is_mapped ? RLG_INDEX8 : RLG_BGRA8);
    cleaner->out = pixels;
    rlg_tga_image(walk, tga, unless_empty(&cleaner->out));
    write_file(cleaning, tga, &pixels, walk->image.flags & RLG_IMAGE_PREMULTIPLIED);
}
