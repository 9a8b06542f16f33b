/* Cleans an AVI. Its writer is a struct avi_writer. */
#ifndef RLG_CONTAINERS_AVI_CLEAN_H
#define RLG_CONTAINERS_AVI_CLEAN_H

#include "formats/cleaner.h"

extern const struct cleaner rlg_avi_cleaner;

#endif
