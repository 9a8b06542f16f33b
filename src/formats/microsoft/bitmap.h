#ifndef RLG_FORMATS_MICROSOFT_BITMAP_H
#define RLG_FORMATS_MICROSOFT_BITMAP_H

#include "formats/walker.h"

struct bitmap {
    struct reader file;
};

bool rlg_is_bmp(struct reader input);
extern const struct walker rlg_bmp_walker;
bool rlg_is_dib(struct reader input);
extern const struct walker rlg_dib_walker;

#endif
