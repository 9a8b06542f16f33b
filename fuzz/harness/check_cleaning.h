/* The oracle of the targets that clean files. */
#ifndef RLG_FUZZ_CHECK_CLEANING_H
#define RLG_FUZZ_CHECK_CLEANING_H

#include "harness/fuzz.h"

/*
 * A valid picture is cleaned, under any options. The copy shows what could be seen, its losses name
 * every change to the pixels, and it cleans to itself without a loss.
 */
void check_cleaning_of_file(const uint8_t *data, size_t size);

/*
 * Builds two files of one picture, which is a strip or else small, and also requires that they
 * clean to the same bytes.
 */
void check_cleaning_of_spellings(struct choices *choices, rlg_format format, bool is_strip);

#endif
