/*
 * Writes RLE-DIB files token by token. It shares nothing with the library, so that a wrong fact
 * there is not repeated here.
 */
#ifndef RLG_TESTKIT_RLE_DIB_WRITER_H
#define RLG_TESTKIT_RLE_DIB_WRITER_H

#include <stdbool.h>

#include "bytes.h"

/* §8.1: the flags of a payload's header. With none, it is opaque 5-bit RGB. */
enum {
    SUB_PALETTE = 1 << 0,
    SUB_8_BIT = 1 << 1,
    SUB_HINT = 1 << 2,
    SUB_ALPHA = 1 << 16,
    SUB_RESERVED = 1 << 17,
    SUB_MODES = 8, /* the combinations of palette, 8 bits and alpha */
};

/* The flags of mode 0 to SUB_MODES - 1. */
uint32_t sub_mode(uint32_t number);

/* §9.6 and §9.7 */
enum {
    SUB_FILL = 0,
    SUB_DELTA_UP = 1,
    SUB_DELTA_DOWN = 2,
    SUB_LITERAL = 3,

    SUB_TRANSPARENT = 0,
    SUB_ALPHA_TOKEN = 1,
    SUB_OPAQUE = 2,
    SUB_ALSO_TRANSPARENT = 3,
};

/* A sub-image. Set the first fields, leave the others 0, and write its rows from the top. */
struct sub_image {
    uint32_t width;
    uint32_t height;
    uint32_t flags;
    uint32_t index_width; /* widened if an entry needs it */
    bool no_end_mark;

    struct bytes rows;
    struct bytes starts; /* a size_t for each row: its place in `rows` */
    uint32_t used_bits;  /* of the last byte; 0 if it is full */
};

uint32_t sub_channels(const struct sub_image *sub);
uint32_t sub_value_bits(const struct sub_image *sub);
uint32_t sub_run_bits(const struct sub_image *sub);

/* Starts the next row, at the next whole byte. */
void sub_row(struct sub_image *sub);
/* The next row is the bytes of an earlier one. */
void sub_repeat_row(struct sub_image *sub, uint32_t earlier);

void sub_bits(struct sub_image *sub, uint32_t count, uint32_t value);
/* A type and a count: an opaque or transparent run, or the head of a token. */
void sub_run(struct sub_image *sub, uint32_t type, uint32_t count);
/* Says that the next token holds alpha. */
void sub_alpha(struct sub_image *sub);

/* Values are as stored: 0 to 31 in the 5-bit modes. */
void sub_fill(struct sub_image *sub, uint32_t count, uint32_t value);
void sub_literal(struct sub_image *sub, uint32_t count, const uint8_t *values);
void sub_deltas(struct sub_image *sub, uint32_t type, uint32_t bits, uint32_t count,
                const uint8_t *deltas);
/* One fill for each colour channel. */
void sub_fill_colours(struct sub_image *sub, uint32_t count, uint32_t value);
/* A whole row of one opaque colour. */
void sub_flat_row(struct sub_image *sub, uint32_t value);

/* The header, the row index, the rows and the end mark. Frees what `sub` holds. */
struct bytes sub_payload(struct sub_image *sub);
/* The payload of a sub-image of flat rows. */
struct bytes sub_flat_payload(uint32_t width, uint32_t height, uint32_t flags);

/* A file's header. `size_width` is 1 to 4. */
struct bytes rle_dib_header(uint32_t pictures, uint32_t size_width, uint32_t tile_type,
                            uint32_t dpi_code);
/* Adds a record and frees the payload. Returns the payload's offset. */
size_t rle_dib_record(struct bytes *file, struct bytes payload);

/* A file of the tiles of all its pictures, which it frees. `size_width` grows if one needs it. */
struct bytes rle_dib_file(uint32_t pictures, uint32_t size_width, uint32_t tile_type,
                          uint32_t dpi_code, const struct bytes *payloads);

/* A file of this one payload, which it frees. */
struct bytes rle_dib_single(struct bytes payload);
enum {
    SINGLE_PAYLOAD = 10, /* offsets in such a file */
    SINGLE_INDEX = 14,
};

/*
 * The same file in the 2007 layout. Frees `file`, whose records must be whole. Its images must be
 * RGB, and at most 4,095 wide.
 */
struct bytes rle_dib_as_2007(struct bytes file);

/* §6.1 */
uint32_t rle_dib_columns(uint32_t tile_type);
uint32_t rle_dib_rows(uint32_t tile_type);

#endif
