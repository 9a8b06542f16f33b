/* Cleans an AVI. Its writer is a struct avi_writer. */
#ifndef RLG_CONTAINERS_AVI_CLEAN_H
#define RLG_CONTAINERS_AVI_CLEAN_H

#include "containers/avi/clean_palette.h"
#include "formats/cleaner.h"

/* What cleaning->writer points at. */
struct avi_cleaning {
    struct avi_writer writer;
    struct frame_entries entries;
    struct palette first_palette; /* the input's, before any change */
};

#endif
