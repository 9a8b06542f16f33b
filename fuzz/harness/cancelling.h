/* Ends walks by the progress function. */
#ifndef RLG_FUZZ_CANCELLING_H
#define RLG_FUZZ_CANCELLING_H

#include "harness/model.h"

/*
 * The function is due only after a million pixels, which is more than a fuzzer's picture has. This
 * makes its next call come within so many, in the walk that is under way.
 */
void hasten_progress(rlg_context *context, uint32_t pixels);

/* A progress function that sets the bool at `was_called`. It must not be called again. */
rlg_result cancel_at_once(void *was_called);

/*
 * Decodes the input, and cancels at a chosen point. Until then the walk must be the model's. After
 * it, every pixel must still be written, and the only further finding is RLG_CANCELLED.
 */
void check_cancelling(const struct input *input, const struct model *model,
                      struct choices *choices);

#endif
