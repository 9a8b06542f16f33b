/* Writes an RLE-DIB file again from the values of its tiles. */
#include "formats/rle_dib/clean.h"

#include "pixels/flatten.h"

uint64_t rlg_rle_dib_scratch_size(const struct walk *walk, const struct rle_dib *dib)
{
    (void)dib;
    return size_as_rgba(walk);
}

void rlg_rle_dib_begin_copy(const struct rle_dib *dib, struct rle_dib_cleaner *cleaner,
                            struct cleaning *cleaning)
{
    rlg_rle_dib_begin_file(&cleaner->writer, &cleaning->sink,
                           dib->is_2007 && !cleaning->rewrites ? RLG_FORMAT_RLE_DIB_2007
                                                               : RLG_FORMAT_RLE_DIB);
}

/* Draws a tile that has these rlg_image_flags on the background, and returns its new ones. */
//@ requires IS_COLOUR_SURFACE(pixels); assigns cleaning->losses, OUTPUT;
static uint32_t flatten_tile(struct cleaning *cleaning, const struct surface *pixels,
                             uint32_t flags)
{
    /* Only 8-bit RGB can hold the mixed colours. */
    lose_if(cleaning, !rlg_is_opaque(pixels), RLG_LOSS_ALPHA);
    lose_if(cleaning, flags & RLG_IMAGE_PALETTE_MODE, RLG_LOSS_PALETTE);
    lose_if(cleaning, flags & RLG_IMAGE_5_BIT, RLG_LOSS_DEPTH);
    const uint8_t background[3] = {cleaning->background[0], cleaning->background[1],
                                   cleaning->background[2]};
    rlg_flatten(pixels, true, background);
    return flags & RLG_IMAGE_HINT;
}

void rlg_rle_dib_copy_image(struct walk *walk, struct rle_dib *dib, struct rle_dib_cleaner *cleaner,
                            struct cleaning *cleaning)
{
    static const uint8_t black[3] = {0};
    uint32_t flags = walk->image.flags;
    const bool is_flattened = cleaning->has_background && (flags & RLG_IMAGE_ALPHA);
    const struct surface pixels =
        scratch_surface(walk, cleaning, is_flattened ? RLG_RGBA8 : RLG_CHANNELS8);
    cleaner->out = pixels;
    rlg_rle_dib_image(walk, dib, unless_empty(&cleaner->out));
    if (!cleaning->rewrites && (flags & RLG_IMAGE_ALPHA))
        lose_if(cleaning, rlg_recolour_clear_pixels(&pixels, black), RLG_LOSS_HIDDEN_COLOUR);
    if (is_flattened)
        flags = flatten_tile(cleaning, &pixels, flags);
    struct tile_source tile = {.pixels = pixels};
    /* A tile without pixels may still give a border its thickness. */
    if (pixels.width == 0)
        tile.pixels.height = walk->image.height;
    rlg_rle_dib_write_tile(&cleaner->writer, &cleaning->sink, &tile, flags);
}

void rlg_rle_dib_end_copy(const struct walk *walk, const struct rle_dib *dib,
                          struct rle_dib_cleaner *cleaner, struct cleaning *cleaning)
{
    /* A salvaged file may end early, also in the middle of a picture. */
    lose_if(cleaning, walk->report.images < dib->record_count, RLG_LOSS_IMAGES);
    const uint32_t tiles = tile_count(dib->tile_type);
    const struct tile_source missing = {.straight = false};
    //@ LOOP_WRITES(&cleaning->sink), left, *cleaner; loop variant left;
    for (uint32_t left = (tiles - cleaner->writer.records % tiles) % tiles; left > 0; left--)
        rlg_rle_dib_write_tile(&cleaner->writer, &cleaning->sink, &missing, 0);
    rlg_rle_dib_end_file(&cleaner->writer, &cleaning->sink, dib->tile_type, dib->dpi);
}
