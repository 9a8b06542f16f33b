#include "process.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bytes.h"
#include "require.h"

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

int status_of(const char *const argv[])
{
    const int status = spawn(argv, NULL, true);
    require(WIFEXITED(status), argv[0]);
    return WEXITSTATUS(status);
}

void run_command(void *argv)
{
    run_program(argv, NULL);
}

/* A child inherits its parent's peak, so GNU time, which is small, starts it. */
long peak_memory(const char *const argv[], const char *answer)
{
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
