/*
 * The files of one input, which appear together or not at all. Each is written under a temporary
 * name, and all are renamed when the batch is committed.
 */
#ifndef RLG_TOOLS_BATCH_H
#define RLG_TOOLS_BATCH_H

#include "convert/protected_files.h"
#include "text/outcome.h"

struct batch_file {
    struct output output; /* its `path` is an offset in the batch's `paths` */
    size_t name;          /* the offset of that path's last component */
    uint64_t temporary;   /* the serial number of its temporary name; 0 once it is renamed */
    uint64_t backup;      /* that of the older file which it replaces, or 0 */
};

/* One thread owns a batch, and uses it for one input after another. */
struct batch {
    int folder;          /* the caller opens it before the first file is added; otherwise -1 */
    struct buffer files; /* an array of struct batch_file */
    struct buffer paths;
    struct batch *next;
};

/* Call this once, before the sandbox is entered. */
void batches_prepare(void);

/* Removes the temporary files of all batches and lets no more be made. The process must end. */
void batches_abandon(void);

void batch_init(struct batch *batch);
void batch_free(struct batch *batch);

/* Writes a temporary file. `name` is the offset of the name in `path`. Returns 0 or an errno. */
int batch_add(struct batch *batch, const char *path, size_t name, struct output output,
              const void *bytes);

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
