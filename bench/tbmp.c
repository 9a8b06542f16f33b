/* tBMP against a byte-at-a-time decoder, and the slowest tBMP and Mohawk inputs. */
#include <stdlib.h>
#include <string.h>

#include "inputs.h"
#include "job.h"
#include "mohawk/writer.h"
#include "parts.h"
#include "require.h"
#include "tables.h"
#include "tbmp/writer.h"
#include "tbmp_bytewise.h"
#include "tbmp_compress.h"

enum {
    SIDE = 2048,
    AT_FORMAT = 6,
};

struct bytewise {
    const struct files *files;
    uint8_t *bitmap;
    uint8_t *rgba;
};

static size_t word_at(const struct bytes *file, size_t offset)
{
    return file->data[offset] * 256U + file->data[offset + 1];
}

static void run_bytewise(void *argument)
{
    const struct bytewise *job = argument;
    for (size_t i = 0; i < job->files->count; i++)
        decode_tbmp_bytewise(job->files->file[i].data, job->bitmap, job->rgba);
}

/* Takes over the files, none of which is larger than SIDE by SIDE. */
static void race_on(const char *data, double target, struct files files)
{
    struct bytewise theirs = {NULL, must_allocate((size_t)SIDE * SIDE),
                              must_allocate((size_t)4 * SIDE * SIDE)};
    struct job ours = {.layout = RLG_RGBA8};
    size_t largest = 0;
    for (size_t i = 0; i < files.count; i++) {
        const struct files one = {&files.file[i], 1};
        ours.files = theirs.files = &one;
        run_job(&ours);
        run_bytewise(&theirs);
        const size_t size = 4 * word_at(one.file, 0) * word_at(one.file, 2);
        require(memcmp(ours.output, theirs.rgba, size) == 0, "the same tBMP pixels");
        largest = size > largest ? size : largest;
    }
    ours.files = theirs.files = &files;
    run_job(&ours);
    if (files.count > 0)
        race(&(struct race){.work = "tBMP to RGBA",
                            .data = data,
                            .against = "a byte at a time",
                            .target = target,
                            .pixels = ours.pixels,
                            .output_size = 4 * ours.pixels,
                            .largest_size = largest,
                            .ours = {run_job, &ours},
                            .theirs = {run_bytewise, &theirs}});
    free(ours.output);
    free(theirs.bitmap);
    free(theirs.rgba);
    free_files(&files);
}

/* The compressed images of these samples, each as a file that runs to the end of its archive. */
static void add_images(struct files *images, const struct bytes *archive, rlg_context *context)
{
    require(rlg_open(context, archive->data, archive->size) == RLG_OK, "a sample that opens");
    void *workspace = must_allocate(rlg_workspace_size(context));
    require(rlg_set_workspace(context, workspace, rlg_workspace_size(context)) == RLG_OK,
            "a workspace");
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;) {
        struct bytes file = {0};
        if (word_at(archive, image->offset + AT_FORMAT) != TBMP_PACKED)
            continue;
        put_data(&file, archive->data + image->offset, archive->size - image->offset);
        add_file(images, file);
    }
    free(workspace);
}

/* The other decoder reads no archive, so both get the compressed members as files. */
static struct files compressed_images(const char *pattern)
{
    struct files samples = load_samples(pattern);
    struct files images = {0};
    void *memory = must_allocate(rlg_context_size());
    rlg_context *context = rlg_context_init(memory, rlg_context_size());
    require(rlg_set_option(context, RLG_ARCHIVES, 1) == RLG_OK, "a context");
    for (size_t i = 0; i < samples.count; i++)
        add_images(&images, &samples.file[i], context);
    free(memory);
    free_files(&samples);
    return images;
}

static struct bytes make_picture(enum picture_kind kind, uint32_t height)
{
    uint8_t *plane = make_plane(kind, SIDE, height, 1);
    struct bytes file = compress_tbmp(plane, SIDE, height);
    free(plane);
    return file;
}

static struct bytes make_smooth(uint32_t times)
{
    return make_picture(SMOOTH, 400 * times);
}

/* One-byte instructions in an order that cannot be predicted, each of which is a finding. */
static struct bytes make_idle(uint32_t times)
{
    static const uint8_t idle[] = {0x40, 0x80, 0xC0};
    struct bytes instructions = {0};
    uint64_t seed = 1;
    PUT(&instructions, 0x02, 1, 2, 3, 4);
    for (size_t i = 0; i < (size_t)1000000 * times; i++)
        PUT(&instructions, idle[random_below(&seed, sizeof idle)]);
    PUT(&instructions, 0x81);
    struct bytes file = packed_tbmp(4, 2, 4, &instructions);
    free_bytes(&instructions);
    return file;
}

/* The most pixels that a byte can yield, in rows so short that each costs more than its pixels. */
static struct bytes make_narrow(uint32_t times)
{
    struct bytes instructions = {0};
    PUT(&instructions, 0x02, 1, 2, 3, 4);
    put_repeated(&instructions, 0xBF, (size_t)12 * times);
    struct bytes file = packed_tbmp(2, 2 + 126 * 12 * times, 2, &instructions);
    free_bytes(&instructions);
    return file;
}

/* A file table in random order, which has to be sorted: ten bytes an entry. */
static struct bytes make_shuffled_mohawk(uint32_t times)
{
    const uint32_t count = 100000 * times;
    struct bytes file = {0};
    uint64_t seed = 1;
    put_mohawk_header(&file, 28, 32, count);
    put_be(&file, 4, 0);
    put_be(&file, 4, count);
    for (size_t i = 0; i < count; i++)
        put_mohawk_file(&file, random_below(&seed, 10 * count), 1);
    set_mohawk_sizes(&file);
    return file;
}

/* Every resource names this image, which is taken over. */
static struct bytes share(struct bytes image, uint32_t count)
{
    struct resource *resources = must_allocate(count * sizeof *resources);
    for (uint32_t id = 0; id < count; id++)
        resources[id] = (struct resource){"tBMP", id, 1, NULL};
    struct bytes file = make_mohawk((struct mohawk_spec){&image, 1, resources, count, false}).bytes;
    free(resources);
    free_bytes(&image);
    return file;
}

/* The limit on work ends both of these. */

static struct bytes make_shared_idle(uint32_t times)
{
    return share(make_idle(times), 10);
}

static struct bytes make_shared_narrow(uint32_t times)
{
    return share(make_narrow(10), 1500 * times);
}

void bench_tbmp(void)
{
    race_on("the game's credits and icons", 2, compressed_images("tbmp/extras-*.mhk"));
    race_on("the landscape sample", 2.2, compressed_images("tbmp/synthetic-landscape.tbmp"));
    for (enum picture_kind kind = 0; kind < PICTURE_KINDS; kind++) {
        struct files files = {0};
        add_file(&files, make_picture(kind, SIDE));
        race_on(picture_names[kind], kind == SMOOTH ? 1.6 : 2, files);
    }
    scale("tBMP", "smooth", make_smooth);
    scale("tBMP", "slowest to validate: idle opcodes", make_idle);
    scale("tBMP", "slowest to decode: repeats in rows of 2", make_narrow);
    scale("Mohawk", "a shuffled file table", make_shuffled_mohawk);
    scale("Mohawk", "idle opcodes under ten IDs", make_shared_idle);
    scale("Mohawk", "slowest: rows of 2 under many IDs", make_shared_narrow);
}
