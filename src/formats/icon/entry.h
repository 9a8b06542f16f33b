/* What an entry holds: the header of its bitmap, and where the bitmap's parts lie. */
#ifndef RLG_FORMATS_ICON_ENTRY_H
#define RLG_FORMATS_ICON_ENTRY_H

#include "formats/icon/directory.h"
#include "formats/microsoft/header.h"

struct icon_bitmap {
    struct dib_header header; /* with the picture's height, which is half of the stored one */
    struct reader palette;
    struct reader rows;
    struct reader mask;
    struct reader rest; /* the whole entry, read up to the end of the mask */
    bool is_cut;        /* It is salvaged, and lacks some of its mask, or that and some rows. */
};

/*@ predicate is_icon_bitmap(struct icon_bitmap b) =
        is_dib_header(b.header) && is_row_depth(b.header.bits) && is_reader(b.palette) &&
        is_reader(b.rows) && is_reader(b.mask) && is_reader(b.rest); */

/* The mask is stored as the rows of a bitmap of 1 bit are. */
/*@ assigns \nothing;
    ensures \result.width == width && \result.height == height && \result.bits == 1; */
static inline struct dib_header icon_mask_header(uint32_t width, uint32_t height)
{
    return (struct dib_header){.width = width, .height = height, .bits = 1};
}

/* The bytes of the rows and the mask. */
//@ assigns \nothing;
static inline uint64_t icon_pixels_size(struct dib_header header)
{
    const struct dib_header mask = icon_mask_header(header.width, header.height);
    return saturating_add(size_of_rows(&header), size_of_rows(&mask));
}

/* The bytes that an entry with this header needs. */
//@ assigns \nothing;
static inline uint64_t icon_bitmap_size(struct dib_header header)
{
    return saturating_add(DIB_INFO_SIZE + (uint64_t)DIB_ENTRY_SIZE * header.colours,
                          icon_pixels_size(header));
}

//@ requires \valid_read(mask_row + x / 8); assigns \nothing;
static inline bool is_masked(const uint8_t *mask_row, size_t x)
{
    return (mask_row[x / 8] & bit_in_byte(x)) != 0;
}

/* Where the first row that is not whole starts, in `rows`, which have this header. */
//@ requires is_reader(rows); assigns \nothing;
static inline uint64_t first_cut_row(struct dib_header header, struct reader rows)
{
    const uint64_t row_size = padded_row_size(&header);
    const uint64_t over = row_size > 0 ? size_of(&rows) % row_size : 0;
    return start_of(&rows) + size_of(&rows) - min_u64(over, size_of(&rows));
}

/* The entry's bytes, unless it lies where it may not. Salvage takes what a cut file has of them. */
/*@ requires \valid_read(walk) && \valid(bytes) && is_icon_directory(directory);
    assigns *bytes;
    ensures is_reader(*bytes); */
static inline MUST_USE bool find_icon_bytes(const struct walk *walk,
                                            struct icon_directory directory,
                                            struct icon_entry entry, struct reader *bytes)
{
    const struct reader present = icon_part(directory.file, entry.offset, entry.size);
    *bytes = present;
    return icon_entry_starts_inside(directory, entry) &&
           (size_of(&present) == entry.size || is_salvaging(walk));
}

/*
 * Judges the header of an entry's bitmap, and its size. False if the entry gives no image: after a
 * finding, or without one if it is a PNG or out of bounds, which others report.
 */
/*@ requires APART(walk, bitmap) && is_icon_directory(directory);
    assigns FINDINGS(walk), *bitmap;
    ensures \result ==> is_icon_bitmap(*bitmap); */
MUST_USE bool rlg_icon_read_bitmap(struct walk *walk, struct icon_directory directory,
                                   struct icon_entry entry, struct icon_bitmap *bitmap);

/* The fields of an entry that programs choose by, and that can differ from the bitmap's. */
struct icon_mismatch {
    bool width;
    bool height;
    bool colours;
    bool bits;
};

/*
 * If a bitmap leaves its palette's length to its depth, FFmpeg takes the entry's, and so looks for
 * the pixels elsewhere. It takes 0 and 255 for no length.
 */
//@ assigns \nothing;
static inline bool icon_colours_differ(struct icon_entry entry, struct dib_header header)
{
    return header.colours == usable_entries(header.bits) && entry.colours != header.colours &&
           entry.colours % UINT8_MAX != 0;
}

//@ assigns \nothing;
static inline struct icon_mismatch icon_mismatch_of(struct icon_entry entry, bool is_cursor,
                                                    struct dib_header header)
{
    return (struct icon_mismatch){entry.width != header.width, entry.height != header.height,
                                  icon_colours_differ(entry, header),
                                  !is_cursor && entry.bits != 0 && entry.bits != header.bits};
}

#endif
