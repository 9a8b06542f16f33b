/* The TGA and PCX samples against libavcodec with libswscale, and for TGA also stb_image. */
#include <stb_image.h>
#include <stdlib.h>

#include "job.h"
#include "libav.h"
#include "parts.h"
#include "require.h"
#include "tables.h"
#include "tga/writer.h"

struct row {
    const char *work;
    const char *data;
    const char *pattern;
    const char *decoder; /* libavcodec's name for it */
    bool has_stb;
    bool (*takes)(const struct bytes *file); /* NULL for every sample */
};

struct stb_job {
    const struct files *files;
    uint8_t *output; /* of the last file; NULL if that was refused */
};

/* It always allocates its output. The last one is freed first, so that malloc can reuse it. */
static void run_stb(void *argument)
{
    struct stb_job *job = argument;
    for (size_t i = 0; i < job->files->count; i++) {
        const struct bytes *file = &job->files->file[i];
        int width = 0;
        int height = 0;
        stbi_image_free(job->output);
        job->output = stbi_load_from_memory(file->data, (int)file->size, &width, &height, NULL, 4);
    }
}

/* The rivals widen 5 bits to 8 in other ways, which can be 1 away from our rounding. */
static bool agree(const struct job *ours, const uint8_t *theirs)
{
    for (size_t i = 0; theirs != NULL && i < ours->capacity; i++) {
        if (abs(ours->output[i] - theirs[i]) > 1)
            return false;
    }
    return theirs != NULL;
}

static bool rivals_give_our_pixels(const struct row *row, struct bytes *file)
{
    const struct files files = {file, 1};
    struct job ours = {.files = &files, .layout = RLG_RGBA8};
    struct stb_job stb = {&files, NULL};
    struct libav *libav = open_libav_decoder(&files, row->decoder);
    run_job(&ours);
    if (row->has_stb)
        run_stb(&stb);
    const bool is_alike = try_libav(libav) && agree(&ours, libav_output(libav)) &&
                          (!row->has_stb || agree(&ours, stb.output));
    close_libav(libav);
    stbi_image_free(stb.output);
    free(ours.output);
    return is_alike;
}

static struct files samples_for(const struct row *row)
{
    struct files all = load_samples(row->pattern);
    struct files kept = {0};
    for (size_t i = 0; i < all.count; i++) {
        if ((row->takes == NULL || row->takes(&all.file[i])) &&
            rivals_give_our_pixels(row, &all.file[i])) {
            add_file(&kept, all.file[i]);
            all.file[i] = (struct bytes){0};
        }
    }
    require(kept.count > 0 || all.count == 0, "the rivals give our pixels for some sample");
    (void)fprintf(stderr, "%s, %s: %zu of %zu files\n", row->work, row->data, kept.count,
                  all.count);
    free_files(&all);
    return kept;
}

static void race_samples(struct row row)
{
    if (!is_chosen(row.work, row.data))
        return;
    struct files files = samples_for(&row);
    if (files.count == 0)
        return;
    struct job ours = {.files = &files, .layout = RLG_RGBA8};
    struct stb_job stb = {&files, NULL};
    struct libav *libav = open_libav_decoder(&files, row.decoder);
    run_job(&ours);
    race(&(struct race){.work = row.work,
                        .data = row.data,
                        .against = "libavcodec and libswscale",
                        .or_against = "stb_image",
                        .target = 2,
                        .half_of_memset_will_do = true,
                        .pixels = ours.pixels,
                        .output_size = 4 * (size_t)ours.pixels,
                        .largest_size = ours.capacity,
                        .ours = {run_job, &ours},
                        .theirs = {run_libav, libav},
                        .or_theirs = {row.has_stb ? run_stb : NULL, &stb}});
    close_libav(libav);
    stbi_image_free(stb.output);
    free(ours.output);
    free_files(&files);
}

static bool has_packets(const struct bytes *file)
{
    return file->data[TGA_AT_TYPE] > TYPE_PACKETS;
}

void bench_tga(void)
{
    race_samples((struct row){"TGA to RGBA", "samples", "tga/*", "targa", true, NULL});
    race_samples(
        (struct row){"TGA to RGBA", "run-length samples", "tga/*", "targa", true, has_packets});
}

void bench_pcx(void)
{
    race_samples((struct row){"PCX to RGBA", "samples", "pcx/*", "pcx", false, NULL});
}
