/* Mohawk archives, in which Riven keeps its tBMP images. */
#ifndef RLG_CONTAINERS_MOHAWK_H
#define RLG_CONTAINERS_MOHAWK_H

#include "containers/archive.h"
#include "containers/mohawk/tables.h"
#include "core/poison.h"

struct mohawk {
    struct mohawk_directory directory;
    bool surveyed;

    /* Where the search for images stands: the entries that are left of two tables. */
    struct reader types;
    struct reader resources;
    uint8_t id_seen[(UINT16_MAX + 1) / 8]; /* a bit for each ID */
    GUARD(after_id_seen)
};

bool rlg_is_mohawk(struct reader input);
extern const struct archive rlg_mohawk_archive;

#endif
