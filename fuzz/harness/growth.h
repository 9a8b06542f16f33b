/* Looks for whatever can repeat in a file. Mutation alone seldom makes a sound file much larger. */
#ifndef RLG_FUZZ_GROWTH_H
#define RLG_FUZZ_GROWTH_H

#include "harness/model.h"

/* Repeats a few bytes of a valid file many times, and holds the result to the bound on its size. */
void check_growth(const struct input *input, struct choices *choices);

#endif
