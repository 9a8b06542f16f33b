/* Writes Utah RLE files, sound or not. */
#ifndef RLG_TESTKIT_UTAH_WRITER_H
#define RLG_TESTKIT_UTAH_WRITER_H

#include "bytes.h"

enum {
    H_CLEARFIRST = 1,
    H_NO_BACKGROUND = 2,
    H_ALPHA = 4,
    H_COMMENT = 8,

    OP_SKIP_LINES = 1,
    OP_SET_COLOR = 2,
    OP_SKIP_PIXELS = 3,
    OP_BYTE_DATA = 5,
    OP_RUN_DATA = 6,
    OP_EOF = 7,
    OP_LONG = 0x40,

    ALPHA_CHANNEL = 255,
};

struct utah_spec {
    uint32_t width;
    uint32_t height;
    uint8_t flags;
    uint8_t colours;
    uint8_t background[3]; /* further channels have 0 */
    uint8_t maps;
    uint8_t map_bits;
};

/* Up to the background and its filler. The maps and the comments are the caller's to put. */
void put_utah_header(struct bytes *file, struct utah_spec spec);

/* One map, whose entry for a value is `first` + `step` * value, in the high byte. */
void put_utah_map(struct bytes *file, size_t entries, unsigned first, unsigned step);
void put_utah_comments(struct bytes *file, const char *text, size_t size);

/* These take the long form if the datum needs it, or OP_LONG is set. Each returns its offset. */
size_t put_utah_op(struct bytes *file, unsigned opcode, size_t datum);
size_t put_utah_run(struct bytes *file, uint8_t value, size_t count);
size_t put_utah_values(struct bytes *file, const uint8_t *values, size_t count);
#define PUT_UTAH_VALUES(file, ...)                                                                 \
    put_utah_values(file, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

/* A SetColor and every value of a row, in runs where they pay. */
void put_utah_row(struct bytes *file, unsigned channel, const uint8_t *values, size_t width);

#endif
