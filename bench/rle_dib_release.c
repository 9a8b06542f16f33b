#include "rle_dib_release.h"

#include <stdlib.h>

#include "job.h"
#include "old_release.h"
#include "require.h"
#include "rleguard/clean.h"
#include "tables.h"

enum {
    ROOM = 1 << 28 /* of each buffer; only what is touched is mapped */
};

/* One release's calls, and the memory that they work in. */
struct release {
    __typeof__(rlg_measure_clean) *measure;
    __typeof__(rlg_clean) *clean;
    rlg_context *context;
    rlg_encoder *encoder;
    uint8_t *memory; /* the context, the encoder, the workspace and the output */
    const struct files *files;
};

static struct release prepare(void *library, const struct files *files)
{
    uint8_t *memory = must_allocate((size_t)4 * ROOM);
    rlg_context *context = FUNCTION(library, rlg_context_init)(memory, ROOM);
    require(FUNCTION(library, rlg_set_workspace)(context, memory + (size_t)2 * ROOM, ROOM) ==
                RLG_OK,
            "it has a workspace");
    require(FUNCTION(library, rlg_set_option)(context, RLG_MAX_TOTAL_PIXELS, UINT32_MAX) == RLG_OK,
            "the limit is raised");
    return (struct release){.measure = FUNCTION(library, rlg_measure_clean),
                            .clean = FUNCTION(library, rlg_clean),
                            .context = context,
                            .encoder = FUNCTION(library, rlg_encoder_init)(memory + ROOM, ROOM),
                            .memory = memory,
                            .files = files};
}

static void run_cleaning(void *argument)
{
    const struct release *release = argument;
    for (size_t i = 0; i < release->files->count; i++) {
        const struct bytes *file = &release->files->file[i];
        size_t size;
        require(release->measure(release->context, file->data, file->size, &size) == RLG_OK &&
                    release->clean(release->encoder, release->context, file->data, file->size,
                                   release->memory + (size_t)3 * ROOM, ROOM, &size) == RLG_OK,
                "the file is cleaned");
    }
}

void race_old_cleaning(const char *data, const struct files *files, double target)
{
    static const char work[] = "Cleaning RLE-DIB, since 1.1.0";
    void *library = open_old_release(work, data);
    if (library == NULL)
        return;
    struct release ours = prepare(NULL, files);
    struct release theirs = prepare(library, files);
    struct job count = {.files = files};
    run_job(&count);
    race(&(struct race){.work = work,
                        .data = data,
                        .against = "release 1.1.0",
                        .target = target,
                        .pixels = count.pixels,
                        .ours = {run_cleaning, &ours},
                        .theirs = {run_cleaning, &theirs}});
    free(ours.memory);
    free(theirs.memory);
    close_old_release(library);
}
