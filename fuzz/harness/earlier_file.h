/*
 * One input can hold two files: the one to check, then SEPARATOR, then one that the context walks
 * before it. So a fault that needs the state of an earlier file reproduces from a single input.
 */
#ifndef RLG_FUZZ_EARLIER_FILE_H
#define RLG_FUZZ_EARLIER_FILE_H

#include "harness/model.h"

#define SEPARATOR "<after>"

/* The size of the file to check, which is all of an input without a separator. */
size_t first_file_size(const uint8_t *data, size_t size);

/* Decodes some or all of the other file, if the input has one, and then applies `settings`. */
void walk_earlier_file(struct caller *caller, const uint8_t *data, size_t size,
                       const struct settings *settings);

/* For the targets that read recipes: checks the earlier input, if there is one, and the other. */
void check_in_turn(const uint8_t *data, size_t size, void (*check)(const uint8_t *, size_t));

#endif
