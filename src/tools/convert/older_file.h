/* The file that has an output's name already: what it holds, and who may use its replacement. */
#ifndef RLG_TOOLS_OLDER_FILE_H
#define RLG_TOOLS_OLDER_FILE_H

#include "convert/new_files.h"

#include <stdint.h>
#include <sys/stat.h>

/* Tells one state of a file from another. All zeros matches no file. */
struct file_version {
    uint64_t inode;
    uint64_t size;
    struct timespec modified;
};

/* Returns the file's version if it is a regular file with just these bytes, or else all zeros. */
struct file_version version_with_bytes(int folder, const char *name, const void *bytes,
                                       size_t size);

bool is_version(const struct stat *file, struct file_version version);

/* `older` may be all zeros, for no file. Set-uid and its kin are not passed on. */
struct permissions permissions_after(const struct stat *older);

/* Gives the new file the older one's owner and group, as far as this user may. */
void pass_on_owner(int fd, const struct stat *older);

/*
 * If the new file has another group, that group must gain no right that others lacked. Returns true
 * if `permissions` had to be reduced for that.
 */
bool reduce_for_group(int fd, const struct stat *older, struct permissions *permissions);

/*
 * Tells whether the new file has the older one's POSIX access control list, or neither has one. Any
 * other list, or none, could let more users in. We cannot copy the list: a sandbox that let us set
 * one would let us set it on every file of this user.
 */
bool keeps_acl(int fd, const char *older_path);

#endif
