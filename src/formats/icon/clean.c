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
    limit_copy(cleaning, UINT32_MAX);
    write_le(&cleaning->sink, 2, 0);
    write_le(&cleaning->sink, 2, icon->directory.is_cursor ? ICON_TYPE_CURSOR : ICON_TYPE_ICON);
    write_le(&cleaning->sink, 2, (uint32_t)icon->images);
    write_zeros(&cleaning->sink, icon->images * ICON_ENTRY_SIZE);
}

static bool is_clear(const struct surface *pixels, size_t x, size_t y)
{
    return surface_row(pixels, y)[RGBA_SIZE * x + RGBA_ALPHA] == 0;
}

static bool is_wholly_clear(const struct surface *pixels)
{
    for (size_t y = 0; y < pixels->height; y++) {
        for (size_t x = 0; x < pixels->width; x++) {
            if (!is_clear(pixels, x, y))
                return false;
        }
    }
    return true;
}

/* Beside alpha, the mask can hold anything. */
static bool mask_differs_from_alpha(struct reader mask, const struct surface *pixels)
{
    const struct dib_header header = icon_mask_header(pixels->width, pixels->height);
    const uint8_t *row;
    for (size_t y = pixels->height; y > 0 && read_row(&header, &mask, &row); y--) {
        for (size_t x = 0; x < pixels->width; x++) {
            if (is_masked(row, x) != is_clear(pixels, x, y - 1))
                return true;
        }
    }
    return false;
}

static void settle_indices(struct walk *walk, const struct icon *icon, struct cleaning *cleaning,
                           struct copy *copy)
{
    copy->indices = scratch_surface(walk, cleaning, RLG_INDEX8);
    if (copy->indices.height > 0) {
        copy->indices.top += RGBA_SIZE * pixels_of_image(walk);
        const bool was_muted = mute(walk);
        rlg_uncompressed_walk(walk, &icon->layout, &copy->indices);
        unmute(walk, was_muted);
    }
    rlg_settle_bitmap_indices(&icon->layout, &copy->indices, cleaning, &copy->format,
                              &copy->palette);
}

/* Sets the copy's depth, and changes its pixels as the form and the options require. */
static void settle_pixels(struct walk *walk, const struct icon *icon, struct cleaning *cleaning,
                          struct copy *copy)
{
    static const uint8_t black[3] = {0};
    const uint32_t bits = icon->layout.header.bits;
    copy->format.bits = bits == 32 ? 32 : 24;
    if (cleaning->has_background && !rlg_is_opaque(&copy->pixels)) {
        settle_alpha(cleaning, &copy->pixels, black, false);
        lose_if(cleaning, bits <= 8, RLG_LOSS_PALETTE);
    } else if (bits <= 8) {
        settle_indices(walk, icon, cleaning, copy);
    } else if (bits == 32 && !is_wholly_clear(&copy->pixels)) {
        /* A picture that is wholly clear shows only by inverting the screen, so its colours stay.
         */
        lose_if(cleaning, rlg_recolour_clear_pixels(&copy->pixels, black), RLG_LOSS_HIDDEN_COLOUR);
    }
}

static void write_mask(struct sink *sink, const struct surface *pixels)
{
    const struct dib_header header = icon_mask_header(pixels->width, pixels->height);
    const size_t size = (size_t)padded_row_size(&header);
    for (size_t y = pixels->height; y > 0 && rlg_sink_may_go_on(sink, pixels->width); y--) {
        uint8_t *row = sink_append(sink, size);
        if (row == NULL)
            continue;
        set_bytes(row, 0, size);
        for (size_t x = 0; x < pixels->width; x++)
            row[x / 8] |= is_clear(pixels, x, y - 1) ? bit_in_byte(x) : 0;
    }
}

/* The header is not a bitmap's usual one: it counts the mask, and has no bit fields at 32 bits. */
static void write_bitmap(struct sink *sink, const struct copy *copy)
{
    const struct dib_format *format = &copy->format;
    const struct dib_header rows = {
        .width = format->width, .height = format->height, .bits = format->bits};
    write_le(sink, 4, DIB_INFO_SIZE);
    write_le(sink, 4, format->width);
    write_le(sink, 4, 2 * format->height);
    write_le(sink, 2, 1); /* plane */
    write_le(sink, 2, format->bits);
    write_le(sink, 4, COMPRESSION_NONE);
    write_le(sink, 4, (uint32_t)icon_pixels_size(rows));
    write_zeros(sink, DIB_INFO_SIZE - offsetof(struct dib_fields, resolution));
    for (size_t i = 0; i < palette_entries_for(format); i++)
        rlg_write_dib_colour(sink, copy->palette.rgba[i]);
    rlg_write_dib_rows(sink, format->bits, format->bits <= 8 ? &copy->indices : &copy->pixels);
    write_mask(sink, &copy->pixels);
}

#define ENTRY_FIELD(name) offsetof(struct icon_entry_fields, name)

/* Fills in the directory's entry for the bitmap that has been written from `start` on. */
static void write_entry(struct cleaning *cleaning, const struct icon *icon, uint64_t index,
                        const struct dib_format *format, uint64_t start)
{
    const bool is_cursor = icon->directory.is_cursor;
    struct sink *sink = &cleaning->sink;
    const uint64_t at = ICON_HEADER_SIZE + index * ICON_ENTRY_SIZE;
    sink_patch_le(sink, at + ENTRY_FIELD(width), 1, icon_stored_side(format->width));
    sink_patch_le(sink, at + ENTRY_FIELD(height), 1, icon_stored_side(format->height));
    sink_patch_le(sink, at + ENTRY_FIELD(colours), 1,
                  (uint32_t)palette_entries_for(format) % PALETTE_ENTRIES);
    sink_patch_le(sink, at + ENTRY_FIELD(planes), 2, is_cursor ? icon->entry.planes : 1);
    sink_patch_le(sink, at + ENTRY_FIELD(bits), 2, is_cursor ? icon->entry.bits : format->bits);
    sink_patch_le(sink, at + ENTRY_FIELD(size), 4, (uint32_t)(sink_length(sink) - start));
    sink_patch_le(sink, at + ENTRY_FIELD(offset), 4, (uint32_t)start);
    if (!icon_can_state_side(format->width) || !icon_can_state_side(format->height))
        cleaning->kept_warning = RLG_ICON_ENTRY_MISMATCH;
}

void rlg_icon_copy_image(struct walk *walk, struct icon *icon, struct icon_cleaner *cleaner,
                         struct cleaning *cleaning)
{
    (void)cleaner;
    const struct dib_header *header = &icon->layout.header;
    struct copy copy = {.format = {.width = header->width, .height = header->height},
                        .pixels = scratch_surface(walk, cleaning, RLG_BGRA8)};
    rlg_icon_image(walk, icon, unless_empty(&copy.pixels));
    lose_if(cleaning, mask_differs_from_alpha(icon->mask, &copy.pixels), RLG_LOSS_HIDDEN_BYTES);
    lose_if(cleaning, (header->resolution[0] | header->resolution[1]) != 0, RLG_LOSS_METADATA);
    settle_pixels(walk, icon, cleaning, &copy);
    lose_if(cleaning, copy.format.bits != header->bits, RLG_LOSS_DEPTH);

    const uint64_t start = sink_length(&cleaning->sink);
    write_bitmap(&cleaning->sink, &copy);
    write_entry(cleaning, icon, walk->image.index, &copy.format, start);
}
