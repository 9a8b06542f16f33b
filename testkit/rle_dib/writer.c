#include "rle_dib/writer.h"

#include <stdlib.h>
#include <string.h>

uint32_t sub_mode(uint32_t number)
{
    return number % 4 | (number >= 4 ? SUB_ALPHA : 0);
}

uint32_t sub_channels(const struct sub_image *sub)
{
    if (sub->flags & SUB_PALETTE)
        return sub->flags & SUB_8_BIT ? 2 : 1;
    return 3;
}

uint32_t sub_value_bits(const struct sub_image *sub)
{
    return sub->flags & SUB_8_BIT ? 8 : 5;
}

/* §9.4, Algorithm 4 */
uint32_t sub_run_bits(const struct sub_image *sub)
{
    const uint32_t clamped = sub->width < 255 ? sub->width : 255;
    uint32_t bits = 1;
    for (uint32_t x = clamped > 1 ? (clamped - 1) / 2 : 0; x > 0; x /= 2)
        bits++;
    return bits;
}

static size_t row_start(const struct sub_image *sub, size_t y)
{
    size_t start;
    memcpy(&start, sub->starts.data + y * sizeof start, sizeof start);
    return start;
}

void sub_row(struct sub_image *sub)
{
    put_data(&sub->starts, &sub->rows.size, sizeof sub->rows.size);
    sub->used_bits = 0;
}

void sub_repeat_row(struct sub_image *sub, uint32_t earlier)
{
    const size_t start = row_start(sub, earlier);
    put_data(&sub->starts, &start, sizeof start);
}

void sub_bits(struct sub_image *sub, uint32_t count, uint32_t value)
{
    for (uint32_t i = 0; i < count; i++) {
        if (sub->used_bits == 0)
            PUT(&sub->rows, 0);
        sub->rows.data[sub->rows.size - 1] |= (uint8_t)((value >> i & 1) << sub->used_bits);
        sub->used_bits = (sub->used_bits + 1) % 8;
    }
}

void sub_run(struct sub_image *sub, uint32_t type, uint32_t count)
{
    sub_bits(sub, 2, type);
    sub_bits(sub, sub_run_bits(sub), count - 1);
}

void sub_alpha(struct sub_image *sub)
{
    sub_bits(sub, 2, SUB_ALPHA_TOKEN);
}

void sub_fill(struct sub_image *sub, uint32_t count, uint32_t value)
{
    sub_run(sub, SUB_FILL, count);
    sub_bits(sub, sub_value_bits(sub), value);
}

void sub_literal(struct sub_image *sub, uint32_t count, const uint8_t *values)
{
    sub_run(sub, SUB_LITERAL, count);
    for (uint32_t i = 0; i < count; i++)
        sub_bits(sub, sub_value_bits(sub), values[i]);
}

void sub_deltas(struct sub_image *sub, uint32_t type, uint32_t bits, uint32_t count,
                const uint8_t *deltas)
{
    sub_run(sub, type, count);
    sub_bits(sub, 3, bits - 1);
    for (uint32_t i = 0; i < count; i++)
        sub_bits(sub, bits, deltas[i]);
}

void sub_fill_colours(struct sub_image *sub, uint32_t count, uint32_t value)
{
    for (uint32_t channel = 0; channel < sub_channels(sub); channel++)
        sub_fill(sub, count, value);
}

void sub_flat_row(struct sub_image *sub, uint32_t value)
{
    sub_row(sub);
    for (uint32_t x = 0; x < sub->width; x += 256) {
        const uint32_t count = sub->width - x < 256 ? sub->width - x : 256;
        if (sub->flags & SUB_ALPHA)
            sub_run(sub, SUB_OPAQUE, count);
        sub_fill_colours(sub, count, value);
    }
}

/* §9.2: from row y's entry, over the entries from there on, to the row. */
static uint64_t index_entry(const struct sub_image *sub, size_t rows, size_t y, uint32_t width)
{
    return (uint64_t)(rows - y) * width + row_start(sub, y);
}

struct bytes sub_payload(struct sub_image *sub)
{
    const size_t rows = sub->starts.size / sizeof(size_t);
    uint32_t width = sub->index_width > 0 ? sub->index_width : 1;
    for (size_t y = 1; y < rows;) {
        if (index_entry(sub, rows, y++, width) >> (8 * width) != 0) {
            width++;
            y = 1;
        }
    }
    struct bytes payload = {0};
    put_le(&payload, 4, sub->flags | sub->width << 3 | (width - 1) << 18 | sub->height << 20);
    for (size_t y = 1; y < rows; y++)
        put_le(&payload, width, index_entry(sub, rows, y, width));
    put_data(&payload, sub->rows.data, sub->rows.size);
    if (!sub->no_end_mark)
        PUT(&payload, 0xFE);
    free_bytes(&sub->rows);
    free_bytes(&sub->starts);
    return payload;
}

struct bytes sub_flat_payload(uint32_t width, uint32_t height, uint32_t flags)
{
    struct sub_image sub = {.width = width, .height = height, .flags = flags};
    for (uint32_t y = 0; width > 0 && y < height; y++)
        sub_flat_row(&sub, 1 + y % 31);
    return sub_payload(&sub);
}

struct bytes rle_dib_header(uint32_t pictures, uint32_t size_width, uint32_t tile_type,
                            uint32_t dpi_code)
{
    struct bytes file = {0};
    put_text(&file, "RLE");
    PUT(&file, (uint8_t)pictures, (uint8_t)((size_width - 1) | tile_type << 2), (uint8_t)dpi_code);
    return file;
}

size_t rle_dib_record(struct bytes *file, struct bytes payload)
{
    const size_t size_width = file->data[4] % 4U + 1;
    if ((uint64_t)payload.size >> (8 * size_width) != 0)
        abort(); /* the test asked for a size field that is too narrow */
    put_le(file, size_width, payload.size);
    const size_t offset = file->size;
    put_data(file, payload.data, payload.size);
    free_bytes(&payload);
    return offset;
}

struct bytes rle_dib_file(uint32_t pictures, uint32_t size_width, uint32_t tile_type,
                          uint32_t dpi_code, const struct bytes *payloads)
{
    const size_t count = (size_t)pictures * rle_dib_columns(tile_type) * rle_dib_rows(tile_type);
    for (size_t i = 0; i < count; i++) {
        while ((uint64_t)payloads[i].size >> (8 * size_width) != 0)
            size_width++;
    }
    struct bytes file = rle_dib_header(pictures, size_width, tile_type, dpi_code);
    for (size_t i = 0; i < count; i++)
        rle_dib_record(&file, payloads[i]);
    return file;
}

struct bytes rle_dib_single(struct bytes payload)
{
    struct bytes file = rle_dib_header(1, 4, 0, 0);
    rle_dib_record(&file, payload);
    return file;
}

static uint32_t number_at(const struct bytes *file, size_t at, size_t width)
{
    uint32_t number = 0;
    while (width-- > 0)
        number = number << 8 | file->data[at + width];
    return number;
}

struct bytes rle_dib_as_2007(struct bytes file)
{
    struct bytes old = {0};
    const size_t size_width = file.data[4] % 4U + 1;
    put_data(&old, file.data, 5);
    for (size_t at = 6; at < file.size;) {
        const size_t size = number_at(&file, at, size_width);
        at += size_width;
        const uint32_t bits = number_at(&file, at, 4);
        put_le(&old, size_width, size);
        put_le(&old, 2, (bits >> 3 & 0xFFF) | (bits >> 1 & 3) << 13 | (bits >> 16 & 1) << 15);
        put_le(&old, 2, bits >> 20 | (bits >> 18 & 3) << 12);
        put_data(&old, file.data + at + 4, size - 4);
        at += size;
    }
    free_bytes(&file);
    return old;
}

uint32_t rle_dib_columns(uint32_t tile_type)
{
    return 1 + (tile_type & 1) + (tile_type >> 2 & 1);
}

uint32_t rle_dib_rows(uint32_t tile_type)
{
    return rle_dib_columns(tile_type >> 1);
}
