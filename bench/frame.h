/* What the files of the frame share. */
#ifndef RLG_BENCH_FRAME_H
#define RLG_BENCH_FRAME_H

#include "bench.h"

void set_folders(const char *shared);

/* The peak resident memory of a program, in KiB. */
long peak_memory(const char *const argv[]);

/* Walks one file, of any verdict. */
rlg_verdict walk_file(struct job *job, const struct bytes *file);

#endif
