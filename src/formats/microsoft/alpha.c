/* A salvaged bitmap is judged by the rows that it has. */
#include "formats/microsoft/alpha.h"

#include "formats/microsoft/rows.h"
#include "pixels/clear_colour.h"

enum {
    GROUP = 64
};

/*@ predicate has_pixels_of(struct bitmap_layout l, integer bits) =
        is_reader(l.pixel_data) && l.header.bits == bits; */

/* Whether the field of `mask`, which is not empty, decodes to more than 0 in any pixel. */
/*@ requires mask > 0 && (has_pixels_of(*layout, 16) || has_pixels_of(*layout, 32));
    assigns WALKING(walk); */
static bool field_shows(struct walk *walk, const struct bitmap_layout *layout, uint32_t mask)
{
    const size_t width = layout->header.width;
    const bool is_short = layout->header.bits == 16;
    const uint32_t greatest_zero = (mask - 1) / 510;
    struct row_reader rows = start_rows(layout);
    /*@ loop invariant is_reader(rows.rest);
        loop assigns WALKING(walk), rows;
        loop variant layout->header.height - rows.count; */
    while (next_row(walk, &layout->header, &rows)) {
        //@ loop assigns x; loop variant width - x;
        for (size_t x = 0; x < width; x++) {
            if (((is_short ? le16(rows.row + 2 * x) : le32(rows.row + 4 * x)) & mask) >
                greatest_zero)
                return true;
        }
    }
    return false;
}

/* Photoshop gives an alpha mask to pictures whose alpha it leaves 0. */
/*@ requires has_pixels_of(*layout, 16) || has_pixels_of(*layout, 32);
    requires layout->header.masks[MASK_ALPHA] > 0;
    assigns WALKING(walk); */
static bool mask_hides_picture(struct walk *walk, const struct bitmap_layout *layout)
{
    if (field_shows(walk, layout, layout->header.masks[MASK_ALPHA]))
        return false;
    //@ loop assigns WALKING(walk), i; loop variant MASK_ALPHA - i;
    for (size_t i = 0; i < MASK_ALPHA; i++) {
        if (layout->header.masks[i] != 0 && field_shows(walk, layout, layout->header.masks[i]))
            return true;
    }
    return false;
}

/* What the fourth bytes of a picture of 32 bits are like. */
enum fourth_bytes {
    ALL_0_OR_ALL_255,
    MOSTLY_CLEAR, /* over two thirds of them are 0 */
    OFTEN_VISIBLE,
};

/* Whether `count` pixels all have the fourth byte of `model`. Compilers make vector code of it. */
//@ requires count <= SMALL_PICTURE && readable(pixels, 4 * count); assigns \nothing;
static ALWAYS_INLINE bool all_have_alpha(const uint8_t *pixels, size_t count, uint32_t model)
{
    uint32_t differences = 0;
    //@ loop assigns x, differences; loop variant count - x;
    for (size_t x = 0; x < count; x++)
        differences |= le32(pixels + 4 * x) ^ model;
    return differences >> 24 == 0;
}

/*
 * Most pictures of 32 bits are small, and have 0 or 255 in every fourth byte. Their rows have no
 * padding, so they can be looked at in groups of pixels, which is quicker than row by row.
 */
//@ requires is_reader(data); assigns \nothing;
static bool is_small_and_uniform(struct reader data, uint64_t count)
{
    const uint8_t *pixels;
    if (count == 0 || count > SMALL_PICTURE || !read_bytes(&data, 4 * count, &pixels))
        return false;
    const uint32_t model = pixels[3] == 0 ? 0 : UINT32_MAX;
    size_t x = 0;
    //@ loop invariant x <= count; loop assigns x; loop variant count - x;
    for (; count - x >= GROUP; x += GROUP) {
        if (!all_have_alpha(pixels + 4 * x, GROUP, model))
            return false;
    }
    return all_have_alpha(pixels + 4 * x, (size_t)count - x, model);
}

//@ requires has_pixels_of(*layout, 32); assigns WALKING(walk);
static enum fourth_bytes classify_fourth_bytes(struct walk *walk,
                                               const struct bitmap_layout *layout, uint64_t pixels)
{
    const size_t width = layout->header.width;
    uint64_t visible = 0;
    uint32_t common_bits = UINT32_MAX;
    struct row_reader rows = start_rows(layout);
    /*@ loop invariant is_reader(rows.rest);
        loop assigns WALKING(walk), rows, visible, common_bits;
        loop variant layout->header.height - rows.count; */
    while (next_row(walk, &layout->header, &rows)) {
        uint32_t in_row = 0;
        /*@ loop invariant in_row <= x;
            loop assigns x, in_row, common_bits;
            loop variant width - x; */
        for (size_t x = 0; x < width; x++) {
            const uint32_t pixel = le32(rows.row + 4 * x);
            in_row += is_clear_pixel(pixel) ? 0 : 1;
            common_bits &= pixel;
        }
        visible = saturating_add(visible, in_row);
        if (common_bits >> 24 != 255 && saturating_multiply(3, visible) >= pixels)
            return OFTEN_VISIBLE;
    }
    return visible == 0 || visible == pixels ? ALL_0_OR_ALL_255 : MOSTLY_CLEAR;
}

/* Whether over a tenth of the pixels are clear, and not of the clear colour. */
//@ requires has_pixels_of(*layout, 32); assigns WALKING(walk);
static bool clear_pixels_hold_picture(struct walk *walk, const struct bitmap_layout *layout,
                                      uint64_t pixels)
{
    struct clear_vote vote = {0};
    //@ loop assigns WALKING(walk), pass, vote; loop variant 2 - pass;
    for (int pass = 0; pass < 2; pass++) {
        struct row_reader rows = start_rows(layout);
        /*@ loop invariant is_reader(rows.rest);
            loop assigns WALKING(walk), rows, vote;
            loop variant layout->header.height - rows.count; */
        while (next_row(walk, &layout->header, &rows)) {
            if (pass == 0)
                vote_on_row(&vote, rows.row, layout->header.width);
            else
                recount_row(&vote, rows.row, layout->header.width);
        }
    }
    const uint64_t of_clear_colour = has_clear_colour(&vote) ? vote.of_colour : 0;
    return vote.clear > saturating_add(of_clear_colour, pixels / 10);
}

/* The mask for a picture of 32 bits whose header gives none. */
/*@ requires is_layout(*layout) && layout->header.bits == 32 && layout->header.width > 0;
    assigns WALKING(walk); */
static uint32_t implicit_mask(struct walk *walk, const struct bitmap_layout *layout)
{
    const uint64_t width = layout->header.width;
    if (is_small_and_uniform(layout->pixel_data, saturating_multiply(width, layout->header.height)))
        return 0;
    const uint64_t rows = min_u64(layout->header.height, size_of(&layout->pixel_data) / 4 / width);
    const uint64_t pixels = saturating_multiply(width, rows);
    const enum fourth_bytes kind = classify_fourth_bytes(walk, layout, pixels);
    if (kind == ALL_0_OR_ALL_255)
        return 0;
    const bool is_meant = kind == OFTEN_VISIBLE || !clear_pixels_hold_picture(walk, layout, pixels);
    report(walk, is_meant ? RLG_IMPLICIT_ALPHA : RLG_ALPHA_IGNORED,
           DIB_FIELD_OFFSET(&layout->header, bits));
    return is_meant ? UINT32_C(0xFF000000) : 0;
}

/* The mask for a picture whose header gives one. */
/*@ requires is_layout(*layout) && (layout->header.bits == 16 || layout->header.bits == 32);
    assigns WALKING(walk); */
static uint32_t declared_mask(struct walk *walk, const struct bitmap_layout *layout)
{
    if (layout->header.masks[MASK_ALPHA] == 0 || !mask_hides_picture(walk, layout))
        return layout->header.masks[MASK_ALPHA];
    report(walk, RLG_ALPHA_IGNORED, mask_offset(&layout->header, MASK_ALPHA));
    return 0;
}

void rlg_bitmap_find_alpha(struct walk *walk, struct bitmap_layout *layout)
{
    const uint32_t bits = layout->header.bits;
    /* There may be a billion rows without pixels, and no byte pays for them. */
    if (layout->header.width > 0 && (bits == 16 || bits == 32))
        layout->header.masks[MASK_ALPHA] =
            bits == 32 && layout->header.compression == COMPRESSION_NONE
                ? implicit_mask(walk, layout)
                : declared_mask(walk, layout);
    if (layout->header.masks[MASK_ALPHA] != 0)
        walk->image.flags |= RLG_IMAGE_ALPHA;
}
