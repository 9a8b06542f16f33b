#include "convert/png_writer.h"

#include "convert/output.h"

#include <libdeflate.h>

enum {
    MAX_PNG_SIDE = 0x7FFFFFFF,
    FILTER_NONE = 0,
    FILTER_UP = 2,

    FIELD_BYTES = 4, /* a chunk's length, its type or its CRC */
    BEFORE_DATA = 2 * FIELD_BYTES,
    AROUND_DATA = 3 * FIELD_BYTES,
    SIGNATURE_BYTES = 8,
    IHDR_BYTES = 13,
    FIRST_IDAT = SIGNATURE_BYTES + AROUND_DATA + IHDR_BYTES,
    MAX_IDAT_BYTES = 1024 * 1024, /* some readers refuse a chunk of more than 8 MB */
};

/* The inner loop has a fixed length, so that compilers make vector code of it. */
static void subtract_row(uint8_t *restrict row, const uint8_t *restrict above, size_t size)
{
    const size_t block = 16;
    size_t at = 0;
    for (; size - at >= block; at += block) {
        for (size_t i = 0; i < block; i++)
            row[at + i] = (uint8_t)(row[at + i] - above[at + i]);
    }
    for (; at < size; at++)
        row[at] = (uint8_t)(row[at] - above[at]);
}

/*
 * Turns the pixels into scanlines, each a filter type and a filtered row. It works in place, from
 * the last row up. A palette's colours repeat exactly, and a filter would only hide that.
 */
static void filter_rows(struct buffer *pixels, struct picture picture)
{
    const size_t stride = (size_t)picture.width * 4;
    const uint8_t filter = picture.has_palette ? FILTER_NONE : FILTER_UP;
    for (size_t left = picture.height; left > 0; left--) {
        const size_t y = left - 1;
        uint8_t *row = (uint8_t *)pixels->data + y * stride;
        uint8_t *scanline = row + y;
        if (filter == FILTER_UP && y > 0)
            subtract_row(row, row - stride, stride);
        memmove(scanline + 1, row, stride);
        scanline[0] = filter;
    }
    pixels->size = (stride + 1) * picture.height;
}

static void store_be32(uint8_t *field, uint32_t value)
{
    for (size_t i = 0; i < FIELD_BYTES; i++)
        field[i] = (uint8_t)(value >> (24 - 8 * i));
}

/* Writes the length, the type and the CRC around data that is in its place already. */
static void frame_chunk(uint8_t *chunk, const char *type, size_t size)
{
    store_be32(chunk, (uint32_t)size);
    memcpy(chunk + FIELD_BYTES, type, FIELD_BYTES);
    store_be32(chunk + BEFORE_DATA + size,
               libdeflate_crc32(0, chunk + FIELD_BYTES, FIELD_BYTES + size));
}

static void write_header(uint8_t *file, struct picture picture)
{
    static const uint8_t signature[SIGNATURE_BYTES] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'};
    struct {
        uint8_t width[4], height[4], bit_depth, colour_type, compression, filter, interlace;
    } header = {.bit_depth = 8, .colour_type = 6 /* RGBA */};
    store_be32(header.width, picture.width);
    store_be32(header.height, picture.height);
    memcpy(file, signature, SIGNATURE_BYTES);
    memcpy(file + SIGNATURE_BYTES + BEFORE_DATA, &header, IHDR_BYTES);
    frame_chunk(file + SIGNATURE_BYTES, "IHDR", IHDR_BYTES);
}

static size_t idat_count(size_t stream_size)
{
    return (stream_size + MAX_IDAT_BYTES - 1) / MAX_IDAT_BYTES;
}

static size_t file_size(size_t stream_size)
{
    return FIRST_IDAT + stream_size + (idat_count(stream_size) + 1) * AROUND_DATA;
}

/* The zlib stream starts where the first chunk's data belongs. The last piece moves first. */
static void split_into_idats(uint8_t *first_chunk, size_t stream_size)
{
    size_t end = stream_size;
    for (size_t left = idat_count(stream_size); left > 0; left--) {
        const size_t i = left - 1;
        const size_t start = i * MAX_IDAT_BYTES;
        uint8_t *chunk = first_chunk + start + i * AROUND_DATA;
        memmove(chunk + BEFORE_DATA, first_chunk + BEFORE_DATA + start, end - start);
        frame_chunk(chunk, "IDAT", end - start);
        end = start;
    }
}

static bool compress_scanlines(struct converter *converter, struct picture picture)
{
    const struct buffer *scanlines = &converter->pixels;
    struct buffer *encoded = &converter->encoded;
    const size_t bound = libdeflate_zlib_compress_bound(converter->compressor, scanlines->size);
    /* libdeflate needs a few spare bytes, and the rest of the file has more than that. */
    const uint64_t left = output_bytes_left(converter);
    const size_t room = left < bound ? (size_t)left : bound;
    buffer_reset(encoded, SIZE_MAX);
    if (!checker_reserve(converter->checker, encoded, file_size(room)))
        return false;
    uint8_t *file = (uint8_t *)encoded->data;
    const size_t stream_size =
        libdeflate_zlib_compress(converter->compressor, scanlines->data, scanlines->size,
                                 file + FIRST_IDAT + BEFORE_DATA, room);
    if (stream_size == 0 && room < bound)
        return refuse_output_bytes(converter);
    if (stream_size == 0)
        return fail_input(converter, STATUS_OUTPUT_FAILED, "PNG: it could not be compressed");
    encoded->size = file_size(stream_size);
    write_header(file, picture);
    split_into_idats(file + FIRST_IDAT, stream_size);
    frame_chunk(file + encoded->size - AROUND_DATA, "IEND", 0);
    return true;
}

/* Whether `encoded` still holds a PNG of the scanlines that are in `pixels`. */
static bool is_repeat(const struct converter *converter, struct picture picture)
{
    const struct buffer *now = &converter->pixels;
    const struct buffer *last = &converter->last_scanlines;
    return converter->encoded.size > 0 && converter->last_width == picture.width &&
           last->size == now->size && memcmp(last->data, now->data, now->size) == 0;
}

/* The two buffers change places, so an input of one picture fills only one of them. */
static void keep_scanlines(struct converter *converter, struct picture picture)
{
    const struct buffer spare = converter->last_scanlines;
    converter->last_scanlines = converter->pixels;
    converter->last_width = picture.width;
    converter->pixels = spare;
}

bool encode_png(struct converter *converter, struct picture picture)
{
    if (picture.width > MAX_PNG_SIDE || picture.height > MAX_PNG_SIDE)
        return fail_input(converter, STATUS_OUTPUT_FAILED, "PNG: a side is too long");
    if (converter->compressor == NULL)
        converter->compressor = libdeflate_alloc_compressor((int)converter->options->compression);
    if (converter->compressor == NULL)
        return checker_out_of_memory(converter->checker);
    filter_rows(&converter->pixels, picture);
    const bool is_encoded = is_repeat(converter, picture) || compress_scanlines(converter, picture);
    keep_scanlines(converter, picture);
    converter->pixels.size = 0;
    return is_encoded;
}

void free_png_compressor(struct converter *converter)
{
    libdeflate_free_compressor(converter->compressor);
}
