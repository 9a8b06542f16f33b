/* Cleaning RLE-DIB, against the shared library of release 1.1.0. */
#ifndef RLG_BENCH_RLE_DIB_RELEASE_H
#define RLG_BENCH_RLE_DIB_RELEASE_H

#include "inputs.h"

/* The variable RLG_OLD_LIBRARY names that library. Without it the row is skipped, loudly. */
void race_old_cleaning(const char *data, const struct files *files, double target);

#endif
