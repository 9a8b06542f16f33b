/*
 * A small decoder of RLE8 bitmaps, for scripts/test-decoder to try. It reads the palette and the
 * tokens where they lie in the file. Each of these macros takes out one check:
 *
 *   UNCHECKED_INDEX  An index may lie past the palette.
 *   UNCHECKED_DELTA  A delta's two operands may lie past the input's end.
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    HEADERS_SIZE = 54,
    MOST_BYTES = 1 << 21,
    MOST_PIXELS = 1 << 22,
};

struct bitmap {
    const uint8_t *palette;
    size_t colours, width, height, x, y;
    uint8_t *rgba;
};

static uint32_t le32(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* Paints `count` indices that lie `step` bytes apart. */
static bool paint(struct bitmap *bitmap, const uint8_t *indices, size_t count, size_t step)
{
    if (bitmap->y >= bitmap->height || count > bitmap->width - bitmap->x)
        return false;
    uint8_t *row = bitmap->rgba + 4 * (bitmap->height - 1 - bitmap->y) * bitmap->width;
    for (size_t i = 0; i < count; i++, bitmap->x++) {
        const size_t index = indices[i * step];
#ifndef UNCHECKED_INDEX
        if (index >= bitmap->colours)
            return false;
#endif
        const uint8_t *bgr = bitmap->palette + 4 * index;
        memcpy(row + 4 * bitmap->x, (const uint8_t[]){bgr[2], bgr[1], bgr[0], 255}, 4);
    }
    return true;
}

static bool follow_tokens(struct bitmap *bitmap, const uint8_t *file, size_t at, size_t size)
{
    while (at + 2 <= size) {
        const size_t first = file[at];
        const size_t second = file[at + 1];
        at += 2;
        if (first > 0) {
            if (!paint(bitmap, file + at - 1, first, 0))
                return false;
        } else if (second == 0) {
            bitmap->x = 0;
            bitmap->y++;
        } else if (second == 1) {
            return true;
        } else if (second == 2) {
#ifndef UNCHECKED_DELTA
            if (at + 2 > size)
                return false;
#endif
            bitmap->x += file[at++];
            bitmap->y += file[at++];
            if (bitmap->x > bitmap->width || bitmap->y > bitmap->height)
                return false;
        } else {
            if (at + second > size || !paint(bitmap, file + at, second, 1))
                return false;
            at += second + second % 2;
        }
    }
    return false;
}

static bool decode(const uint8_t *file, size_t size)
{
    const uint32_t one_plane_of_8_bits = 0x80001;
    if (memcmp(file, "BM", 2) != 0 || le32(file + 14) != 40 ||
        le32(file + 26) != one_plane_of_8_bits || le32(file + 30) != 1)
        return false;
    const size_t offset = le32(file + 10);
    struct bitmap bitmap = {.palette = file + HEADERS_SIZE,
                            .colours = le32(file + 46) != 0 ? le32(file + 46) : 256,
                            .width = le32(file + 18),
                            .height = le32(file + 22)};
    const uint64_t pixels = (uint64_t)bitmap.width * bitmap.height;
    if (bitmap.colours > 256 || offset < HEADERS_SIZE + 4 * bitmap.colours || offset > size ||
        pixels == 0 || pixels > MOST_PIXELS)
        return false;
    bitmap.rgba = calloc((size_t)pixels, 4);
    const bool is_decoded = bitmap.rgba != NULL && follow_tokens(&bitmap, file, offset, size) &&
                            fwrite(bitmap.rgba, 4, (size_t)pixels, stdout) == pixels;
    free(bitmap.rgba);
    return is_decoded;
}

int main(int argc, char **argv)
{
    static uint8_t bytes[MOST_BYTES];
    FILE *stream = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (stream == NULL)
        return 2;
    const size_t size = fread(bytes, 1, sizeof bytes, stream);
    (void)fclose(stream);

    /* A sanitizer sees a read past the input only if the block has no byte to spare. */
    uint8_t *file = size >= HEADERS_SIZE ? malloc(size) : NULL;
    const bool is_decoded = file != NULL && decode(memcpy(file, bytes, size), size);
    free(file);
    return is_decoded ? 0 : 1;
}
