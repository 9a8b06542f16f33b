#include "microsoft/bitmap_writer.h"

static size_t row_size(struct plain_bitmap bitmap)
{
    return ((size_t)bitmap.width * bitmap.bits + 31) / 32 * 4;
}

static void put_header(struct bytes *file, struct plain_bitmap bitmap)
{
    size_t size = bitmap.header_size != 0 ? bitmap.header_size : 40;
    const size_t start = file->size;
    const size_t side_width = size == 12 ? 2 : 4;
    put_le(file, 4, size);
    put_le(file, side_width, bitmap.width);
    put_le(file, side_width, bitmap.top_down ? UINT32_MAX - bitmap.height + 1 : bitmap.height);
    put_le(file, 2, 1);
    put_le(file, 2, bitmap.bits);
    const uint64_t fields[6] = {
        bitmap.compression, row_size(bitmap) * bitmap.height, 0, 0, bitmap.colours, 0};
    for (size_t i = 0; i < 6; i++)
        put_le(file, 4, fields[i]);
    for (size_t i = 0; i < 4; i++)
        put_le(file, 4, bitmap.masks[i]);
    put_repeated(file, 0, size);
    if (size == 40 && bitmap.compression != 0)
        size += bitmap.compression == 3 ? 12 : 16;
    file->size = start + size;
}

static void put_palette(struct bytes *file, struct plain_bitmap bitmap)
{
    const bool is_full = bitmap.colours == 0 && bitmap.bits <= 8;
    struct bytes rgba = {0};
    for (size_t i = 0; i < (is_full ? 1U << bitmap.bits : bitmap.colours); i++) {
        put_palette_colour(&rgba, (uint8_t)i);
        PUT(file, rgba.data[4 * i + 2], rgba.data[4 * i + 1], rgba.data[4 * i]);
        put_repeated(file, 0, bitmap.header_size != 12);
    }
    free_bytes(&rgba);
}

static void put_rows(struct bytes *file, struct plain_bitmap bitmap, const uint32_t *values)
{
    for (size_t i = 0; i < bitmap.height; i++) {
        const size_t y = bitmap.top_down ? i : bitmap.height - 1 - i;
        const size_t start = file->size;
        put_repeated(file, 0, row_size(bitmap));
        for (size_t x = 0; x < bitmap.width; x++) {
            const uint32_t value = values[y * bitmap.width + x];
            const size_t bit = x * bitmap.bits;
            if (bitmap.bits >= 8)
                set_le(file, start + bit / 8, bitmap.bits / 8, value);
            else
                file->data[start + bit / 8] |= (uint8_t)(value << (8 - bitmap.bits - bit % 8));
        }
    }
}

struct bytes plain_dib_file(struct plain_bitmap bitmap, const uint32_t *values)
{
    struct bytes file = {0};
    put_header(&file, bitmap);
    put_palette(&file, bitmap);
    put_rows(&file, bitmap, values);
    return file;
}

struct bytes plain_bmp_file(struct plain_bitmap bitmap, const uint32_t *values)
{
    struct bytes dib = plain_dib_file(bitmap, values);
    const size_t size = BMP_HEADER + dib.size;
    struct bytes file = {0};
    put_text(&file, "BM");
    put_le(&file, 4, size);
    put_le(&file, 4, 0);
    put_le(&file, 4, size - row_size(bitmap) * bitmap.height);
    put_data(&file, dib.data, dib.size);
    free_bytes(&dib);
    return file;
}
