/* The source of variety for generators and fuzz targets. */
#ifndef RLG_TESTKIT_CHOICES_H
#define RLG_TESTKIT_CHOICES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A stream of decisions. The same input always gives the same ones. */
struct choices {
    const uint8_t *bytes;
    size_t left;
    uint64_t state;
};

/* From a hash of the input, which so stays a plain file. */
struct choices choices_from_hash(const uint8_t *data, size_t size);
/* From the input's bytes, the last first, so that the engine steers each. Then from its hash. */
struct choices choices_from_bytes(const uint8_t *data, size_t size);

/* A number below `count`, which is 1 to 2^24. */
uint32_t choose(struct choices *choices, uint32_t count);
/* True once in `times`, and never for a byte of 0. */
bool one_in(struct choices *choices, uint32_t times);

#endif
