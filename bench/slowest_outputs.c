/*
 * The inputs that cost the most for each pixel to write as PNG or to clean. Each is a small part of
 * what the limits admit, and its time is scaled up to --max-total-pixels.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "job.h"
#include "parts.h"
#include "process.h"
#include "support/microsoft_writer.h"
#include "support/rle_dib_writer.h"
#include "tables.h"
#include "tbmp_compress.h"

enum {
    SIDE = 600,
    TURNS = 3,
};

static const double default_pixels = 4.0 * (1 << 30);
static const double policy_pixels = 256.0 * (1 << 20); /* that of docs/pipeline.md */

static uint8_t *make_noise(size_t size, uint32_t values)
{
    uint8_t *noise = must_allocate(size);
    uint64_t seed = 1;
    for (size_t i = 0; i < size; i++)
        noise[i] = (uint8_t)random_below(&seed, values);
    return noise;
}

/* One frame of noise in eight dark greys. Each later one changes a pixel, so it is no repeat. */
static struct bytes dark_animation(uint32_t frames)
{
    const uint32_t colours = 8;
    const size_t palette = AVI_HEADER + BMP_PALETTE - BMP_HEADER;
    const struct dib dib = {.width = SIDE, .height = SIDE, .bits = 8, .colours = colours};
    struct avi_writer avi = begin_avi(dib, frames);
    for (size_t i = 0; i < colours; i++)
        set_le(&avi.file, palette + 4 * i, 3, i * 0x010101);
    uint8_t *indices = make_noise((size_t)SIDE * SIDE, colours);
    struct bytes tokens = encode_indices(dib, indices, NULL);
    put_indexed_chunk(&avi, "00dc", tokens);
    for (uint32_t frame = 1; frame < frames; frame++)
        put_indexed_chunk(&avi, "00dc", BYTES(1, (uint8_t)(frame % colours), END_OF_BITMAP));
    free_bytes(&tokens);
    free(indices);
    return end_avi(&avi);
}

/*
 * Each value is a random step of 0 or 1 from the one before, unless the rows are flat. Rows are
 * used four times, as the limit on work allows, and too far apart for deflate to see it.
 */
static struct bytes shared_rows(uint32_t flags, bool are_flat)
{
    const uint32_t run = 200;
    struct sub_image sub = {.width = 5 * run, .height = 400, .flags = SUB_8_BIT | flags};
    const uint32_t stored_rows = sub.height / 4;
    const size_t channels = flags & SUB_ALPHA ? 4 : 3;
    const size_t runs = sub.width / run * channels;
    uint8_t *steps = make_noise(runs * run * stored_rows, 2);
    for (uint32_t y = 0; y < stored_rows; y++) {
        sub_row(&sub);
        for (size_t i = 0; i < runs; i++) {
            if (flags & SUB_ALPHA && i % channels == 0)
                sub_alpha(&sub);
            if (are_flat)
                sub_fill(&sub, run, y);
            else
                sub_deltas(&sub, SUB_DELTA_UP, 1, run, steps + (y * runs + i) * run);
        }
    }
    for (uint32_t y = stored_rows; y < sub.height; y++)
        sub_repeat_row(&sub, y % stored_rows);
    free(steps);
    return rle_dib_single(sub_payload(&sub));
}

static struct bytes noisy_tbmp(uint32_t colours)
{
    uint8_t *indices = make_noise((size_t)SIDE * SIDE, colours);
    const struct bytes file = compress_tbmp(indices, SIDE, SIDE);
    free(indices);
    return file;
}

static double seconds_of_children(void)
{
    struct rusage used;
    getrusage(RUSAGE_CHILDREN, &used);
    return (double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
           (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec) / 1e6;
}

static double least_seconds(const char *const argv[])
{
    double least = INFINITY;
    for (int turn = 0; turn < TURNS; turn++) {
        const double start = seconds_of_children();
        run_program(argv, NULL);
        least = fmin(least, seconds_of_children() - start);
    }
    return least;
}

/* Takes over the file. */
static void print_row(const char *flag, const char *input, struct bytes file)
{
    if (is_chosen(flag, input)) {
        struct job job = {.files = &(struct files){&file, 1}};
        run_job(&job);
        const char *path = scratch_file("slowest", &file);
        const char *argv[] = {tool_path("rle-convert"), "-j1", "-q", "-o-", flag, path, NULL};
        const double per_pixel = least_seconds(argv) / (double)job.pixels;
        printf("| `%s` | %s | %.0f | %.1f | %.1f | %.0f | %.1f |\n", flag, input,
               (double)file.size / 1e3, (double)job.pixels / 1e6, per_pixel * 1e9,
               per_pixel * default_pixels, per_pixel * policy_pixels);
    }
    free_bytes(&file);
}

void bench_slowest_outputs(void)
{
    printf("| Flag | Input | Size, kB | Mpx | ns/pixel | 4G pixels, s | 256M pixels, s |\n"
           "|---|---|--:|--:|--:|--:|--:|\n");
    print_row("--to=png", "AVI, eight dark colours", dark_animation(20));
    print_row("--compression=12", "AVI, eight dark colours", dark_animation(1));
    print_row("--to=png", "RLE-DIB, shared rows of small steps", shared_rows(0, false));
    print_row("--clean", "AVI, eight dark colours", dark_animation(130));
    print_row("--clean", "tBMP, noise in 32 colours", noisy_tbmp(32));
    print_row("--clean", "RLE-DIB, shared flat rows", shared_rows(0, true));
    print_row("--clean", "RLE-DIB, shared rows of small steps", shared_rows(0, false));
    print_row("--clean", "RLE-DIB, the same with alpha", shared_rows(SUB_ALPHA, false));
    printf("\n");
}
