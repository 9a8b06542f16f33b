/* The two commonest kinds of bitmap, to BGRA: 8 bits at 640 by 480, and small ones of 32 bits. */
#include <stdlib.h>
#include <string.h>

#include "core/reader.h"
#include "job.h"
#include "microsoft/bitmap_writer.h"
#include "old_release.h"
#include "parts.h"
#include "require.h"
#include "tables.h"

enum {
    WIDTH = 640,
    HEIGHT = 480,
    LARGEST_ICON = 64,
    REPEATS = 100, /* of the small bitmaps, so that reading the clock counts little */
};

struct plain_job {
    const uint8_t *file;
    uint8_t *output;
};

/* It checks nothing. */
static void run_plain_loop(void *argument)
{
    const struct plain_job job = *(struct plain_job *)argument;
    uint8_t colours[256][4];
    memcpy(colours, job.file + BMP_PALETTE, sizeof colours);
    for (size_t i = 0; i < 256; i++)
        colours[i][3] = 255;
    const uint8_t *rows = job.file + le32(job.file + BMP_PIXEL_OFFSET);
    for (size_t y = 0; y < HEIGHT; y++) {
        const uint8_t *row = rows + WIDTH * (HEIGHT - 1 - y);
        uint8_t *pixels = job.output + 4 * y * WIDTH;
        for (size_t x = 0; x < WIDTH; x++)
            memcpy(pixels + 4 * x, colours[row[x]], 4);
    }
}

/* Noise, of which each value keeps the bits of `kept` and gets those of `set`. */
static struct bytes noisy_bitmap(struct plain_bitmap bitmap, uint32_t kept, uint32_t set)
{
    const size_t count = (size_t)bitmap.width * bitmap.height;
    uint8_t *noise = make_plane(NOISY, 4 * bitmap.width, bitmap.height, 1);
    uint32_t *values = must_allocate(count * sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = (le32(noise + 4 * i) & kept) | set;
    const struct bytes file = plain_bmp_file(bitmap, values);
    free(values);
    free(noise);
    return file;
}

static void race_plain_loop(void)
{
    struct files files = {0};
    add_file(
        &files,
        noisy_bitmap((struct plain_bitmap){.width = WIDTH, .height = HEIGHT, .bits = 8}, 255, 0));
    struct job ours = {.files = &files, .layout = RLG_BGRA8};
    run_job(&ours);
    struct plain_job theirs = {files.file->data, must_allocate(ours.capacity)};
    run_plain_loop(&theirs);
    require(memcmp(ours.output, theirs.output, ours.capacity) == 0, "the loop gives our pixels");
    race(&(struct race){.work = "Uncompressed 8-bit BMP to BGRA",
                        .data = "noisy, 640 × 480",
                        .against = "a look-up and a store for each pixel",
                        .target = 1.5,
                        .pixels = ours.pixels,
                        .output_size = ours.capacity,
                        .ours = {run_job, &ours},
                        .theirs = {run_plain_loop, &theirs}});
    free(theirs.output);
    free(ours.output);
    free_files(&files);
}

/* One release's calls, and the memory that they work in. */
struct decoder {
    __typeof__(rlg_open) *open;
    __typeof__(rlg_next_image) *next_image;
    __typeof__(rlg_decode) *decode;
    __typeof__(rlg_finish) *finish;
    void *memory;
    rlg_context *context;
    const struct files *files;
    uint8_t *output;
};

static struct decoder prepare(void *library, const struct files *files)
{
    const size_t size = FUNCTION(library, rlg_context_size)();
    void *memory = must_allocate(size);
    return (struct decoder){.open = FUNCTION(library, rlg_open),
                            .next_image = FUNCTION(library, rlg_next_image),
                            .decode = FUNCTION(library, rlg_decode),
                            .finish = FUNCTION(library, rlg_finish),
                            .memory = memory,
                            .context = FUNCTION(library, rlg_context_init)(memory, size),
                            .files = files,
                            .output = must_allocate((size_t)4 * LARGEST_ICON * LARGEST_ICON)};
}

/* Returns the size of the output. */
static size_t decode_file(const struct decoder *decoder, const struct bytes *file)
{
    const rlg_image *image = NULL;
    require(decoder->open(decoder->context, file->data, file->size) == RLG_OK &&
                decoder->next_image(decoder->context, &image) == RLG_OK,
            "the file has an image");
    const size_t size = (size_t)4 * image->width * image->height;
    require(decoder->decode(decoder->context, RLG_BGRA8, decoder->output, size, 0) == RLG_OK &&
                decoder->finish(decoder->context) == RLG_VALID,
            "every input is valid");
    return size;
}

static void run_decoder(void *argument)
{
    const struct decoder *decoder = argument;
    for (size_t i = 0; i < REPEATS * decoder->files->count; i++)
        decode_file(decoder, &decoder->files->file[i % decoder->files->count]);
}

static void race_old_release(const char *data, uint32_t kept, uint32_t set)
{
    static const char work[] = "32-bit BMPs of 16 to 64 pixels a side to BGRA";
    void *library = open_old_release(work, data);
    if (library == NULL)
        return;
    static const uint32_t sides[] = {16, 24, 32, 48, LARGEST_ICON};
    struct files files = {0};
    struct decoder ours = prepare(NULL, &files);
    struct decoder theirs = prepare(library, &files);
    uint64_t pixels = 0;
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        const struct plain_bitmap bitmap = {.width = sides[i], .height = sides[i], .bits = 32};
        add_file(&files, noisy_bitmap(bitmap, kept, set));
        const size_t size = decode_file(&ours, &files.file[i]);
        decode_file(&theirs, &files.file[i]);
        require(memcmp(ours.output, theirs.output, size) == 0, "1.1.0 gives our pixels");
        pixels += REPEATS * size / 4;
    }
    race(&(struct race){.work = work,
                        .data = data,
                        .against = "release 1.1.0",
                        .target = 2.5,
                        .pixels = pixels,
                        .ours = {run_decoder, &ours},
                        .theirs = {run_decoder, &theirs}});
    free(ours.memory);
    free(ours.output);
    free(theirs.memory);
    free(theirs.output);
    free_files(&files);
    close_old_release(library);
}

void bench_common_bitmaps(void)
{
    race_plain_loop();
    race_old_release("fourth bytes of 0", 0xFFFFFF, 0);
    race_old_release("fourth bytes of 255", 0xFFFFFF, 0xFF000000);
    race_old_release("with alpha", UINT32_MAX, 0);
}
