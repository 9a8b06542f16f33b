/* Writes uncompressed bitmaps. Like the other writers, it shares nothing with the library. */
#ifndef RLG_TESTKIT_MICROSOFT_BITMAP_WRITER_H
#define RLG_TESTKIT_MICROSOFT_BITMAP_WRITER_H

#include <stdbool.h>

#include "microsoft/writer.h"

struct plain_bitmap {
    uint32_t width;
    uint32_t height;
    uint32_t bits;
    uint32_t colours;     /* as in struct dib; a header of under 36 bytes cannot say it */
    uint32_t header_size; /* 0 for 40 */
    uint32_t compression; /* 0, or 3 or 6 with masks */
    uint32_t masks[4];    /* red, green, blue and alpha */
    bool top_down;
};

/* The indices or whole pixels of a picture, top row first. */
#define VALUES(...) ((const uint32_t[]){__VA_ARGS__})

struct bytes plain_dib_file(struct plain_bitmap bitmap, const uint32_t *values);
struct bytes plain_bmp_file(struct plain_bitmap bitmap, const uint32_t *values);

#endif
