/* What must be true of all that the library hands out, whatever the input. */
#ifndef RLG_FUZZ_INVARIANTS_H
#define RLG_FUZZ_INVARIANTS_H

#include "harness/model.h"

void check_image(const rlg_image *image, const struct input *input);

/* Of a walk that has ended. */
void check_report(const rlg_context *context, const struct input *input);

/* An rlg_trace_function for a `const struct input *`. */
void check_trace(void *input, uint64_t offset, unsigned bit, const char *text);

void require_same_image(const rlg_image *a, const rlg_image *b);
void require_same_report(const rlg_context *a, const rlg_context *b);

bool has_finding(const rlg_context *context, rlg_code code);

#endif
