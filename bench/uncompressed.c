/* Uncompressed bitmaps against stb_image, and libavcodec with libswscale. */
#include <stb_image.h>
#include <stdlib.h>

#include "job.h"
#include "libav.h"
#include "microsoft/writer.h"
#include "parts.h"
#include "require.h"
#include "tables.h"

enum {
    SIDE = 2048 /* rows need no padding at any depth */
};

/* Noise. As in most files of 32 bits, the fourth byte is 0, so a reader must look at them all. */
static struct bytes make_uncompressed(uint32_t bits)
{
    const size_t size = (size_t)SIDE * SIDE * bits / 8;
    const struct bytes rows = {make_plane(NOISY, SIDE * bits / 8, SIDE, 1), size, size};
    for (size_t i = 3; bits == 32 && i < size; i += 4)
        rows.data[i] = 0;
    /* The writer leaves out the palette at 24 bits. */
    struct bytes file =
        bmp_file((struct dib){.width = SIDE, .height = SIDE, .bits = bits > 8 ? 24 : bits}, rows);
    file.data[BMP_BITS] = (uint8_t)bits;
    file.data[BMP_COMPRESSION] = 0;
    free(rows.data);
    return file;
}

struct stb_job {
    const struct bytes *file;
    uint8_t *output;
};

/* It always allocates its output. The last one is freed first, so that malloc can reuse it. */
static void run_stb(void *argument)
{
    struct stb_job *job = argument;
    int width = 0;
    int height = 0;
    stbi_image_free(job->output);
    job->output =
        stbi_load_from_memory(job->file->data, (int)job->file->size, &width, &height, NULL, 4);
    require(job->output != NULL && width == SIDE && height == SIDE, "stb_image decodes the input");
}

/* Both rivals widen 5 bits to 8 by repeating bits, which can be 1 away from our rounding. */
static bool agree(const uint8_t *ours, const uint8_t *theirs, uint32_t bits)
{
    for (size_t i = 0; i < (size_t)4 * SIDE * SIDE; i++) {
        if (abs(ours[i] - theirs[i]) > (bits == 16))
            return false;
    }
    return true;
}

static void race_depth(uint32_t bits)
{
    char work[40];
    (void)snprintf(work, sizeof work, "Uncompressed %u-bit BMP to RGBA", bits);
    if (!is_chosen(work, picture_names[NOISY]))
        return;
    struct files files = {0};
    add_file(&files, make_uncompressed(bits));
    struct job ours = {.files = &files, .layout = RLG_RGBA8};
    struct stb_job stb = {files.file, NULL};
    struct libav *libav = open_libav(&files, LIBAV_CONVERTS);
    run_job(&ours);
    run_stb(&stb);
    run_libav(libav);
    require(agree(ours.output, stb.output, bits), "stb_image gives our pixels");
    require(agree(ours.output, libav_output(libav), bits), "libswscale gives our pixels");
    race(&(struct race){.work = work,
                        .data = picture_names[NOISY],
                        .against = "libavcodec and libswscale",
                        .or_against = "stb_image",
                        .target = 2,
                        .half_of_memset_will_do = true,
                        .pixels = ours.pixels,
                        .output_size = ours.capacity,
                        .ours = {run_job, &ours},
                        .theirs = {run_libav, libav},
                        .or_theirs = {run_stb, &stb}});
    close_libav(libav);
    stbi_image_free(stb.output);
    free(ours.output);
    free_files(&files);
}

void bench_uncompressed(void)
{
    static const uint32_t depths[] = {1, 4, 8, 16, 24, 32};
    for (size_t i = 0; i < sizeof depths / sizeof *depths; i++)
        race_depth(depths[i]);
}
