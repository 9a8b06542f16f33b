#include "harness/fuzz.h"

#define MULTIPLIER UINT64_C(48271)
#define MODULUS UINT64_C(2147483647)

/* A Lehmer generator: it never wraps, so it suits -fsanitize=integer. */
static uint64_t stir(uint64_t state, uint64_t value)
{
    return (state * MULTIPLIER + value) % MODULUS;
}

/* The same as stirring in each byte, with a quarter of the slow divisions. */
static uint64_t stir_four(uint64_t state, const uint8_t *bytes)
{
    const uint64_t square = MULTIPLIER * MULTIPLIER % MODULUS;
    const uint64_t cube = square * MULTIPLIER % MODULUS;
    const uint64_t value = bytes[0] * cube + bytes[1] * square + bytes[2] * MULTIPLIER + bytes[3];
    return (state * (cube * MULTIPLIER % MODULUS) + value) % MODULUS;
}

struct choices choices_from_hash(const uint8_t *data, size_t size)
{
    uint64_t state = 1;
    size_t at = 0;
    for (; at + 4 <= size; at += 4)
        state = stir_four(state, data + at);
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
