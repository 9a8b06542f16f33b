#include "convert/temporaries.h"

#include "run/tree.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum {
    NAME_ATTEMPTS = 100
};

/* This state is global because a signal ends the whole process. */
static struct {
    uint64_t process_tag; /* a process ID is not enough: each container has its own */
    uint64_t last_serial;
    struct temporary hidden_folder;
    int hidden_fd; /* that folder, once it exists */
} run;

static struct temporary next_name(int folder)
{
    struct temporary temporary = {.folder = folder};
    (void)snprintf(temporary.name, sizeof temporary.name,
                   TEMPORARY_PREFIX "%" PRIx64 "-%" PRIu64 TEMPORARY_SUFFIX, run.process_tag,
                   ++run.last_serial);
    return temporary;
}

void temporaries_prepare(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_REALTIME, &now);
    run.process_tag = (uint64_t)getpid() << 40 ^ (uint64_t)now.tv_sec << 30 ^ (uint64_t)now.tv_nsec;
}

void make_hidden_folder(int parent)
{
    if (temporary_exists(&run.hidden_folder))
        return;
    struct temporary folder = next_name(parent);
    if (make_folder(parent, folder.name, 0700) != 0)
        return;
    run.hidden_fd = open_folder_at(parent, folder.name, O_NOFOLLOW);
    folder.folder = run.hidden_fd >= 0 ? dup(parent) : -1;
    if (folder.folder >= 0) {
        run.hidden_folder = folder;
        return;
    }
    if (run.hidden_fd >= 0)
        (void)close(run.hidden_fd);
    (void)unlinkat(parent, folder.name, AT_REMOVEDIR);
}

void remove_hidden_folder(void)
{
    if (!temporary_exists(&run.hidden_folder))
        return;
    (void)close(run.hidden_fd);
    (void)unlinkat(run.hidden_folder.folder, run.hidden_folder.name, AT_REMOVEDIR);
    (void)close(run.hidden_folder.folder);
    run.hidden_folder = (struct temporary){0};
}

/*
 * The file is made in the folder where it belongs, and moved while it is empty. So it has that
 * folder's group and access list, and we know that it can be moved back.
 */
int make_temporary(struct temporary *temporary, int folder, struct permissions permissions)
{
    for (unsigned attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        const struct temporary made = next_name(folder);
        const int fd = make_file(folder, made.name, O_CREAT | O_EXCL, permissions);
        if (fd < 0 && errno == EEXIST)
            continue;
        if (fd < 0)
            break;
        *temporary = made;
        if (temporary_exists(&run.hidden_folder) &&
            renameat(folder, made.name, run.hidden_fd, made.name) == 0)
            temporary->folder = run.hidden_fd;
        return fd;
    }
    return -1;
}

struct temporary name_beside(const struct temporary *neighbour)
{
    return next_name(neighbour->folder);
}

void remove_temporary(struct temporary *temporary)
{
    if (temporary_exists(temporary))
        (void)unlinkat(temporary->folder, temporary->name, 0);
    *temporary = (struct temporary){0};
}
