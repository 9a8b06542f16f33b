/* Cleans a BMP file or a packed DIB. It needs no writer of its own. */
#ifndef RLG_FORMATS_MICROSOFT_CLEAN_H
#define RLG_FORMATS_MICROSOFT_CLEAN_H

#include "formats/cleaner.h"

extern const struct cleaner rlg_bitmap_cleaner;

#endif
