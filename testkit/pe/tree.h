/* Writes a resource tree as a linker does, so that a loader's binary search finds each member. */
#ifndef RLG_TESTKIT_PE_TREE_H
#define RLG_TESTKIT_PE_TREE_H

#include "pe/writer.h"

/*
 * Works like pe_of_resources, but each directory has its names and then its numbers, both sorted.
 * Only resources with the same whole path repeat an entry. Names must be in upper case. The data
 * stays in the order of `resources`, and `order` gets their indices in the order of the tree.
 */
struct bytes pe_of_sorted_resources(struct resource *resources, uint32_t count, bool is_64_bit,
                                    uint32_t *order);

#endif
