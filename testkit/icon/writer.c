#include "icon/writer.h"

#include "reference.h"

static void put_rows(struct bytes *bitmap, const struct icon_picture *picture,
                     const uint32_t *values, uint32_t bits)
{
    const size_t size = ((size_t)picture->width * bits + 7) / 8;
    for (size_t y = picture->height; y > 0; y--) {
        const size_t start = bitmap->size;
        put_repeated(bitmap, 0, size);
        for (size_t x = 0; values != NULL && x < picture->width; x++) {
            const uint32_t value = values[(y - 1) * picture->width + x];
            const size_t at = start + x * bits / 8;
            if (bits >= 8)
                set_le(bitmap, at, bits / 8, value);
            else
                bitmap->data[at] |= (uint8_t)(value << (8 - bits - x * bits % 8));
        }
        put_repeated(bitmap, picture->padding, (4 - size % 4) % 4);
    }
}

struct bytes icon_bitmap(struct icon_picture picture)
{
    const bool has_whole_palette = picture.bits <= 8 && picture.colours == 1U << picture.bits;
    struct bytes bitmap = {0};
    put_repeated(&bitmap, 0, ICON_DIB_PALETTE);
    set_le(&bitmap, 0, 4, ICON_DIB_PALETTE);
    set_le(&bitmap, ICON_DIB_WIDTH, 4, picture.width);
    set_le(&bitmap, ICON_DIB_HEIGHT, 4, 2 * (uint64_t)picture.height);
    set_le(&bitmap, ICON_DIB_PLANES, 2, 1);
    set_le(&bitmap, ICON_DIB_BITS, 2, picture.bits);
    set_le(&bitmap, ICON_DIB_COLOURS, 4, has_whole_palette ? 0 : picture.colours);
    for (size_t i = 0; i < picture.colours; i++)
        put_le(&bitmap, 4, picture.palette[i]);
    put_rows(&bitmap, &picture, picture.values, picture.bits);
    put_rows(&bitmap, &picture, picture.mask, 1);
    return bitmap;
}

struct bytes icon_png_start(void)
{
    struct bytes png = {0};
    put_text(&png, "\x89PNG\r\n\x1A\n");
    put_be(&png, 4, 13);
    put_text(&png, "IHDR");
    PUT(&png, 0, 0, 0, 1, 0, 0, 0, 1, 8, 6, 0, 0, 0, 0x1F, 0x15, 0xC4, 0x89);
    return png;
}

struct bytes icon_directory(enum icon_type type, size_t count)
{
    struct bytes file = {0};
    put_le(&file, 2, 0);
    put_le(&file, 2, type);
    put_le(&file, 2, count);
    put_repeated(&file, 0, icon_entry_at(count) - file.size);
    return file;
}

size_t put_icon_entry(struct bytes *file, size_t index, struct bytes bitmap)
{
    const struct slice header = {bitmap.data, bitmap.size};
    const size_t entry = icon_entry_at(index);
    const size_t start = file->size;
    file->data[entry + ENTRY_WIDTH] = (uint8_t)le_in(header, ICON_DIB_WIDTH, 4);
    file->data[entry + ENTRY_HEIGHT] = (uint8_t)(le_in(header, ICON_DIB_HEIGHT, 4) / 2);
    if (file->data[2] == AN_ICON) {
        set_le(file, entry + ENTRY_PLANES, 2, 1);
        set_le(file, entry + ENTRY_BITS, 2, le_in(header, ICON_DIB_BITS, 2));
    }
    set_le(file, entry + ENTRY_SIZE, 4, bitmap.size);
    set_le(file, entry + ENTRY_OFFSET, 4, start);
    put_data(file, bitmap.data, bitmap.size);
    free_bytes(&bitmap);
    return start;
}
