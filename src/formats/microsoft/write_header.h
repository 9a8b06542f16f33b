/* Writes the plainest DIB header that can describe a picture, for a bitmap or an AVI. */
#ifndef RLG_FORMATS_MICROSOFT_WRITE_HEADER_H
#define RLG_FORMATS_MICROSOFT_WRITE_HEADER_H

#include "core/sink.h"
#include "formats/microsoft/header.h"

/* The rows go from the bottom up. */
struct dib_format {
    uint32_t width;
    uint32_t height;
    uint32_t bits; /* 1, 4 or 8 for indices; 24 for blue, green and red; 32 for those and alpha */
    bool is_run_length;
    uint32_t resolution[2];
    bool is_all_zeros; /* every byte of the pixels, at 32 bits */
};

/* The palette is always whole, so that no index can be past it. */
//@ assigns \nothing; ensures \result <= PALETTE_ENTRIES;
static inline size_t palette_entries_for(const struct dib_format *format)
{
    return usable_entries(format->bits);
}

/* Writes the header: 108 bytes with alpha, and otherwise 40. The palette comes next. */
//@ requires APART(sink, format); WRITES(sink);
void rlg_write_dib_header(struct sink *sink, const struct dib_format *format, uint32_t image_size);

/* Writes one entry of the palette. */
//@ requires \valid(sink) && readable(rgb, 3); WRITES(sink);
void rlg_write_dib_colour(struct sink *sink, const uint8_t rgb[3]);

#endif
