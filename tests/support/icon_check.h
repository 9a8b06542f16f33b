/* Small icons and cursors for the unit tests. */
#ifndef RLG_TESTS_ICON_CHECK_H
#define RLG_TESTS_ICON_CHECK_H

#include "icon/writer.h"
#include "support/check.h"

enum {
    ONLY_ENTRY = 6,   /* where the entry of a file with one is, */
    ONLY_BITMAP = 22, /* and where its bitmap is */
    SECOND_ENTRY = 22,
    FIRST_OF_TWO = 38, /* where the first bitmap of a file with two is */
    SMALL_BITMAP_SIZE = 64,
    SECOND_OF_TWO = FIRST_OF_TWO + SMALL_BITMAP_SIZE,
};

/* Two rows of two pixels, all 0x0000FF but for the top left one, which is black and masked. */
struct bytes small_bitmap(uint32_t bits);
#define SMALL_PIXELS "\0\0\0\0\0\0\xFF\xFF\0\0\xFF\xFF\0\0\xFF\xFF"

/* A file of these bitmaps, which it frees. It lasts until the next call. */
struct bytes *icon_of(enum icon_type type, const struct bytes *bitmaps, size_t count);
#define ICON_OF(type, ...)                                                                         \
    icon_of(type, (const struct bytes[]){__VA_ARGS__},                                             \
            sizeof((const struct bytes[]){__VA_ARGS__}) / sizeof(struct bytes))

/* Such files of one and of two small bitmaps of 1 bit. */
struct bytes *small_icon(void);
struct bytes *icon_of_two(void);

/* An icon of `count` small bitmaps of 1 bit, with `gap` bytes between each two. */
struct bytes *icon_with_gaps(size_t count, size_t gap);

/* Swaps the first two entries of the directory, and leaves their bitmaps where they are. */
void swap_entries(struct bytes *file);

#endif
