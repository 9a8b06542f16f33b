/*
 * The files of one input, which appear together or not at all. Each is written under a temporary
 * name, and all are renamed when the batch is committed.
 */
#ifndef RLG_TOOLS_BATCH_H
#define RLG_TOOLS_BATCH_H

#include "convert/older_file.h"
#include "convert/plan.h"
#include "convert/protected_files.h"
#include "convert/temporaries.h"
#include "text/outcome.h"

/* Which older file may make way for a new one. */
enum replacing {
    REPLACE_ANY,   /* any that is not protected */
    REPLACE_EQUAL, /* the same, if it has the new file's bytes */
    REPLACE_INPUT, /* --fix: the input itself, if it still has the bytes that were read */
};

struct batch_file {
    struct output output;            /* its `path` is an offset in the batch's `paths` */
    size_t name;                     /* the offset of that path's last component */
    struct file_version replaceable; /* the older file, if it has the bytes that it must have */
    struct temporary temporary;      /* none once it is renamed */
    struct temporary backup;         /* of the older file which it replaces, or none */
    bool changes_acl;                /* it was left empty, and must not take its name */
};

/* One thread owns a batch, and uses it for one input after another. */
struct batch {
    enum replacing replacing;
    int folder;          /* -1 until batch_open */
    struct buffer files; /* an array of struct batch_file */
    struct buffer paths;
    struct batch *next;
};

/* Removes the temporary files of all batches and lets no more be made. The process must end. */
void batches_abandon(void);

/* Call this once, after all batches are freed. */
void batches_finish(void);

void batch_init(struct batch *batch, enum replacing replacing);
void batch_free(struct batch *batch);

/* Opens the folder of the files, unless it is open already. Returns 0 or an errno. */
int batch_open(struct batch *batch, const struct destination *destination);

/*
 * Writes a temporary file. `name` is the offset of the name in `path`. If an older file has that
 * name, the new one takes its mode, and is synced. Returns 0 or an errno.
 */
int batch_add(struct batch *batch, const char *path, size_t name, struct output output,
              const void *bytes, const struct buffer *input);

/*
 * Gives each file its name. An older file or link of that name is replaced, not written through.
 * Returns NULL; or else the reason why `*failed_file` cannot be written, with the older files in
 * place.
 */
const char *batch_commit(struct batch *batch, struct protected_files *protected_files,
                         const struct batch_file **failed_file);

/* Removes the files unless they were committed, and closes the folder. */
void batch_clear(struct batch *batch);

static inline size_t batch_count(const struct batch *batch)
{
    return batch->files.size / sizeof(struct batch_file);
}

static inline struct batch_file *batch_file(const struct batch *batch, size_t index)
{
    return (struct batch_file *)batch->files.data + index;
}

static inline const char *batch_path(const struct batch *batch, const struct batch_file *file)
{
    return batch->paths.data + file->output.path;
}

#endif
