/*
 * Comments that start with @ are contracts in ACSL, which scripts/prove checks with Frama-C: see
 * docs/proofs.md. A compiler ignores them. This file has the words that they share.
 */
#ifndef RLG_CORE_CONTRACTS_H
#define RLG_CORE_CONTRACTS_H

#include <stddef.h>

#include "core/compiler.h"

#ifdef __FRAMAC__
/* clang-format off */
/*
 * The proof covers only the calls for which the condition holds, such as those without vector code.
 * Other calls are allowed, but not proved. No proved call leads to one of them.
 */
#define PROVED_FOR(condition) requires scope: condition

/* No call is covered: no proved call leads to one. */
#define OUT_OF_SCOPE requires scope: 0 == 1; assigns \nothing

/* Two pointers to two objects. */
#define APART(a, b) (\valid(a) && \valid(b) && \separated(a, b))
/* clang-format on */
#endif

//@ requires index < count; assigns \nothing; ensures \result == index;
static ALWAYS_INLINE size_t proved_below(size_t index, size_t count)
{
    (void)count;
    return index;
}

/* &array[index], with a proof that the index is in bounds. Frama-C checks none in an address. */
#define ELEMENT(array, index) (&(array)[proved_below(index, COUNT_OF(array))])

#endif
