/* The custom mutator for AFL++, which loads it as a shared library and runs it beside its own. */
#include <stdlib.h>
#include <string.h>

#include "mutate.h"

struct mutator {
    uint32_t seed;
    uint8_t *mutant;
    size_t capacity;
};

void *afl_custom_init(void *afl, unsigned seed)
{
    (void)afl;
    struct mutator *mutator = calloc(1, sizeof *mutator);
    if (mutator != NULL)
        mutator->seed = seed;
    return mutator;
}

size_t afl_custom_fuzz(void *state, uint8_t *data, size_t size, uint8_t **mutant, uint8_t *other,
                       size_t other_size, size_t capacity)
{
    (void)other;
    (void)other_size;
    struct mutator *mutator = state;
    if (mutator->capacity < capacity) {
        free(mutator->mutant);
        mutator->mutant = malloc(capacity);
        mutator->capacity = mutator->mutant != NULL ? capacity : 0;
    }
    *mutant = mutator->mutant;
    if (*mutant == NULL)
        return 0;
    size = size < capacity ? size : capacity;
    memcpy(*mutant, data, size);
    return rlg_mutate_file(*mutant, size, capacity, &mutator->seed, rlg_mutate_blindly);
}

void afl_custom_deinit(void *state)
{
    struct mutator *mutator = state;
    free(mutator->mutant);
    free(mutator);
}
