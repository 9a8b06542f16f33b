/* A growable byte buffer. A failed append is remembered, so that callers check once at the end. */
#ifndef RLG_TOOLS_BUFFER_H
#define RLG_TOOLS_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* All zeros is an empty buffer. */
struct buffer {
    char *data;
    size_t size;
    size_t capacity;
    bool failed;
};

/* Makes room for `more` bytes after `size`. If it cannot, the buffer stays as it was. */
bool buffer_reserve(struct buffer *buffer, uint64_t more);
void buffer_free(struct buffer *buffer);
/* Empties the buffer, and gives its memory back if that is more than `keep` bytes. */
void buffer_reset(struct buffer *buffer, size_t keep);
/* Returns the bytes as a C string, valid until the next change; or "" if an append has failed. */
const char *buffer_string(struct buffer *buffer);

/* This is the slow half of put_bytes. */
void put_bytes_growing(struct buffer *buffer, const void *bytes, size_t size);
void put_number(struct buffer *buffer, uint64_t number);
/* Appends lower-case digits, padded with zeros to `digits` (at most 16). */
void put_hex(struct buffer *buffer, uint64_t number, unsigned digits);
/* Appends a count and its noun: "1 image", "2 images". */
void put_count(struct buffer *buffer, uint64_t count, const char *noun);
void put_format(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* It is inline because a report is made of many short pieces, most of a constant size. */
static inline void put_bytes(struct buffer *buffer, const void *bytes, size_t size)
{
    if (size > 0 && !buffer->failed && size <= buffer->capacity - buffer->size) {
        memcpy(buffer->data + buffer->size, bytes, size);
        buffer->size += size;
    } else {
        put_bytes_growing(buffer, bytes, size);
    }
}

static inline void put_char(struct buffer *buffer, char c)
{
    put_bytes(buffer, &c, 1);
}

static inline void put_string(struct buffer *buffer, const char *string)
{
    put_bytes(buffer, string, strlen(string));
}

#endif
