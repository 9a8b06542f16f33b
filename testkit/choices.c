#include "choices.h"

#define MULTIPLIER UINT64_C(48271)
#define MODULUS UINT64_C(2147483647)

/* A Lehmer generator: it never wraps, so it suits -fsanitize=integer. */
static uint64_t stir(uint64_t state, uint64_t value)
{
    return (state * MULTIPLIER + value) % MODULUS;
}

enum {
    BLOCK_SIZE = 16
};

/* This gives the same as stirring in each byte, with one slow division for all of them. */
static uint64_t stir_block(uint64_t state, const uint8_t *bytes)
{
    uint64_t value = 0;
    uint64_t weight = 1; /* The compiler unrolls the loop, and so knows each weight. */
    for (size_t i = BLOCK_SIZE; i > 0; i--) {
        value += bytes[i - 1] * weight;
        weight = stir(weight, 0);
    }
    return (state * weight + value) % MODULUS;
}

struct choices choices_from_hash(const uint8_t *data, size_t size)
{
    uint64_t state = 1;
    size_t at = 0;
    for (; at + BLOCK_SIZE <= size; at += BLOCK_SIZE)
        state = stir_block(state, data + at);
    for (; at < size; at++)
        state = stir(state, data[at]);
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
