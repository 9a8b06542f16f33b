#include "convert/older_file.h"

#include "system/input.h"
#include "system/io.h"

#include <errno.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/xattr.h>
#endif

static bool rest_equals(int fd, const char *bytes, size_t size)
{
    char chunk[16 * 1024];
    for (size_t at = 0;;) {
        const ssize_t count = read_some(fd, chunk, sizeof chunk);
        if (count <= 0)
            return count == 0 && at == size;
        if ((size_t)count > size - at || memcmp(chunk, bytes + at, (size_t)count) != 0)
            return false;
        at += (size_t)count;
    }
}

struct file_version version_with_bytes(int folder, const char *name, const void *bytes, size_t size)
{
    struct file_version version = {0};
    const int fd = open_untrusted(folder, name, O_NOFOLLOW);
    if (fd < 0)
        return version;
    struct stat file;
    if (fstat(fd, &file) == 0 && S_ISREG(file.st_mode) && rest_equals(fd, bytes, size))
        version = (struct file_version){file.st_ino, size, file.st_mtim};
    (void)close(fd);
    return version;
}

bool is_version(const struct stat *file, struct file_version version)
{
    return version.size > 0 && (uint64_t)file->st_size == version.size &&
           file->st_ino == version.inode && file->st_mtim.tv_sec == version.modified.tv_sec &&
           file->st_mtim.tv_nsec == version.modified.tv_nsec;
}

struct permissions permissions_after(const struct stat *older)
{
    return S_ISREG(older->st_mode) ? (struct permissions){older->st_mode & 0777, true}
                                   : (struct permissions){0666, false};
}

void pass_on_owner(int fd, const struct stat *older)
{
    /* Only root can give a file away, but any member of a group can choose that group. */
    const uid_t owners[] = {older->st_uid, (uid_t)-1};
    for (size_t i = 0; i < COUNT_OF(owners); i++) {
        if (fchown(fd, owners[i], older->st_gid) == 0)
            return;
    }
}

bool reduce_for_group(int fd, const struct stat *older, struct permissions *permissions)
{
    const mode_t only_for_group = older->st_mode & S_IRWXG & ~(older->st_mode << 3);
    struct stat file;
    if (!permissions->is_exact || only_for_group == 0 ||
        (fstat(fd, &file) == 0 && file.st_gid == older->st_gid))
        return false;
    permissions->mode &= ~only_for_group;
    return true;
}

#ifdef __linux__
/* Takes a result of getxattr. Returns 0 if the file has no list, and -1 if that is unknown. */
static ssize_t acl_size(ssize_t result)
{
    return result < 0 && (errno == ENODATA || errno == ENOTSUP) ? 0 : result;
}

bool keeps_acl(int fd, const char *older_path)
{
    static const char name[] = "system.posix_acl_access";
    char older[8 * 1024];
    char newer[sizeof older];
    const ssize_t size = acl_size(lgetxattr(older_path, name, older, sizeof older));
    if (size < 0 && errno == ENOENT)
        return true; /* Another process has just removed the older file. */
    return size >= 0 && acl_size(fgetxattr(fd, name, newer, sizeof newer)) == size &&
           memcmp(older, newer, (size_t)size) == 0;
}
#else
bool keeps_acl(int fd, const char *older_path)
{
    (void)fd;
    (void)older_path;
    return true;
}
#endif
