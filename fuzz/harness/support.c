#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/fuzz.h"

void fuzz_fail(const char *file, int line, const char *condition)
{
    (void)fprintf(stderr, "%s:%d: requirement failed: %s\n", file, line, condition);
    abort();
}

void *fuzz_allocate(size_t size)
{
    void *block = malloc(size > 0 ? size : 1);
    REQUIRE(block != NULL);
    return block;
}

void *fuzz_copy(const void *data, size_t size)
{
    void *block = fuzz_allocate(size);
    return size > 0 ? memcpy(block, data, size) : block;
}
