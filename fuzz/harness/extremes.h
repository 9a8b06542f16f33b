/*
 * Large pictures are slow to decode, so most are refused by a low limit. The file's own fields
 * decide which are not, so that mutation can steer towards them, and a mutant of one is one too.
 */
#ifndef RLG_FUZZ_EXTREMES_H
#define RLG_FUZZ_EXTREMES_H

#include "harness/model.h"

/* Raises the limits on pixels, images and work, but none that was chosen to be met. */
void raise_limits(struct settings *settings, size_t input_size);

/*
 * Validates the input under raised limits, and says whether they are worth the time of decoding:
 * it is small anyway, or has no finding, or has a side or an area next to a large power of two.
 * The caller must have those limits. Its context then holds the report.
 */
bool is_worth_raised_limits(struct caller *caller, const struct input *input);

/* Raises the input's limits if they are worth it. */
void fit_limits(struct input *input);

/* A length for a recipe: at or just beside a power of two, from 2^12 on, and `most` at most. */
uint32_t choose_extreme(struct choices *choices, uint32_t most);

#endif
