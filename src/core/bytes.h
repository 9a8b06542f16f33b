/*
 * memset, memcpy and memcmp for bytes. The proofs cannot follow bytes through a `void *`, so they
 * take the contracts of these functions on trust, as they do those of the C library.
 */
#ifndef RLG_CORE_BYTES_H
#define RLG_CORE_BYTES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "core/compiler.h"

/*
 * Pixels, scratch memory and written files are the caller's bytes. The proofs see them all as parts
 * of one region, so that a contract can name them before it is known where a file will grow to.
 * Only a part that a contract names is valid, and nothing is known of where in the region it lies.
 */
/*@ axiomatic Output {
        logic uint8_t *output_start;
        logic integer output_size;
    }

    predicate is_output(uint8_t *bytes, integer size) = size > 0 ==>
        \valid(bytes + (0 .. size - 1)) && \base_addr(bytes) == \base_addr(output_start) &&
        0 <= bytes - output_start <= output_size - size; */

#ifdef __FRAMAC__
/* clang-format off */
#define OUTPUT output_start[0 .. output_size - 1]
/* The object is no part of that region. */
#define NOT_OUTPUT(object) \separated(object, output_start + (0 .. output_size - 1))
/* clang-format on */
#endif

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

/* The two may overlap. */
/*@ requires \valid(to + (0 .. size - 1)) && \valid_read(from + (0 .. size - 1));
    assigns to[0 .. size - 1]; */
static ALWAYS_INLINE void move_bytes(uint8_t *to, const uint8_t *from, size_t size)
{
    memmove(to, from, size);
}

/*@ requires \valid_read(a + (0 .. size - 1)) && \valid_read(b + (0 .. size - 1));
    assigns \nothing; */
static ALWAYS_INLINE bool are_same_bytes(const uint8_t *a, const uint8_t *b, size_t size)
{
    return memcmp(a, b, size) == 0;
}

/* A word is four bytes in the machine's order, at any alignment. */
//@ requires \valid_read(from + (0 .. 3)); assigns \nothing;
static ALWAYS_INLINE uint32_t load_word(const uint8_t *from)
{
    uint32_t word;
    memcpy(&word, from, sizeof word);
    return word;
}

//@ requires \valid(to + (0 .. 3)); assigns to[0 .. 3];
static ALWAYS_INLINE void store_word(uint8_t *to, uint32_t word)
{
    memcpy(to, &word, sizeof word);
}

/*@ requires \valid(to + (0 .. 4 * count - 1)) && \valid_read(words + (0 .. count - 1));
    assigns to[0 .. 4 * count - 1]; */
static ALWAYS_INLINE void store_words(uint8_t *to, const uint32_t *words, size_t count)
{
    memcpy(to, words, count * sizeof *words);
}

#endif
