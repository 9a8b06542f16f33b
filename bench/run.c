/* Running the library and other programs. */
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "frame.h"

void give_up(const char *what)
{
    (void)fprintf(stderr, "rle-bench: failed: %s\n", what);
    exit(1);
}

/* Returns the wait status. */
static int spawn(const char *const argv[], const char *output, bool silent)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, 1, output != NULL ? output : "/dev/null",
                                     O_WRONLY | O_CREAT | O_TRUNC, 0600);
    if (silent)
        posix_spawn_file_actions_adddup2(&actions, 1, 2);
    pid_t child = 0;
    int status = 0;
    require(posix_spawnp(&child, argv[0], &actions, NULL, (char *const *)argv, environ) == 0 &&
                waitpid(child, &status, 0) == child,
            argv[0]);
    posix_spawn_file_actions_destroy(&actions);
    return status;
}

void run_program(const char *const argv[], const char *output)
{
    require(spawn(argv, output, false) == 0, argv[0]);
}

void run_command(void *argv)
{
    run_program(argv, NULL);
}

/* A child inherits its parent's peak, so GNU time, which is small, starts it. */
long peak_memory(const char *const argv[])
{
    const char *answer = scratch_file("peak", &(struct bytes){0});
    const char *through[16] = {"time", "--quiet", "--format=%M", "--output", answer};
    for (size_t i = 0; argv[i] != NULL; i++)
        through[i + 5] = argv[i];
    require(WEXITSTATUS(spawn(through, NULL, true)) < 126, argv[0]);
    struct bytes text = load_bytes(answer);
    PUT(&text, 0);
    const long peak = strtol((const char *)text.data, NULL, 10);
    free_bytes(&text);
    return peak;
}

/* Returns the workspace. */
static void *lend_workspace(rlg_context *context)
{
    static void *memory;
    static size_t size;
    if (rlg_workspace_size(context) <= size)
        return memory;
    free(memory);
    size = rlg_workspace_size(context);
    memory = must_allocate(size);
    require(rlg_set_workspace(context, memory, size) == RLG_OK, "rlg_set_workspace");
    return memory;
}

static void decode_image(rlg_context *context, struct job *job, const rlg_image *image)
{
    const size_t size = (size_t)image->width * image->height * (job->layout == RLG_INDEX8 ? 1 : 4);
    if (size > job->capacity) {
        free(job->output);
        job->output = must_allocate(size);
        job->capacity = size;
    }
    void *canvas = lend_workspace(context);
    require(rlg_decode(context, job->layout, job->on_canvas ? canvas : job->output, size, 0) !=
                RLG_MISUSE,
            "rlg_decode");
}

rlg_verdict walk_file(struct job *job, const struct bytes *file)
{
    static rlg_context *context;
    if (context == NULL) {
        context = rlg_context_init(must_allocate(rlg_context_size()), rlg_context_size());
        require(rlg_set_option(context, RLG_ARCHIVES, 1) == RLG_OK, "rlg_set_option");
    }
    rlg_open(context, file->data, file->size);
    lend_workspace(context);
    for (const rlg_image *image; job->layout != 0 && rlg_next_image(context, &image) == RLG_OK;)
        decode_image(context, job, image);
    const rlg_verdict verdict = rlg_finish(context);
    job->pixels += rlg_get_report(context)->total_pixels;
    return verdict;
}

void run_job(void *argument)
{
    struct job *job = argument;
    job->pixels = 0;
    for (size_t i = 0; i < job->files->count; i++)
        require(walk_file(job, &job->files->file[i]) == RLG_VALID, "every input is valid");
}
