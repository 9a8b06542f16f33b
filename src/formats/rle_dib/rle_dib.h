/* RLE-DIB. Section numbers in this folder are those of its specification. */
#ifndef RLG_FORMATS_RLE_DIB_RLE_DIB_H
#define RLG_FORMATS_RLE_DIB_RLE_DIB_H

#include "formats/rle_dib/payload.h"
#include "formats/rle_dib/recognise.h"
#include "formats/rle_dib/scratch.h"
#include "formats/walker.h"
#include "pixels/palette.h"

struct tile_size {
    bool known; /* false if the file ends before it, or its payload has no header */
    uint32_t width;
    uint32_t height;
};

struct rle_dib {
    bool is_2007;
    struct reader file;  /* at the next record */
    uint32_t size_width; /* the bytes of a record's size field */
    uint32_t tile_type;
    uint32_t tile_count; /* in each picture */
    uint32_t dpi;
    uint32_t record_count;
    uint32_t record; /* the next one */

    struct tile_size tiles[MAX_TILES]; /* of the current picture, known from its first tile on */
    bool has_header;                   /* false if the current payload is too short for one */
    struct payload payload;
    struct palette palette;
    struct planes planes;
};

/*@ predicate rle_dib_is_open(struct rle_dib d) =
        is_reader(d.file) && 1 <= d.size_width <= 4 && 1 <= d.tile_count <= MAX_TILES &&
        d.record <= d.record_count;

    predicate rle_dib_at_image(struct rle_dib d) = rle_dib_is_open(d) && is_payload(d.payload); */

/* The size of any tile of the walker's current picture, or 0 by 0 if that is not known. */
//@ requires \valid(dib) && tile < MAX_TILES; assigns \nothing;
struct tile_size rlg_rle_dib_tile_size(const struct rle_dib *dib, uint32_t tile);

/* The steps of formats/walker.h. */

//@ OPEN_STEP(dib, rle_dib_is_open);
bool rlg_rle_dib_open(struct walk *walk, struct rle_dib *dib, struct reader input);

//@ OPEN_STEP(dib, rle_dib_is_open);
bool rlg_rle_dib_2007_open(struct walk *walk, struct rle_dib *dib, struct reader input);

//@ NEXT_STEP(dib, rle_dib_is_open, rle_dib_at_image);
bool rlg_rle_dib_next(struct walk *walk, struct rle_dib *dib);

//@ PAINT_STEP(dib, rle_dib_is_open, rle_dib_at_image);
void rlg_rle_dib_image(struct walk *walk, struct rle_dib *dib, const struct surface *out);

#endif
