/* Writes TGA files, sound or not. */
#ifndef RLG_TESTKIT_TGA_WRITER_H
#define RLG_TESTKIT_TGA_WRITER_H

#include "bytes.h"

/* The first three are types, and each may have the fourth added. */
enum {
    TYPE_MAPPED = 1,
    TYPE_COLOUR = 2,
    TYPE_GREY = 3,
    TYPE_PACKETS = 8,
};

enum {
    FLAG_ALPHA = 8, /* eight attribute bits */
    FLAG_RIGHT_TO_LEFT = 16,
    FLAG_TOP_DOWN = 32,
    FLAG_INTERLEAVED = 64,
};

/* Offsets in the header. */
enum {
    TGA_AT_HAS_MAP = 1,
    TGA_AT_TYPE = 2,
    TGA_AT_FIRST = 3,
    TGA_AT_ENTRIES = 5,
    TGA_AT_ENTRY_BITS = 7,
    TGA_AT_PLACE = 8,
    TGA_AT_WIDTH = 12,
    TGA_AT_HEIGHT = 14,
    TGA_AT_BITS = 16,
    TGA_AT_FLAGS = 17,
    TGA_HEADER_SIZE = 18,
};

/* Offsets in the extension area, and the sizes of what follows the pixels. */
enum {
    TGA_AT_GAMMA = 478,
    TGA_AT_CORRECTION_TABLE = 482,
    TGA_AT_STAMP = 486,
    TGA_AT_ROW_TABLE = 490,
    TGA_AT_ATTRIBUTES_TYPE = 494,
    TGA_EXTENSION_SIZE = 495,
    TGA_CORRECTION_TABLE_SIZE = 2048,
    TGA_FOOTER_SIZE = 26,
};

struct tga_form {
    uint32_t type;
    uint32_t width;
    uint32_t height;
    uint32_t bits;
    uint32_t flags;
    uint32_t entries; /* There is a map unless this is 0. */
    uint32_t entry_bits;
    uint32_t first;
    uint32_t id_size;
};

static inline size_t bytes_for_bits(uint32_t bits)
{
    return (bits + 7) / 8;
}

/* The header and the ID field. The map is the caller's to put. */
void put_tga_header(struct bytes *file, struct tga_form form);

/* Each value takes `size` bytes. These and the next two return the offset of what they put. */
size_t put_tga_run(struct bytes *file, size_t size, uint32_t value, size_t count);
size_t put_tga_literal(struct bytes *file, size_t size, const uint32_t *values, size_t count);
#define PUT_TGA_LITERAL(file, size, ...)                                                           \
    put_tga_literal(file, size, (const uint32_t[]){__VA_ARGS__},                                   \
                    sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t))

/* An extension area that names no further part. */
size_t put_tga_extension(struct bytes *file, uint8_t attributes_type);
size_t put_tga_footer(struct bytes *file, uint64_t extension, uint64_t directory);

#endif
