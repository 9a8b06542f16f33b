#include "bytes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static _Noreturn void give_up(const char *what)
{
    perror(what);
    abort();
}

void *must_allocate(size_t size)
{
    void *memory = malloc(size > 0 ? size : 1);
    if (memory == NULL)
        give_up("malloc");
    return memory;
}

static uint8_t *extend(struct bytes *bytes, size_t size)
{
    if (bytes->data == NULL || bytes->size + size > bytes->capacity) {
        bytes->capacity = 2 * (bytes->size + size) + 64;
        uint8_t *larger = realloc(bytes->data, bytes->capacity);
        if (larger == NULL)
            give_up("realloc");
        bytes->data = larger;
    }
    bytes->size += size;
    return bytes->data + bytes->size - size;
}

void put_data(struct bytes *bytes, const void *data, size_t size)
{
    if (size > 0)
        memcpy(extend(bytes, size), data, size);
}

void put_text(struct bytes *bytes, const char *text)
{
    put_data(bytes, text, strlen(text));
}

void put_repeated(struct bytes *bytes, uint8_t value, size_t count)
{
    memset(extend(bytes, count), value, count);
}

void set_le(struct bytes *bytes, size_t offset, size_t width, uint64_t value)
{
    for (size_t i = 0; i < width; i++)
        bytes->data[offset + i] = (uint8_t)(value >> (8 * i));
}

void set_be(struct bytes *bytes, size_t offset, size_t width, uint64_t value)
{
    for (size_t i = 0; i < width; i++)
        bytes->data[offset + width - 1 - i] = (uint8_t)(value >> (8 * i));
}

void put_le(struct bytes *bytes, size_t width, uint64_t value)
{
    extend(bytes, width);
    set_le(bytes, bytes->size - width, width, value);
}

void put_be(struct bytes *bytes, size_t width, uint64_t value)
{
    extend(bytes, width);
    set_be(bytes, bytes->size - width, width, value);
}

void free_bytes(struct bytes *bytes)
{
    free(bytes->data);
    *bytes = (struct bytes){0};
}

void save_bytes(const struct bytes *bytes, const char *path)
{
    FILE *file = fopen(path, "wb");
    if (file == NULL || (bytes->size > 0 && fwrite(bytes->data, bytes->size, 1, file) != 1) ||
        fclose(file) != 0)
        give_up(path);
}

struct bytes load_bytes(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL)
        give_up(path);
    struct bytes bytes = {0};
    uint8_t block[4096];
    for (size_t size; (size = fread(block, 1, sizeof block, file)) > 0;)
        put_data(&bytes, block, size);
    if (ferror(file) || fclose(file) != 0)
        give_up(path);
    return bytes;
}

/* SplitMix64, which wraps on purpose. */
#ifdef __clang__
__attribute__((no_sanitize("unsigned-integer-overflow")))
#endif
uint32_t
random_below(uint64_t *seed, uint32_t bound)
{
    uint64_t mixed = *seed += UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
    return (uint32_t)((mixed ^ mixed >> 31) % bound);
}
