#include "microsoft_inputs.h"

#include <stdlib.h>

#include "microsoft/writer.h"

struct bytes make_bitmap(enum picture_kind kind, uint32_t bits, uint32_t width, uint32_t height)
{
    const struct dib dib = {.width = width, .height = height, .bits = bits};
    uint8_t *indices = make_plane(kind, width, height, 1);
    /* The low bits, so that runs are as long as at 8. */
    for (size_t i = 0; bits == 4 && i < (size_t)width * height; i++)
        indices[i] %= 16;
    struct bytes tokens = encode_indices(dib, indices, NULL);
    const struct bytes file = bmp_file(dib, tokens);
    free_bytes(&tokens);
    free(indices);
    return file;
}

struct bytes make_animation(enum picture_kind kind, uint32_t width, uint32_t height,
                            uint32_t frames)
{
    const struct dib dib = {.width = width, .height = height, .bits = 8};
    struct avi_writer avi = begin_avi(dib, frames);
    uint8_t *previous = NULL;
    for (uint32_t frame = 0; frame < frames; frame++) {
        uint8_t *indices = make_plane(kind, width, height, frame);
        struct bytes tokens = encode_indices(dib, indices, previous);
        put_indexed_chunk(&avi, "00dc", tokens);
        free_bytes(&tokens);
        free(previous);
        previous = indices;
    }
    free(previous);
    return end_avi(&avi);
}

/* One row of all 256 indices, and 256 new colours for each frame. */
struct bytes make_recoloured_animation(void)
{
    const uint32_t frames = 300;
    const struct dib dib = {.width = 256, .height = 1, .bits = 8};
    uint8_t indices[256];
    for (size_t i = 0; i < sizeof indices; i++)
        indices[i] = (uint8_t)i;
    struct avi_writer avi = begin_avi(dib, frames);
    struct bytes tokens = encode_indices(dib, indices, NULL);
    put_chunk(&avi.file, "00dc", tokens);
    free_bytes(&tokens);
    for (uint32_t frame = 1; frame < frames; frame++) {
        struct bytes change = {0};
        put_repeated(&change, 0, 4);
        for (size_t i = 0; i < 256; i++)
            PUT(&change, (uint8_t)(frame / 256), (uint8_t)frame, (uint8_t)(255 - i), 0);
        put_chunk(&avi.file, "00pc", change);
        put_chunk(&avi.file, "00dc", BYTES(END_OF_BITMAP));
        free_bytes(&change);
    }
    return end_avi(&avi);
}

/* Noise in two colours. It is stored in absolute runs, and its copy has runs of every kind. */
struct bytes make_speckled_animation(void)
{
    const uint32_t frames = 8;
    const struct dib dib = {.width = 250, .height = 128, .bits = 8};
    const size_t pixels = (size_t)dib.width * dib.height;
    struct avi_writer avi = begin_avi(dib, frames);
    for (uint32_t frame = 0; frame < frames; frame++) {
        uint8_t *indices = make_plane(NOISY, dib.width, dib.height, frame);
        for (size_t i = 0; i < pixels; i++)
            indices[i] %= 2;
        struct bytes tokens = {0};
        for (size_t at = 0; at < pixels; at += dib.width) {
            put_absolute(&tokens, 8, dib.width, indices + at);
            PUT(&tokens, END_OF_LINE);
        }
        PUT(&tokens, END_OF_BITMAP);
        put_chunk(&avi.file, "00dc", tokens);
        free_bytes(&tokens);
        free(indices);
    }
    return end_avi(&avi);
}
