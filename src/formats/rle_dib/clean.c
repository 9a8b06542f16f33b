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
    rlg_rle_dib_begin_file(&cleaner->writer,
                           dib->is_2007 && !cleaning->rewrites ? RLG_FORMAT_RLE_DIB_2007
                                                               : RLG_FORMAT_RLE_DIB,
                           &cleaning->sink);
}

void rlg_rle_dib_copy_image(struct walk *walk, struct rle_dib *dib, struct rle_dib_cleaner *cleaner,
                            struct cleaning *cleaning)
{
    static const uint8_t black[3] = {0};
    uint32_t flags = walk->image.flags;
    const bool is_flattened = cleaning->has_background && (flags & RLG_IMAGE_ALPHA);
    struct tile_source tile = {
        .pixels = scratch_surface(walk, cleaning, is_flattened ? RLG_RGBA8 : RLG_CHANNELS8)};
    rlg_rle_dib_image(walk, dib, unless_empty(&tile.pixels));
    if (!cleaning->rewrites && (flags & RLG_IMAGE_ALPHA))
        lose_if(cleaning, rlg_recolour_clear_pixels(&tile.pixels, black), RLG_LOSS_HIDDEN_COLOUR);
    if (is_flattened) {
        /* Only 8-bit RGB can hold the mixed colours. */
        lose_if(cleaning, !rlg_is_opaque(&tile.pixels), RLG_LOSS_ALPHA);
        lose_if(cleaning, flags & RLG_IMAGE_PALETTE_MODE, RLG_LOSS_PALETTE);
        lose_if(cleaning, flags & RLG_IMAGE_5_BIT, RLG_LOSS_DEPTH);
        rlg_flatten(&tile.pixels, true, cleaning->background);
        flags &= RLG_IMAGE_HINT;
    }
    /* A tile without pixels may still give a border its thickness. */
    tile.pixels.height = walk->image.height;
    rlg_rle_dib_write_tile(&cleaner->writer, &tile, flags);
}

void rlg_rle_dib_end_copy(const struct walk *walk, const struct rle_dib *dib,
                          struct rle_dib_cleaner *cleaner, struct cleaning *cleaning)
{
    struct file_writer *writer = &cleaner->writer;
    /* A salvaged file may end early, also in the middle of a picture. */
    lose_if(cleaning, walk->report.images < dib->record_count, RLG_LOSS_IMAGES);
    const struct tile_source missing = {.straight = false};
    while (writer->records % dib->tile_count != 0)
        rlg_rle_dib_write_tile(writer, &missing, 0);
    rlg_rle_dib_end_file(writer, dib->tile_type, dib->dpi);
}
