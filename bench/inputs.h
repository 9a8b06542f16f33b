/* Pictures, samples and scratch files. */
#ifndef RLG_BENCH_INPUTS_H
#define RLG_BENCH_INPUTS_H

#include "bytes.h"

enum picture_kind {
    NOISY,  /* random values: hardly any runs */
    SMOOTH, /* gradients: short runs of uneven length */
    FLAT,   /* a few large shapes: long runs */
    PICTURE_KINDS
};

extern const char *const picture_names[PICTURE_KINDS];

/* One channel of a picture, `width` by `height` bytes, to be freed. Each seed gives another. */
uint8_t *make_plane(enum picture_kind kind, uint32_t width, uint32_t height, uint64_t seed);

/* Random bytes below `values`, to be freed. */
uint8_t *make_noise(size_t size, uint32_t values);

struct files {
    struct bytes *file;
    size_t count;
};

/* The list takes over the bytes. */
void add_file(struct files *files, struct bytes file);
void free_files(struct files *files);

/* The samples that match a pattern such as "tbmp/extras-*". None, loudly, without --shared. */
struct files load_samples(const char *pattern);

/* Notes the folder of --shared, or NULL, and makes the scratch folder. */
void set_folders(const char *shared);

/* Paths, which last until the program ends. The scratch folder is then removed. */
const char *shared_path(const char *name); /* NULL without --shared */
const char *tool_path(const char *name);
const char *scratch_file(const char *name, const struct bytes *content);

#endif
