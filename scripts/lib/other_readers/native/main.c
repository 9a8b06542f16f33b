/* Reads the files that its arguments name, and answers as parse_answers in pictures.py expects. */
#define _POSIX_C_SOURCE 200809L

#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "reader.h"

enum {
    HANG_SECONDS = 20
};

static FILE *answers;

static void put_bytes(const uint8_t *bytes, size_t size)
{
    if (fwrite(bytes, 1, size, answers) != size)
        _exit(EXIT_FAILURE);
}

void put_size(int width, int height)
{
    alarm(0);
    uint8_t bytes[8];
    for (int i = 0; i < 8; i++)
        bytes[i] = (uint8_t)((i < 4 ? width : height) >> 8 * (i % 4));
    put_bytes(bytes, sizeof bytes);
}

void put_pixels(const uint8_t *rgba, int count)
{
    put_bytes(rgba, 4 * (size_t)count);
}

void put_picture(int width, int height, const uint8_t *rgba, int stride)
{
    put_size(width, height);
    for (ptrdiff_t y = 0; y < height; y++)
        put_pixels(rgba + y * stride, width);
}

int main(int argc, char **argv)
{
    /* What a library prints must not get among the answers. */
    answers = fdopen(dup(STDOUT_FILENO), "wb");
    if (answers == NULL || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
        return EXIT_FAILURE;

    /* Each file has a process of its own, so that a crash or a hang counts as a refusal. */
    for (int i = 1; i < argc; i++) {
        const pid_t child = fork();
        if (child == 0) {
            alarm(HANG_SECONDS);
            _exit(read_file(argv[i]) && fflush(answers) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
        }
        if (child < 0 || waitpid(child, NULL, 0) != child)
            return EXIT_FAILURE;
        put_size(0, 0);
        if (fflush(answers) != 0)
            return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
