/* What comes before a TGA's pixels: the header, the ID field and the colour map. */
#ifndef RLG_FORMATS_TGA_HEADER_H
#define RLG_FORMATS_TGA_HEADER_H

#include "core/report.h"

struct tga_fields {
    uint8_t id_size[1], has_map[1], type[1];
    uint8_t first[2], entries[2], entry_bits[1];
    uint8_t place[4], width[2], height[2], bits[1], flags[1];
};

/* A TGA is never a member of an archive, so this is also the field's offset in the file. */
#define TGA_AT(field) offsetof(struct tga_fields, field)

/* The type is one of the first three, plus the last if the pixels are in packets. */
enum {
    TGA_MAPPED = 1,
    TGA_TRUE_COLOUR = 2,
    TGA_GREY = 3,
    TGA_RUN_LENGTH = 8,
};

struct tga_header {
    uint32_t kind; /* the type without TGA_RUN_LENGTH */
    bool is_run_length;
    bool has_map;
    uint32_t first; /* the index of the map's first entry */
    uint32_t entries;
    uint32_t entry_bits;
    uint32_t width;
    uint32_t height;
    uint32_t bits;
    uint32_t attribute_bits;
    bool is_right_to_left;
    bool is_top_down;
    bool is_interleaved;
};

/*@ predicate is_tga_depth(integer bits) = 8 <= bits <= 32;

    predicate has_tga_numbers(struct tga_header h) =
        fits(h.width, 2) && fits(h.height, 2) && fits(h.first, 2) && fits(h.entries, 2);

    predicate is_tga_header(struct tga_header h) = has_tga_numbers(h) && is_tga_depth(h.bits);

    predicate has_tga_map(struct tga_header h) =
        h.has_map || h.kind == TGA_MAPPED ==> 15 <= h.entry_bits <= 32; */

/* The bytes of a pixel's value, or of an entry of the map. */
/*@ requires is_tga_depth(bits);
    assigns \nothing;
    ensures 1 <= \result <= 4 && \result == (bits + 7) / 8; */
static inline size_t tga_value_size(uint32_t bits)
{
    return (bits + 7) / 8;
}

//@ assigns \nothing; ensures \result > 0 ==> header->width > 0;
static inline uint64_t tga_pixels(const struct tga_header *header)
{
    return saturating_multiply(header->width, header->height);
}

/* Whether the colours, which are the pixels' own or else the map's, have a fourth byte. */
//@ assigns \nothing;
static inline bool tga_has_32_bit_colours(const struct tga_header *header)
{
    return (header->kind == TGA_MAPPED ? header->entry_bits : header->bits) == 32;
}

//@ assigns \nothing; ensures \result ==> header->bits == 16;
static inline bool tga_is_grey_with_alpha(const struct tga_header *header)
{
    return header->kind == TGA_GREY && header->bits == 16;
}

/* Where the file's row `y` lies in the picture, counted from the top. */
//@ requires y < header->height; assigns \nothing; ensures \result < header->height;
static inline uint32_t tga_row_from_top(const struct tga_header *header, uint32_t y)
{
    return header->is_top_down ? y : header->height - 1 - y;
}

//@ requires is_reader(input); assigns \nothing;
bool rlg_is_tga(struct reader input);

//@ requires is_reader(input); assigns \nothing;
bool rlg_may_be_tga(struct reader input);

/* Reads and checks all three parts. `map` gets the bytes of the map, which may be none. */
/*@ requires \valid(walk) && \valid(file) && \valid(header) && \valid(map) && is_reader(*file);
    requires \separated(walk, file, header, map);
    assigns FINDINGS(walk), file->at, *header, *map;
    ensures \result ==> is_reader(*file);
    ensures \result ==> is_reader(*map);
    ensures \result ==> is_tga_header(*header) && has_tga_map(*header); */
bool rlg_tga_read_header(struct walk *walk, struct reader *file, struct tga_header *header,
                         struct reader *map);

#endif
