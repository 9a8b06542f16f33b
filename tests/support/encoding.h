/* An encoder for tests. */
#ifndef RLG_TESTS_ENCODING_H
#define RLG_TESTS_ENCODING_H

#include "rleguard/encode.h"
#include "support/check.h"

/* With the default options, and stale tables. It lasts until the next call. */
rlg_encoder *new_encoder(void);

/* A heap block of exactly this size. */
struct bytes exact_bytes(size_t size);

#endif
