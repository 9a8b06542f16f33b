#include "convert/batch.h"

#include "system/io.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum {
    FILE_MODE = 0666,
    NAME_ATTEMPTS = 100,
    KEPT_LIST_BYTES = 64 * 1024,
};

/*
 * This state is global because a signal ends the whole process. The lock is held whenever a name is
 * made, changed or removed, so that batches_abandon sees every batch in a consistent state. It also
 * guards the protected files.
 */
static struct {
    pthread_mutex_t lock;
    struct batch *batches;
    uint64_t process_tag; /* a process ID is not enough: each container has its own */
    uint64_t last_serial;
    bool has_proc; /* a file made with O_TMPFILE can be given a name only through /proc */
} shared = {.lock = PTHREAD_MUTEX_INITIALIZER};

struct temporary_name {
    char text[64];
};

static struct temporary_name temporary_name(uint64_t serial)
{
    struct temporary_name name;
    (void)snprintf(name.text, sizeof name.text, ".rle-convert-%" PRIx64 "-%" PRIu64 ".tmp",
                   shared.process_tag, serial);
    return name;
}

static const char *final_name(const struct batch *batch, const struct batch_file *file)
{
    return batch->paths.data + file->name;
}

static void remove_temporary(const struct batch *batch, uint64_t *serial)
{
    if (*serial != 0) {
        const struct temporary_name name = temporary_name(*serial);
        (void)unlinkat(batch->folder, name.text, 0);
    }
    *serial = 0;
}

static void remove_temporaries(const struct batch *batch)
{
    for (size_t i = 0; i < batch_count(batch); i++)
        remove_temporary(batch, &batch_file(batch, i)->temporary);
}

void batches_prepare(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_REALTIME, &now);
    shared.process_tag =
        (uint64_t)getpid() << 40 ^ (uint64_t)now.tv_sec << 30 ^ (uint64_t)now.tv_nsec;
    shared.has_proc = access("/proc/self/fd", X_OK) == 0;
}

void batches_abandon(void)
{
    pthread_mutex_lock(&shared.lock);
    for (const struct batch *batch = shared.batches; batch != NULL; batch = batch->next)
        remove_temporaries(batch);
}

void batch_init(struct batch *batch)
{
    pthread_mutex_lock(&shared.lock);
    *batch = (struct batch){.folder = -1, .next = shared.batches};
    shared.batches = batch;
    pthread_mutex_unlock(&shared.lock);
}

void batch_free(struct batch *batch)
{
    pthread_mutex_lock(&shared.lock);
    struct batch **link = &shared.batches;
    while (*link != batch)
        link = &(*link)->next;
    *link = batch->next;
    pthread_mutex_unlock(&shared.lock);
    buffer_free(&batch->files);
    buffer_free(&batch->paths);
}

void batch_clear(struct batch *batch)
{
    if (batch->folder < 0)
        return;
    pthread_mutex_lock(&shared.lock);
    remove_temporaries(batch);
    buffer_reset(&batch->files, KEPT_LIST_BYTES);
    buffer_reset(&batch->paths, KEPT_LIST_BYTES);
    pthread_mutex_unlock(&shared.lock);
    (void)close(batch->folder);
    batch->folder = -1;
}

/* ---- Adding a file ---- */

/* Links the open file `*fd` to the name. If `*fd` is -1, creates a file with that name instead. */
static bool link_or_create(int folder, const char *name, int *fd)
{
    if (*fd < 0) {
        *fd = openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, FILE_MODE);
        return *fd >= 0;
    }
    char handle[32];
    (void)snprintf(handle, sizeof handle, "/proc/self/fd/%d", *fd);
    return linkat(AT_FDCWD, handle, folder, name, AT_SYMLINK_FOLLOW) == 0;
}

/* Gives the file a temporary name and lists it in the batch. Returns 0 or an errno. */
static int add_under_temporary_name(struct batch *batch, struct batch_file file, int *fd)
{
    pthread_mutex_lock(&shared.lock);
    int error = buffer_reserve(&batch->files, sizeof file) ? EEXIST : ENOMEM;
    for (unsigned attempt = 0; attempt < NAME_ATTEMPTS && error == EEXIST; attempt++) {
        file.temporary = ++shared.last_serial;
        const struct temporary_name name = temporary_name(file.temporary);
        error = link_or_create(batch->folder, name.text, fd) ? 0 : errno;
    }
    if (error == 0)
        put_bytes(&batch->files, &file, sizeof file);
    pthread_mutex_unlock(&shared.lock);
    return error;
}

/* Returns -1 where the system cannot make a file without a name. */
static int open_unnamed_file(int folder)
{
#ifdef O_TMPFILE
    if (shared.has_proc)
        return openat(folder, ".", O_WRONLY | O_TMPFILE | O_CLOEXEC, FILE_MODE);
#endif
    (void)folder;
    return -1;
}

int batch_add(struct batch *batch, const char *path, size_t name, struct output output,
              const void *bytes)
{
    output.path = batch->paths.size;
    const struct batch_file file = {.output = output, .name = output.path + name};
    put_bytes(&batch->paths, path, strlen(path) + 1);
    if (batch->paths.failed)
        return ENOMEM;

    /* Where it can, the file has no name until it is whole, so that SIGKILL leaves less behind. */
    int fd = open_unnamed_file(batch->folder);
    const bool is_unnamed = fd >= 0;
    int error = is_unnamed ? 0 : add_under_temporary_name(batch, file, &fd);
    if (error == 0 && !write_all(fd, bytes, output.size))
        error = errno;
    if (error == 0 && is_unnamed)
        error = add_under_temporary_name(batch, file, &fd);
    if (fd >= 0 && close(fd) != 0 && error == 0)
        error = errno;
    return error;
}

/* ---- Committing ---- */

/* Returns why the file may not take its name, or NULL. `*old` is what has it now, or all zeros. */
static const char *check_name(const struct batch *batch, const struct batch_file *file,
                              const struct protected_files *protected_files, struct stat *old)
{
    if (fstatat(batch->folder, final_name(batch, file), old, AT_SYMLINK_NOFOLLOW) != 0) {
        *old = (struct stat){0};
        return errno == ENOENT ? NULL : strerror(errno);
    }
    const enum file_role role = role_of(protected_files, old);
    if (role == ROLE_INPUT)
        return "it is an input; choose another folder with -o";
    if (role == ROLE_OUTPUT)
        return "another picture of this run has that name";
    if (!S_ISREG(old->st_mode) && !S_ISLNK(old->st_mode))
        return "something that is not a file has that name";
    return protected_files->why_all;
}

/* A hard link keeps the older file visible until it is replaced, but not every system has them. */
static bool back_up(const struct batch *batch, struct batch_file *file)
{
    const char *name = final_name(batch, file);
    const struct temporary_name backup = temporary_name(++shared.last_serial);
    if (linkat(batch->folder, name, batch->folder, backup.text, 0) != 0 &&
        renameat(batch->folder, name, batch->folder, backup.text) != 0)
        return errno == ENOENT; /* another process has just removed it */
    file->backup = shared.last_serial;
    return true;
}

/*
 * The last file needs no backup, because nothing can fail after it. A symbolic link gets none,
 * because the sandbox lets us neither make nor move one.
 */
static const char *publish(const struct batch *batch, struct batch_file *file, bool is_last,
                           struct protected_files *protected_files)
{
    struct stat old;
    const char *refusal = check_name(batch, file, protected_files, &old);
    if (refusal != NULL)
        return refusal;
    const struct temporary_name name = temporary_name(file->temporary);
    struct stat identity;
    if (fstatat(batch->folder, name.text, &identity, AT_SYMLINK_NOFOLLOW) != 0)
        return strerror(errno);
    if (!protect_output(protected_files, batch_path(batch, file), &identity))
        return strerror(ENOMEM);
    if ((S_ISREG(old.st_mode) && !is_last && !back_up(batch, file)) ||
        renameat(batch->folder, name.text, batch->folder, final_name(batch, file)) != 0)
        return strerror(errno);
    file->temporary = 0;
    return NULL;
}

static void unpublish(const struct batch *batch, struct batch_file *file)
{
    const char *name = final_name(batch, file);
    const struct temporary_name backup = temporary_name(file->backup);
    if (file->backup == 0 && file->temporary == 0)
        (void)unlinkat(batch->folder, name, 0);
    if (file->backup == 0 || renameat(batch->folder, backup.text, batch->folder, name) == 0)
        return;
    /* If the older file was replaced or moved aside, the backup is its only copy, and stays. */
    struct stat older;
    if (file->temporary == 0 || fstatat(batch->folder, name, &older, AT_SYMLINK_NOFOLLOW) != 0)
        file->backup = 0;
}

const char *batch_commit(struct batch *batch, struct protected_files *protected_files,
                         const struct batch_file **failed_file)
{
    const size_t count = batch_count(batch);
    const char *failure = NULL;
    pthread_mutex_lock(&shared.lock);
    /* All names are checked first, so that only an I/O error makes us undo anything. */
    for (size_t i = 0; count > 1 && i < count && failure == NULL; i++) {
        struct stat old;
        *failed_file = batch_file(batch, i);
        failure = check_name(batch, *failed_file, protected_files, &old);
    }
    for (size_t i = 0; i < count && failure == NULL; i++) {
        *failed_file = batch_file(batch, i);
        failure = publish(batch, batch_file(batch, i), i + 1 == count, protected_files);
    }
    for (size_t i = 0; i < count; i++) {
        if (failure != NULL)
            unpublish(batch, batch_file(batch, i));
        remove_temporary(batch, &batch_file(batch, i)->backup);
    }
    pthread_mutex_unlock(&shared.lock);
    return failure;
}
