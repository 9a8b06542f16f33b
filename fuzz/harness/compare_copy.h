/* Compares a clean copy with its source. The reference decoders read the pixels of both. */
#ifndef RLG_FUZZ_COMPARE_COPY_H
#define RLG_FUZZ_COMPARE_COPY_H

#include "harness/clean_calls.h"

/* A file, and what the library says of its images, such as their flags. */
struct walked_file {
    const struct input *input;
    const struct model *model;
};

/*
 * Requires that the copy is valid and shows what could be seen of the source, salvaged or not, and
 * that `losses` names every change to a pixel or an index.
 */
void compare_copy(struct walked_file source, struct walked_file copy, struct clean_options options,
                  uint32_t losses);

#endif
