/* rle-generate: writes samples, their pixels and a manifest into a new or empty directory. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "options.h"
#include "system/io.h"
#include "text/outcome.h"
#include "verdict.h"

enum {
    NAME_SIZE = 128
};

struct job {
    struct request request;
    DIR *folder;
    struct bytes manifest;
};

static DIR *open_empty_folder(const char *path)
{
    DIR *folder = mkdir(path, 0777) == 0 || errno == EEXIST ? opendir(path) : NULL;
    if (folder == NULL)
        fail(STATUS_OUTPUT_FAILED, path, strerror(errno));
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            fail(STATUS_OUTPUT_FAILED, path, "the directory is not empty");
    }
    return folder;
}

/* It replaces no file, and leaves none half written. */
static void write_file(const struct job *job, const char *name, const struct bytes *bytes)
{
    const int folder = dirfd(job->folder);
    const int file = openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file >= 0 && write_all(file, bytes->data, bytes->size) && close(file) == 0)
        return;
    const char *problem = strerror(errno);
    if (file >= 0)
        (void)unlinkat(folder, name, 0);
    fail(STATUS_OUTPUT_FAILED, name, problem);
}

/* No value that is put here needs escaping. NULL gives null. */
static void put_field(struct bytes *line, const char *key, const char *value)
{
    put_text(line, key);
    put_text(line, value != NULL ? "\"" : "null");
    put_text(line, value != NULL ? value : "");
    put_text(line, value != NULL ? "\"" : "");
}

/* `pixels` is NULL for a file that is not valid. */
static void put_entry(struct bytes *line, const struct recipe *recipe, const struct sample *sample,
                      const char *file, const char *pixels)
{
    static const char *const verdicts[] = {[RLG_VALID] = "valid",
                                           [RLG_INVALID] = "invalid",
                                           [RLG_UNSUPPORTED] = "unsupported",
                                           [RLG_OVER_LIMIT] = "over-limit"};
    static const char *const severities[] = {[RLG_SEVERITY_ERROR] = "error",
                                             [RLG_SEVERITY_STOP] = "stop",
                                             [RLG_SEVERITY_WARNING] = "warning",
                                             [RLG_SEVERITY_NOTE] = "note"};
    const rlg_code_info *flaw = rlg_describe(recipe->flaw);
    put_field(line, "{\"file\":", file);
    put_field(line, ",\"format\":", rlg_format_name(recipe->format));
    put_field(line, ",\"verdict\":", verdicts[verdict_of_flaw(recipe->flaw)]);
    put_field(line, ",\"code\":", flaw != NULL ? flaw->name : NULL);
    put_field(line, ",\"severity\":", flaw != NULL ? severities[flaw->severity] : NULL);
    put_field(line, ",\"pixels\":", pixels);
    put_text(line, ",\"images\":[");
    for (size_t i = 0; pixels != NULL && i < count_images(sample); i++) {
        const struct image_size size = size_of_image(sample, i);
        char text[NAME_SIZE];
        (void)snprintf(text, sizeof text, "%s{\"width\":%lu,\"height\":%lu}", i > 0 ? "," : "",
                       (unsigned long)size.width, (unsigned long)size.height);
        put_text(line, text);
    }
    put_text(line, "],\"variant\":[");
    const char *words = (const char *)sample->variant.data;
    for (size_t at = 0; at < sample->variant.size; at += strlen(words + at) + 1)
        put_field(line, at > 0 ? "," : "", words + at);
    put_text(line, "]}\n");
}

/* A file depends only on the seed and on its name, not on which others are asked for. */
static void write_sample(struct job *job, rlg_format format, rlg_code flaw, uint32_t number)
{
#define EXTENSION(number, ID, id, name, extension, walker, ...) [RLG_FORMAT_##ID] = (extension),
    static const char *const extensions[] = {RLG_FORMAT_TABLE(EXTENSION, EXTENSION)};
    char stem[NAME_SIZE], file[2 * NAME_SIZE], pixels[2 * NAME_SIZE], key[2 * NAME_SIZE];
    (void)snprintf(stem, sizeof stem, "%s.%s.%lu", rlg_format_name(format),
                   flaw != NO_FLAW ? rlg_describe(flaw)->name : "sound", (unsigned long)number);
    (void)snprintf(file, sizeof file, "%s.%s", stem, extensions[format]);
    (void)snprintf(pixels, sizeof pixels, "%s.rgba", stem);
    (void)snprintf(key, sizeof key, "%lu %s.", (unsigned long)job->request.seed, stem);

    struct choices choices = choices_from_hash((const uint8_t *)key, strlen(key));
    const struct recipe recipe = {
        .choices = &choices, .format = format, .flaw = flaw, .turn = number - 1};
    struct sample sample = generate_sample(recipe);
    const bool is_valid = verdict_of_flaw(flaw) == RLG_VALID;
    write_file(job, file, &sample.file);
    if (is_valid)
        write_file(job, pixels, &sample.rgba);
    put_entry(&job->manifest, &recipe, &sample, file, is_valid ? pixels : NULL);
    free_sample(&sample);
}

int main(int argc, char **argv)
{
    static struct job job;
    if (!prepare_process())
        fail(STATUS_OUTPUT_FAILED, "cannot start", strerror(errno));
    job.request = read_command_line(argc, argv);
    job.folder = open_empty_folder(job.request.folder);
    for (rlg_format format = RLG_FORMAT_RLE_DIB; rlg_format_name(format) != NULL; format++) {
        if (!(job.request.formats & RLG_FORMAT_BIT(format)))
            continue;
        for (uint32_t number = 1; number <= job.request.sound; number++)
            write_sample(&job, format, NO_FLAW, number);
        for (size_t i = 0; i < count_flaws(format); i++) {
            for (uint32_t number = 1; number <= job.request.flawed; number++)
                write_sample(&job, format, nth_flaw(format, i), number);
        }
    }
    /* It comes last, so a directory that has it is complete. */
    write_file(&job, "manifest.jsonl", &job.manifest);
    free_bytes(&job.manifest);
    closedir(job.folder);
    return 0;
}
