/* RLE8, RLE4 and AVI frames against libavcodec. */
#include "microsoft.h"

#include <stdlib.h>

#include "core/reader.h"
#include "support/microsoft_writer.h"

enum {
    SIDE = 2000,
    FRAME_WIDTH = 1280,
    FRAME_HEIGHT = 720,
    FRAMES = 8,
};

struct bytes make_bitmap(enum picture_kind kind, uint32_t bits, uint32_t width, uint32_t height)
{
    const struct dib dib = {.width = width, .height = height, .bits = bits};
    uint8_t *indices = make_plane(kind, width, height, 1);
    /* The low bits, so that runs are as long as at 8. */
    for (size_t i = 0; bits == 4 && i < (size_t)width * height; i++)
        indices[i] %= 16;
    struct bytes tokens = encode_indices(dib, indices, NULL);
    const struct bytes file = bmp_file(dib, tokens);
    free_bytes(&tokens);
    free(indices);
    return file;
}

struct bytes make_animation(enum picture_kind kind, uint32_t width, uint32_t height,
                            uint32_t frames)
{
    const struct dib dib = {.width = width, .height = height, .bits = 8};
    struct avi_writer avi = begin_avi(dib, frames);
    uint8_t *previous = NULL;
    for (uint32_t frame = 0; frame < frames; frame++) {
        uint8_t *indices = make_plane(kind, width, height, frame);
        struct bytes tokens = encode_indices(dib, indices, previous);
        put_indexed_chunk(&avi, "00dc", tokens);
        free_bytes(&tokens);
        free(previous);
        previous = indices;
    }
    free(previous);
    return end_avi(&avi);
}

static void race_rival(const char *work, const char *data, const struct files *files,
                       rlg_layout layout, bool copies_out)
{
    if (files->count == 0)
        return;
    struct rival *rival = open_rival(files, copies_out);
    struct job job = {.files = files, .layout = RLG_INDEX8};
    run_job(&job);
    run_rival(rival);
    require(rival_agrees(rival, job.output), "libavcodec gives our indices");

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
                        .theirs = {run_rival, rival}});
    free(job.output);
    close_rival(rival);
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
        race_rival(work, picture_names[kind], &files, layout, false);
        free_files(&files);
    }
    struct files samples = sample_bitmaps(bits);
    race_rival(work, "samples", &samples, layout, false);
    free_files(&samples);
}

/* Like against like: both sides leave each frame on their canvas, or both copy it out. */
static void race_animations(const char *data, struct files files)
{
    race_rival("AVI frames, on the canvas", data, &files, RLG_INDEX8, false);
    race_rival("AVI frames, copied out", data, &files, RLG_INDEX8, true);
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
