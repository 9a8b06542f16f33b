/* A small writer, with which tests build their inputs, and a seeded source of numbers. */
#ifndef RLG_TESTKIT_BYTES_H
#define RLG_TESTKIT_BYTES_H

#include <stddef.h>
#include <stdint.h>

/* Starts as {0}, and grows as needed. */
struct bytes {
    uint8_t *data;
    size_t size;
    size_t capacity;
};

void put_data(struct bytes *bytes, const void *data, size_t size);
void put_text(struct bytes *bytes, const char *text); /* without its terminator */
void put_repeated(struct bytes *bytes, uint8_t value, size_t count);
void put_le(struct bytes *bytes, size_t width, uint64_t value);
void put_be(struct bytes *bytes, size_t width, uint64_t value);
#define PUT(bytes, ...)                                                                            \
    put_data(bytes, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

/* Overwrite what was put before. */
void set_le(struct bytes *bytes, size_t offset, size_t width, uint64_t value);
void set_be(struct bytes *bytes, size_t offset, size_t width, uint64_t value);

void free_bytes(struct bytes *bytes);

/* These end the program if they fail. */
void *must_allocate(size_t size);
void save_bytes(const struct bytes *bytes, const char *path);
struct bytes load_bytes(const char *path);

/* A number below `bound`. Any `*seed` will do, and gives the same numbers on every machine. */
uint32_t random_below(uint64_t *seed, uint32_t bound);

#endif
