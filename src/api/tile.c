#include "api/tile.h"

/* The picture as rlg_decode lays it out with a stride of 0, or an empty one if it does not fit. */
/*@ requires is_output(memory, size) && size < PTRDIFF_MAX && layout != RLG_INDEX8;
    assigns \nothing;
    ensures is_surface(\result) && \result.layout == layout; */
static struct surface packed_surface(uint8_t *memory, size_t size, uint32_t width, uint32_t height,
                                     rlg_layout layout)
{
    const uint64_t row_size = UINT64_C(4) * width;
    if (row_size > size || saturating_multiply(height, row_size) > size)
        return (struct surface){.layout = layout};
    return (struct surface){memory, (ptrdiff_t)row_size, width, height, layout};
}

rlg_result rlg_decode_tile(rlg_context *context, rlg_layout layout, struct surface *pixels)
{
    const struct workspace workspace = context->walk.workspace;
    const size_t offset = tile_offset(&workspace);
    uint8_t *memory = NULL;
    size_t size = 0;
    uint8_t *gap = NULL;
    size_t gap_size = 0;
    if (workspace.size > offset) {
        memory = workspace.memory + offset;
        size = workspace.size - offset;
        gap = workspace.memory + workspace.needed;
        gap_size = offset - workspace.needed;
    }
    *pixels =
        packed_surface(memory, size, context->walk.image.width, context->walk.image.height, layout);
    POISON(gap, gap_size);
    const rlg_result result = rlg_decode(context, layout, memory, size, 0);
    UNPOISON(gap, gap_size);
    return result;
}
