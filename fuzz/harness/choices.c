#include "harness/fuzz.h"

/* A Lehmer generator: it never wraps, so it suits -fsanitize=integer. */
static uint64_t stir(uint64_t state, uint64_t value)
{
    return (state * 48271 + value) % 2147483647;
}

struct choices choices_from_hash(const uint8_t *data, size_t size)
{
    uint64_t state = 1;
    for (size_t i = 0; i < size; i++)
        state = stir(state, data[i]);
    return (struct choices){.state = state};
}

struct choices choices_from_bytes(const uint8_t *data, size_t size)
{
    struct choices choices = choices_from_hash(data, size);
    choices.bytes = data;
    choices.left = size;
    return choices;
}

uint32_t choose(struct choices *choices, uint32_t count)
{
    if (choices->left == 0) {
        choices->state = stir(choices->state, 1);
        return (uint32_t)(choices->state % count);
    }
    uint32_t value = 0;
    for (uint32_t range = 1; range < count && choices->left > 0; range *= 256)
        value = value * 256 + choices->bytes[--choices->left];
    return value % count;
}

bool one_in(struct choices *choices, uint32_t times)
{
    return choose(choices, times) == times - 1;
}
