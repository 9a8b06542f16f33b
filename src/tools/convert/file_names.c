#include "convert/file_names.h"

enum {
    HASH_DIGITS = 16,
    TAIL_BYTES = 32, /* enough for the language, the image, the tile and the extension */
    SHORTENED_BYTES = 1 + HASH_DIGITS + 1 + TAIL_BYTES,
};

uint64_t hash_name(const struct buffer *path, size_t start, bool fold_case)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (size_t at = start; at < path->size; at++) {
        const uint8_t byte = (uint8_t)path->data[at];
        hash ^= fold_case && byte >= 'A' && byte <= 'Z' ? byte | 0x20U : byte;
        hash *= UINT64_C(0x100000001B3);
    }
    return hash;
}

void put_member_suffix(struct buffer *suffix, const char *member)
{
    if (member == NULL)
        return;
    put_char(suffix, '_');
    for (const char *c = member; *c != '\0'; c++)
        put_bytes(suffix, *c == '/' ? "_" : c, 1);
}

/* Two different names with one hash only cost the second a number that it did not need. */
static bool make_distinct(struct buffer *path, size_t start, struct table *used)
{
    while (!path->failed) {
        const struct table_key key = {hash_name(path, start, true), path->size - start};
        const uint64_t uses = table_get(used, key) + 1;
        if (!table_set(used, key, uses))
            return false;
        if (uses == 1)
            return true;
        put_char(path, '~');
        put_number(path, uses);
    }
    return false;
}

static bool is_utf8_continuation(char byte)
{
    return ((uint8_t)byte & 0xC0) == 0x80;
}

/* Leaves HEAD~HASH~TAIL, and never cuts inside a UTF-8 character. */
static void shorten(struct buffer *path, size_t start, size_t name_max)
{
    const uint64_t hash = hash_name(path, start, false);
    char tail[TAIL_BYTES];
    memcpy(tail, path->data + path->size - TAIL_BYTES, TAIL_BYTES);
    size_t tail_start = 0;
    while (tail_start < TAIL_BYTES && is_utf8_continuation(tail[tail_start]))
        tail_start++;

    path->size = start + name_max - SHORTENED_BYTES;
    while (path->size > start && is_utf8_continuation(path->data[path->size]))
        path->size--;
    put_char(path, '~');
    put_hex(path, hash, HASH_DIGITS);
    put_char(path, '~');
    put_bytes(path, tail + tail_start, TAIL_BYTES - tail_start);
}

bool finish_file_name(struct buffer *path, size_t start, const char *extension, size_t name_max,
                      struct table *used)
{
    if (!make_distinct(path, start, used))
        return false;
    put_string(path, extension);
    if (!path->failed && path->size - start > name_max && name_max >= SHORTENED_BYTES)
        shorten(path, start, name_max);
    return !path->failed;
}
