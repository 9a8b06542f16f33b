/* Writes icons and cursors. */
#ifndef RLG_TESTKIT_ICON_WRITER_H
#define RLG_TESTKIT_ICON_WRITER_H

#include <stdbool.h>

#include "bytes.h"

enum icon_type {
    AN_ICON = 1,
    A_CURSOR = 2,
};

enum {
    ICON_AT_COUNT = 4,
    /* Offsets in an entry of the directory. */
    ENTRY_WIDTH = 0,
    ENTRY_HEIGHT = 1,
    ENTRY_COLOURS = 2,
    ENTRY_FILLER = 3,
    ENTRY_PLANES = 4,
    ENTRY_BITS = 6,
    ENTRY_SIZE = 8,
    ENTRY_OFFSET = 12,
    /* Offsets in an entry's bitmap. */
    ICON_DIB_WIDTH = 4,
    ICON_DIB_HEIGHT = 8,
    ICON_DIB_PLANES = 12,
    ICON_DIB_BITS = 14,
    ICON_DIB_COMPRESSION = 16,
    ICON_DIB_IMAGE_SIZE = 20,
    ICON_DIB_RESOLUTION = 24,
    ICON_DIB_COLOURS = 32,
    ICON_DIB_PALETTE = 40,
};

struct icon_picture {
    uint32_t width;
    uint32_t height;
    uint32_t bits;
    uint32_t colours;        /* the entries of the palette */
    const uint32_t *palette; /* as 0xRRGGBB */
    const uint32_t *values;  /* as they are stored, but top row first; or NULL for zeros */
    const uint32_t *mask;    /* 0 or 1 for each pixel, in the same order; or NULL for zeros */
    uint8_t padding;         /* of each row */
};

/* Where entry number `index` is. With the count of entries, this is where the directory ends. */
static inline size_t icon_entry_at(size_t index)
{
    return 6 + 16 * index;
}

/* The header, the palette, the rows and the mask. */
struct bytes icon_bitmap(struct icon_picture picture);

/* The start of a PNG: its magic and its first chunk. */
struct bytes icon_png_start(void);

/* The header, and a directory of zeros. */
struct bytes icon_directory(enum icon_type type, size_t count);

/* Adds a bitmap or a PNG to the file, fills in its entry, and frees it. Returns where it starts. */
size_t put_icon_entry(struct bytes *file, size_t index, struct bytes bitmap);

#endif
