/* Riven's tBMP: 8-bit, plain or compressed, and 24-bit. */
#ifndef RLG_FORMATS_TBMP_TBMP_H
#define RLG_FORMATS_TBMP_TBMP_H

#include "formats/tbmp/stream.h"
#include "formats/walker.h"

struct tbmp {
    struct reader file; /* at the bitmap data, once the image has begun */
    bool begun;
    uint32_t format;
    uint32_t buffer_size; /* as a compressed image states it; nothing is sized by it */
    struct tbmp_shape shape;
    struct palette palette;
    GUARD(palette_guard)
    struct tbmp_painter painter;
    GUARD(painter_guard)
    struct tbmp_window window;
};

bool rlg_is_tbmp(struct reader input);
extern const struct walker rlg_tbmp_walker;

#endif
