/*
 * Writes a Utah file again in the forms that its readers know: grey, RGB, or RGB with alpha. The
 * maps are applied, unless the caller keeps palettes.
 */
#include "formats/utah/clean.h"

#include "formats/utah/instructions.h"
#include "formats/utah/write.h"
#include "pixels/flatten.h"

/* Readers get maps wrong beside alpha, and an image of two channels has no form with maps. */
static bool keeps_maps(const struct utah_header *header, const struct cleaning *cleaning)
{
    return cleaning->keeps_palette && header->maps > 0 && header->colours != 2 &&
           !(header->flags & UTAH_ALPHA);
}

/* Paints the image as if it had no maps, which gives its values as they are stored. */
static void decode_values(struct walk *walk, struct utah *utah, const struct surface *values)
{
    struct utah_header unmapped = utah->header;
    unmapped.maps = 0;
    rlg_utah_start_painting(&utah->painter, &unmapped, &utah->palette, values);
    utah->ended = !rlg_utah_paint_instructions(walk, &utah->header, &utah->file, &utah->painter);
}

static bool is_grey(const struct surface *pixels)
{
    for (size_t y = 0; y < pixels->height; y++) {
        const uint8_t *pixel = surface_row(pixels, y);
        for (size_t x = 0; x < pixels->width; x++, pixel += RGBA_SIZE) {
            if (pixel[0] != pixel[1] || pixel[0] != pixel[2])
                return false;
        }
    }
    return true;
}

uint64_t rlg_utah_scratch_size(const struct walk *walk, const struct utah *utah)
{
    (void)utah;
    return size_as_rgba(walk);
}

void rlg_utah_copy_image(struct walk *walk, struct utah *utah, struct utah_cleaner *cleaner,
                         struct cleaning *cleaning)
{
    (void)cleaner;
    const struct utah_header *header = &utah->header;
    const struct surface pixels = scratch_surface(walk, cleaning, RLG_RGBA8);
    const bool has_maps = keeps_maps(header, cleaning);
    if (has_maps && pixels.height > 0)
        decode_values(walk, utah, &pixels);
    else
        rlg_utah_image(walk, utah, unless_empty(&pixels));
    lose_if(cleaning, header->x != 0 || header->y != 0, RLG_LOSS_METADATA);

    struct utah_format format = {.has_maps = has_maps};
    lose_if(cleaning,
            header->maps > (has_maps ? UTAH_SHOWN_CHANNELS : 0) ||
                header->map_entries > PALETTE_ENTRIES,
            RLG_LOSS_PALETTE);
    if (pixels.height == 0 && !has_maps)
        return;

    if (pixels.height > 0) {
        const uint32_t colours = (uint32_t)min_size(header->colours, UTAH_SHOWN_CHANNELS);
        const bool had_alpha = header->flags & UTAH_ALPHA;
        format.width = pixels.width;
        format.height = pixels.height;
        format.has_alpha = had_alpha && !rlg_is_opaque(&pixels) &&
                           settle_alpha(cleaning, &pixels, (const uint8_t[3]){0}, true);
        /* ImageMagick and rletopnm cannot read grey with alpha. */
        const bool needs_one_channel =
            has_maps ? colours == 1 : !format.has_alpha && is_grey(&pixels);
        format.colours = needs_one_channel ? 1 : UTAH_SHOWN_CHANNELS;
        lose_if(cleaning, format.colours != colours || format.has_alpha != had_alpha,
                RLG_LOSS_DEPTH);
    }
    rlg_utah_write_image(&cleaning->sink, &format, &pixels, &utah->palette);
}

/* Whether an EOF instruction and the magic of a next image come anywhere in `rest`. */
static bool holds_another_image(struct reader rest)
{
    do {
        if (next_is(&rest, "\x07\x00" UTAH_MAGIC, 2 + UTAH_MAGIC_SIZE))
            return true;
    } while (skip(&rest, 1));
    return false;
}

void rlg_utah_end_copy(const struct walk *walk, const struct utah *utah,
                       struct utah_cleaner *cleaner, struct cleaning *cleaning)
{
    (void)cleaner;
    /* Salvage ends at an error. If that is in a header, the walker is not marked as ended. */
    lose_if(cleaning, walk->faults > 0 && (!utah->ended || holds_another_image(utah->file)),
            RLG_LOSS_IMAGES);
    /* A file needs an image, even if none has pixels. */
    if (sink_length(&cleaning->sink) == 0)
        rlg_utah_write_image(&cleaning->sink, &(struct utah_format){0}, &(struct surface){0},
                             &utah->palette);
}
