#include "convert/new_files.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>

#ifndef O_PATH
#define O_PATH O_RDONLY
#endif

/* A reader relies on the user's umask, and a writer sets it aside. */
static pthread_rwlock_t umask_lock = PTHREAD_RWLOCK_INITIALIZER;

int make_file(int folder, const char *name, int flags, struct permissions permissions)
{
    mode_t usual_umask = 0;
    if (permissions.is_exact) {
        pthread_rwlock_wrlock(&umask_lock);
        usual_umask = umask(0);
    } else {
        pthread_rwlock_rdlock(&umask_lock);
    }
    const int fd = openat(folder, name, O_WRONLY | O_CLOEXEC | flags, permissions.mode);
    const int error = errno;
    if (permissions.is_exact)
        (void)umask(usual_umask);
    pthread_rwlock_unlock(&umask_lock);
    errno = error;
    return fd;
}

int make_folder(int parent, const char *name, mode_t mode)
{
    pthread_rwlock_rdlock(&umask_lock);
    const int error = mkdirat(parent, name, mode) == 0 ? 0 : errno;
    pthread_rwlock_unlock(&umask_lock);
    return error;
}

int open_folder_at(int parent, const char *name, int flags)
{
    return openat(parent, name, O_PATH | O_DIRECTORY | O_CLOEXEC | flags);
}
