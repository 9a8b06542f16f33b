#include "convert/output.h"

#include "core/options.h"
#include "system/io.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    FILE_MODE = 0666,
    NAME_ATTEMPTS = 100,
};

struct temporary {
    int folder;
    int fd;
    char name[64]; /* empty while it has none */
};

void outputs_init(struct outputs *outputs)
{
    *outputs = (struct outputs){.lock = PTHREAD_MUTEX_INITIALIZER,
                                .unnamed_files = access("/proc/self/fd", X_OK) == 0};
}

void outputs_free(struct outputs *outputs)
{
    free(outputs->files);
}

/* The file's slot, or the empty one where it belongs. */
static struct known_file *slot_of(const struct outputs *outputs, dev_t device, ino_t inode)
{
    const uint64_t scattered = ((uint64_t)inode & UINT32_MAX) * UINT64_C(2654435761);
    for (size_t at = (size_t)(scattered % outputs->capacity);; at = (at + 1) % outputs->capacity) {
        struct known_file *slot = &outputs->files[at];
        if (slot->role == ROLE_NONE || (slot->inode == inode && slot->device == device))
            return slot;
    }
}

/* Keeps the table at most half full after one more file. */
static bool make_room(struct outputs *outputs)
{
    if (outputs->count < outputs->capacity / 2)
        return true;
    struct known_file *old = outputs->files;
    const size_t old_capacity = outputs->capacity;
    struct known_file *files = calloc(2 * old_capacity + 63, sizeof *files);
    if (files == NULL)
        return false;
    outputs->files = files;
    outputs->capacity = 2 * old_capacity + 63;
    for (size_t i = 0; i < old_capacity; i++) {
        if (old[i].role != ROLE_NONE)
            *slot_of(outputs, old[i].device, old[i].inode) = old[i];
    }
    free(old);
    return true;
}

static bool remember(struct outputs *outputs, const struct stat *file, enum role role)
{
    if (!make_room(outputs))
        return false;
    struct known_file *slot = slot_of(outputs, file->st_dev, file->st_ino);
    outputs->count += slot->role == ROLE_NONE;
    *slot = (struct known_file){file->st_dev, file->st_ino, role};
    return true;
}

bool protect_input(struct outputs *outputs, const char *path)
{
    struct stat file;
    if (is_dash(path) && fstat(STDIN_FILENO, &file) == 0 && !remember(outputs, &file, ROLE_INPUT))
        return false;
    /* For a link: both the link and the file that it leads to. */
    if (lstat(path, &file) == 0 && !remember(outputs, &file, ROLE_INPUT))
        return false;
    return stat(path, &file) != 0 || remember(outputs, &file, ROLE_INPUT);
}

/* Links the file to a name that nothing has; or, if it is not open yet, creates it there. */
static bool take_name(struct temporary *file, uint64_t writer)
{
    char handle[32];
    (void)snprintf(handle, sizeof handle, "/proc/self/fd/%d", file->fd);
    const bool is_open = file->fd >= 0;
    for (unsigned attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        (void)snprintf(file->name, sizeof file->name, ".rle-convert-%ld-%" PRIu64 "-%u.tmp",
                       (long)getpid(), writer, attempt);
        if (!is_open)
            file->fd = openat(file->folder, file->name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                              FILE_MODE);
        if (is_open ? linkat(AT_FDCWD, handle, file->folder, file->name, AT_SYMLINK_FOLLOW) == 0
                    : file->fd >= 0)
            return true;
        if (errno != EEXIST)
            break;
    }
    file->name[0] = '\0';
    return false;
}

/* Where it can, the file has no name until it is whole, so that a kill leaves nothing behind. */
static bool fill(const struct outputs *outputs, struct temporary *file, const void *bytes,
                 size_t size, uint64_t writer)
{
#ifdef O_TMPFILE
    if (outputs->unnamed_files)
        file->fd = openat(file->folder, ".", O_WRONLY | O_TMPFILE | O_CLOEXEC, FILE_MODE);
#else
    (void)outputs;
#endif
    if (file->fd >= 0)
        return write_all(file->fd, bytes, size) && take_name(file, writer);
    return take_name(file, writer) && write_all(file->fd, bytes, size);
}

static const char *publish(struct outputs *outputs, const struct temporary *file,
                           const struct stat *identity, const char *name)
{
    struct stat old;
    if (!make_room(outputs))
        return strerror(ENOMEM);
    if (fstatat(file->folder, name, &old, AT_SYMLINK_NOFOLLOW) == 0) {
        const enum role role = slot_of(outputs, old.st_dev, old.st_ino)->role;
        if (role != ROLE_NONE)
            return role == ROLE_INPUT ? "it is an input; choose another folder with -o"
                                      : "another picture of this run has that name";
        if (!S_ISREG(old.st_mode) && !S_ISLNK(old.st_mode))
            return "something that is not a file has that name";
    } else if (errno != ENOENT) {
        return strerror(errno);
    }
    if (renameat(file->folder, file->name, file->folder, name) != 0)
        return strerror(errno);
    remember(outputs, identity, ROLE_OUTPUT);
    return NULL;
}

const char *write_output(struct outputs *outputs, int folder, const char *name, const void *bytes,
                         size_t size, uint64_t writer)
{
    struct temporary file = {.folder = folder, .fd = -1};
    struct stat identity = {0};
    int error = 0;
    if (!fill(outputs, &file, bytes, size, writer) || fstat(file.fd, &identity) != 0)
        error = errno;
    if (file.fd >= 0 && close(file.fd) != 0 && error == 0)
        error = errno;

    pthread_mutex_lock(&outputs->lock);
    const char *failure = error != 0 ? strerror(error) : publish(outputs, &file, &identity, name);
    pthread_mutex_unlock(&outputs->lock);
    if (failure != NULL && file.name[0] != '\0')
        (void)unlinkat(folder, file.name, 0);
    return failure;
}
