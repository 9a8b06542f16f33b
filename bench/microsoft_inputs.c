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
