/* Reads PNG with libpng. Pixels are packed RGBA8, with no colour management. */
#ifndef RLG_TOOLS_PNG_READER_H
#define RLG_TOOLS_PNG_READER_H

#include "text/buffer.h"

struct png_problem {
    bool lacks_memory; /* then the file may well be sound */
    char text[160];
};

/* With NULL for `pixels` it gives only the size. Call it again with room for the pixels. */
bool decode_png(const void *file, size_t size, uint32_t *width, uint32_t *height, void *pixels,
                struct png_problem *problem);

#endif
