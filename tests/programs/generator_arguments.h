/* The command line of the programs that write random files: DIR SEED COUNT MAX_SIDE. */
#ifndef RLG_TESTS_GENERATOR_ARGUMENTS_H
#define RLG_TESTS_GENERATOR_ARGUMENTS_H

#include <ctype.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "bytes.h"

struct generator_arguments {
    const char *folder;
    uint64_t seed;
    uint32_t count;
    uint32_t max_side;
};

static inline bool parse_number(const char *text, uint64_t most, uint64_t *number)
{
    char *end;
    errno = 0;
    *number = strtoull(text, &end, 10);
    return isdigit((unsigned char)*text) && *end == '\0' && errno == 0 && *number <= most;
}

/* Prints the usage and exits with status 2 if the arguments are wrong. */
static inline struct generator_arguments parse_generator_arguments(int argc, char **argv)
{
    uint64_t seed;
    uint64_t count;
    uint64_t max_side;
    if (argc != 5 || !parse_number(argv[2], UINT64_MAX, &seed) ||
        !parse_number(argv[3], UINT32_MAX, &count) ||
        !parse_number(argv[4], UINT16_MAX, &max_side) || max_side == 0) {
        (void)fprintf(stderr, "usage: %s DIR SEED COUNT MAX_SIDE\n", argv[0]);
        exit(2);
    }
    return (struct generator_arguments){argv[1], seed, (uint32_t)count, (uint32_t)max_side};
}

/* Writes FOLDER/NUMBER.EXTENSION. */
static inline void save_numbered(const struct bytes *bytes, const char *folder, unsigned number,
                                 const char *extension)
{
    char path[4096];
    if ((size_t)snprintf(path, sizeof path, "%s/%u.%s", folder, number, extension) >= sizeof path) {
        (void)fputs("the folder's name is too long\n", stderr);
        exit(2);
    }
    save_bytes(bytes, path);
}

#endif
