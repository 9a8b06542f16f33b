/* The inputs that we know to be slowest to clean, for the time that it takes to decode them. */
#ifndef RLG_BENCH_SLOW_TO_CLEAN_H
#define RLG_BENCH_SLOW_TO_CLEAN_H

#include "bytes.h"

struct slow_input {
    const char *name;
    struct bytes (*make)(void);
};

/* The last entry has no name. */
extern const struct slow_input slow_to_clean[];

#endif
