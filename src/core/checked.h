/* Arithmetic that cannot wrap. A saturated result is above every limit and every buffer size. */
#ifndef RLG_CORE_CHECKED_H
#define RLG_CORE_CHECKED_H

#include <stddef.h>
#include <stdint.h>

//@ assigns \nothing; ensures \result == \min(a + b, UINT64_MAX);
static inline uint64_t saturating_add(uint64_t a, uint64_t b)
{
    return b > UINT64_MAX - a ? UINT64_MAX : a + b;
}

//@ assigns \nothing; ensures \result == \min(a * b, UINT64_MAX);
static inline uint64_t saturating_multiply(uint64_t a, uint64_t b)
{
    return a != 0 && b > UINT64_MAX / a ? UINT64_MAX : a * b;
}

//@ assigns \nothing; ensures \result == \min(a, b);
static inline uint64_t min_u64(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

//@ assigns \nothing; ensures \result == \min(a, b);
static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

//@ assigns \nothing; ensures \result == \max(a, b);
static inline size_t max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

//@ assigns \nothing; ensures \result == \min(value, SIZE_MAX);
static inline size_t saturating_size(uint64_t value)
{
    return (size_t)min_u64(value, SIZE_MAX);
}

/* The mask of bit `n` of an array of bytes, in its byte n / 8. Provers bound a shift to the right
 * more easily than one to the left. */
//@ assigns \nothing;
static inline uint8_t bit_in_byte(uint64_t n)
{
    return (uint8_t)(0x80U >> n % 8);
}

#endif
