#include "inputs.h"

#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "process.h"
#include "require.h"

const char *const picture_names[PICTURE_KINDS] = {"noisy", "smooth", "flat"};

static void draw_waves(uint8_t *plane, uint32_t width, uint32_t height, uint64_t *seed)
{
    const double phase = random_below(seed, 628) / 100.0;
    for (size_t y = 0; y < height; y++) {
        for (size_t x = 0; x < width; x++) {
            const double u = (double)x;
            const double v = (double)y;
            plane[y * width + x] = (uint8_t)(128 + 70 * sin(u / 290 + v / 410 + phase) +
                                             45 * sin(u / 130 - v / 170 + 2 * phase));
        }
    }
}

static void draw_boxes(uint8_t *plane, uint32_t width, uint32_t height, uint64_t *seed)
{
    memset(plane, (int)random_below(seed, 256), (size_t)width * height);
    for (int box = 0; box < 200; box++) {
        const size_t left = random_below(seed, width);
        const size_t top = random_below(seed, height);
        const size_t columns = random_below(seed, (uint32_t)(width - left)) / 2;
        const size_t rows = random_below(seed, (uint32_t)(height - top)) / 2;
        const int value = (int)random_below(seed, 256);
        for (size_t y = top; y < top + rows; y++)
            memset(plane + y * width + left, value, columns);
    }
}

uint8_t *make_noise(size_t size, uint32_t values)
{
    uint8_t *noise = must_allocate(size);
    uint64_t seed = 1;
    for (size_t i = 0; i < size; i++)
        noise[i] = (uint8_t)random_below(&seed, values);
    return noise;
}

uint8_t *make_plane(enum picture_kind kind, uint32_t width, uint32_t height, uint64_t seed)
{
    const size_t size = (size_t)width * height;
    uint8_t *plane = must_allocate(size);
    if (kind == SMOOTH)
        draw_waves(plane, width, height, &seed);
    else if (kind == FLAT)
        draw_boxes(plane, width, height, &seed);
    for (size_t i = 0; kind == NOISY && i < size; i++)
        plane[i] = (uint8_t)random_below(&seed, 256);
    return plane;
}

void add_file(struct files *files, struct bytes file)
{
    struct bytes *larger = realloc(files->file, (files->count + 1) * sizeof file);
    require(larger != NULL, "memory for the files");
    files->file = larger;
    files->file[files->count++] = file;
}

void free_files(struct files *files)
{
    for (size_t i = 0; i < files->count; i++)
        free_bytes(&files->file[i]);
    free(files->file);
    *files = (struct files){0};
}

static const char *shared_folder;
static const char *scratch_folder;

static char *join(const char *folder, const char *name)
{
    struct bytes path = {0};
    put_text(&path, folder);
    put_text(&path, "/");
    put_data(&path, name, strlen(name) + 1);
    return (char *)path.data;
}

static void remove_scratch(void)
{
    run_program((const char *const[]){"rm", "-rf", scratch_folder, NULL}, NULL);
}

void set_folders(const char *shared)
{
    shared_folder = shared;
    const char *temporary = getenv("TMPDIR");
    scratch_folder = mkdtemp(join(temporary != NULL ? temporary : "/tmp", "rle-bench-XXXXXX"));
    require(scratch_folder != NULL && atexit(remove_scratch) == 0, "a scratch folder");
}

const char *shared_path(const char *name)
{
    return shared_folder != NULL ? join(shared_folder, name) : NULL;
}

const char *tool_path(const char *name)
{
    return join(TOOL_DIR, name);
}

const char *scratch_file(const char *name, const struct bytes *content)
{
    const char *path = join(scratch_folder, name);
    save_bytes(content, path);
    return path;
}

struct files load_samples(const char *pattern)
{
    struct files files = {0};
    if (shared_folder == NULL) {
        (void)fprintf(stderr, "SKIPPED: the samples %s, which need --shared DIR\n", pattern);
        return files;
    }
    char *samples = join(shared_folder, "samples");
    char *full = join(samples, pattern);
    glob_t found;
    require(glob(full, 0, NULL, &found) == 0, pattern);
    for (size_t i = 0; i < found.gl_pathc; i++)
        add_file(&files, load_bytes(found.gl_pathv[i]));
    globfree(&found);
    free(full);
    free(samples);
    return files;
}
