/*
 * Gives the tools' code a file to read, and takes the place of their standard error. A target
 * includes this once.
 */
#ifndef RLG_FUZZ_TOOL_FILES_H
#define RLG_FUZZ_TOOL_FILES_H

#include "harness/tool_text.h"
#include "system/console.h"

#include <stdio.h>
#include <unistd.h>

/* The errors that were printed since the last call of offer_file. */
static struct printed_errors {
    unsigned count;
    uint64_t line; /* that the last one names, or 0 */
} printed;

void print_error(enum tool tool, const char *name, const char *reason)
{
    (void)tool;
    REQUIRE(name != NULL && reason[0] != '\0');
    require_harmless(&(struct buffer){.data = (char *)reason, .size = strlen(reason)}, 0);
    printed.count++;
}

void print_line_error(enum tool tool, const char *path, uint64_t line, const char *reason)
{
    REQUIRE(line > 0);
    print_error(tool, path, reason);
    printed.line = line;
}

/* Returns the path of a file that has these bytes until the next call. */
static const char *offer_file(const void *data, size_t size)
{
    static FILE *file;
    static char path[32];
    if (file == NULL) {
        file = tmpfile();
        REQUIRE(file != NULL);
        (void)snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
    }
    REQUIRE(pwrite(fileno(file), data, size, 0) == (ssize_t)size);
    REQUIRE(ftruncate(fileno(file), (off_t)size) == 0);
    printed = (struct printed_errors){0};
    return path;
}

/* A file is taken in silence, or refused as wrong usage with one message. */
static void require_fitting_errors(enum status status)
{
    REQUIRE(status == STATUS_VALID || status == STATUS_USAGE);
    REQUIRE(printed.count == (status == STATUS_USAGE));
}

#endif
