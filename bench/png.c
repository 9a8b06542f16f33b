/* rle-convert's PNG output, as a whole process, against our decoder and libpng at its defaults. */
#include <png.h>
#include <stdio.h>
#include <stdlib.h>

#include "inputs.h"
#include "parts.h"
#include "process.h"
#include "require.h"
#include "rleguard/rleguard.h"
#include "tables.h"

enum {
    ROOM = 1 << 26,        /* of the workspace and of a picture; only what is touched is mapped */
    LEAST_PIXELS = 1 << 21 /* small samples are named again, so that the start counts little */
};

struct rival {
    rlg_context *context;
    uint8_t *picture;
    const struct files *files;
    size_t repeats;
    uint64_t pixels; /* after a run: of all pictures */
    size_t size;     /* after a run: of all PNGs */
};

static void count_bytes(png_structp png, png_bytep bytes, size_t size)
{
    (void)bytes;
    ((struct rival *)png_get_io_ptr(png))->size += size;
}

/* An error in libpng aborts the program. */
static void write_with_libpng(struct rival *rival, const rlg_image *image)
{
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    require(info != NULL, "memory for libpng");
    png_set_write_fn(png, rival, count_bytes, NULL);
    png_set_IHDR(png, info, image->width, image->height, 8, PNG_COLOR_TYPE_RGBA, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
    for (size_t row = 0; row < image->height; row++)
        png_write_row(png, rival->picture + row * image->width * 4);
    png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
}

static void convert_file(struct rival *rival, const struct bytes *file)
{
    rlg_context *context = rival->context;
    rlg_open(context, file->data, file->size);
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;) {
        const uint64_t pixels = (uint64_t)image->width * image->height;
        if (pixels == 0)
            continue;
        require(rlg_decode(context, RLG_RGBA8, rival->picture, ROOM, 0) == RLG_OK, "rlg_decode");
        write_with_libpng(rival, image);
        rival->pixels += pixels;
    }
    require(rlg_finish(context) == RLG_VALID, "every input is valid");
}

static void run_rival(void *argument)
{
    struct rival *rival = argument;
    rival->pixels = rival->size = 0;
    for (size_t i = 0; i < rival->repeats * rival->files->count; i++)
        convert_file(rival, &rival->files->file[i % rival->files->count]);
}

/* Returns an argv, to be freed. */
static const char **conversion_of(const struct files *files, size_t repeats)
{
    const size_t first = 4;
    const size_t count = files->count * repeats;
    const char **argv = must_allocate((first + count + 1) * sizeof *argv);
    argv[0] = tool_path("rle-convert");
    argv[1] = "-j1";
    argv[2] = "-q";
    argv[3] = "-o-";
    for (size_t i = 0; i < count; i++) {
        char name[32];
        (void)snprintf(name, sizeof name, "sample-%zu", i);
        argv[first + i] =
            i < files->count ? scratch_file(name, &files->file[i]) : argv[first + i - files->count];
    }
    argv[first + count] = NULL;
    return argv;
}

static size_t output_size(const char *const argv[])
{
    const char *path = scratch_file("pngs", &(struct bytes){0});
    run_program(argv, path);
    struct bytes output = load_bytes(path);
    const size_t size = output.size;
    free_bytes(&output);
    return size;
}

static void race_on_samples(struct rival rival, const char *data, const char *pattern)
{
    static const char work[] = "`rle-convert` to PNG";
    if (!is_chosen(work, data))
        return;
    struct files files = load_samples(pattern);
    if (files.count == 0)
        return;
    rival.files = &files;
    rival.repeats = 1;
    run_rival(&rival);
    require(rival.pixels > 0, "the samples have pixels");
    rival.repeats += LEAST_PIXELS / rival.pixels;
    const char **argv = conversion_of(&files, rival.repeats);
    const double share = (double)output_size(argv) / (double)(rival.size * rival.repeats);
    char against[64];
    (void)snprintf(against, sizeof against, "libpng; ours are %.2f of its size%s", share,
                   share > 1.2 ? " **missed**" : "");
    race(&(struct race){.work = work,
                        .data = data,
                        .against = against,
                        .target = 5,
                        .pixels = rival.pixels * rival.repeats,
                        .ours = {run_command, (void *)argv},
                        .theirs = {run_rival, &rival}});
    free((void *)argv);
    free_files(&files);
}

void bench_png(void)
{
    void *memory = must_allocate(rlg_context_size());
    void *workspace = must_allocate(ROOM);
    const struct rival rival = {.context = rlg_context_init(memory, rlg_context_size()),
                                .picture = must_allocate(ROOM)};
    require(rlg_set_workspace(rival.context, workspace, ROOM) == RLG_OK, "it has a workspace");
    race_on_samples(rival, "RLE-DIB samples", "rle-dib/*.bin");
    race_on_samples(rival, "RLE-DIB 2007 samples", "rle-dib-2007/*.bin");
    race_on_samples(rival, "RLE bitmap samples", "microsoft/*.bmp");
    race_on_samples(rival, "uncompressed bitmap samples", "bitmap/*.bmp");
    race_on_samples(rival, "AVI samples", "microsoft/*.avi");
    race_on_samples(rival, "Utah samples", "utah/*.rle");
    race_on_samples(rival, "tBMP samples", "tbmp/*.tbmp");
    free(rival.picture);
    free(workspace);
    free(memory);
}
