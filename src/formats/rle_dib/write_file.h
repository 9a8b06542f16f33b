/* Writing a file (§5 to §9.2): begin it, write each picture's tiles in order, and end it. */
#ifndef RLG_FORMATS_RLE_DIB_WRITE_FILE_H
#define RLG_FORMATS_RLE_DIB_WRITE_FILE_H

#include "core/sink.h"
#include "formats/rle_dib/write_row.h"
#include "pixels/surface.h"

enum {
    MAX_RECORDS = MAX_PICTURES * MAX_TILES
};

struct file_writer {
    bool is_2007;
    uint32_t records;
    uint32_t payload_sizes[MAX_RECORDS];
    GUARD(payload_sizes_guard)
    uint32_t row_starts[MAX_HEIGHT]; /* of the current tile, counted from its first row */
    GUARD(row_starts_guard)
    struct row_encoder row;
};

/* The pixels of a tile. It may be empty, and must be no larger than the format allows. */
struct tile_source {
    struct surface pixels; /* RGBA8, BGRA8 or CHANNELS8 */
    bool straight;         /* whether they are still to be premultiplied */
};

/*@ predicate has_colours(struct tile_source t) =
        is_surface(t.pixels) && t.pixels.layout != RLG_INDEX8; */

/* §5.4. Any DPI without a code of its own gives DPI_CODE_NOT_SCALABLE. */
//@ assigns \nothing;
uint32_t rlg_rle_dib_dpi_code(uint64_t dpi);

/*
 * `format` is either of the two RLE-DIB formats. That of 2007 has no DPI, no palette modes, and no
 * side above MAX_SIDE_2007.
 *
 * Poisons the guards in the writer. The caller unpoisons it, whether or not the file is ended.
 */
//@ requires APART(writer, sink); WRITES(sink); assigns *writer;
void rlg_rle_dib_begin_file(struct file_writer *writer, struct sink *sink, rlg_format format);

/* The rlg_image_flags of the smallest RGB mode that loses nothing of the tile. */
//@ requires APART(writer, tile) && has_colours(*tile); assigns *writer;
uint32_t rlg_rle_dib_choose_mode(struct file_writer *writer, const struct tile_source *tile);

/* `flags` are rlg_image_flags, of a mode that can hold the tile. It stops if the sink says so. */
/*@ requires APART(writer, sink) && \valid(tile) && \separated(tile, writer, sink);
    requires tile->pixels.width > 0 ==> has_colours(*tile);
    WRITES(sink); assigns *writer; */
void rlg_rle_dib_write_tile(struct file_writer *writer, struct sink *sink,
                            const struct tile_source *tile, uint32_t flags);

/*
 * Only for a file whose tiles were all written to their ends.
 *
 * A file of 2007 gets wider size fields if it would be taken for the later layout, though no width
 * may help. Only its bytes can tell, so a length that passes the capacity allows for the widest,
 * and the file may turn out shorter.
 */
//@ requires APART(writer, sink); WRITES(sink);
void rlg_rle_dib_end_file(const struct file_writer *writer, struct sink *sink, uint32_t tile_type,
                          uint32_t dpi);

#endif
