/* Matches what a search finds against the globs of --include and --exclude. */
#ifndef RLG_TOOLS_GLOBS_H
#define RLG_TOOLS_GLOBS_H

#include "run/item.h"
#include "text/options.h"

/*
 * Tells whether any glob matches the item, which a search has found. Globs without a "/" are tried
 * on `name`, unless that is NULL. A glob that ends in "/" matches only a directory.
 */
bool globs_match(const struct globs *globs, struct item *item, const char *name, bool is_directory);

/* Tells whether any glob matches the directory where a search begins, or one above it in `path`. */
bool globs_match_root(const struct globs *globs, const struct buffer *path);

/* Only a glob without a "/" can match a name. */
bool globs_match_name(const struct globs *globs, const char *name);

/* Tells whether any glob has a "/". */
bool globs_have_path(const struct globs *globs);

#endif
