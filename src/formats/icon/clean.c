/* Writes each entry again from its pixels, under a directory that is made anew. */
#include "formats/icon/clean.h"

#include "formats/icon/mask.h"
#include "formats/microsoft/clean.h"
#include "formats/microsoft/rows.h"
#include "formats/microsoft/uncompressed.h"
#include "formats/microsoft/write_bitmap.h"

/* An entry of the copy. The mask comes from the alpha of `pixels`, whatever the depth. */
struct copy {
    struct dib_format format;
    struct surface pixels;
    struct surface indices; /* these two serve up to 8 bits */
    struct palette palette;
};

/*@ predicate has_pixels(struct copy c) = can_be_written(c.pixels, 32);

    predicate is_copy(struct copy c) =
        has_pixels(c) && (c.format.bits <= 8 ? can_be_written(c.indices, c.format.bits)
                                             : can_be_written(c.pixels, c.format.bits)); */

/* The pixels, and their indices after them. */
uint64_t rlg_icon_scratch_size(const struct walk *walk, const struct icon *icon)
{
    (void)icon;
    const bool is_indexed = walk->image.flags & RLG_IMAGE_INDEXED;
    return saturating_multiply(RGBA_SIZE + is_indexed, pixels_of_image(walk));
}

void rlg_icon_begin_copy(const struct icon *icon, struct icon_cleaner *cleaner,
                         struct cleaning *cleaning)
{
    (void)cleaner;
    const uint16_t count = (uint16_t)icon->images;
    limit_copy(cleaning, UINT32_MAX);
    write_le(&cleaning->sink, 2, 0);
    write_le(&cleaning->sink, 2, icon->directory.is_cursor ? ICON_TYPE_CURSOR : ICON_TYPE_ICON);
    write_le(&cleaning->sink, 2, count);
    write_zeros(&cleaning->sink, (size_t)count * ICON_ENTRY_SIZE);
}

/* The mask's byte for `count` pixels. The leftmost goes into the high bit, and spare bits are 0. */
//@ requires count <= 8 && readable(pixels, 4 * count); assigns \nothing;
static ALWAYS_INLINE uint8_t mask_byte(const uint8_t *pixels, size_t count)
{
    uint8_t byte = 0;
    //@ loop assigns x, byte; loop variant 8 - x;
    for (size_t x = 0; x < 8; x++)
        byte = (uint8_t)(2U * byte + (x < count && pixels[RGBA_SIZE * x + RGBA_ALPHA] == 0));
    return byte;
}

//@ requires IS_COLOUR_SURFACE(pixels) && x < pixels->width && y < pixels->height; assigns \nothing;
static bool is_clear(const struct surface *pixels, size_t x, size_t y)
{
    return surface_row(pixels, y)[RGBA_SIZE * x + RGBA_ALPHA] == 0;
}

//@ requires IS_COLOUR_SURFACE(pixels); assigns \nothing;
static bool is_wholly_clear(const struct surface *pixels)
{
    //@ loop assigns y; loop variant pixels->height - y;
    for (size_t y = 0; y < pixels->height; y++) {
        //@ loop assigns x; loop variant pixels->width - x;
        for (size_t x = 0; x < pixels->width; x++) {
            if (!is_clear(pixels, x, y))
                return false;
        }
    }
    return true;
}

/* Beside alpha, the mask can hold anything. */
//@ requires is_reader(mask) && IS_COLOUR_SURFACE(pixels); assigns \nothing;
static bool mask_differs_from_alpha(struct reader mask, const struct surface *pixels)
{
    const struct dib_header header = icon_mask_header(pixels->width, pixels->height);
    const uint8_t *row;
    /*@ loop invariant y <= pixels->height && is_reader(mask);
        loop assigns y, mask.at, row;
        loop variant y; */
    for (size_t y = pixels->height; y > 0 && read_row(&header, &mask, &row); y--) {
        //@ loop assigns x; loop variant pixels->width - x;
        for (size_t x = 0; x < pixels->width; x++) {
            if (is_masked(row, x) != is_clear(pixels, x, y - 1))
                return true;
        }
    }
    return false;
}

/* The scratch memory that follows the current image's pixels, as a picture of indices. */
/*@ requires is_cleaning(*cleaning);
    assigns \nothing;
    ensures is_surface(\result) && (\result.height > 0 ==> \result.width > 0); */
static struct surface scratch_indices(const struct walk *walk, const struct cleaning *cleaning)
{
    const struct surface pixels = scratch_surface(walk, cleaning, RLG_BGRA8);
    struct cleaning rest = *cleaning;
    if (pixels.height > 0) {
        const size_t used = pixels.height * (size_t)pixels.stride;
        rest.scratch += used;
        rest.scratch_size -= used;
    }
    return scratch_surface(walk, &rest, RLG_INDEX8);
}

/*@ PROVED_FOR(is_plain(*walk));
    requires \valid(cleaner) && \separated(cleaner, walk, icon, cleaning, copy);
    requires icon_at_image(*icon) && is_cleaning(*cleaning);
    assigns WALKING(walk), *cleaner, cleaning->losses, OUTPUT;
    assigns copy->format, copy->indices, copy->palette;
    ensures copy->format.bits <= 8 && can_be_written(copy->indices, copy->format.bits); */
static void settle_indices(struct walk *walk, const struct icon *icon, struct icon_cleaner *cleaner,
                           struct cleaning *cleaning, struct copy *copy)
{
    copy->indices = scratch_indices(walk, cleaning);
    if (copy->indices.height > 0) {
        cleaner->out = copy->indices;
        const bool was_muted = mute(walk);
        rlg_uncompressed_walk(walk, &icon->layout, &cleaner->out);
        unmute(walk, was_muted);
    }
    rlg_settle_bitmap_indices(&icon->layout, &copy->indices, cleaning, &copy->format,
                              &copy->palette);
}

/* Sets the copy's depth, and changes its pixels as the form and the options require. */
/*@ PROVED_FOR(is_plain(*walk));
    requires \valid(cleaner) && \separated(cleaner, walk, icon, cleaning, copy);
    requires icon_at_image(*icon) && is_cleaning(*cleaning) && has_pixels(*copy);
    assigns WALKING(walk), *cleaner, cleaning->losses, *copy, OUTPUT;
    ensures is_copy(*copy); */
static void settle_pixels(struct walk *walk, const struct icon *icon, struct icon_cleaner *cleaner,
                          struct cleaning *cleaning, struct copy *copy)
{
    static const uint8_t black[3] = {0};
    const uint32_t bits = icon->layout.header.bits;
    copy->format.bits = bits == 32 ? 32 : 24;
    if (cleaning->has_background && !rlg_is_opaque(&copy->pixels)) {
        settle_alpha(cleaning, &copy->pixels, black, false);
        lose_if(cleaning, bits <= 8, RLG_LOSS_PALETTE);
    } else if (bits <= 8) {
        settle_indices(walk, icon, cleaner, cleaning, copy);
    } else if (bits == 32 && !is_wholly_clear(&copy->pixels)) {
        /* A picture that is wholly clear shows only by inverting the screen, so its colours stay.
         */
        lose_if(cleaning, rlg_recolour_clear_pixels(&copy->pixels, black), RLG_LOSS_HIDDEN_COLOUR);
    }
}

//@ requires IS_COLOUR_SURFACE(pixels); WRITES(sink);
static void write_mask(struct sink *sink, const struct surface *pixels)
{
    const struct dib_header header = icon_mask_header(pixels->width, pixels->height);
    const size_t size = (size_t)padded_row_size(&header);
    //@ loop invariant y <= pixels->height; LOOP_WRITES(sink), y; loop variant y;
    for (size_t y = pixels->height; y > 0 && rlg_sink_may_go_on(sink, pixels->width); y--) {
        uint8_t *row = sink_append(sink, size);
        if (row == NULL)
            continue;
        set_bytes(row, 0, size);
        const uint8_t *from = surface_row(pixels, y - 1);
        const size_t whole = pixels->width / 8;
        //@ loop assigns i, OUTPUT; loop variant whole - i;
        for (size_t i = 0; i < whole; i++)
            row[i] = mask_byte(from + 8 * i * RGBA_SIZE, 8);
        if (pixels->width % 8 != 0)
            row[whole] = mask_byte(from + 8 * whole * RGBA_SIZE, pixels->width % 8);
    }
}

/* The header is not a bitmap's usual one: it counts the mask, and has no bit fields at 32 bits. */
//@ WRITES(sink);
static void write_header(struct sink *sink, const struct dib_format *format)
{
    const struct dib_header rows = {
        .width = format->width, .height = format->height, .bits = format->bits};
    write_le(sink, 4, DIB_INFO_SIZE);
    write_le(sink, 4, format->width);
    write_le(sink, 4, (uint32_t)(2 * (uint64_t)format->height));
    write_le(sink, 2, 1); /* plane */
    write_le(sink, 2, format->bits);
    write_le(sink, 4, COMPRESSION_NONE);
    write_le(sink, 4, (uint32_t)icon_pixels_size(rows));
    write_zeros(sink, DIB_INFO_SIZE - offsetof(struct dib_fields, resolution));
}

//@ requires \valid(palette) && entries <= PALETTE_ENTRIES; WRITES(sink);
static void write_palette(struct sink *sink, const struct palette *palette, size_t entries)
{
    //@ LOOP_WRITES(sink), i; loop variant entries - i;
    for (size_t i = 0; i < entries; i++)
        rlg_write_dib_colour(sink, palette->rgba[i]);
}

//@ requires is_copy(*copy); WRITES(sink);
static void write_bitmap(struct sink *sink, const struct copy *copy)
{
    write_header(sink, &copy->format);
    write_palette(sink, &copy->palette, palette_entries_for(&copy->format));
    if (copy->format.bits <= 8)
        rlg_write_dib_rows(sink, copy->format.bits, &copy->indices);
    else
        rlg_write_dib_rows(sink, copy->format.bits, &copy->pixels);
    write_mask(sink, &copy->pixels);
}

#define ENTRY_FIELD(name) offsetof(struct icon_entry_fields, name)

/* Fills in the directory's entry for the bitmap that has been written from `start` on. */
//@ requires is_sink(*sink) && start <= sink->length; assigns OUTPUT;
static void write_entry(struct sink *sink, const struct icon *icon, uint16_t index,
                        const struct dib_format *format, uint64_t start)
{
    const bool is_cursor = icon->directory.is_cursor;
    const uint64_t at = ICON_HEADER_SIZE + (uint64_t)index * ICON_ENTRY_SIZE;
    sink_patch_le(sink, at + ENTRY_FIELD(width), 1, icon_stored_side(format->width));
    sink_patch_le(sink, at + ENTRY_FIELD(height), 1, icon_stored_side(format->height));
    sink_patch_le(sink, at + ENTRY_FIELD(colours), 1,
                  (uint32_t)palette_entries_for(format) % PALETTE_ENTRIES);
    sink_patch_le(sink, at + ENTRY_FIELD(planes), 2, is_cursor ? icon->entry.planes : 1);
    sink_patch_le(sink, at + ENTRY_FIELD(bits), 2, is_cursor ? icon->entry.bits : format->bits);
    sink_patch_le(sink, at + ENTRY_FIELD(size), 4, (uint32_t)(sink_length(sink) - start));
    sink_patch_le(sink, at + ENTRY_FIELD(offset), 4, (uint32_t)start);
}

//@ requires \valid(icon) && is_copy(*copy); CLEANS(cleaning);
static void write_copy(struct cleaning *cleaning, const struct icon *icon, uint16_t index,
                       const struct copy *copy)
{
    const uint64_t start = sink_length(&cleaning->sink);
    write_bitmap(&cleaning->sink, copy);
    write_entry(&cleaning->sink, icon, index, &copy->format, start);
    if (!icon_can_state_side(copy->format.width) || !icon_can_state_side(copy->format.height))
        cleaning->kept_warning = RLG_ICON_ENTRY_MISMATCH;
}

void rlg_icon_copy_image(struct walk *walk, struct icon *icon, struct icon_cleaner *cleaner,
                         struct cleaning *cleaning)
{
    const struct dib_header header = icon->layout.header;
    struct copy copy = {.format = {.width = header.width, .height = header.height}};
    copy.pixels = scratch_surface(walk, cleaning, RLG_BGRA8);
    cleaner->out = copy.pixels;
    rlg_icon_image(walk, icon, unless_empty(&cleaner->out));
    lose_if(cleaning, mask_differs_from_alpha(icon->mask, &copy.pixels), RLG_LOSS_HIDDEN_BYTES);
    lose_if(cleaning, (header.resolution[0] | header.resolution[1]) != 0, RLG_LOSS_METADATA);
    settle_pixels(walk, icon, cleaner, cleaning, &copy);
    lose_if(cleaning, copy.format.bits != header.bits, RLG_LOSS_DEPTH);
    write_copy(cleaning, icon, (uint16_t)walk->image.index, &copy);
}
