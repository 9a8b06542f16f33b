#include "support/encoding.h"

#include <string.h>

rlg_encoder *new_encoder(void)
{
    static void *memory;
    if (memory == NULL)
        memory = must_allocate(rlg_encoder_size());
    memset(memory, 0xA5, rlg_encoder_size());
    return rlg_encoder_init(memory, rlg_encoder_size());
}

struct bytes exact_bytes(size_t size)
{
    return (struct bytes){must_allocate(size), size, size};
}
