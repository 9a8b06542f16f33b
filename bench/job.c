#include "job.h"

#include <stdlib.h>

#include "require.h"

/* Returns the workspace. */
static void *lend_workspace(rlg_context *context)
{
    static void *memory;
    static size_t size;
    if (rlg_workspace_size(context) <= size)
        return memory;
    free(memory);
    size = rlg_workspace_size(context);
    memory = must_allocate(size);
    require(rlg_set_workspace(context, memory, size) == RLG_OK, "rlg_set_workspace");
    return memory;
}

static void decode_image(rlg_context *context, struct job *job, const rlg_image *image)
{
    const size_t size = (size_t)image->width * image->height * (job->layout == RLG_INDEX8 ? 1 : 4);
    if (size > job->capacity) {
        free(job->output);
        job->output = must_allocate(size);
        job->capacity = size;
    }
    void *canvas = lend_workspace(context);
    require(rlg_decode(context, job->layout, job->on_canvas ? canvas : job->output, size, 0) !=
                RLG_MISUSE,
            "rlg_decode");
}

rlg_verdict walk_file(struct job *job, const struct bytes *file)
{
    static rlg_context *context;
    if (context == NULL) {
        context = rlg_context_init(must_allocate(rlg_context_size()), rlg_context_size());
        require(rlg_set_option(context, RLG_ARCHIVES, 1) == RLG_OK, "rlg_set_option");
        /* Some inputs have more pixels than their size allows by default. */
        require(rlg_set_option(context, RLG_MAX_TOTAL_PIXELS, UINT64_C(1) << 32) == RLG_OK,
                "rlg_set_option");
    }
    require(rlg_set_option(context, RLG_VECTOR_CHECKS, job->vector_checks) == RLG_OK,
            "rlg_set_option");
    rlg_open(context, file->data, file->size);
    lend_workspace(context);
    for (const rlg_image *image; job->layout != 0 && rlg_next_image(context, &image) == RLG_OK;) {
        decode_image(context, job, image);
        if (job->inspect != NULL)
            job->inspect(job, file, image);
    }
    const rlg_verdict verdict = rlg_finish(context);
    job->pixels += rlg_get_report(context)->total_pixels;
    return verdict;
}

void run_job(void *argument)
{
    struct job *job = argument;
    job->pixels = 0;
    for (size_t i = 0; i < job->files->count; i++)
        require(walk_file(job, &job->files->file[i]) == RLG_VALID, "every input is valid");
}
