/* The custom mutator for libFuzzer. Link it with any harness whose input is one file. */
#include "mutate.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);

static size_t mutate_as_libfuzzer(uint8_t *data, size_t size, size_t capacity, uint32_t *seed)
{
    (void)seed;
    return LLVMFuzzerMutate(data, size, capacity);
}

/* Half of the mutations stay blind: only those reach headers, and sizes that are wrong. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    uint32_t state = seed / 2;
    if (seed % 2 == 0)
        return LLVMFuzzerMutate(data, size, capacity);
    return rlg_mutate_file(data, size, capacity, &state, mutate_as_libfuzzer);
}
