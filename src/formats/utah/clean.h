/* Cleans a Utah RLE file. It needs no writer of its own. */
#ifndef RLG_FORMATS_UTAH_CLEAN_H
#define RLG_FORMATS_UTAH_CLEAN_H

#include "formats/cleaner.h"

extern const struct cleaner rlg_utah_cleaner;

#endif
