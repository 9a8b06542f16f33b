/* PNG through libpng, between buffers. Pixels are packed RGBA8, with no colour management. */
#ifndef RLG_TOOLS_PNG_CODEC_H
#define RLG_TOOLS_PNG_CODEC_H

#include "core/buffer.h"

struct png_problem {
    char text[160];
};

bool encode_png(const void *pixels, uint32_t width, uint32_t height, struct buffer *file,
                struct png_problem *problem);

/* With NULL for `pixels` it gives only the size. Call it again with room for so many. */
bool decode_png(const void *file, size_t size, uint32_t *width, uint32_t *height, void *pixels,
                struct png_problem *problem);

#endif
