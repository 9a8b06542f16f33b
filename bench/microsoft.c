/* RLE8, RLE4 and AVI frames against libavcodec. */
#include <stdlib.h>

#include "core/reader.h"
#include "inputs.h"
#include "job.h"
#include "microsoft_inputs.h"
#include "microsoft_libav.h"
#include "microsoft_scale.h"
#include "parts.h"
#include "require.h"
#include "support/microsoft_writer.h"
#include "tables.h"

enum {
    SIDE = 2000,
    FRAME_WIDTH = 1280,
    FRAME_HEIGHT = 720,
    FRAMES = 8,
};

static void race_libav(const char *work, const char *data, const struct files *files,
                       rlg_layout layout, bool copies_out)
{
    if (files->count == 0)
        return;
    struct libav *libav = open_libav(files, copies_out);
    struct job job = {.files = files, .layout = RLG_INDEX8};
    run_job(&job);
    run_libav(libav);
    require(libav_agrees(libav, job.output), "libavcodec gives our indices");

    job.layout = layout;
    job.on_canvas = !copies_out && memcmp(files->file->data, "RIFF", 4) == 0;
    run_job(&job);
    const bool to_indices = layout == RLG_INDEX8;
    race(&(struct race){.work = work,
                        .data = data,
                        .against = copies_out ? "libavcodec, then a copy" : "libavcodec",
                        .target = copies_out   ? 0
                                  : to_indices ? 2
                                               : 1.5,
                        .pixels = job.pixels,
                        .output_size = (size_t)job.pixels * (to_indices ? 1 : 4),
                        .largest_size = job.capacity,
                        .ours = {run_job, &job},
                        .theirs = {run_libav, libav}});
    free(job.output);
    close_libav(libav);
}

static struct files only(struct bytes file)
{
    struct files files = {0};
    add_file(&files, file);
    return files;
}

/* Those of this depth whose file size field is right: libavcodec refuses some others. */
static struct files sample_bitmaps(uint32_t bits)
{
    struct files all = load_samples("microsoft/*.bmp");
    struct files chosen = {0};
    for (size_t i = 0; i < all.count; i++) {
        const struct bytes file = all.file[i];
        if (le16(file.data + BMP_BITS) == bits && le32(file.data + BMP_FILE_SIZE) == file.size) {
            add_file(&chosen, file);
            all.file[i] = (struct bytes){0};
        }
    }
    free_files(&all);
    return chosen;
}

static void race_bitmaps(const char *work, uint32_t bits, rlg_layout layout)
{
    for (enum picture_kind kind = 0; kind < PICTURE_KINDS; kind++) {
        struct files files = only(make_bitmap(kind, bits, SIDE, SIDE));
        race_libav(work, picture_names[kind], &files, layout, false);
        free_files(&files);
    }
    struct files samples = sample_bitmaps(bits);
    race_libav(work, "samples", &samples, layout, false);
    free_files(&samples);
}

/* Like against like: both sides leave each frame on their canvas, or both copy it out. */
static void race_animations(const char *data, struct files files)
{
    race_libav("AVI frames, on the canvas", data, &files, RLG_INDEX8, false);
    race_libav("AVI frames, copied out", data, &files, RLG_INDEX8, true);
    free_files(&files);
}

void bench_microsoft(void)
{
    race_bitmaps("RLE8 to indices", 8, RLG_INDEX8);
    race_bitmaps("RLE4 to indices", 4, RLG_INDEX8);
    for (enum picture_kind kind = 0; kind < PICTURE_KINDS; kind++)
        race_animations(picture_names[kind],
                        only(make_animation(kind, FRAME_WIDTH, FRAME_HEIGHT, FRAMES)));
    race_animations("samples", load_samples("microsoft/*.avi"));
    race_bitmaps("RLE8 to RGBA, against indices", 8, RLG_RGBA8);
    scale_microsoft();
}
