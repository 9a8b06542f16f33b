/* Writes an RLE-DIB file again from the values of its tiles. */
#include "formats/rle_dib/clean.h"

#include "formats/rle_dib/rle_dib.h"
#include "formats/rle_dib/write_file.h"
#include "pixels/flatten.h"

static void begin_same_layout(const void *state, struct cleaning *cleaning)
{
    const struct rle_dib *dib = state;
    rlg_rle_dib_begin_file(cleaning->writer,
                           dib->is_2007 ? RLG_FORMAT_RLE_DIB_2007 : RLG_FORMAT_RLE_DIB,
                           &cleaning->sink);
}

static void begin_later_layout(const void *state, struct cleaning *cleaning)
{
    (void)state;
    rlg_rle_dib_begin_file(cleaning->writer, RLG_FORMAT_RLE_DIB, &cleaning->sink);
}

static void copy_tile(struct walk *walk, struct rle_dib *dib, struct cleaning *cleaning,
                      bool keeps_hidden_colour)
{
    static const uint8_t black[3] = {0};
    uint32_t flags = walk->image.flags;
    const bool is_flattened = cleaning->has_background && (flags & RLG_IMAGE_ALPHA);
    struct tile_source tile = {
        .pixels = scratch_surface(walk, cleaning, is_flattened ? RLG_RGBA8 : RLG_CHANNELS8)};
    rlg_rle_dib_image(walk, dib, unless_empty(&tile.pixels));
    if (!keeps_hidden_colour && (flags & RLG_IMAGE_ALPHA))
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
    rlg_rle_dib_write_tile(cleaning->writer, &tile, flags);
}

static void clean_tile(struct walk *walk, void *state, struct cleaning *cleaning)
{
    copy_tile(walk, state, cleaning, false);
}

static void rewrite_tile(struct walk *walk, void *state, struct cleaning *cleaning)
{
    copy_tile(walk, state, cleaning, true);
}

static void end_file(const struct walk *walk, const void *state, struct cleaning *cleaning)
{
    const struct rle_dib *dib = state;
    struct file_writer *writer = cleaning->writer;
    /* A salvaged file may end early, also in the middle of a picture. */
    lose_if(cleaning, walk->report.images < dib->record_count, RLG_LOSS_IMAGES);
    const struct tile_source missing = {.straight = false};
    while (writer->records % dib->tile_count != 0)
        rlg_rle_dib_write_tile(writer, &missing, 0);
    rlg_rle_dib_end_file(writer, dib->tile_type, dib->dpi);
}

const struct cleaner rlg_rle_dib_cleaner = {size_as_rgba, begin_same_layout, clean_tile, end_file,
                                            UINT64_MAX};

const struct cleaner rlg_rle_dib_rewriter = {size_as_rgba, begin_later_layout, rewrite_tile,
                                             end_file, UINT64_MAX};
