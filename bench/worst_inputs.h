/* The inputs that cost the most under the default limits, in one mode or another. */
#ifndef RLG_BENCH_WORST_INPUTS_H
#define RLG_BENCH_WORST_INPUTS_H

#include "bytes.h"

/* What the default limits allow a file. */
struct allowance {
    size_t size;
    uint64_t pixels; /* of its images */
    uint64_t drawn;  /* of pictures that have no pixels until they are drawn */
    uint64_t work;
};

struct worst_input {
    const char *name;
    /* Uses up one part of the allowance, and keeps within the others. */
    struct bytes (*make)(struct allowance allowed);
};

/* The last entry has no name. */
extern const struct worst_input worst_inputs[];

#endif
