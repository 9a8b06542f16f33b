/* The reference decoder for TGA. */
#include "reference.h"

#include <stdlib.h>

#include "bytes.h"

enum kind {
    MAPPED = 1,
    COLOUR = 2,
    GREY = 3,
};

struct image {
    struct slice body; /* all before the footer */
    uint32_t extension, directory;
    unsigned kind, bits, entry_bits, flags;
    bool has_packets;
    uint32_t width, height, first;
    struct slice map;
    uint64_t at; /* the pixels, and then their end */

    uint32_t *values; /* in the file's order */
    uint64_t count;   /* of those that whole packets or rows have given */
};

static unsigned size_of(unsigned bits)
{
    return (bits + 7) / 8;
}

static bool is_colour_depth(unsigned bits)
{
    return bits == 15 || bits == 16 || bits == 24 || bits == 32;
}

static void read_footer(struct slice file, struct image *image)
{
    image->body = file;
    if (file.size < 44 || !slice_says(file, file.size - 18, "TRUEVISION-XFILE.") ||
        byte_in(file, file.size - 1) != 0)
        return;
    image->body.size -= 26;
    image->extension = le_in(file, image->body.size, 4);
    image->directory = le_in(file, image->body.size + 4, 4);
}

static bool read_header(struct image *image)
{
    const struct slice body = image->body;
    const bool has_map = byte_in(body, 1) == 1;
    const uint32_t entries = has_map ? le_in(body, 5, 2) : 0;
    image->kind = byte_in(body, 2) % 8;
    image->has_packets = byte_in(body, 2) > 8;
    image->first = le_in(body, 3, 2);
    image->entry_bits = byte_in(body, 7);
    image->width = le_in(body, 12, 2);
    image->height = le_in(body, 14, 2);
    image->bits = byte_in(body, 16);
    image->flags = byte_in(body, 17);

    const uint64_t map = 18U + byte_in(body, 0);
    image->at = map + (uint64_t)entries * size_of(image->entry_bits);
    image->map = slice_part(body, map, image->at - map);
    if (image->at > body.size || image->flags >= 64)
        return false;
    if (has_map ? entries == 0 || !is_colour_depth(image->entry_bits) : image->kind == MAPPED)
        return false;
    if (image->kind == COLOUR)
        return is_colour_depth(image->bits);
    return image->bits == 8 || (image->kind == GREY && image->bits == 16);
}

static bool read_values(struct image *image)
{
    const uint64_t total = (uint64_t)image->width * image->height;
    const unsigned size = size_of(image->bits);
    while (image->count < total) {
        uint64_t count = image->width;
        bool is_run = false;
        if (image->has_packets) {
            const unsigned head = byte_in(image->body, image->at++);
            count = (head & 127) + 1;
            is_run = head >= 128;
        }
        const uint64_t stored = is_run ? size : count * size;
        if (!slice_has(image->body, image->at, stored))
            return false;
        for (uint64_t i = 0; i < count && image->count < total; i++)
            image->values[image->count++] =
                le_in(image->body, image->at + (is_run ? 0 : i * size), size);
        image->at += stored;
    }
    return true;
}

/* For colours of 32 bits. */
static bool ignores_alpha(const struct image *image)
{
    const uint64_t type = (uint64_t)image->extension + 494;
    const bool is_denied =
        image->extension != 0 && slice_has(image->body, type, 1) && byte_in(image->body, type) <= 2;
    if (image->flags % 16 != 0 && !is_denied)
        return false;
    const uint64_t count = image->kind == MAPPED ? image->map.size / 4 : image->count;
    bool has_colour = false;
    for (uint64_t i = 0; i < count; i++) {
        const uint32_t value =
            image->kind == MAPPED ? le_in(image->map, 4 * i, 4) : image->values[i];
        if (value > 0xFFFFFF)
            return false;
        has_colour = has_colour || value != 0;
    }
    return has_colour;
}

static uint8_t widened(uint32_t value)
{
    return (uint8_t)((510 * (value & 31) + 31) / 62);
}

static struct reference_pixel colour_of(uint32_t value, unsigned bits)
{
    if (bits <= 16)
        return (struct reference_pixel){widened(value >> 10), widened(value >> 5), widened(value),
                                        255};
    return (struct reference_pixel){(uint8_t)(value >> 16), (uint8_t)(value >> 8), (uint8_t)value,
                                    bits == 32 ? (uint8_t)(value >> 24) : 255};
}

static struct reference_pixel pixel_of(const struct image *image, uint32_t value)
{
    const uint8_t grey = (uint8_t)value;
    if (image->kind == GREY)
        return (struct reference_pixel){grey, grey, grey,
                                        image->bits == 16 ? (uint8_t)(value >> 8) : 255};
    if (image->kind == COLOUR)
        return colour_of(value, image->bits);
    const unsigned size = size_of(image->entry_bits);
    if (value < image->first || value - image->first >= image->map.size / size)
        return (struct reference_pixel){0, 0, 0, 255};
    return colour_of(le_in(image->map, (uint64_t)(value - image->first) * size, size),
                     image->entry_bits);
}

static void place_pixels(const struct image *image, struct reference_pixel *pixels)
{
    const unsigned colour_bits = image->kind == MAPPED ? image->entry_bits : image->bits;
    const bool is_opaque = colour_bits == 32 && ignores_alpha(image);
    for (uint64_t i = 0; i < image->count; i++) {
        const uint64_t column = i % image->width;
        const uint64_t row = i / image->width;
        const uint64_t x = image->flags & 16 ? image->width - 1 - column : column;
        const uint64_t y = image->flags & 32 ? row : image->height - 1 - row;
        struct reference_pixel *pixel = &pixels[y * image->width + x];
        *pixel = pixel_of(image, image->values[i]);
        if (is_opaque)
            pixel->alpha = 255;
    }
}

static bool is_in_room(const struct image *image, uint64_t offset, uint64_t size)
{
    return offset >= image->at && slice_has(image->body, offset, size);
}

static bool has_sound_extension(const struct image *image)
{
    const struct slice area = slice_from(image->body, image->extension);
    const uint64_t correction = le_in(area, 482, 4);
    const uint64_t stamp = le_in(area, 486, 4);
    const uint64_t rows = le_in(area, 490, 4);
    const uint64_t stamp_pixels =
        (uint64_t)byte_in(image->body, stamp) * byte_in(image->body, stamp + 1);
    return is_in_room(image, image->extension, 495) &&
           (correction == 0 || is_in_room(image, correction, 2048)) &&
           (stamp == 0 || is_in_room(image, stamp, 2 + stamp_pixels * size_of(image->bits))) &&
           (rows == 0 || is_in_room(image, rows, UINT64_C(4) * image->height));
}

static bool has_sound_directory(const struct image *image)
{
    const struct slice directory = slice_from(image->body, image->directory);
    const uint64_t end = 2 + UINT64_C(10) * le_in(directory, 0, 2);
    if (!is_in_room(image, image->directory, end))
        return false;
    for (uint64_t at = 2; at < end; at += 10) {
        const uint32_t size = le_in(directory, at + 6, 4);
        if (size > 0 && !is_in_room(image, le_in(directory, at + 2, 4), size))
            return false;
    }
    return true;
}

void tga_reference(struct reference *run, struct slice file)
{
    struct image image = {0};
    read_footer(file, &image);
    if (!read_header(&image)) {
        refuse_file(run);
        return;
    }
    struct reference_pixel *pixels = add_reference_image(run, image.width, image.height);
    if (pixels == NULL)
        return;
    image.values = must_allocate(sizeof *image.values * image.width * image.height);
    if (!read_values(&image) || (image.extension != 0 && !has_sound_extension(&image)) ||
        (image.directory != 0 && !has_sound_directory(&image)))
        refuse_file(run);
    place_pixels(&image, pixels);
    free(image.values);
}
