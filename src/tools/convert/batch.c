#include "convert/batch.h"

#include "system/io.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

enum {
    KEPT_LIST_BYTES = 64 * 1024
};

/*
 * This state is global because a signal ends the whole process. The lock is held whenever a name is
 * made, changed or removed, so that batches_abandon sees every batch in a consistent state. It also
 * guards the protected files.
 */
static struct {
    pthread_mutex_t lock;
    struct batch *batches;
} shared = {.lock = PTHREAD_MUTEX_INITIALIZER};

static const char *final_name(const struct batch *batch, const struct batch_file *file)
{
    return batch->paths.data + file->name;
}

static void remove_temporaries(const struct batch *batch)
{
    for (size_t i = 0; i < batch_count(batch); i++)
        remove_temporary(&batch_file(batch, i)->temporary);
}

void batches_abandon(void)
{
    pthread_mutex_lock(&shared.lock);
    for (const struct batch *batch = shared.batches; batch != NULL; batch = batch->next)
        remove_temporaries(batch);
    remove_hidden_folder();
}

void batches_finish(void)
{
    pthread_mutex_lock(&shared.lock);
    remove_hidden_folder();
    pthread_mutex_unlock(&shared.lock);
}

void batch_init(struct batch *batch, enum replacing replacing)
{
    pthread_mutex_lock(&shared.lock);
    *batch = (struct batch){.replacing = replacing, .folder = -1, .next = shared.batches};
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

int batch_open(struct batch *batch, const struct destination *destination)
{
    if (batch->folder >= 0)
        return 0;
    const int top_folder = open_top_folder(destination);
    if (top_folder < 0)
        return errno;
    pthread_mutex_lock(&shared.lock);
    make_hidden_folder(top_folder);
    pthread_mutex_unlock(&shared.lock);
    batch->folder = descend_to_subfolder(top_folder, destination);
    const int error = batch->folder < 0 ? errno : 0;
    (void)close(top_folder);
    return error;
}

/* Returns the descriptor of an empty file that can take the place of `older`; or -1, with errno. */
static int make_successor(const struct batch *batch, struct temporary *temporary,
                          const struct stat *older)
{
    struct permissions permissions = permissions_after(older);
    const int fd = make_temporary(temporary, batch->folder, permissions);
    if (fd >= 0 && batch->replacing == REPLACE_INPUT && S_ISREG(older->st_mode))
        pass_on_owner(fd, older);
    if (fd < 0 || !reduce_for_group(fd, older, &permissions))
        return fd;
    (void)close(fd);
    remove_temporary(temporary);
    return make_temporary(temporary, batch->folder, permissions);
}

/* Makes the temporary file and lists it in the batch. Returns 0 or an errno. */
static int add_empty_file(struct batch *batch, struct batch_file file, const struct stat *older,
                          int *fd)
{
    int error = ENOMEM;
    pthread_mutex_lock(&shared.lock);
    if (buffer_reserve(&batch->files, sizeof file)) {
        *fd = make_successor(batch, &file.temporary, older);
        error = *fd < 0 ? errno : 0;
    }
    if (error == 0)
        put_bytes(&batch->files, &file, sizeof file);
    pthread_mutex_unlock(&shared.lock);
    return error;
}

/* Gives all zeros if nothing has the file's name. Returns false, with errno set, on failure. */
static bool find_older(const struct batch *batch, const struct batch_file *file, struct stat *older)
{
    if (fstatat(batch->folder, final_name(batch, file), older, AT_SYMLINK_NOFOLLOW) == 0)
        return true;
    *older = (struct stat){0};
    return errno == ENOENT;
}

int batch_add(struct batch *batch, const char *path, size_t name, struct output output,
              const void *bytes, const struct buffer *input)
{
    output.path = batch->paths.size;
    struct batch_file file = {.output = output, .name = output.path + name};
    put_bytes(&batch->paths, path, strlen(path) + 1);
    if (batch->paths.failed)
        return ENOMEM;
    struct stat older;
    if (!find_older(batch, &file, &older))
        return errno;
    if (S_ISREG(older.st_mode) && batch->replacing == REPLACE_EQUAL)
        file.replaceable = version_with_bytes(batch->folder, path + name, bytes, output.size);
    else if (S_ISREG(older.st_mode) && batch->replacing == REPLACE_INPUT)
        file.replaceable = version_with_bytes(batch->folder, path + name, input->data, input->size);

    int fd = -1;
    int error = add_empty_file(batch, file, &older, &fd);
    if (error != 0)
        return error;
    if (S_ISREG(older.st_mode) && !keeps_acl(fd, path)) {
        batch_file(batch, batch_count(batch) - 1)->changes_acl = true;
        (void)close(fd);
        return 0;
    }
    /* Unless it is synced, a power cut could leave neither file. EINVAL means that none can be. */
    if (!write_all(fd, bytes, output.size) ||
        (older.st_mode != 0 && fsync(fd) != 0 && errno != EINVAL))
        error = errno;
    return close(fd) != 0 && error == 0 ? errno : error;
}

/* ---- Committing ---- */

static const char *check_input(const struct batch_file *file, const struct stat *older)
{
    if (S_ISLNK(older->st_mode))
        return "it is a symbolic link; fix the file that it leads to";
    return is_version(older, file->replaceable) ? NULL
                                                : "it is not a file, or changed after it was read";
}

/* Returns why the file may not take its name, or NULL. `*older` is as for find_older. */
static const char *check_name(const struct batch *batch, const struct batch_file *file,
                              const struct protected_files *protected_files, struct stat *older)
{
    if (!find_older(batch, file, older))
        return strerror(errno);
    if (file->changes_acl)
        return "replacing it would change its access control list (ACL)";
    if (batch->replacing == REPLACE_INPUT)
        return check_input(file, older);
    if (older->st_mode == 0)
        return NULL;
    const enum file_role role = role_of(protected_files, older);
    if (role == ROLE_INPUT)
        return "it is an input; choose another folder with -o";
    if (role == ROLE_OUTPUT)
        return "another picture of this run has that name";
    if (!S_ISREG(older->st_mode) && !S_ISLNK(older->st_mode))
        return "something that is not a file has that name";
    if (batch->replacing == REPLACE_EQUAL && !is_version(older, file->replaceable))
        return "it exists, with other content; replace it with --force, or choose a folder with -o";
    return protected_files->why_all;
}

/* A hard link keeps the older file visible until it is replaced, but not every system has them. */
static bool back_up(const struct batch *batch, struct batch_file *file)
{
    const char *name = final_name(batch, file);
    const struct temporary backup = name_beside(&file->temporary);
    if (linkat(batch->folder, name, backup.folder, backup.name, 0) != 0 &&
        renameat(batch->folder, name, backup.folder, backup.name) != 0)
        return errno == ENOENT; /* another process has just removed it */
    file->backup = backup;
    return true;
}

static bool take_name(const struct batch *batch, struct batch_file *file, bool is_free)
{
    const char *name = final_name(batch, file);
    struct temporary *temporary = &file->temporary;
    /* Unlike a rename, a link does not replace a file that another process has just made. */
    if (is_free && batch->replacing == REPLACE_EQUAL) {
        if (linkat(temporary->folder, temporary->name, batch->folder, name, 0) == 0) {
            remove_temporary(temporary);
            return true;
        }
        if (errno == EEXIST)
            return false;
    }
    if (renameat(temporary->folder, temporary->name, batch->folder, name) != 0)
        return false;
    *temporary = (struct temporary){0};
    return true;
}

/*
 * The last file needs no backup, because nothing can fail after it. A symbolic link gets none,
 * because the sandbox lets us neither make nor move one.
 */
static const char *publish(const struct batch *batch, struct batch_file *file, bool is_last,
                           struct protected_files *protected_files)
{
    struct stat older;
    const char *refusal = check_name(batch, file, protected_files, &older);
    if (refusal != NULL)
        return refusal;
    struct stat identity;
    if (fstatat(file->temporary.folder, file->temporary.name, &identity, AT_SYMLINK_NOFOLLOW) != 0)
        return strerror(errno);
    if (!protect_output(protected_files, batch_path(batch, file), &identity))
        return strerror(ENOMEM);
    if ((S_ISREG(older.st_mode) && !is_last && !back_up(batch, file)) ||
        !take_name(batch, file, older.st_mode == 0))
        return strerror(errno);
    return NULL;
}

static void unpublish(const struct batch *batch, struct batch_file *file)
{
    const char *name = final_name(batch, file);
    const bool is_published = !temporary_exists(&file->temporary);
    if (!temporary_exists(&file->backup)) {
        if (is_published)
            (void)unlinkat(batch->folder, name, 0);
        return;
    }
    if (renameat(file->backup.folder, file->backup.name, batch->folder, name) == 0)
        return;
    /* If the older file was replaced or moved aside, the backup is its only copy, and stays. */
    struct stat older;
    if (is_published || fstatat(batch->folder, name, &older, AT_SYMLINK_NOFOLLOW) != 0)
        file->backup = (struct temporary){0};
}

const char *batch_commit(struct batch *batch, struct protected_files *protected_files,
                         const struct batch_file **failed_file)
{
    const size_t count = batch_count(batch);
    const char *failure = NULL;
    pthread_mutex_lock(&shared.lock);
    /* All names are checked first, so that only an I/O error makes us undo anything. */
    for (size_t i = 0; count > 1 && i < count && failure == NULL; i++) {
        struct stat older;
        *failed_file = batch_file(batch, i);
        failure = check_name(batch, *failed_file, protected_files, &older);
    }
    for (size_t i = 0; i < count && failure == NULL; i++) {
        *failed_file = batch_file(batch, i);
        failure = publish(batch, batch_file(batch, i), i + 1 == count, protected_files);
    }
    for (size_t i = 0; i < count; i++) {
        if (failure != NULL)
            unpublish(batch, batch_file(batch, i));
        remove_temporary(&batch_file(batch, i)->backup);
    }
    pthread_mutex_unlock(&shared.lock);
    return failure;
}
