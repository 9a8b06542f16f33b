/*
 * Makes files and folders. A file gets an exact mode by being made without a umask. The sandbox
 * could not confine fchmod, which works on any file that can be read. All threads share the umask,
 * so they must make everything through these functions.
 */
#ifndef RLG_TOOLS_NEW_FILES_H
#define RLG_TOOLS_NEW_FILES_H

#include <stdbool.h>
#include <sys/types.h>

struct permissions {
    mode_t mode;
    bool is_exact; /* the umask does not apply */
};

/* Opens a new file for writing, as openat does with these further flags. */
int make_file(int folder, const char *name, int flags, struct permissions permissions);

/* Returns 0 or an errno. */
int make_folder(int parent, const char *name, mode_t mode);

/* Opens a folder, even one that may not be listed. Returns -1, with errno set, on failure. */
int open_folder_at(int parent, const char *name, int flags);

#endif
