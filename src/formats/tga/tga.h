/* Truevision TGA: mapped, true colour or grey, each plain or run-length coded. */
#ifndef RLG_FORMATS_TGA_TGA_H
#define RLG_FORMATS_TGA_TGA_H

#include "formats/tga/footer.h"
#include "formats/walker.h"
#include "pixels/palette.h"

struct tga {
    struct tga_header header;
    struct tga_footer footer;
    struct reader map;
    struct reader body; /* all before the footer; at the pixels, and then at their end */
    bool begun;
    bool has_all_pixels;
    struct palette palette; /* of a mapped picture; last, so that a guard follows it */
};

/*@ predicate tga_is_open(struct tga s) =
        is_tga_header(s.header) && has_tga_map(s.header) && is_reader(s.map) && is_reader(s.body);
    predicate tga_at_image(struct tga s) = tga_is_open(s); */

/* The steps of formats/walker.h. */

//@ OPEN_STEP(tga, tga_is_open);
bool rlg_tga_open(struct walk *walk, struct tga *tga, struct reader input);

//@ NEXT_STEP(tga, tga_is_open, tga_at_image);
bool rlg_tga_next(struct walk *walk, struct tga *tga);

//@ PAINT_STEP(tga, tga_is_open, tga_at_image);
void rlg_tga_image(struct walk *walk, struct tga *tga, const struct surface *out);

#endif
