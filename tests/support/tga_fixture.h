/* The file that a TGA test builds and checks. Each test program includes this once. */
#ifndef RLG_TESTS_TGA_FIXTURE_H
#define RLG_TESTS_TGA_FIXTURE_H

#include "support/check.h"
#include "tga/writer.h"

static struct bytes file;

/* Starts the file again, with this header. */
static inline void begin_form(struct tga_form form)
{
    free_bytes(&file);
    put_tga_header(&file, form);
}

/* A picture in packets, without a map. */
static inline void begin(uint32_t kind, uint32_t width, uint32_t height, uint32_t bits,
                         uint32_t flags)
{
    begin_form((struct tga_form){kind + TYPE_PACKETS, width, height, bits, flags, 0, 0, 0, 0});
}

/* One row in packets. The map has 24 bits, and the entry for index i has a red of i. */
static inline void begin_mapped(uint32_t width, uint32_t first, uint32_t entries)
{
    begin_form(
        (struct tga_form){TYPE_MAPPED + TYPE_PACKETS, width, 1, 8, 0, entries, 24, first, 0});
    for (uint32_t index = first; index < first + entries; index++)
        PUT(&file, 2, 1, (uint8_t)index);
}

/* A sound file of 2 by 2 pixels in one colour, without a footer. */
static inline void put_square(uint32_t kind, uint32_t bits, uint32_t flags, uint32_t value)
{
    begin(kind, 2, 2, bits, flags);
    put_tga_run(&file, bytes_for_bits(bits), value, 2);
    put_tga_run(&file, bytes_for_bits(bits), value, 2);
}

/* Checks the file, and asserts its pixels, each as 0xRRGGBBAA. */
#define CHECK_PIXELS(...)                                                                          \
    check_pixels((const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}) / 4)
static inline const struct outcome *check_pixels(const uint32_t *pixels, size_t count)
{
    struct bytes rgba = {0};
    for (size_t i = 0; i < count; i++)
        put_be(&rgba, 4, pixels[i]);
    const struct outcome *outcome = check(&file);
    assert_pixels(rgba.data, rgba.size);
    free_bytes(&rgba);
    return outcome;
}

#endif
