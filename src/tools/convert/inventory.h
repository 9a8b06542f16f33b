/*
 * A look at all the inputs before the first output is written. It keeps an output from replacing an
 * input that comes later, and from becoming an input when it lands in a directory that is searched.
 */
#ifndef RLG_TOOLS_INVENTORY_H
#define RLG_TOOLS_INVENTORY_H

#include "convert/protected_files.h"
#include "run/sources.h"

/* All zeros is ready for take_inventory. */
struct inventory {
    struct protected_files protected_files;
    struct table found_paths; /* a set of the paths that were found in directories, by hash */
};

/* Returns false if there is a lack of memory or descriptors. */
bool take_inventory(struct inventory *inventory, const struct sources *sources);

/*
 * Returns false for a file that has appeared in a directory since the inventory, unless it could
 * not be opened: it may then be a directory full of inputs.
 */
bool is_listed_or_unreadable(const struct inventory *inventory, const struct item *item);

void inventory_free(struct inventory *inventory);

#endif
