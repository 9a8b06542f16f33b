/*
 * Most of these are noise in two values, stored in long literals. A decoder copies those, but a
 * cleaner cannot predict where the next run ends. The pixels fit the CPU's cache, since decoding a
 * larger picture would mostly wait for memory.
 */
#include "slow_to_clean.h"

#include <stdlib.h>
#include <string.h>

#include "icon/writer.h"
#include "inputs.h"
#include "microsoft/bitmap_writer.h"
#include "pcx/writer.h"
#include "rle_dib/writer.h"
#include "tbmp_compress.h"
#include "tga/writer.h"
#include "utah/writer.h"

enum {
    WIDTH = 240,
    HEIGHT = 1024,
    PIXELS = WIDTH * HEIGHT,
    LITERAL = WIDTH / 2, /* a length that every format can count */
    ICONS = 4,
};

/* Each field is below `values`. It is a delta of so many bits, or a literal's if they are 8. */
static struct bytes rle_dib_noise(uint32_t values, uint32_t bits, uint32_t flags)
{
    const size_t channels = flags & SUB_ALPHA ? 4 : 3;
    uint8_t *noise = make_noise(channels * PIXELS, values);
    struct sub_image sub = {.width = WIDTH, .height = HEIGHT, .flags = SUB_8_BIT | flags};
    for (size_t token = 0; token < channels * PIXELS / LITERAL; token++) {
        if (token % (channels * WIDTH / LITERAL) == 0)
            sub_row(&sub);
        if (flags & SUB_ALPHA && token % channels == 0)
            sub_alpha(&sub);
        if (bits == 8)
            sub_literal(&sub, LITERAL, noise + token * LITERAL);
        else
            sub_deltas(&sub, SUB_DELTA_UP, bits, LITERAL, noise + token * LITERAL);
    }
    free(noise);
    return rle_dib_single(sub_payload(&sub));
}

static struct bytes rle_dib_literals(void)
{
    return rle_dib_noise(64, 8, 0);
}

static struct bytes rle_dib_small_steps(void)
{
    return rle_dib_noise(8, 3, SUB_ALPHA);
}

/* Two colours are clear, and one is opaque. */
static uint32_t *make_half_clear_pixels(void)
{
    static const uint32_t colours[] = {0, 1, 0xFF010203, 0xFF010203};
    uint8_t *noise = make_noise(PIXELS, sizeof colours / sizeof *colours);
    uint32_t *pixels = must_allocate(PIXELS * sizeof *pixels);
    for (size_t i = 0; i < PIXELS; i++)
        pixels[i] = colours[noise[i]];
    free(noise);
    return pixels;
}

static struct bytes half_clear_bitmap(void)
{
    uint32_t *pixels = make_half_clear_pixels();
    const struct bytes file =
        plain_bmp_file((struct plain_bitmap){.width = WIDTH, .height = HEIGHT, .bits = 32}, pixels);
    free(pixels);
    return file;
}

static struct bytes half_clear_icons(void)
{
    uint32_t *pixels = make_half_clear_pixels();
    struct bytes file = icon_directory(AN_ICON, ICONS);
    for (size_t i = 0; i < ICONS; i++) {
        const struct icon_picture picture = {.width = WIDTH,
                                             .height = HEIGHT / ICONS,
                                             .bits = 32,
                                             .values = pixels + i * PIXELS / ICONS};
        put_icon_entry(&file, i, icon_bitmap(picture));
    }
    free(pixels);
    return file;
}

static struct bytes absolute_rows(struct dib dib, const uint8_t *indices)
{
    struct bytes tokens = {0};
    for (size_t y = 0; y < dib.height; y++) {
        put_absolute(&tokens, dib.bits, dib.width, indices + y * dib.width);
        PUT(&tokens, END_OF_LINE);
    }
    PUT(&tokens, END_OF_BITMAP);
    return tokens;
}

static struct bytes speckled_rle4(void)
{
    const struct dib dib = {.width = WIDTH, .height = HEIGHT, .bits = 4};
    uint8_t *noise = make_noise(PIXELS, 2);
    struct bytes tokens = absolute_rows(dib, noise);
    const struct bytes file = bmp_file(dib, tokens);
    free_bytes(&tokens);
    free(noise);
    return file;
}

static struct bytes speckled_animation(void)
{
    const size_t frames = 8;
    const struct dib dib = {.width = WIDTH, .height = HEIGHT / 8, .bits = 8};
    uint8_t *noise = make_noise(PIXELS, 2);
    struct avi_writer avi = begin_avi(dib, frames);
    for (size_t frame = 0; frame < frames; frame++) {
        struct bytes tokens = absolute_rows(dib, noise + frame * PIXELS / frames);
        put_chunk(&avi.file, "00dc", tokens);
        free_bytes(&tokens);
    }
    free(noise);
    return end_avi(&avi);
}

/* The first frame is `indices`. Each later one only gives so many entries new colours. */
static struct bytes recoloured(struct dib dib, const uint8_t *indices, size_t entries,
                               const uint8_t *colours, size_t frames)
{
    struct avi_writer avi = begin_avi(dib, frames);
    struct bytes tokens = encode_indices(dib, indices, NULL);
    put_chunk(&avi.file, "00dc", tokens);
    free_bytes(&tokens);
    for (size_t frame = 1; frame < frames; frame++) {
        struct bytes change = {0};
        PUT(&change, 0, (uint8_t)entries, 0, 0);
        for (size_t i = 0; i < entries; i++, colours += 3)
            PUT(&change, colours[0], colours[1], colours[2], 0);
        put_chunk(&avi.file, "00pc", change);
        put_chunk(&avi.file, "00dc", BYTES(END_OF_BITMAP));
        free_bytes(&change);
    }
    return end_avi(&avi);
}

static struct bytes animation_of_new_colours(void)
{
    const size_t frames = 100;
    uint8_t indices[256];
    for (size_t i = 0; i < sizeof indices; i++)
        indices[i] = (uint8_t)i;
    uint8_t *colours = make_noise(frames * 3 * 256, 256);
    const struct bytes file = recoloured((struct dib){.width = 256, .height = 1, .bits = 8},
                                         indices, 256, colours, frames);
    free(colours);
    return file;
}

/* In the copy each new colour takes a new entry, so half of the pixels change in every frame. */
static struct bytes blinking_animation(void)
{
    const size_t frames = 30;
    uint8_t *noise = make_noise(PIXELS, 2);
    uint8_t *colours = make_noise(frames * 3, 256);
    const struct bytes file = recoloured(
        (struct dib){.width = WIDTH, .height = HEIGHT / 4, .bits = 8}, noise, 1, colours, frames);
    free(colours);
    free(noise);
    return file;
}

/* Runs of 1 to 8 values, of which only the longest pay for ending a literal. */
static struct bytes speckled_utah(void)
{
    uint8_t *noise = make_noise((size_t)3 * PIXELS + 8, 8);
    for (size_t at = 0, runs = 0; at < (size_t)3 * PIXELS; runs++) {
        const size_t length = noise[at] + 1U;
        memset(noise + at, (int)(runs % 2), length);
        at += length;
    }
    struct bytes file = {0};
    put_utah_header(&file, (struct utah_spec){WIDTH, HEIGHT, H_NO_BACKGROUND, 3, {0}, 0, 0});
    for (size_t line = 0; line < (size_t)3 * HEIGHT; line++) {
        if (line > 0 && line % 3 == 0)
            put_utah_op(&file, OP_SKIP_LINES, 1);
        put_utah_op(&file, OP_SET_COLOR, line % 3);
        put_utah_values(&file, noise + line * WIDTH, WIDTH);
    }
    put_utah_op(&file, OP_EOF, 0);
    free(noise);
    return file;
}

static struct bytes speckled_tbmp(void)
{
    uint8_t *noise = make_noise(PIXELS, 2);
    const struct bytes file = compress_tbmp(noise, WIDTH, HEIGHT);
    free(noise);
    return file;
}

static struct bytes speckled_tga(void)
{
    uint8_t *noise = make_noise(PIXELS, 2);
    struct bytes file = {0};
    put_tga_header(
        &file, (struct tga_form){
                   .type = TYPE_GREY + TYPE_PACKETS, .width = WIDTH, .height = HEIGHT, .bits = 8});
    for (size_t at = 0; at < PIXELS; at += LITERAL) {
        uint32_t values[LITERAL];
        for (size_t i = 0; i < LITERAL; i++)
            values[i] = noise[at + i];
        put_tga_literal(&file, 1, values, LITERAL);
    }
    free(noise);
    return file;
}

/* A byte below 0xC0 stands for itself. The copy has a byte for each of its bits. */
static struct bytes speckled_pcx(void)
{
    uint8_t *noise = make_noise(PIXELS / 8, 0xC0);
    struct bytes file = pcx_header((struct pcx_form){WIDTH, HEIGHT, 1, 1, WIDTH / 8});
    for (size_t i = 0; i < PIXELS / 8; i++)
        PUT(&file, noise[i]);
    free(noise);
    return file;
}

const struct slow_input slow_to_clean[] = {
    {"RLE-DIB, noise", rle_dib_literals},
    {"RLE-DIB, small steps with alpha", rle_dib_small_steps},
    {"32-bit BMP, half clear", half_clear_bitmap},
    {"icons, half clear", half_clear_icons},
    {"RLE4, speckled", speckled_rle4},
    {"AVI, speckled", speckled_animation},
    {"AVI, 256 new colours in each frame", animation_of_new_colours},
    {"AVI, one new colour in each frame", blinking_animation},
    {"Utah, speckled", speckled_utah},
    {"tBMP, speckled", speckled_tbmp},
    {"grey TGA, speckled", speckled_tga},
    {"1-bit PCX, speckled", speckled_pcx},
    {NULL, NULL},
};
