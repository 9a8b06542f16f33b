/* The DIB header and its palette, which a BMP file, a packed DIB and an AVI's strf all have. */
#ifndef RLG_FORMATS_MICROSOFT_HEADER_H
#define RLG_FORMATS_MICROSOFT_HEADER_H

#include "formats/walker.h"
#include "pixels/palette.h"

enum dib_field {
    DIB_WIDTH = 4,
    DIB_HEIGHT = 8,
    DIB_PLANES = 12,
    DIB_BITS = 14,
    DIB_COMPRESSION = 16,
    DIB_IMAGE_SIZE = 20,
    DIB_COLOURS = 32,
    DIB_COLOUR_SPACE = 56,
    DIB_PROFILE_OFFSET = 112,
    DIB_PROFILE_SIZE = 116,
};

enum {
    BMP_FILE_HEADER_SIZE = 14,
    DIB_SHORTEST_SIZE = 20, /* up to the end of the compression */
    DIB_INFO_SIZE = 40,
    DIB_V5_SIZE = 124,
    DIB_ENTRY_SIZE = 4,
};

enum dib_compression {
    COMPRESSION_RLE8 = 1,
    COMPRESSION_RLE4 = 2,
    COMPRESSION_RLE24 = 4,
};

struct dib_header {
    size_t offset;
    size_t size;
    uint32_t width;
    uint32_t height;
    uint32_t planes;
    uint32_t bits;
    uint32_t compression;
    uint32_t image_size;
    uint32_t colours; /* the palette entries that are declared */
};

/* Where a finding about `field` points: at the header itself, if that is too short to have it. */
static inline size_t field_offset(const struct dib_header *header, enum dib_field field)
{
    return header->offset + ((size_t)field < header->size ? (size_t)field : 0);
}

static inline bool is_rle4_or_rle8(uint32_t compression)
{
    return compression == COMPRESSION_RLE8 || compression == COMPRESSION_RLE4;
}

/* The depth that the compression calls for. Only RLE8 and RLE4 call for one. */
static inline uint32_t required_bits(const struct dib_header *header)
{
    if (!is_rle4_or_rle8(header->compression))
        return header->bits;
    return header->compression == COMPRESSION_RLE8 ? 8 : 4;
}

/* Takes all of `bytes` for a header. Fields that it is too short for are 0. */
struct dib_header rlg_dib_read_header(struct reader bytes);

/* Traces the header, and checks its width, height and planes. */
MUST_USE bool rlg_dib_check_geometry(struct walk *walk, const struct dib_header *header);

/* Reports that the depth is not required_bits(), and returns false. */
bool rlg_dib_report_depth(struct walk *walk, const struct dib_header *header);

/* Reads as much of the declared palette as `input` has whole entries for. */
void rlg_dib_read_palette(struct walk *walk, const struct dib_header *header, struct reader *input,
                          struct palette *palette);

/* Counts the picture or frame at `offset` against the limits, and makes it walk->image. */
MUST_USE bool rlg_dib_begin_image(struct walk *walk, size_t offset, const struct dib_header *header,
                                  const struct palette *palette);

#endif
