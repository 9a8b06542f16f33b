/* Turns a TGA's pixel data into the caller's rows. It checks and reports nothing. */
#ifndef RLG_FORMATS_TGA_PAINT_H
#define RLG_FORMATS_TGA_PAINT_H

#include "formats/tga/tga.h"

/*
 * Paints the packets at tga->body. The pixels from the first packet that is not whole are zeroed,
 * and so are the rows after a cancel.
 */
/*@ requires \valid(walk) && \valid_read(tga) && IS_SURFACE(out) && \separated(walk, tga, out);
    requires is_tga_header(tga->header) && is_reader(tga->body);
    assigns WALKING(walk), OUTPUT; */
void rlg_tga_paint(struct walk *walk, const struct tga *tga, const struct surface *out);

#endif
