/*
 * memset and memcpy for bytes. The proofs cannot follow bytes through a `void *`, so they take these
 * two contracts on trust, as they do those of the C library.
 */
#ifndef RLG_PIXELS_BYTES_H
#define RLG_PIXELS_BYTES_H

#include <stdint.h>
#include <string.h>

#include "core/compiler.h"

//@ requires \valid(to + (0 .. size - 1)); assigns to[0 .. size - 1];
static ALWAYS_INLINE void set_bytes(uint8_t *to, uint8_t value, size_t size)
{
    memset(to, value, size);
}

/* The two must not overlap. The proofs do not check that. */
/*@ requires \valid(to + (0 .. size - 1)) && \valid_read(from + (0 .. size - 1));
    assigns to[0 .. size - 1]; */
static ALWAYS_INLINE void copy_bytes(uint8_t *to, const uint8_t *from, size_t size)
{
    memcpy(to, from, size);
}

#endif
