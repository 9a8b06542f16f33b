/*
 * Mutates the tokens or pixels of a file, and keeps the sizes, offsets and indices around them.
 * The format is told from the content. No size changes in a file with more than 8,192 such fields,
 * and only the first 4,096 entries of a PE file's resource tree are read.
 */
#ifndef RLG_FUZZ_MUTATORS_MUTATE_H
#define RLG_FUZZ_MUTATORS_MUTATE_H

#include <stddef.h>
#include <stdint.h>

/* Changes `size` bytes in place, and returns their new size, which is 1 to `capacity`. */
typedef size_t rlg_byte_mutator(uint8_t *data, size_t size, size_t capacity, uint32_t *seed);

/* One that knows no format: it changes, inserts or removes a few bytes. */
rlg_byte_mutator rlg_mutate_blindly;

/*
 * Applies `mutate` to one region of the file, and returns the file's new size. A file in which it
 * finds no region is given to `mutate` whole. It serves one thread at a time.
 */
size_t rlg_mutate_file(uint8_t *data, size_t size, size_t capacity, uint32_t *seed,
                       rlg_byte_mutator *mutate);

/* ---- What the engines call ---- */

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);

void *afl_custom_init(void *afl, unsigned seed);
size_t afl_custom_fuzz(void *state, uint8_t *data, size_t size, uint8_t **mutant, uint8_t *other,
                       size_t other_size, size_t capacity);
void afl_custom_deinit(void *state);

#endif
