/*
 * Decodes a bitmap, and chooses the form in which all common readers show it alike: indices of 1, 4
 * or 8 bits, 24 bits of opaque colour, or 32 bits with alpha.
 */
#include "formats/microsoft/clean.h"

#include "formats/microsoft/write_bitmap.h"
#include "pixels/clear_colour.h"
#include "pixels/flatten.h"
#include "pixels/usage.h"

//@ assigns \nothing;
static bool is_indexed(const struct walk *walk)
{
    return walk->image.flags & RLG_IMAGE_INDEXED;
}

uint64_t rlg_bitmap_scratch_size(const struct walk *walk, const struct bitmap *bitmap)
{
    (void)bitmap;
    return is_indexed(walk) ? pixels_of_image(walk) : size_as_rgba(walk);
}

/* The colour of an entry, as 0xRRGGBB. */
//@ requires i < PALETTE_ENTRIES; assigns \nothing;
static uint32_t rgb_of(const struct palette *palette, size_t i)
{
    return palette->rgba[i][0] * 0x10000U + palette->rgba[i][1] * 0x100U + palette->rgba[i][2];
}

//@ requires \valid(palette); assigns \nothing;
static bool has_greys_0_to_15(const struct palette *palette)
{
    //@ loop assigns i; loop variant 16 - i;
    for (uint32_t i = 0; i < 16; i++) {
        if (rgb_of(palette, i) != i * 0x010101)
            return false;
    }
    return true;
}

//@ requires \valid(palette); assigns \nothing;
static bool starts_with_one_colour_twice(const struct palette *palette)
{
    return rgb_of(palette, 0) == rgb_of(palette, 1);
}

/* The least depth from `bits` up at which every reader takes this palette as it is. */
/*@ requires \valid(palette);
    assigns \nothing;
    ensures \result == 1 || \result == 4 || \result == 8; */
static uint32_t depth_for(const struct palette *palette, uint32_t bits)
{
    /* Few readers know 2 bits. netpbm takes two equal entries of 1 bit for white and black. */
    if (bits <= 2)
        return bits == 2 || starts_with_one_colour_twice(palette) ? 4 : 1;
    /* Pillow 9.4 takes such a picture for one of 8-bit greys, whatever its depth. */
    return bits == 4 && !has_greys_0_to_15(palette) ? 4 : 8;
}

void rlg_settle_bitmap_indices(const struct bitmap_layout *layout, const struct surface *indices,
                               struct cleaning *cleaning, struct dib_format *format,
                               struct palette *palette)
{
    if (cleaning->keeps_palette) {
        *palette = layout->palette;
    } else {
        const bool is_merged = rlg_merge_entries(indices, &layout->palette, palette);
        /* An all-black picture keeps its 1 bit, if the entry that it does not use is white. */
        if (layout->header.bits == 1 && starts_with_one_colour_twice(palette)) {
            const size_t unused = indices->height > 0 ? *surface_row(indices, 0) == 0 : 1;
            //@ loop assigns c, *palette; loop variant 3 - c;
            for (size_t c = 0; c < 3; c++)
                palette->rgba[unused][c] = UINT8_MAX;
        }
        lose_if(cleaning, is_merged || rlg_any_entry_differs(&layout->palette, palette),
                RLG_LOSS_PALETTE);
    }
    format->bits = depth_for(palette, layout->header.bits);
    format->is_run_length = !is_uncompressed(&layout->header);
}

/* The colour that most clear pixels have, or black. */
//@ requires IS_COLOUR_SURFACE(pixels); assigns \nothing;
static uint32_t clear_colour_of(const struct surface *pixels)
{
    struct clear_vote vote = {0};
    //@ loop assigns y, vote; loop variant pixels->height - y;
    for (size_t y = 0; y < pixels->height; y++)
        vote_on_row(&vote, surface_row(pixels, y), pixels->width);
    //@ loop assigns y, vote; loop variant pixels->height - y;
    for (size_t y = 0; y < pixels->height; y++)
        recount_row(&vote, surface_row(pixels, y), pixels->width);
    return has_clear_colour(&vote) ? vote.colour : 0;
}

//@ requires IS_COLOUR_SURFACE(pixels); assigns cleaning->losses, OUTPUT;
static bool keeps_alpha(const struct surface *pixels, struct cleaning *cleaning)
{
    if (rlg_is_opaque(pixels))
        return false;
    /* Readers that ignore alpha show the clear colour, which is often a white background. */
    const uint32_t rgb = clear_colour_of(pixels);
    const uint8_t clear[3] = {(uint8_t)rgb, (uint8_t)(rgb >> 8), (uint8_t)(rgb >> 16)};
    return settle_alpha(cleaning, pixels, clear, false);
}

//@ assigns \nothing;
static bool has_channel_of_over_8_bits(const struct dib_header *header)
{
    bool has_one = false;
    //@ loop assigns i, has_one; loop variant MASKS - i;
    for (size_t i = 0; i < MASKS; i++)
        has_one |= (header->masks[i] & header->masks[i] >> 8) != 0; /* A mask is one run of bits. */
    return has_one;
}

//@ requires IS_COLOUR_SURFACE(pixels); assigns \nothing;
static bool is_all_zeros(const struct surface *pixels)
{
    //@ loop assigns y; loop variant pixels->height - y;
    for (size_t y = 0; y < pixels->height; y++) {
        const struct reader row =
            reader_of(surface_row(pixels, y), RGBA_SIZE * (size_t)pixels->width);
        if (!rest_is_zero(&row))
            return false;
    }
    return true;
}

/*@ requires IS_SURFACE(pixels) && (pixels->height > 0 ==> pixels->width > 0) && \valid(layout);
    CLEANS(cleaning); */
static void write_file(struct cleaning *cleaning, const struct bitmap_layout *layout,
                       const struct surface *pixels, rlg_image image)
{
    const struct dib_header header = layout->header;
    struct dib_format format = {.width = header.width,
                                .height = header.height,
                                .resolution = {header.resolution[0], header.resolution[1]}};
    struct palette palette;
    if (pixels->layout == RLG_INDEX8) {
        rlg_settle_bitmap_indices(layout, pixels, cleaning, &format, &palette);
    } else {
        const bool has_alpha = (image.flags & RLG_IMAGE_ALPHA) && keeps_alpha(pixels, cleaning);
        format.bits = has_alpha ? 32 : 24;
        format.is_all_zeros = has_alpha && is_all_zeros(pixels);
    }
    lose_if(cleaning, format.bits != header.bits || has_channel_of_over_8_bits(&header),
            RLG_LOSS_DEPTH);
    rlg_write_bitmap(&cleaning->sink, &format, image.format == RLG_FORMAT_BMP, &palette, pixels);
}

void rlg_bitmap_copy_image(struct walk *walk, struct bitmap *bitmap, struct bitmap_cleaner *cleaner,
                           struct cleaning *cleaning)
{
    limit_copy(cleaning, UINT32_MAX);
    const struct surface pixels =
        scratch_surface(walk, cleaning, is_indexed(walk) ? RLG_INDEX8 : RLG_BGRA8);
    cleaner->out = pixels;
    rlg_bitmap_image(walk, bitmap, unless_empty(&cleaner->out));
    write_file(cleaning, &bitmap->layout, &pixels, walk->image);
}
