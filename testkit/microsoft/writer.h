/*
 * Writes Microsoft RLE tokens, and the bitmaps and AVIs that hold them. It shares nothing with the
 * library, so that a wrong fact there is not repeated here.
 */
#ifndef RLG_TESTKIT_MICROSOFT_WRITER_H
#define RLG_TESTKIT_MICROSOFT_WRITER_H

#include "bytes.h"

/* Tokens of RLE4 and RLE8, as arguments of PUT and BYTES. An encoded run is its count and value. */
#define END_OF_LINE 0, 0
#define END_OF_BITMAP 0, 1
#define DELTA(right, up) 0, 2, (right), (up)
#define ABSOLUTE(count) 0, (count)

/* Constant bytes, which must not grow or be freed. */
#define BYTES(...) ((struct bytes){(uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}), 0})

/* An absolute run of 3 to 255 indices, with its pad byte. */
void put_absolute(struct bytes *tokens, uint32_t bits, size_t count, const uint8_t *indices);

struct dib {
    uint32_t width;
    uint32_t height;
    uint32_t bits;
    uint32_t colours;     /* the palette's entries; 0 for all that the depth has */
    uint32_t header_size; /* 0 for 40 */
};

/* The tokens for `indices`, top row first. Deltas skip what is as in `previous`, if there is one.
 */
struct bytes encode_indices(struct dib dib, const uint8_t *indices, const uint8_t *previous);

/* Every palette written here has these entries. */
void put_palette_colour(struct bytes *rgba, uint8_t index);

/* Offsets in a BMP file whose header has 40 bytes. */
enum {
    BMP_FILE_SIZE = 2,
    BMP_PIXEL_OFFSET = 10,
    BMP_HEADER = 14,
    BMP_WIDTH = 18,
    BMP_HEIGHT = 22,
    BMP_PLANES = 26,
    BMP_BITS = 28,
    BMP_COMPRESSION = 30,
    BMP_IMAGE_SIZE = 34,
    BMP_COLOURS = 46,
    BMP_PALETTE = 54,
    BMP_MASKS = 54,     /* with bit fields, whatever the size */
    BMP_CORE_BITS = 24, /* in a header of 12 bytes */
};

/* The header and the palette. */
void put_dib_header(struct bytes *file, struct dib dib, size_t image_size);
struct bytes dib_file(struct dib dib, struct bytes tokens);
struct bytes bmp_file(struct dib dib, struct bytes tokens);

/* Puts `size` bytes in front of the one at `offset`. They must not lie in the file. */
void insert_data(struct bytes *file, size_t offset, const void *data, size_t size);

/* These return the chunk's offset. `start` is a tag, or that of a list and then its type. */
size_t begin_chunk(struct bytes *file, const char *start);
void end_chunk(struct bytes *file, size_t chunk);
size_t put_chunk(struct bytes *file, const char *tag, struct bytes data);

void put_avih(struct bytes *file, struct dib dib, size_t frames);
void put_strh(struct bytes *file, const char *type, size_t frames);
void put_strf(struct bytes *file, struct dib dib);

/* An AVI of one stream: begin it, put its chunks into `file`, and end it. */
struct avi_writer {
    struct bytes file;
    size_t movi;
    struct bytes index; /* written at the end, unless it is empty */
};

enum {
    AVI_FRAME_COUNT = 140, /* offsets in such a file */
    AVI_HEADER = 172,
};

struct avi_writer begin_avi(struct dib dib, size_t frames);
/* A chunk with an entry in the index. Returns its offset. */
size_t put_indexed_chunk(struct avi_writer *avi, const char *tag, struct bytes data);
struct bytes end_avi(struct avi_writer *avi);

#endif
