/* The file that a Utah RLE test builds and checks. Each test program includes this once. */
#ifndef RLG_TESTS_UTAH_FIXTURE_H
#define RLG_TESTS_UTAH_FIXTURE_H

#include "support/check.h"
#include "utah/writer.h"

static struct bytes file;

/* Starts the file again, with this header. */
static inline void begin(struct utah_spec spec)
{
    free_bytes(&file);
    put_utah_header(&file, spec);
}

static inline void begin_grey(uint32_t width, uint32_t height)
{
    begin((struct utah_spec){.width = width, .height = height, .colours = 1});
}

/* Adds an EOF and checks the file. */
static inline const struct outcome *end(void)
{
    put_utah_op(&file, OP_EOF, 0);
    return check(&file);
}

/* Checks the first `size` bytes of the file. */
static inline void check_cut(size_t size)
{
    check(&(struct bytes){file.data, size, 0});
}

#endif
