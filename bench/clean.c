/* Cleaning, against our own decoding of the same files. */
#include <stdlib.h>

#include "job.h"
#include "microsoft_inputs.h"
#include "parts.h"
#include "require.h"
#include "rleguard/clean.h"
#include "slow_to_clean.h"
#include "tables.h"

struct clean_job {
    const struct files *files;
    rlg_context *context;
    rlg_encoder *encoder;
    uint8_t *workspace;
    uint8_t *output;
};

enum {
    ROOM = 1 << 28 /* of the workspace and of the output; only what is touched is mapped */
};

/* It measures first, as a caller must, and has a buffer that is large enough. */
static void run_cleaning(void *argument)
{
    const struct clean_job *job = argument;
    for (size_t i = 0; i < job->files->count; i++) {
        const struct bytes *file = &job->files->file[i];
        size_t size;
        require(rlg_measure_clean(job->context, file->data, file->size, &size) == RLG_OK &&
                    rlg_clean(job->encoder, job->context, file->data, file->size, job->output, ROOM,
                              &size) == RLG_OK,
                "the file is cleaned");
    }
}

static void race_cleaning(const char *work, const char *data, struct files files, double target)
{
    if (files.count == 0)
        return;
    void *context = must_allocate(rlg_context_size());
    void *encoder = must_allocate(rlg_encoder_size());
    struct clean_job job = {&files, rlg_context_init(context, rlg_context_size()),
                            rlg_encoder_init(encoder, rlg_encoder_size()), must_allocate(ROOM),
                            must_allocate(ROOM)};
    require(rlg_set_workspace(job.context, job.workspace, ROOM) == RLG_OK, "it has a workspace");
    struct job decoding = {.files = &files, .layout = RLG_RGBA8};
    run_job(&decoding);
    race(&(struct race){.work = work,
                        .data = data,
                        .against = "decoding to RGBA",
                        .target = target,
                        .pixels = decoding.pixels,
                        .ours = {run_cleaning, &job},
                        .theirs = {run_job, &decoding}});
    free(decoding.output);
    free(job.output);
    free(job.workspace);
    free(encoder);
    free(context);
    free_files(&files);
}

void bench_clean(void)
{
    race_cleaning("Cleaning RLE bitmaps", "samples", load_samples("microsoft/*.bmp"), 0);
    race_cleaning("Cleaning uncompressed bitmaps", "samples", load_samples("bitmap/*.bmp"), 0);
    race_cleaning("Cleaning AVIs", "samples", load_samples("microsoft/*.avi"), 0);
    race_cleaning("Cleaning RLE-DIB", "samples", load_samples("rle-dib/*.bin"), 0);
    race_cleaning("Cleaning Utah RLE", "samples", load_samples("utah/*.rle"), 0);
    race_cleaning("Cleaning tBMP", "samples", load_samples("tbmp/*.tbmp"), 0);
    /* Ten times the pixels should take ten times as long. */
    for (uint32_t height = 200; height <= 2000; height *= 10) {
        struct files files = {0};
        add_file(&files, make_bitmap(SMOOTH, 8, 2000, height));
        race_cleaning("Cleaning RLE8", height == 200 ? "smooth, 0.4 Mpx" : "smooth, 4 Mpx", files,
                      0);
    }
    for (const struct slow_input *input = slow_to_clean; input->name != NULL; input++) {
        struct files files = {0};
        add_file(&files, input->make());
        race_cleaning("Cleaning at its slowest", input->name, files, 1.0 / 30);
    }
}
