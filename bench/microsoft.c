/* RLE8, RLE4 and AVI frames against libavcodec. */
#include <stdlib.h>

#include "core/reader.h"
#include "inputs.h"
#include "job.h"
#include "libav.h"
#include "microsoft/writer.h"
#include "microsoft_inputs.h"
#include "microsoft_scale.h"
#include "parts.h"
#include "require.h"
#include "tables.h"

enum {
    SIDE = 2000,
    FRAME_WIDTH = 1280,
    FRAME_HEIGHT = 720,
    FRAMES = 8,
};

struct contest {
    const char *work;
    enum libav_delivery delivery;
    double targets[PICTURE_KINDS + 1]; /* for each kind of picture, and then for the samples */
};

struct comparison {
    struct libav *libav;
    size_t images; /* so far */
};

/* A skipped pixel is clear in our RGBA, and has the first colour in libavcodec's. */
static bool has_same_colours(const uint8_t *ours, const uint8_t *theirs, const rlg_image *image)
{
    for (size_t at = 0; at < (size_t)4 * image->width * image->height; at += 4) {
        if (memcmp(ours[at + 3] == 0 ? image->palette : ours + at, theirs + at, 4) != 0)
            return false;
    }
    return true;
}

static void compare_image(const struct job *job, const struct bytes *file, const rlg_image *image)
{
    struct comparison *comparison = job->inspector;
    if (image->format == RLG_FORMAT_AVI && le32(file->data + image->offset + 4) == 0)
        return;
    require(comparison->images < libav_images(comparison->libav) &&
                try_libav_image(comparison->libav, comparison->images++),
            "libavcodec has each of our images");
    require(job->layout == RLG_INDEX8
                ? libav_agrees(comparison->libav, job->output)
                : has_same_colours(job->output, libav_output(comparison->libav), image),
            "libavcodec gives our pixels");
}

static void require_same_pixels(const struct files *files, struct libav *libav, bool as_rgba)
{
    struct comparison comparison = {libav, 0};
    struct job job = {.files = files,
                      .layout = as_rgba ? RLG_RGBA8 : RLG_INDEX8,
                      .inspect = compare_image,
                      .inspector = &comparison};
    run_job(&job);
    require(comparison.images == libav_images(libav), "we have each of libavcodec's images");
    free(job.output);
}

static void race_libav(const struct contest *contest, const char *data, double target,
                       const struct files *files)
{
    static const char *const rivals[] = {[LIBAV_KEEPS] = "libavcodec",
                                         [LIBAV_COPIES] = "libavcodec, then a copy",
                                         [LIBAV_CONVERTS] = "libavcodec and libswscale"};
    const bool as_rgba = contest->delivery == LIBAV_CONVERTS;
    struct libav *libav = open_libav(files, contest->delivery);
    require_same_pixels(files, libav, as_rgba);
    struct job job = {.files = files,
                      .layout = as_rgba ? RLG_RGBA8 : RLG_INDEX8,
                      .on_canvas = contest->delivery == LIBAV_KEEPS &&
                                   memcmp(files->file->data, "RIFF", 4) == 0};
    run_job(&job);
    race(&(struct race){.work = contest->work,
                        .data = data,
                        .against = rivals[contest->delivery],
                        .target = target,
                        .pixels = job.pixels,
                        .output_size = (size_t)job.pixels * (as_rgba ? 4 : 1),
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

/* `kind` is PICTURE_KINDS for the samples, and `bits` is 0 for animations. */
static struct files inputs_of(enum picture_kind kind, uint32_t bits)
{
    if (kind == PICTURE_KINDS)
        return bits > 0 ? sample_bitmaps(bits) : load_samples("microsoft/*.avi");
    return only(bits > 0 ? make_bitmap(kind, bits, SIDE, SIDE)
                         : make_animation(kind, FRAME_WIDTH, FRAME_HEIGHT, FRAMES));
}

static void race_each_input(uint32_t bits, struct contest contest)
{
    for (enum picture_kind kind = 0; kind <= PICTURE_KINDS; kind++) {
        const char *data = kind < PICTURE_KINDS ? picture_names[kind] : "samples";
        if (!is_chosen(contest.work, data))
            continue;
        struct files files = inputs_of(kind, bits);
        if (files.count > 0)
            race_libav(&contest, data, contest.targets[kind], &files);
        free_files(&files);
    }
}

void bench_microsoft(void)
{
    /* Noise in RLE8 has no target as indices: both sides do little but copy it. */
    race_each_input(8, (struct contest){"RLE8 to indices", LIBAV_KEEPS, {0, 2.2, 2, 2}});
    race_each_input(4, (struct contest){"RLE4 to indices", LIBAV_KEEPS, {2, 2, 2, 2}});
    race_each_input(8, (struct contest){"RLE8 to RGBA", LIBAV_CONVERTS, {3, 3, 3, 3}});
    race_each_input(4, (struct contest){"RLE4 to RGBA", LIBAV_CONVERTS, {3, 3, 3, 3}});
    /* Like against like: both sides leave each frame on their canvas, or both copy it out. */
    race_each_input(0, (struct contest){"AVI frames, on the canvas", LIBAV_KEEPS, {0, 2, 2, 2.2}});
    race_each_input(0, (struct contest){"AVI frames, copied out", LIBAV_COPIES, {0}});
    scale_microsoft();
}
