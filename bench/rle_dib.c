/* RLE-DIB, against the specification's Python decoder. */
#include <stdio.h>
#include <stdlib.h>

#include "inputs.h"
#include "job.h"
#include "parts.h"
#include "process.h"
#include "require.h"
#include "rle_dib/writer.h"
#include "rle_dib_release.h"
#include "rleguard/encode.h"
#include "tables.h"

enum {
    PACKED = 127,  /* payloads in a file */
    REPEATS = 100, /* of the packed files in one run of a tool, so that its start counts little */
};

static const char reference_name[] = "the specification's Python";

/* Lists the files after `words` in a new argv, each `repeats` times. */
static const char **command_on(const char *const *words, const struct files *files, size_t repeats)
{
    struct bytes argv = {0};
    struct bytes paths = {0};
    for (; *words != NULL; words++)
        put_data(&argv, words, sizeof *words);
    for (size_t i = 0; i < files->count; i++) {
        char name[32];
        (void)snprintf(name, sizeof name, "%zu.bin", i);
        const char *path = scratch_file(name, &files->file[i]);
        put_data(&paths, &path, sizeof path);
    }
    for (size_t i = 0; i < repeats; i++)
        put_data(&argv, paths.data, paths.size);
    put_repeated(&argv, 0, sizeof(char *));
    free_bytes(&paths);
    return (void *)argv.data;
}

static double reference_seconds(const struct files *files)
{
    const char *words[] = {"python3", BENCH_DIR "/time_reference.py",
                           shared_path("reference/rle_to_png.py"), NULL};
    const char **argv = command_on(words, files, 1);
    const char *answer = scratch_file("seconds", &(struct bytes){0});
    run_program(argv, answer);
    free((void *)argv);
    struct bytes text = load_bytes(answer);
    PUT(&text, 0);
    const double seconds = strtod((const char *)text.data, NULL);
    free_bytes(&text);
    return seconds;
}

/* The reference is slow, so it runs only for a chosen row, and once for the same files. */
struct input {
    const char *name;
    struct files files;
    double reference_seconds; /* 0 until it is known */
};

static double their_seconds(struct input *input)
{
    if (input->reference_seconds <= 0)
        input->reference_seconds = reference_seconds(&input->files);
    return input->reference_seconds;
}

static void race_library(const char *work, struct input *input, struct job job, double target)
{
    if (!is_chosen(work, input->name))
        return;
    job.files = &input->files;
    run_job(&job);
    race(&(struct race){.work = work,
                        .data = input->name,
                        .against = reference_name,
                        .target = target,
                        .pixels = job.pixels,
                        .output_size = job.layout != 0 ? 4 * (size_t)job.pixels : 0,
                        .largest_size = job.capacity,
                        .ours = {run_job, &job},
                        .their_seconds = their_seconds(input)});
    free(job.output);
}

static void race_each_way(struct input *input, bool has_targets)
{
    race_library("RLE-DIB, validated in plain code", input, (struct job){0},
                 has_targets ? 1500 : 0);
    race_library("RLE-DIB, validated in vector code", input, (struct job){.vector_checks = true},
                 has_targets ? 2000 : 0);
    race_library("RLE-DIB to RGBA", input, (struct job){.layout = RLG_RGBA8},
                 has_targets ? 1500 : 0);
}

/* Every payload of the files, as pictures of one tile, PACKED to a file. */
static struct files pack_payloads(const struct files *files)
{
    struct files packed = {0};
    for (size_t i = 0; i < files->count; i++) {
        const struct bytes *file = &files->file[i];
        const size_t size_width = file->data[4] % 4U + 1;
        for (size_t at = 6, size; at < file->size; at += size_width + size) {
            size = 0;
            for (size_t byte = 0; byte < size_width; byte++)
                size |= (size_t)file->data[at + byte] << (8 * byte);
            if (packed.count == 0 || packed.file[packed.count - 1].data[3] == PACKED)
                add_file(&packed, rle_dib_header(0, 3, 0, 0));
            struct bytes *last = &packed.file[packed.count - 1];
            last->data[3]++;
            put_le(last, 3, size);
            put_data(last, file->data + at + size_width, size);
        }
    }
    return packed;
}

static void race_tool(const char *work, const char *const *words, struct input *samples,
                      double target)
{
    static const char data[] = "samples, 127 to a file";
    if (!is_chosen(work, data))
        return;
    struct files packed = pack_payloads(&samples->files);
    struct job count = {.files = &samples->files};
    run_job(&count);
    const double seconds = their_seconds(samples); /* it reuses the scratch files, so it is first */
    const char **argv = command_on(words, &packed, REPEATS);
    race(&(struct race){.work = work,
                        .data = data,
                        .against = reference_name,
                        .target = target,
                        .pixels = count.pixels * REPEATS,
                        .ours = {run_command, (void *)argv},
                        .their_seconds = seconds * REPEATS});
    free((void *)argv);
    free_files(&packed);
}

static void race_tools(struct input *samples)
{
    const char *validate[] = {tool_path("rle-validate"), "-j1", NULL};
    const char *vector[] = {tool_path("rle-validate"), "-j1", "--vector", NULL};
    const char *convert[] = {tool_path("rle-convert"), "-j1", "--to=rgba", "-o", "-", NULL};
    race_tool("`rle-validate`", validate, samples, 0);
    race_tool("`rle-validate --vector`", vector, samples, 1600);
    race_tool("`rle-convert --to rgba`", convert, samples, 600);
}

static struct bytes encode_picture(enum picture_kind kind, uint32_t width, uint32_t height)
{
    const size_t count = (size_t)width * height;
    uint8_t *pixels = must_allocate(4 * count);
    for (size_t channel = 0; channel < 4; channel++) {
        uint8_t *plane = make_plane(kind, width, height, channel);
        for (size_t i = 0; i < count; i++)
            pixels[4 * i + channel] = plane[i];
        free(plane);
    }
    void *memory = must_allocate(rlg_encoder_size());
    struct bytes file = {must_allocate(5 * count), 0, 5 * count};
    require(rlg_encode(rlg_encoder_init(memory, rlg_encoder_size()), width, height, RLG_RGBA8,
                       pixels, 4 * count, 0, file.data, file.capacity, &file.size) == RLG_OK,
            "rlg_encode");
    free(memory);
    free(pixels);
    return file;
}

static struct bytes smooth_picture(uint32_t times)
{
    return encode_picture(SMOOTH, 2000, 400 * times);
}

/* The work limit lets each byte be walked four times, and shared rows get the careful loop. */
static struct bytes shared_short_tokens(uint32_t times)
{
    static const uint8_t step = 1;
    struct bytes file = rle_dib_header(12 * times, 4, 0, 0);
    uint64_t seed = 1;
    for (uint32_t picture = 0; picture < 12 * times; picture++) {
        struct sub_image sub = {.width = 32, .height = 4000, .flags = SUB_8_BIT};
        for (uint32_t y = 0; y < sub.height; y++) {
            if (y >= 1000) {
                sub_repeat_row(&sub, y % 1000);
                continue;
            }
            sub_row(&sub);
            for (uint32_t token = 0; token < 3 * sub.width; token++) {
                if (y == 0 || random_below(&seed, 2))
                    sub_deltas(&sub, SUB_DELTA_UP, 1, 1, &step);
                else
                    sub_fill(&sub, 1, 7);
            }
            if (y == 0)
                sub_bits(&sub, 16, 0); /* a gap, which ends the fast path */
        }
        rle_dib_record(&file, sub_payload(&sub));
    }
    return file;
}

/* Decoding costs by the pixel: every row of these is the same 40 bytes of transparent runs. */
static struct bytes shared_transparent_rows(uint32_t times)
{
    struct bytes file = rle_dib_header(times, 4, 0, 0);
    for (uint32_t picture = 0; picture < times; picture++) {
        struct sub_image sub = {.width = 8191, .height = 1000, .flags = SUB_ALPHA};
        sub_row(&sub);
        for (uint32_t x = 0; x < sub.width; x += 256)
            sub_run(&sub, SUB_TRANSPARENT, x + 256 > sub.width ? sub.width - x : 256);
        for (uint32_t y = 1; y < sub.height; y++)
            sub_repeat_row(&sub, 0);
        rle_dib_record(&file, sub_payload(&sub));
    }
    return file;
}

/* Two flat rows take turns, so that no row repeats the one above it. */
static struct bytes shared_flat_rows(void)
{
    struct sub_image sub = {.width = 8000, .height = 250, .flags = SUB_8_BIT};
    for (uint32_t y = 0; y < 2; y++) {
        sub_row(&sub);
        for (uint32_t token = 0; token < 3 * sub.width / 250; token++)
            sub_fill(&sub, 250, 100 * y + token % 3);
    }
    for (uint32_t y = 2; y < sub.height; y++)
        sub_repeat_row(&sub, y % 2);
    struct bytes file = rle_dib_header(1, 4, 0, 0);
    rle_dib_record(&file, sub_payload(&sub));
    return file;
}

static void race_cleaning_one(const char *data, struct bytes file, double target)
{
    struct files files = {0};
    add_file(&files, file);
    race_old_cleaning(data, &files, target);
    free_files(&files);
}

void bench_rle_dib(void)
{
    struct input samples = {"samples", load_samples("rle-dib/*"), 0};
    if (samples.files.count > 0) {
        race_each_way(&samples, true);
        race_tools(&samples);
        race_old_cleaning("samples", &samples.files, 8);
    }
    race_cleaning_one("noisy", encode_picture(NOISY, 1024, 1024), 0);
    race_cleaning_one("flat", encode_picture(FLAT, 1024, 1024), 20);
    race_cleaning_one("two shared flat rows", shared_flat_rows(), 20);
    race_cleaning_one("one shared clear row", shared_transparent_rows(1), 20);
    for (enum picture_kind kind = 0; samples.files.count > 0 && kind < PICTURE_KINDS; kind++) {
        struct input picture = {.name = picture_names[kind]};
        add_file(&picture.files, encode_picture(kind, 1024, 1024));
        race_each_way(&picture, false);
        free_files(&picture.files);
    }
    free_files(&samples.files);
    scale("RLE-DIB", "a smooth picture", smooth_picture);
    scale("RLE-DIB", "slowest to validate: one-pixel tokens, each row used four times",
          shared_short_tokens);
    scale("RLE-DIB", "slowest to decode: all rows share 40 bytes", shared_transparent_rows);
}
