/* Runs a fuzz target on files and folders, with any compiler and no fuzzing engine. */
#define _POSIX_C_SOURCE 200809L
#define _FILE_OFFSET_BITS 64

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "harness/fuzz.h"

static unsigned long replayed;

static _Noreturn void give_up(const char *path)
{
    perror(path);
    exit(2);
}

static void replay_file(const char *path)
{
    struct stat status;
    FILE *file = fopen(path, "rb");
    if (file == NULL || fstat(fileno(file), &status) != 0)
        give_up(path);
    const size_t size = (size_t)status.st_size;
    uint8_t *data = fuzz_allocate(size);
    if (fread(data, 1, size, file) != size || fclose(file) != 0)
        give_up(path);

    /* First, so that the last name printed is that of the input that failed. */
    (void)fprintf(stderr, "%s\n", path);
    LLVMFuzzerTestOneInput(data, size);
    free(data);
    replayed++;
}

static void replay_folder(DIR *folder, const char *name)
{
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        char path[4096];
        REQUIRE(snprintf(path, sizeof path, "%s/%s", name, entry->d_name) < (int)sizeof path);
        if (entry->d_name[0] != '.')
            replay_file(path);
    }
}

int main(int argc, char **argv)
{
    LLVMFuzzerTestOneInput((const uint8_t *)"", 0);
    for (int i = 1; i < argc; i++) {
        DIR *folder = opendir(argv[i]);
        if (folder == NULL) {
            replay_file(argv[i]);
            continue;
        }
        replay_folder(folder, argv[i]);
        closedir(folder);
    }
    printf("replayed %lu inputs\n", replayed);
    return 0;
}
