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
    size_t palette_end;
    struct reader pixel_data; /* up to the input's end, or to a profile that follows it */
    bool profile_follows;
    struct reader after_profile; /* if there is one: up to the pixel data, or to the input's end */
};

/*@ predicate is_layout(struct bitmap_layout l) =
        is_dib_header(l.header) && l.palette.entries <= PALETTE_ENTRIES &&
        is_reader(l.pixel_data) && (l.profile_follows ==> is_reader(l.after_profile)); */

#ifdef __FRAMAC__
/* For contracts: the members of a layout that say where its parts lie. */
#define PLACES(l) l->palette_end, l->pixel_data, l->profile_follows, l->after_profile
#endif

/*
 * Steps over the colour masks that the clipboard repeats after a long header, and says whether it
 * did. If the rows would not fit after them, those bytes are pixels.
 */
/*@ requires APART(header, input) && is_reader(*input);
    assigns input->at;
    ensures is_reader(*input) && input->at >= \old(input->at); */
bool rlg_dib_skip_masks_if_rows_fit(const struct dib_header *header, struct reader *input);

/*@ requires is_reader(*input) && \valid(file_header);
    assigns FINDINGS(walk), input->at, *file_header;
    ensures took(\old(*input), *input, BMP_FILE_HEADER_SIZE, \result); */
MUST_USE bool rlg_bmp_read_file_header(struct walk *walk, struct reader *input,
                                       struct bmp_file_header *file_header);

/*
 * These two complete a layout that has its start and its header. `input` is the whole bitmap, read
 * up to the palette. They are false after an error that the bitmap cannot be salvaged from.
 */

/*@ requires \valid_read(file_header) && is_reader(input) && is_dib_header(layout->header);
    requires input.start <= layout->start <= input.at - BMP_FILE_HEADER_SIZE;
    assigns BUDGET(walk), layout->palette, PLACES(layout);
    ensures \result ==> is_layout(*layout); */
MUST_USE bool rlg_bmp_read_layout(struct walk *walk, const struct bmp_file_header *file_header,
                                  struct reader input, struct bitmap_layout *layout);

/*@ requires is_reader(input) && is_dib_header(layout->header);
    assigns BUDGET(walk), layout->palette, PLACES(layout);
    ensures \result ==> is_layout(*layout); */
MUST_USE bool rlg_dib_read_layout(struct walk *walk, struct reader input,
                                  struct bitmap_layout *layout);

//@ requires is_reader(rest); assigns \nothing;
static inline bool is_alignment(struct reader rest)
{
    return remaining(&rest) <= LONGEST_ALIGNMENT && rest_is_zero(&rest);
}

/* Reports the bytes between two structures, unless they are the up to three zeros of alignment. */
//@ requires \valid(walk) && is_reader(gap); assigns FINDINGS(walk);
void rlg_bitmap_check_gap(struct walk *walk, struct reader gap);

/* Accounts for the rest of the bitmap, once `pixel_data` has been read up to the pixels' end. */
//@ requires is_layout(*layout); assigns FINDINGS(walk);
void rlg_bitmap_check_end(struct walk *walk, const struct bitmap_layout *layout);

#endif
