/* The oracle for hidden data: a file without warnings is no larger than its pictures can explain.
 */
#ifndef RLG_FUZZ_CHECK_SIZE_BOUND_H
#define RLG_FUZZ_CHECK_SIZE_BOUND_H

#include "harness/model.h"

/* SECURITY.md states the bound that this requires. */
void check_size_bound(const struct model *model, const struct input *input);

#endif
