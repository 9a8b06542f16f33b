/*
 * The files that an output must never replace: the run's inputs and its other outputs. They are
 * known by device and inode, because two names for one file can differ in case or pass through
 * links.
 */
#ifndef RLG_TOOLS_PROTECTED_FILES_H
#define RLG_TOOLS_PROTECTED_FILES_H

#include "convert/table.h"
#include "text/buffer.h"

#include <sys/stat.h>

enum file_role {
    ROLE_NONE,
    ROLE_INPUT,
    ROLE_OUTPUT,
};

/* All zeros is an empty set. */
struct protected_files {
    struct table records_by_inode; /* the value is the offset of the record's path */
    struct buffer records;         /* for each file: its role in one byte, its path and a 0 */
    const char *why_all;           /* why no file at all may be replaced; or NULL */
};

void protected_files_free(struct protected_files *files);

/* Both return false if there is no memory. `fd` is the input if it is open already, or -1. */
bool protect_input(struct protected_files *files, const char *path, int fd);
bool protect_output(struct protected_files *files, const char *path, const struct stat *file);

enum file_role role_of(const struct protected_files *files, const struct stat *file);

#endif
