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

/* The tokens of one image, and where its pixels go. */
struct rle_image {
    struct walk *walk;
    struct reader data;
    const struct dib_header *header; /* of 4, 8 or 24 bits */
    const struct palette *palette;

    /* A frame may stop between any two tokens, and the pixels that it skips stay as they are. */
    bool is_frame;
    /* NULL to validate. For a frame it is the canvas, which holds indices. */
    const struct surface *out;
    /* With a canvas: room for one row and OVERSHOOT pixels, where runs are painted first. */
    uint8_t *row_buffer;
};

enum rle_ending {
    ENDED_BY_ERROR,     /* or after one that was salvaged */
    ENDED_WITH_WARNING, /* an index past the palette does not count as one */
    ENDED_CLEANLY,      /* at an end-of-bitmap */
};

static inline bool is_rle4_or_rle8(uint32_t compression)
{
    return compression == COMPRESSION_RLE8 || compression == COMPRESSION_RLE4;
}

/* The depth that the compression calls for. Only RLE8 and RLE4 call for one. */
static inline uint32_t rle_depth(const struct dib_header *header)
{
    if (!is_rle4_or_rle8(header->compression))
        return header->bits;
    return header->compression == COMPRESSION_RLE8 ? 8 : 4;
}

/* Traces the header, and checks its width, height and planes. False after a finding. */
MUST_USE bool rlg_msrle_check_geometry(struct walk *walk, const struct dib_header *header);

/* False, after a finding, if the header's depth is not rle_depth(). */
MUST_USE bool rlg_msrle_check_depth(struct walk *walk, const struct dib_header *header);

/* Both checks, for a still picture. False if its tokens are not to be walked. */
MUST_USE bool rlg_msrle_check_still_header(struct walk *walk, const struct dib_header *header);

/* Walks up to the end-of-bitmap, and leaves `image->data` after it. */
enum rle_ending rlg_msrle_walk(struct rle_image *image);

#endif
