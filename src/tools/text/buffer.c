#include "text/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    FIRST_CAPACITY = 256
};

bool buffer_reserve(struct buffer *buffer, uint64_t more)
{
    if (buffer->data != NULL && more <= buffer->capacity - buffer->size)
        return true;
    if (more > (size_t)PTRDIFF_MAX - buffer->size)
        return false;
    const size_t needed = buffer->size + (size_t)more;
    size_t capacity = buffer->capacity + buffer->capacity / 2 + FIRST_CAPACITY;
    if (capacity < needed || capacity > (size_t)PTRDIFF_MAX)
        capacity = needed;
    char *data = realloc(buffer->data, capacity);
    if (data == NULL)
        return false;
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}

void buffer_reset(struct buffer *buffer, size_t keep)
{
    if (buffer->capacity > keep)
        buffer_free(buffer);
    buffer->size = 0;
    buffer->failed = false;
}

static bool make_room(struct buffer *buffer, size_t more)
{
    if (!buffer_reserve(buffer, more))
        buffer->failed = true;
    return !buffer->failed;
}

const char *buffer_string(struct buffer *buffer)
{
    if (!make_room(buffer, 1))
        return "";
    buffer->data[buffer->size] = '\0';
    return buffer->data;
}

void put_bytes_growing(struct buffer *buffer, const void *bytes, size_t size)
{
    if (size == 0 || !make_room(buffer, size))
        return;
    memcpy(buffer->data + buffer->size, bytes, size);
    buffer->size += size;
}

static void put_digits(struct buffer *buffer, uint64_t number, unsigned base, unsigned at_least)
{
    char digits[20];
    size_t count = 0;
    do {
        digits[sizeof digits - ++count] = "0123456789abcdef"[number % base];
        number /= base;
    } while (number > 0 || count < at_least);
    put_bytes(buffer, digits + sizeof digits - count, count);
}

void put_number(struct buffer *buffer, uint64_t number)
{
    put_digits(buffer, number, 10, 1);
}

void put_hex(struct buffer *buffer, uint64_t number, unsigned digits)
{
    put_digits(buffer, number, 16, digits);
}

void put_count(struct buffer *buffer, uint64_t count, const char *noun)
{
    put_number(buffer, count);
    put_char(buffer, ' ');
    put_string(buffer, noun);
    if (count != 1)
        put_char(buffer, 's');
}

void put_format(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length <= 0 || !make_room(buffer, (size_t)length + 1))
        return;
    va_start(arguments, format);
    (void)vsnprintf(buffer->data + buffer->size, (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer->size += (size_t)length;
}
