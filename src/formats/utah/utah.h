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

bool rlg_is_utah(struct reader input);
extern const struct walker rlg_utah_walker;

#endif
