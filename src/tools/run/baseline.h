/* The inputs that --baseline names as known. run/baseline_file.c reads them. */
#ifndef RLG_TOOLS_BASELINE_H
#define RLG_TOOLS_BASELINE_H

#include "text/outcome.h"

/* All zeros is a baseline that knows nothing. */
struct baseline {
    struct buffer entries; /* its `failed` says that an entry was lost for want of memory */
};

void baseline_add(struct baseline *baseline, const uint8_t sha256[SHA256_SIZE],
                  enum status verdict);

/* Call this after the last baseline_add, and before baseline_knows. */
void baseline_sort(struct baseline *baseline);

/* An input that was not read whole has no digest, and so is never known. */
bool baseline_knows(const struct baseline *baseline, const struct outcome *outcome);

#endif
