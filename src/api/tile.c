#include "api/tile.h"

rlg_result rlg_decode_tile(rlg_context *context, rlg_layout layout, struct surface *pixels)
{
    const struct workspace *workspace = &context->walk.workspace;
    const rlg_image *image = &context->walk.image;
    const size_t offset = tile_offset(workspace);
    uint8_t *memory = NULL;
    size_t size = 0;
    uint8_t *gap = NULL;
    size_t gap_size = 0;
    if (workspace->size > offset) {
        memory = workspace->memory + offset;
        size = workspace->size - offset;
        gap = workspace->memory + workspace->needed;
        gap_size = offset - workspace->needed;
    }
    if ((uint64_t)image->width * image->height <= size / 4) {
        const ptrdiff_t stride = (ptrdiff_t)((size_t)4 * image->width);
        *pixels = (struct surface){memory, stride, image->width, image->height, layout};
    }
    POISON(gap, gap_size);
    const rlg_result result = rlg_decode(context, layout, memory, size, 0);
    UNPOISON(gap, gap_size);
    return result;
}
