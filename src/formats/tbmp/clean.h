/* Cleans a tBMP. Its writer is a struct tbmp_match_table. */
#ifndef RLG_FORMATS_TBMP_CLEAN_H
#define RLG_FORMATS_TBMP_CLEAN_H

#include "formats/cleaner.h"

extern const struct cleaner rlg_tbmp_cleaner;

#endif
