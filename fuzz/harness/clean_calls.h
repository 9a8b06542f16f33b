/* Calls rlg_clean in each way that a caller can give it memory. */
#ifndef RLG_FUZZ_CLEAN_CALLS_H
#define RLG_FUZZ_CLEAN_CALLS_H

#include "bytes.h"
#include "harness/model.h"
#include "rleguard/clean.h"

struct clean_options {
    bool keeps_palette;
    uint64_t background; /* as RLG_BACKGROUND */
};

struct copy {
    struct bytes file; /* The caller frees it. It has no data if the input is refused. */
    uint32_t losses;
};

/*
 * The first try has room for `capacity` bytes. Requires that a valid picture is not refused, but
 * for the one that docs/cleaning.md names.
 */
struct copy clean(const struct input *input, struct clean_options options, size_t capacity);

/*
 * Cleans an input again, into memory that grows. That must give `copy`, unless the output's limit,
 * a lack of memory or the progress function is chosen to stop it.
 */
void check_growing_output(const struct input *input, struct clean_options options,
                          const struct copy *copy, struct choices *choices);

bool is_same_file(const struct bytes *a, const struct bytes *b);

#endif
