#include "support/icon_check.h"

static struct bytes last_file;

struct bytes small_bitmap(uint32_t bits)
{
    const uint32_t blue = bits <= 8 ? 1 : bits == 16 ? 0x1F : 0xFF;
    return icon_bitmap((struct icon_picture){.width = 2,
                                             .height = 2,
                                             .bits = bits,
                                             .colours = bits <= 8 ? 1U << bits : 0,
                                             .palette = (const uint32_t[256]){0, 0xFF},
                                             .values = (const uint32_t[]){0, blue, blue, blue},
                                             .mask = (const uint32_t[]){1, 0, 0, 0}});
}

struct bytes *icon_of(enum icon_type type, const struct bytes *bitmaps, size_t count)
{
    free_bytes(&last_file);
    last_file = icon_directory(type, count);
    for (size_t i = 0; i < count; i++)
        put_icon_entry(&last_file, i, bitmaps[i]);
    return &last_file;
}

struct bytes *icon_with_gaps(size_t count, size_t gap)
{
    free_bytes(&last_file);
    last_file = icon_directory(AN_ICON, count);
    for (size_t i = 0; i < count; i++) {
        put_repeated(&last_file, 'x', i > 0 ? gap : 0);
        put_icon_entry(&last_file, i, small_bitmap(1));
    }
    return &last_file;
}

struct bytes *small_icon(void)
{
    return icon_with_gaps(1, 0);
}

struct bytes *icon_of_two(void)
{
    return icon_with_gaps(2, 0);
}

void swap_entries(struct bytes *file)
{
    for (size_t at = ONLY_ENTRY; at < SECOND_ENTRY; at++) {
        const uint8_t first = file->data[at];
        file->data[at] = file->data[at + SECOND_ENTRY - ONLY_ENTRY];
        file->data[at + SECOND_ENTRY - ONLY_ENTRY] = first;
    }
}
