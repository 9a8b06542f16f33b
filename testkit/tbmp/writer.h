/*
 * Writes tBMP images, and keeps the bitmap that their instructions mean. It follows the rows of the
 * specification's tables one by one, and shares nothing with the library's reading of them.
 */
#ifndef RLG_TESTKIT_TBMP_WRITER_H
#define RLG_TESTKIT_TBMP_WRITER_H

#include <stdbool.h>

#include "bytes.h"

enum {
    TBMP_PLAIN = 0x000A,
    TBMP_PACKED = 0x040A,
    TBMP_24_BIT = 0x0004,

    TBMP_AT_BUFFER_SIZE = 780, /* or the first row, without compression */
    TBMP_AT_STREAM = 784,
    TBMP_GROUP = 0xC0,
};

/* All that precedes the bitmap data. Index i is red i, green 255 - i, blue 7i modulo 256. */
struct bytes tbmp_header(uint32_t width, uint32_t height, uint32_t row_bytes, uint32_t format);

/* The RGBA8 pixels of a bitmap under that colour table; zeros where it is too short. */
struct bytes tbmp_pixels(const struct bytes *bitmap, uint32_t width, uint32_t height,
                         uint32_t row_bytes);

/* A compressed image of these instructions, with the stop and the zero byte after it. */
struct bytes packed_tbmp(uint32_t width, uint32_t height, uint32_t row_bytes,
                         const struct bytes *instructions);

enum opcode_status {
    OPCODE_LISTED,
    OPCODE_UNUSED, /* by the specification, but all decoders agree on it */
    OPCODE_UNDEFINED,
};

enum opcode_status set_1_status(unsigned opcode);
enum opcode_status set_2_status(unsigned opcode);

/* Starts as {.seed = ...}. */
struct tbmp_model {
    uint64_t seed;
    bool longest_copies; /* opcode 0xFC takes the operands with the most input and output */
    struct bytes instructions;
    struct bytes bitmap;
    bool used[2][256]; /* the opcodes of each set so far */
};

/*
 * One instruction with operands at random. A group is filled with listed opcodes. The bitmap must
 * have 30 bytes already, unless the opcode is for raw words.
 */
void put_set_1(struct tbmp_model *model, unsigned opcode);
void put_set_2(struct tbmp_model *model, unsigned opcode);

/* Listed instructions at random, until the bitmap has exactly `size` bytes: even, and 0 or >= 4. */
void fill_tbmp_model(struct tbmp_model *model, size_t size);
void free_tbmp_model(struct tbmp_model *model);

#endif
