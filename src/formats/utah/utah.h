/* Utah RLE, the format of the Utah Raster Toolkit: rle(5). */
#ifndef RLG_FORMATS_UTAH_UTAH_H
#define RLG_FORMATS_UTAH_UTAH_H

#include "formats/utah/paint.h"
#include "formats/walker.h"

struct utah {
    struct reader file;
    bool ended; /* by an error or a stop: nothing says where a next image would start */
    struct utah_header header;
    struct palette palette; /* what each value gives as red, green and blue */
    GUARD(palette_guard)
    struct utah_painter painter;
};

//@ requires is_reader(input); assigns \nothing;
bool rlg_is_utah(struct reader input);

/*@ predicate utah_is_open(struct utah s) = is_reader(s.file);
    predicate utah_at_image(struct utah s) = is_reader(s.file) && is_utah_header(s.header); */

/* The steps of formats/walker.h. */

//@ OPEN_STEP(utah, utah_is_open);
bool rlg_utah_open(struct walk *walk, struct utah *utah, struct reader input);

//@ NEXT_STEP(utah, utah_is_open, utah_at_image);
bool rlg_utah_next(struct walk *walk, struct utah *utah);

//@ PAINT_STEP(utah, utah_is_open, utah_at_image);
void rlg_utah_image(struct walk *walk, struct utah *utah, const struct surface *out);

#endif
