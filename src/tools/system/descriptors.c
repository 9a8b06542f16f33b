#include "system/descriptors.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_PROBED_DESCRIPTORS = 1024 * 1024 /* the default of Linux's fs.nr_open */
};

static int reopen_read_only(int fd)
{
    struct stat file;
    if (fstat(fd, &file) != 0 || !S_ISREG(file.st_mode))
        return -1;
    char path[32];
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    return open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
}

static void close_if_writable(int fd)
{
    const int flags = fd > STDERR_FILENO ? fcntl(fd, F_GETFL) : -1;
    if (flags < 0 || (flags & (O_WRONLY | O_RDWR)) == 0)
        return;
    const int copy = flags & O_RDWR ? reopen_read_only(fd) : -1;
    if (copy < 0 || dup2(copy, fd) != fd)
        (void)close(fd);
    if (copy >= 0)
        (void)close(copy);
}

static void close_inherited(int fd, bool keep_readable)
{
    if (keep_readable)
        close_if_writable(fd);
    else if (fd > STDERR_FILENO)
        (void)close(fd);
}

void close_inherited_descriptors(bool keep_readable)
{
    DIR *listing = opendir("/proc/self/fd");
    if (listing != NULL) {
        for (const struct dirent *entry; (entry = readdir(listing)) != NULL;) {
            const int fd = (int)strtol(entry->d_name, NULL, 10);
            if (fd != dirfd(listing))
                close_inherited(fd, keep_readable);
        }
        (void)closedir(listing);
        return;
    }
    /* Without /proc, every number is tried. */
    const long limit = sysconf(_SC_OPEN_MAX);
    for (int fd = 0; fd < MAX_PROBED_DESCRIPTORS && (limit < 0 || fd < limit); fd++)
        close_inherited(fd, keep_readable);
}
