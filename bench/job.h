/* Runs the library. */
#ifndef RLG_BENCH_JOB_H
#define RLG_BENCH_JOB_H

#include <stdbool.h>

#include "inputs.h"
#include "rleguard/rleguard.h"

/* Our library on some files. `pixels`, `output` and `capacity` start as zeros. */
struct job {
    const struct files *files;
    rlg_layout layout;  /* 0 to validate */
    bool on_canvas;     /* AVI frames stay in the workspace, and `output` is not written */
    bool vector_checks; /* validating uses vector code too */
    uint64_t pixels;    /* after a run: of all images */
    uint8_t *output;    /* after a run: the last image, packed; to be freed */
    size_t capacity;
    /* If it is set, this is called for each image, once that is in `output`. */
    void (*inspect)(const struct job *job, const struct bytes *file, const rlg_image *image);
    void *inspector;
};

/* Takes a struct job. Every file must be valid. */
void run_job(void *argument);

/* Walks one file, of any verdict. */
rlg_verdict walk_file(struct job *job, const struct bytes *file);

#endif
