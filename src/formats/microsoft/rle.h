/*
 * The run-length codec: RLE4, RLE8 and RLE24, in a still picture or in an AVI's frame. The data is
 * a row of tokens: encoded runs, absolute runs, end-of-line, delta and end-of-bitmap.
 */
#ifndef RLG_FORMATS_MICROSOFT_RLE_H
#define RLG_FORMATS_MICROSOFT_RLE_H

#include "formats/microsoft/header.h"

enum {
    /* The fast loop may write so many pixels past a run, and read as many bytes past its values. */
    OVERSHOOT = 32
};

/* What walking an image's tokens needs to know of it. */
struct rle_image {
    uint32_t width;
    uint32_t height;
    uint32_t bits; /* 4, 8 or 24 */
    uint32_t palette_entries;
    bool top_down;
    /* A frame may stop between any two tokens, and the pixels that it skips stay as they are. */
    bool is_frame;
};

/*@ // A token may lead past a side before it is rejected. With a 64-bit size_t, any side has room.
    predicate has_headroom(integer side) = side <= SIZE_MAX - 512;

    predicate tokens_read(struct reader before, struct reader after) =
        is_reader(after) && after.file == before.file && after.start == before.start &&
        after.end == before.end; */

enum rle_ending {
    ENDED_BY_ERROR,     /* or after one that was salvaged */
    ENDED_WITH_WARNING, /* an index past the palette does not count as one */
    ENDED_CLEANLY,      /* at an end-of-bitmap */
};

/*@ assigns \nothing;
    ensures \result.width == header->width && \result.height == header->height; */
static inline struct rle_image rle_image_of(const struct dib_header *header,
                                            uint32_t palette_entries, bool is_frame)
{
    return (struct rle_image){.width = header->width,
                              .height = header->height,
                              .bits = header->bits,
                              .palette_entries = palette_entries,
                              .top_down = header->top_down,
                              .is_frame = is_frame};
}

/*@ assigns \nothing;
    ensures \result <==> compression == COMPRESSION_RLE8 || compression == COMPRESSION_RLE4; */
static inline bool is_rle4_or_rle8(uint32_t compression)
{
    return compression == COMPRESSION_RLE8 || compression == COMPRESSION_RLE4;
}

/* The depth that the compression calls for. Only RLE8 and RLE4 call for one. */
/*@ assigns \nothing;
    ensures \result == (header->compression == COMPRESSION_RLE8 ? 8 :
                        header->compression == COMPRESSION_RLE4 ? 4 : header->bits); */
static inline uint32_t rle_depth(const struct dib_header *header)
{
    if (!is_rle4_or_rle8(header->compression))
        return header->bits;
    return header->compression == COMPRESSION_RLE8 ? 8 : 4;
}

/* Traces the header, and checks its width, height and planes. False after a finding. */
/*@ requires APART(walk, header) && is_dib_header(*header);
    assigns FINDINGS(walk);
    ensures \result ==> header->width <= INT32_MAX; */
MUST_USE bool rlg_msrle_check_geometry(struct walk *walk, const struct dib_header *header);

/* False, after a finding, if the header's depth is not rle_depth(). */
//@ requires APART(walk, header) && is_dib_header(*header); assigns FINDINGS(walk);
MUST_USE bool rlg_msrle_check_depth(struct walk *walk, const struct dib_header *header);

/* Both checks, for a still picture. False if its tokens are not to be walked. */
/*@ requires APART(walk, header) && is_dib_header(*header);
    assigns FINDINGS(walk);
    ensures \result ==> header->width <= INT32_MAX; */
MUST_USE bool rlg_msrle_check_still_header(struct walk *walk, const struct dib_header *header);

#ifdef __FRAMAC__
/* clang-format off */
#define WALKS_TOKENS                                                                               \
    requires APART(walk, data) && is_reader(*data);                                                \
    requires has_headroom(image.width) && has_headroom(image.height);                              \
    assigns WALKING(walk), *data, OUTPUT;                                                          \
    ensures tokens_read(\old(*data), *data)
/* clang-format on */
#endif

/* Walks the tokens up to the end-of-bitmap, and leaves `data` after it. */
//@ WALKS_TOKENS;
enum rle_ending rlg_msrle_validate(struct walk *walk, struct rle_image image, struct reader *data);

/* The same, and writes every pixel of a still picture. */
//@ requires IS_SURFACE(out) && \valid_read(palette); WALKS_TOKENS;
enum rle_ending rlg_msrle_paint_still(struct walk *walk, struct rle_image image,
                                      struct reader *data, const struct palette *palette,
                                      const struct surface *out);

/*
 * The same, and paints a frame's indices on the canvas. Runs are painted first in `row_buffer`,
 * which has room for one row and OVERSHOOT pixels.
 */
//@ requires IS_SURFACE(canvas) && is_output(row_buffer, image.width + OVERSHOOT); WALKS_TOKENS;
enum rle_ending rlg_msrle_paint_frame(struct walk *walk, struct rle_image image,
                                      struct reader *data, const struct surface *canvas,
                                      uint8_t *row_buffer);

#endif
