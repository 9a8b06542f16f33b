/*
 * The facts of RLE-DIB's two layouts, for the walker and the encoder alike. The specification gives
 * the later one. That of 2007 differs only in the file's header and in each payload's.
 */
#ifndef RLG_FORMATS_RLE_DIB_LAYOUT_H
#define RLG_FORMATS_RLE_DIB_LAYOUT_H

#include <stdbool.h>
#include <stdint.h>

enum {
    PAYLOAD_HEADER_SIZE = 4,
    PAYLOAD_END_MARK = 0xFE, /* not in the specification, but the last byte of every real payload */
    MAX_PICTURES = 127,
    MAX_TILES = 9,
    MAX_WIDTH = 8191,
    MAX_HEIGHT = 4095,
    MAX_RUN = 256,
    ALPHA_PLANE = 3, /* the number of the alpha channel, after those of colour */
    DPI_CODE_NOT_SCALABLE = 7,
};

/*
 * §5. In the later layout one more byte follows, with the DPI code in bits 0-2. The bits that are
 * not named here are reserved.
 */
struct file_header {
    uint8_t magic[3];
    uint8_t image_count; /* bits 0-6: the number of pictures; 7, in 2007: an extra block follows */
    uint8_t format;      /* bits 0-1: the width of a record's size, less 1; 2-5: the tile type */
};

//@ assigns \nothing;
static inline uint32_t file_header_size(bool is_2007)
{
    return (uint32_t)sizeof(struct file_header) + (is_2007 ? 0U : 1U);
}

/* §6.1: the bits of a tile type. */
enum border {
    BORDER_LEFT = 1,
    BORDER_TOP = 2,
    BORDER_RIGHT = 4,
    BORDER_BOTTOM = 8,
};

/* §8.1: the flags of a payload's header, and where its numbers start. */
enum {
    HEADER_PALETTE_MODE = 1 << 0,
    HEADER_8_BIT = 1 << 1,
    HEADER_HINT = 1 << 2,
    HEADER_WIDTH_SHIFT = 3,
    HEADER_ALPHA = 1 << 16,
    HEADER_RESERVED = 1 << 17,
    HEADER_RESERVED_BYTE = 17 / 8,
    HEADER_INDEX_WIDTH_SHIFT = 18,
    HEADER_HEIGHT_SHIFT = 20,
};

/* The same for the 2007 layout, whose width is in the lowest bits. */
enum {
    MAX_SIDE_2007 = 4095,
    HEADER_2007_TINTING_BIT = 12,
    HEADER_2007_8_BIT = 1 << 13,
    HEADER_2007_HINT = 1 << 14,
    HEADER_2007_ALPHA = 1 << 15,
    HEADER_2007_HEIGHT_SHIFT = 16,
    HEADER_2007_INDEX_WIDTH_SHIFT = 28,
    HEADER_2007_REPEATING_BIT = 30,
    HEADER_2007_SYSTEM_COLOURS_BIT = 31,
};

/* §9.6: the type of a token. */
enum token_type {
    TOKEN_FILL,
    TOKEN_DELTA_UP,
    TOKEN_DELTA_DOWN,
    TOKEN_LITERAL,
};

/* §9.7: the type of an alpha run. Type 3 is transparent too. */
enum alpha_type {
    ALPHA_TRANSPARENT,
    ALPHA_TOKEN,
    ALPHA_OPAQUE,
};

enum {
    TYPE_BITS = 2,        /* of a token, and of an alpha run */
    DELTA_WIDTH_BITS = 3, /* the field that says how wide a token's deltas are */
};

//@ assigns \nothing; ensures 1 <= \result <= 3;
static inline uint32_t tile_columns(uint32_t tile_type)
{
    return 1U + ((tile_type & BORDER_LEFT) != 0) + ((tile_type & BORDER_RIGHT) != 0);
}

//@ assigns \nothing; ensures 1 <= \result <= 3;
static inline uint32_t tile_rows(uint32_t tile_type)
{
    return 1U + ((tile_type & BORDER_TOP) != 0) + ((tile_type & BORDER_BOTTOM) != 0);
}

//@ assigns \nothing; ensures 1 <= \result <= MAX_TILES;
static inline uint32_t tile_count(uint32_t tile_type)
{
    return tile_columns(tile_type) * tile_rows(tile_type);
}

/* What a file's header says about its records. */
struct records {
    uint32_t size_width; /* the bytes of a size field */
    uint32_t tile_type;
    uint32_t count;
};

//@ assigns \nothing; ensures 1 <= \result.size_width <= 4;
static inline struct records records_of(struct file_header header)
{
    const uint32_t pictures = header.image_count;
    const uint32_t format = header.format;
    const uint32_t tile_type = format / 4 % 16;
    return (struct records){format % 4 + 1, tile_type, pictures % 128 * tile_count(tile_type)};
}

/* §5.4: the DPI that a code stands for, or 0 if the image is not scalable. */
//@ requires dpi_code < 8; assigns \nothing;
static inline uint32_t design_dpi(uint32_t dpi_code)
{
    return dpi_code == DPI_CODE_NOT_SCALABLE ? 0 : (dpi_code + 4) * 24;
}

/*
 * §9.4, Algorithm 4: the bits of a token's count. The formula beside it in the specification is
 * wrong at powers of two.
 */
//@ assigns \nothing; ensures 1 <= \result <= 8;
static inline uint32_t run_bits_for(uint32_t width)
{
    uint32_t bits = 1;
    //@ loop invariant 1 <= bits <= 8; loop assigns bits; loop variant 8 - bits;
    while (bits < 8 && (1U << bits) < width)
        bits++;
    return bits;
}

/* §9.1: the number of channels besides alpha. */
//@ assigns \nothing; ensures 1 <= \result <= 3;
static inline uint32_t colour_channels(bool palette_mode, bool is_8_bit)
{
    if (!palette_mode)
        return 3;
    return is_8_bit ? 2 : 1;
}

#endif
