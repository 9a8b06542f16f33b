/*
 * The DIB header and its palette, which a BMP file, a packed DIB and an AVI's strf all have.
 * Nothing here depends on how the pixels are coded.
 */
#ifndef RLG_FORMATS_MICROSOFT_HEADER_H
#define RLG_FORMATS_MICROSOFT_HEADER_H

#include "formats/walker.h"
#include "pixels/palette.h"

/* The longest header, as it lies in the file. Every shorter one is a prefix of it. */
struct dib_fields {
    uint8_t size[4];
    uint8_t width[4];
    uint8_t height[4];
    uint8_t planes[2];
    uint8_t bits[2];
    uint8_t compression[4];
    uint8_t image_size[4];
    uint8_t resolution[2][4];
    uint8_t colours[4];
    uint8_t important_colours[4];
    uint8_t masks[4][4];
    uint8_t colour_space[4];
    uint8_t endpoints[9][4];
    uint8_t gamma[3][4];
    uint8_t intent[4];
    uint8_t profile_offset[4];
    uint8_t profile_size[4];
    uint8_t reserved[4];
};

enum {
    DIB_SHORTEST_SIZE = 20, /* up to the end of the compression */
    DIB_INFO_SIZE = 40,
    DIB_V5_SIZE = sizeof(struct dib_fields),
    DIB_ENTRY_SIZE = 4, /* of the palette: blue, green, red and an ignored byte */
};

enum dib_compression {
    COMPRESSION_RLE8 = 1,
    COMPRESSION_RLE4 = 2,
    COMPRESSION_RLE24 = 4, /* in OS/2's headers; in those that only Windows has, it is JPEG */
};

enum profile_kind {
    PROFILE_NONE,
    PROFILE_EMBEDDED,
    PROFILE_LINKED,
};

/* A field that the header is too short to have is 0. */
struct dib_header {
    size_t offset;
    size_t size;
    uint32_t declared_size; /* it differs from `size` only in an AVI */
    uint32_t width;         /* this and the height are signed in the file */
    uint32_t height;
    uint32_t planes;
    uint32_t bits;
    uint32_t compression;
    uint32_t image_size;
    uint32_t colours; /* the palette entries that are declared */
    enum profile_kind profile;
    uint32_t profile_offset; /* from the header's start */
    uint32_t profile_size;
};

/* Where a finding about a field points. If the header lacks the field, that is its start. */
#define DIB_FIELD_OFFSET(header, field) dib_offset_at(header, offsetof(struct dib_fields, field))

static inline size_t dib_offset_at(const struct dib_header *header, size_t position)
{
    return header->offset + (position < header->size ? position : 0);
}

static inline bool is_windows_size(size_t size)
{
    return size == DIB_INFO_SIZE || size == 52 || size == 56 || size == 108 || size == DIB_V5_SIZE;
}

/* OS/2 2.x may cut its header of 64 bytes after any field. */
static inline bool is_os2_size(size_t size)
{
    return (size >= DIB_SHORTEST_SIZE && size <= 64 && size % 4 == 0) || size == 42 || size == 46;
}

/* Reads `size` bytes, DIB_V5_SIZE at most, as a header. It neither judges nor reports. */
MUST_USE bool rlg_dib_read_fields(struct reader *input, size_t size, struct dib_header *header);

/* Reads a bitmap's header, of the size that it gives itself. False after a finding. */
MUST_USE bool rlg_dib_read_header(struct walk *walk, struct reader *input,
                                  struct dib_header *header);

void rlg_dib_trace_header(const struct walk *walk, const struct dib_header *header);

/* These are false after a finding. What a negative height means depends on the coding. */
MUST_USE bool rlg_dib_check_width(struct walk *walk, const struct dib_header *header);
MUST_USE bool rlg_dib_check_planes(struct walk *walk, const struct dib_header *header);

/* Reads as much of the declared palette as `input` has whole entries for. */
void rlg_dib_read_palette(struct walk *walk, const struct dib_header *header, struct reader *input,
                          struct palette *palette);

/* Counts the picture or frame at `offset` against the limits, and makes it walk->image. */
MUST_USE bool rlg_dib_begin_image(struct walk *walk, size_t offset, const struct dib_header *header,
                                  const struct palette *palette);

#endif
