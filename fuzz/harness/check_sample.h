/* The body of the structured fuzz targets. */
#ifndef RLG_FUZZ_CHECK_SAMPLE_H
#define RLG_FUZZ_CHECK_SAMPLE_H

#include "harness/fuzz.h"

/*
 * Builds a sample, with a flaw or without, and requires of the library the verdict, the code and
 * the pixels that were meant. Then gives the file to check_file, at times cut or changed.
 * To look at the file behind a failure, name a path in the variable RLG_SAVE_GENERATED.
 */
void check_sample(struct choices *choices, rlg_format format);

#endif
