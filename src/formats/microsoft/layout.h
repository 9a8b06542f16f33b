/*
 * Where the palette, the colour profile and the pixel data lie in a BMP file or a packed DIB, and
 * the bytes between them. Nothing here reads the pixel data.
 */
#ifndef RLG_FORMATS_MICROSOFT_LAYOUT_H
#define RLG_FORMATS_MICROSOFT_LAYOUT_H

#include "core/poison.h"
#include "formats/microsoft/header.h"

struct bmp_file_header {
    uint8_t magic[2];
    uint8_t file_size[4];
    uint8_t reserved[4];
    uint8_t pixel_offset[4];
};

enum {
    BMP_FILE_HEADER_SIZE = sizeof(struct bmp_file_header),
    LONGEST_ALIGNMENT = 3, /* the zeros that may follow a structure */
};

struct bitmap_layout {
    size_t start;
    struct dib_header header;
    struct palette palette;
    GUARD(after_palette)
    struct reader pixel_data; /* up to the input's end, or to a profile that follows it */
    bool profile_follows;
    struct reader after_profile; /* set only if it does */
};

MUST_USE bool rlg_bmp_read_file_header(struct walk *walk, struct reader *input,
                                       struct bmp_file_header *file_header);

/*
 * These two complete a layout that has its start and its header. `input` is the whole bitmap, read
 * up to the palette. They are false after an error that the bitmap cannot be salvaged from.
 */
MUST_USE bool rlg_bmp_read_layout(struct walk *walk, const struct bmp_file_header *file_header,
                                  struct reader input, struct bitmap_layout *layout);
MUST_USE bool rlg_dib_read_layout(struct walk *walk, struct reader input,
                                  struct bitmap_layout *layout);

/* Reports the bytes between two structures, unless they are the up to three zeros of alignment. */
void rlg_bitmap_check_gap(struct walk *walk, struct reader gap);

/* Accounts for the rest of the bitmap, once `pixel_data` has been read up to the pixels' end. */
void rlg_bitmap_check_end(struct walk *walk, const struct bitmap_layout *layout);

#endif
