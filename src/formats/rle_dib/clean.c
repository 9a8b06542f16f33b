/* Writes an RLE-DIB file again from the values of its tiles, in the layout that it has. */
#include "formats/rle_dib/clean.h"

#include "formats/rle_dib/rle_dib.h"
#include "formats/rle_dib/write_file.h"

/* The file's writer has a sink of its own, over the same bytes. */
static void begin_file(const void *state, struct cleaning *cleaning)
{
    const struct rle_dib *dib = state;
    rlg_rle_dib_begin_file(cleaning->writer,
                           dib->is_2007 ? RLG_FORMAT_RLE_DIB_2007 : RLG_FORMAT_RLE_DIB,
                           cleaning->sink.bytes, cleaning->sink.capacity);
}

static void clean_tile(struct walk *walk, void *state, struct cleaning *cleaning)
{
    const rlg_image image = walk->image;
    struct tile_source tile = {
        .pixels = scratch_surface(walk, cleaning, RLG_CHANNELS8, (size_t)4 * image.width)};
    rlg_rle_dib_image(walk, state, unless_empty(&tile.pixels));
    rlg_clear_hidden_colour(&tile.pixels);
    /* A tile without pixels may still give a border its thickness. */
    tile.pixels.height = image.height;
    rlg_rle_dib_write_tile(cleaning->writer, &tile, image.flags);
}

static void end_file(const void *state, struct cleaning *cleaning)
{
    const struct rle_dib *dib = state;
    struct file_writer *writer = cleaning->writer;
    /* A salvaged file may end in the middle of a picture. */
    const struct tile_source missing = {.straight = false};
    while (writer->records % dib->tile_count != 0)
        rlg_rle_dib_write_tile(writer, &missing, 0);
    sink_reserve(&cleaning->sink, rlg_rle_dib_end_file(writer, dib->tile_type, dib->dpi));
}

const struct cleaner rlg_rle_dib_cleaner = {size_as_rgba, begin_file, clean_tile, end_file,
                                            UINT64_MAX};
