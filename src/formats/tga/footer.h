/*
 * What comes after a TGA's pixels. The footer names an extension area and a developer directory,
 * which name further parts. All of those must lie in "the room", between the pixels and the footer.
 */
#ifndef RLG_FORMATS_TGA_FOOTER_H
#define RLG_FORMATS_TGA_FOOTER_H

#include "formats/tga/header.h"

/* Its terminator belongs to it. */
#define TGA_SIGNATURE "TRUEVISION-XFILE."

/* The extension area's attributes type. Those below the first say that alpha means nothing. */
enum {
    TGA_STRAIGHT_ALPHA = 3,
    TGA_PREMULTIPLIED_ALPHA = 4,
};

/* An offset of 0 means that there is no such part. */
struct tga_footer {
    bool is_present;
    uint32_t extension;
    uint32_t directory;
};

struct tga_attributes {
    uint32_t type; /* TGA_STRAIGHT_ALPHA in a file without an extension area */
    size_t offset;
};

//@ assigns \nothing;
static inline bool tga_names_parts(struct tga_footer footer)
{
    return footer.extension != 0 || footer.directory != 0;
}

//@ requires is_reader(input); assigns \nothing;
bool rlg_tga_has_footer(struct reader input);

/* `body` gets all that comes before the footer, which is the whole input if there is none. */
/*@ requires is_reader(input) && \valid(body);
    assigns *body;
    ensures is_reader(*body); */
struct tga_footer rlg_tga_read_footer(struct reader input, struct reader *body);

/* This looks ahead, before it is known where the pixels end. It reports nothing. */
//@ requires is_reader(body); assigns \nothing;
struct tga_attributes rlg_tga_attributes(struct tga_footer footer, struct reader body);

/* Checks all that follows the pixels. `body` stands at their end. */
/*@ requires \valid(walk) && is_tga_header(header) && is_reader(body);
    assigns FINDINGS(walk); */
void rlg_tga_check_end(struct walk *walk, struct tga_header header, struct tga_footer footer,
                       struct reader body);

#endif
