/*
 * Searches a directory depth first, in the byte order of the names. Every step is relative to an
 * open directory, so a tree that changes meanwhile cannot lead the search outside. No linked
 * directory is entered, and a linked file is opened only with --follow-links.
 */
#ifndef RLG_TOOLS_TREE_H
#define RLG_TOOLS_TREE_H

#include "run/item.h"
#include "text/options.h"

#include <dirent.h>
#include <sys/stat.h>

/* The names of rle-convert's temporary files and folders, which its searches pass over. */
#define TEMPORARY_PREFIX ".rle-convert-"
#define TEMPORARY_SUFFIX ".tmp"

enum {
    MAX_TREE_DEPTH = 256 /* each level holds a descriptor */
};

struct level {
    DIR *directory;
    struct buffer names; /* for each entry: its d_type, its name and a 0 */
    const char **sorted;
    size_t count;
    size_t next;
    size_t path_size; /* of the directory's own path */
    bool is_included; /* an --include with a "/" matches this directory, or one above it */
};

/* With `options` set and the rest zero, it is a search that has ended. */
struct tree {
    const struct options *options;
    struct level levels[MAX_TREE_DEPTH];
    size_t depth;
    struct buffer path;
    bool has_excluded;
    struct stat excluded; /* a directory that is passed over, unless the search starts there */
    bool met_excluded;
};

/* Takes over `fd`, the directory that `item` names. If it cannot be listed, the item says why. */
bool tree_enter(struct tree *tree, int fd, struct item *item);

/* Gives the next entry that is not a directory, or the next directory that cannot be listed. */
bool tree_next(struct tree *tree, struct item *item);

#endif
