/* Output files, which appear whole or not at all, and never in place of a file of this run. */
#ifndef RLG_TOOLS_OUTPUT_H
#define RLG_TOOLS_OUTPUT_H

#include "core/buffer.h"

#include <pthread.h>
#include <sys/stat.h>

enum role {
    ROLE_NONE,
    ROLE_INPUT,
    ROLE_OUTPUT,
};

struct known_file {
    dev_t device;
    ino_t inode;
    enum role role;
};

/* Files are known by identity: names can differ in case, or pass through links. */
struct outputs {
    pthread_mutex_t lock;
    struct known_file *files; /* a hash table */
    size_t capacity;
    size_t count;
    bool unnamed_files; /* whether /proc is there to give an O_TMPFILE its name */
};

void outputs_init(struct outputs *outputs);
void outputs_free(struct outputs *outputs);

/* Before any thread starts. False if there is no memory. */
bool protect_input(struct outputs *outputs, const char *path);

/*
 * Writes `name` in the open `folder`. An older file or link of that name is replaced, not written
 * through. `writer` is a number that no other thread uses. Returns NULL, or why it failed.
 */
const char *write_output(struct outputs *outputs, int folder, const char *name, const void *bytes,
                         size_t size, uint64_t writer);

#endif
