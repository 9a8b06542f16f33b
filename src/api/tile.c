#include "api/tile.h"

rlg_result rlg_decode_tile(rlg_context *context, rlg_layout layout, struct surface *pixels)
{
    const struct workspace *workspace = &context->walk.workspace;
    const rlg_image *image = &context->walk.image;
    uint8_t *memory = NULL;
    size_t size = 0;
    if (workspace->size > workspace->needed) {
        memory = workspace->memory + workspace->needed;
        size = workspace->size - workspace->needed;
    }
    if ((uint64_t)image->width * image->height <= size / 4) {
        const ptrdiff_t stride = (ptrdiff_t)((size_t)4 * image->width);
        *pixels = (struct surface){memory, stride, image->width, image->height, layout};
    }
    return rlg_decode(context, layout, memory, size, 0);
}
