/* Ends the benchmark when something is wrong: a figure for a wrong result is worthless. */
#ifndef RLG_BENCH_REQUIRE_H
#define RLG_BENCH_REQUIRE_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static inline void require(bool holds, const char *what)
{
    if (!holds) {
        (void)fprintf(stderr, "rle-bench: failed: %s\n", what);
        exit(1);
    }
}

#endif
