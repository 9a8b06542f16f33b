/* rle-convert against netpbm's rletopnm, each as a whole process; and the slowest Utah input. */
#include <stdlib.h>
#include <string.h>

#include "inputs.h"
#include "job.h"
#include "parts.h"
#include "process.h"
#include "require.h"
#include "tables.h"
#include "utah/writer.h"

enum {
    SIDE = 2048
};

/* Writes `planes`, top row first, as an encoder should: no background, and every pixel. */
static struct bytes encode(uint8_t *const planes[3], uint8_t colours, uint32_t height)
{
    struct bytes file = {0};
    put_utah_header(&file, (struct utah_spec){SIDE, height, H_NO_BACKGROUND, colours, {0}, 0, 0});
    for (size_t y = height; y > 0; y--) {
        for (unsigned c = 0; c < colours; c++)
            put_utah_row(&file, c, planes[c] + (y - 1) * SIDE, SIDE);
        put_utah_op(&file, y > 1 ? OP_SKIP_LINES : OP_EOF, y > 1);
    }
    for (size_t c = 0; c < colours; c++)
        free(planes[c]);
    return file;
}

static struct bytes make_picture(enum picture_kind kind, uint8_t colours, uint32_t height)
{
    uint8_t *planes[3];
    for (size_t c = 0; c < colours; c++)
        planes[c] = make_plane(kind, SIDE, height, c);
    return encode(planes, colours, height);
}

/* A sample is too small to time a process on, so it is tiled. */
static struct bytes tile_sample(const struct files *sample)
{
    struct job job = {.files = sample, .layout = RLG_RGBA8};
    run_job(&job);
    const size_t width = sample->file->data[6] + 256U * sample->file->data[7];
    const size_t height = job.pixels / width;
    uint8_t *planes[3];
    for (size_t c = 0; c < 3; c++) {
        planes[c] = must_allocate((size_t)SIDE * SIDE);
        for (size_t i = 0; i < (size_t)SIDE * SIDE; i++)
            planes[c][i] = job.output[4 * (i / SIDE % height * width + i % SIDE % width) + c];
    }
    free(job.output);
    return encode(planes, 3, SIDE);
}

static void require_same_pixels(const char *const ours[], const char *const theirs[],
                                size_t colours)
{
    const char *output = scratch_file("utah.out", &(struct bytes){0});
    run_program(ours, output);
    struct bytes rgba = load_bytes(output);
    run_program(theirs, output);
    struct bytes pnm = load_bytes(output);
    const size_t pixels = (size_t)SIDE * SIDE;
    require(rgba.size == 4 * pixels && pnm.size > colours * pixels, "two whole Utah pictures");
    const uint8_t *raster = pnm.data + pnm.size - colours * pixels;
    for (size_t i = 0; i < pixels; i++)
        require(memcmp(rgba.data + 4 * i, raster + colours * i, colours) == 0, "the same pixels");
    free_bytes(&rgba);
    free_bytes(&pnm);
}

/* Takes over the file. */
static void race_on(const char *data, struct bytes file, size_t colours)
{
    const char *path = scratch_file("utah.rle", &file);
    free_bytes(&file);
    const char *ours[] = {tool_path("rle-convert"), "-j1", "--to=rgba", "-o", "-", path, NULL};
    const char *theirs[] = {"rletopnm", path, NULL};
    require_same_pixels(ours, theirs, colours);
    race(&(struct race){.work = colours == 3 ? "Utah RGB to raw pixels, whole process"
                                             : "Utah grey to raw pixels, whole process",
                        .data = data,
                        .against = "rletopnm",
                        .target = 2,
                        .pixels = (uint64_t)SIDE * SIDE,
                        .output_size = (size_t)4 * SIDE * SIDE,
                        .ours = {run_command, ours},
                        .theirs = {run_command, theirs}});
}

static void race_on_sample(const char *data, const char *name)
{
    struct files sample = load_samples(name);
    if (sample.count > 0)
        race_on(data, tile_sample(&sample), 3);
    free_files(&sample);
}

static struct bytes make_smooth(uint32_t times)
{
    return make_picture(SMOOTH, 3, 400 * times);
}

/* Every image is given a palette, and this is the shortest that has one. */
static struct bytes make_tiny_images(uint32_t times)
{
    struct bytes file = {0};
    for (size_t i = 0; i < (size_t)20000 * times; i++) {
        put_utah_header(&file, (struct utah_spec){.width = 1, .height = 1, .colours = 1});
        put_utah_op(&file, OP_EOF, 0);
    }
    return file;
}

/* To decode, pixels cost and not bytes: only the limits on them bound this. */
static struct bytes make_background(uint32_t times)
{
    struct bytes file = {0};
    put_utah_header(&file, (struct utah_spec){.width = SIDE, .height = 400 * times, .colours = 1});
    put_utah_op(&file, OP_EOF, 0);
    return file;
}

/* A wide row, painted until the limit on work ends it: a million times at the larger size. */
static struct bytes make_repainted(uint32_t times)
{
    struct bytes file = {0};
    put_utah_header(&file, (struct utah_spec){.width = 32767, .height = 1, .colours = 3});
    for (size_t i = 0; i < (size_t)100000 * times; i++) {
        put_utah_op(&file, OP_SET_COLOR, 0);
        put_utah_run(&file, 1, 32767);
    }
    put_utah_op(&file, OP_EOF, 0);
    return file;
}

void bench_utah(void)
{
    race_on_sample("the mandrill, tiled", "utah/mandrill.rle");
    race_on_sample("the Christmas ball, tiled", "utah/christmas_ball.rle");
    for (enum picture_kind kind = 0; kind < PICTURE_KINDS; kind++)
        race_on(picture_names[kind], make_picture(kind, 3, SIDE), 3);
    race_on(picture_names[SMOOTH], make_picture(SMOOTH, 1, SIDE), 1);
    scale("Utah", "smooth", make_smooth);
    scale("Utah", "a wide row, repainted", make_repainted);
    scale("Utah", "slowest to validate: images of one pixel", make_tiny_images);
    scale("Utah", "slowest to decode: a background alone", make_background);
}
