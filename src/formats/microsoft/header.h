/*
 * The DIB header and its palette, which a BMP file, a packed DIB and an AVI's strf all have.
 * Nothing here reads the pixels.
 */
#ifndef RLG_FORMATS_MICROSOFT_HEADER_H
#define RLG_FORMATS_MICROSOFT_HEADER_H

#include "formats/walker.h"
#include "pixels/palette.h"

/* The longest header, as it lies in the file. Each other but the core header is a prefix of it. */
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
    uint8_t endpoints[9 * 4];
    uint8_t gamma[3 * 4];
    uint8_t intent[4];
    uint8_t profile_offset[4];
    uint8_t profile_size[4];
    uint8_t reserved[4];
};

/* The header of OS/2 1.x and Windows 2. Its width and height have no sign. */
struct dib_core_fields {
    uint8_t size[4];
    uint8_t width[2];
    uint8_t height[2];
    uint8_t planes[2];
    uint8_t bits[2];
};

enum {
    DIB_CORE_SIZE = sizeof(struct dib_core_fields),
    DIB_SIZE_UP_TO_COMPRESSION = 20,
    DIB_INFO_SIZE = 40,
    DIB_V5_SIZE = sizeof(struct dib_fields),
    DIB_ENTRY_SIZE = 4, /* of the palette: blue, green, red and an ignored byte */
    DIB_CORE_ENTRY_SIZE = 3,
    DIB_MASK_SIZE = 4,
};

enum dib_compression {
    COMPRESSION_NONE = 0,
    COMPRESSION_RLE8 = 1,
    COMPRESSION_RLE4 = 2,
    COMPRESSION_BIT_FIELDS = 3,
    COMPRESSION_JPEG = 4,
    COMPRESSION_PNG = 5,
    COMPRESSION_ALPHA_BIT_FIELDS = 6,
    /* OS/2 has other uses for two of those numbers. */
    COMPRESSION_HUFFMAN = 3,
    COMPRESSION_RLE24 = 4,
};

enum dib_mask {
    MASK_RED,
    MASK_GREEN,
    MASK_BLUE,
    MASK_ALPHA,
    MASKS,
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
    uint32_t width;         /* above INT32_MAX if it is negative in the file */
    uint32_t height;        /* without its sign */
    bool top_down;          /* the height is negative in the file */
    uint32_t planes;
    uint32_t bits;
    uint32_t compression;
    uint32_t image_size;
    uint32_t resolution[2]; /* pixels in a metre, across and down */
    uint32_t colours;       /* the palette entries that are declared */
    /*
     * The masks in effect: the file's with bit fields, and otherwise those that the depth implies,
     * which are empty up to 8 bits. The alpha mask is settled when the image begins.
     */
    uint32_t masks[MASKS];
    bool is_calibrated; /* it gives gamma or primaries */
    enum profile_kind profile;
    uint32_t profile_offset; /* from the header's start */
    uint32_t profile_size;
};

/*@ // What holds for every header that has been read, whatever its fields say.
    predicate is_dib_header(struct dib_header h) =
        h.size <= DIB_V5_SIZE && h.offset + h.size <= SIZE_MAX && h.offset < 1 << 60 &&
        h.bits < 1 << 16 && h.height <= 1 << 31 && (h.top_down ==> h.height > 0);

    predicate windows_size(integer size) =
        size == DIB_INFO_SIZE || size == 52 || size == 56 || size == 108 || size == DIB_V5_SIZE;

    predicate has_masks(integer compression) =
        compression == COMPRESSION_BIT_FIELDS || compression == COMPRESSION_ALPHA_BIT_FIELDS;

    predicate has_rows(struct dib_header h) =
        h.compression == COMPRESSION_NONE || (has_masks(h.compression) && windows_size(h.size));

    predicate is_row_depth(integer bits) =
        bits == 1 || bits == 2 || bits == 4 || bits == 8 || bits == 16 || bits == 24 || bits == 32;

    logic integer packed_row_bytes(struct dib_header h) = (h.width * h.bits + 7) / 8;
    logic integer padded_row_bytes(struct dib_header h) = (h.width * h.bits + 31) / 32 * 4; */

/* Where a finding about a field points. If the header lacks the field, that is its start. */
#define DIB_FIELD_OFFSET(header, field) dib_offset_at(header, offsetof(struct dib_fields, field))

/*@ requires is_dib_header(*header);
    assigns \nothing;
    ensures header->offset <= \result <= header->offset + header->size; */
static inline size_t dib_offset_at(const struct dib_header *header, size_t position)
{
    if (header->size == DIB_CORE_SIZE) {
        /* Of the fields that it has, only these two can be wrong. */
        if (position == offsetof(struct dib_fields, planes))
            return header->offset + offsetof(struct dib_core_fields, planes);
        if (position == offsetof(struct dib_fields, bits))
            return header->offset + offsetof(struct dib_core_fields, bits);
    }
    return header->offset + (position < header->size ? position : 0);
}

/* Where a mask lies, in the header or after one of 40 bytes. `mask` is an enum dib_mask. */
//@ requires is_dib_header(*header) && mask < MASKS; assigns \nothing;
static inline uint64_t mask_offset(const struct dib_header *header, size_t mask)
{
    return (uint64_t)header->offset + DIB_INFO_SIZE + mask * DIB_MASK_SIZE;
}

//@ assigns \nothing; ensures \result <==> windows_size(size);
static inline bool is_windows_size(size_t size)
{
    return size == DIB_INFO_SIZE || size == 52 || size == 56 || size == 108 || size == DIB_V5_SIZE;
}

/* OS/2 1.x has the core header. OS/2 2.x may cut its header of 64 bytes after any field. */
//@ assigns \nothing; ensures \result ==> size <= 64;
static inline bool is_os2_size(size_t size)
{
    return (size >= DIB_CORE_SIZE && size <= 64 && size % 4 == 0) || size == 42 || size == 46;
}

//@ assigns \nothing; ensures \result <==> has_masks(compression);
static inline bool is_bit_fields(uint32_t compression)
{
    return compression == COMPRESSION_BIT_FIELDS || compression == COMPRESSION_ALPHA_BIT_FIELDS;
}

/* The mask that a depth implies where there are no bit fields. `mask` is an enum dib_mask. */
//@ requires mask < MASKS; assigns \nothing;
static inline uint32_t implied_mask(uint32_t bits, size_t mask)
{
    const unsigned width = bits == 16 ? 5 : 8;
    const uint32_t red = bits == 16 ? 0x7C00 : 0xFF0000;
    if (bits <= 8 || mask == MASK_ALPHA)
        return 0;
    return red >> width * mask;
}

/* Whether the pixels are stored as rows. In a bitmap that is walked, they are otherwise tokens. */
//@ assigns \nothing; ensures \result <==> has_rows(*header);
static inline bool is_uncompressed(const struct dib_header *header)
{
    return header->compression == COMPRESSION_NONE ||
           (is_bit_fields(header->compression) && is_windows_size(header->size));
}

//@ assigns \nothing; ensures \result == 3 || \result == 4;
static inline size_t palette_entry_size(const struct dib_header *header)
{
    return header->size == DIB_CORE_SIZE ? DIB_CORE_ENTRY_SIZE : DIB_ENTRY_SIZE;
}

/* How many entries of the palette a pixel can name. */
//@ assigns \nothing; ensures \result <= (bits > 8 ? 0 : PALETTE_ENTRIES);
static inline uint32_t usable_entries(uint32_t bits)
{
    static const uint16_t entries[] = {1, 2, 4, 8, 16, 32, 64, 128, 256};
    return bits < COUNT_OF(entries) ? entries[bits] : 0;
}

/* The bytes that the palette is declared to take. */
//@ assigns \nothing; ensures \result < 1 << 34;
static inline uint64_t palette_size(const struct dib_header *header)
{
    return (uint64_t)header->colours * palette_entry_size(header);
}

/* The bytes of an uncompressed row that hold pixels. */
//@ assigns \nothing; ensures \result == packed_row_bytes(*header);
static inline uint64_t packed_row_size(const struct dib_header *header)
{
    return ((uint64_t)header->width * header->bits + 7) / 8;
}

/* The bytes of an uncompressed row, with its padding. */
//@ assigns \nothing; ensures \result == padded_row_bytes(*header);
static inline uint64_t padded_row_size(const struct dib_header *header)
{
    return ((uint64_t)header->width * header->bits + 31) / 32 * 4;
}

//@ assigns \nothing; ensures padded_row_bytes(*header) == 0 ==> \result == 0;
static inline uint64_t size_of_rows(const struct dib_header *header)
{
    return saturating_multiply(padded_row_size(header), header->height);
}

//@ assigns \nothing; ensures \result <= 3;
static inline uint64_t row_padding_size(const struct dib_header *header)
{
    return padded_row_size(header) - packed_row_size(header);
}

/* Whether `size` bytes hold all rows. The last one may lack its padding. */
//@ assigns \nothing; ensures padded_row_bytes(*header) == 0 ==> \result;
static inline bool rows_fit(const struct dib_header *header, uint64_t size)
{
    return size_of_rows(header) <= saturating_add(size, row_padding_size(header));
}

/* Turns a row's number from the top into its place in the file, or the other way round. */
//@ requires y < header->height; assigns \nothing; ensures \result < header->height;
static inline size_t flip_row(const struct dib_header *header, size_t y)
{
    return header->top_down ? y : header->height - 1 - y;
}

/* Whether to go on after those errors that leave little doubt about the picture. */
//@ assigns \nothing;
static inline bool is_salvaging(const struct walk *walk)
{
    return walk->options.value[RLG_SALVAGE] != 0;
}

/* Reads `size` bytes, DIB_V5_SIZE at most, as a header. It neither judges nor reports. */
/*@ requires APART(input, header) && is_reader(*input) && size <= DIB_V5_SIZE;
    assigns input->at, *header;
    ensures took(\old(*input), *input, size, \result);
    ensures \result ==> is_dib_header(*header);
    ensures \result ==> header->offset == \old(input->at) && header->size == size; */
MUST_USE bool rlg_dib_read_fields(struct reader *input, size_t size, struct dib_header *header);

/* Reads a bitmap's header, of the size that it gives itself. False after a finding. */
/*@ requires APART(walk, input) && APART(walk, header) && APART(input, header) && is_reader(*input);
    assigns FINDINGS(walk), input->at, *header;
    ensures is_reader(*input) && input->at >= \old(input->at);
    ensures \result ==> is_dib_header(*header); */
MUST_USE bool rlg_dib_read_header(struct walk *walk, struct reader *input,
                                  struct dib_header *header);

//@ requires APART(walk, header); assigns \nothing;
void rlg_dib_trace_header(const struct walk *walk, const struct dib_header *header);

/* These are false after a finding. What a negative height means depends on the coding. */
/*@ requires APART(walk, header) && is_dib_header(*header);
    assigns FINDINGS(walk);
    ensures \result <==> header->width <= INT32_MAX; */
MUST_USE bool rlg_dib_check_width(struct walk *walk, const struct dib_header *header);
//@ requires APART(walk, header) && is_dib_header(*header); assigns FINDINGS(walk);
MUST_USE bool rlg_dib_check_planes(struct walk *walk, const struct dib_header *header);

/* A clean copy lacks the fourth bytes of palette entries. Ordinary writers put 0 or 255 there. */
/*@ requires \valid(walk) && count <= PALETTE_ENTRIES && readable(entries, 4 * count);
    assigns walk->tally.losses; */
void rlg_dib_check_fourth_bytes(struct walk *walk, const uint8_t *entries, size_t count);

/* Reads as much of the declared palette as `input` has whole entries for. */
/*@ requires APART(walk, header) && APART(input, palette);
    requires \separated(walk, header, input, palette);
    requires is_dib_header(*header) && is_reader(*input);
    assigns FINDINGS(walk), input->at, *palette;
    ensures is_reader(*input) && input->at >= \old(input->at);
    ensures palette->entries <= PALETTE_ENTRIES; */
void rlg_dib_read_palette(struct walk *walk, const struct dib_header *header, struct reader *input,
                          struct palette *palette);

/* Counts the picture or frame at `offset` against the limits, and makes it walk->image. */
/*@ requires APART(walk, header) && APART(walk, palette) && APART(header, palette);
    assigns FINDINGS(walk), walk->halted, IMAGE(walk);
    ensures counted_image(\old(walk->report.images), *walk, \result); */
MUST_USE bool rlg_dib_begin_image(struct walk *walk, size_t offset, const struct dib_header *header,
                                  const struct palette *palette);

#endif
