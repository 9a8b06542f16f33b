#include "size_bound.h"

#include "tga/writer.h"

/* A premultiplied map is not offered as a palette, so only the header tells its size. */
static uint64_t count_colours(const rlg_image *image, const uint8_t *input)
{
    (void)image;
    const uint64_t entries = input[TGA_AT_ENTRIES] + UINT64_C(256) * input[TGA_AT_ENTRIES + 1];
    return input[TGA_AT_HAS_MAP] == 1 && entries <= 256 ? entries : 0;
}

const struct allowance tga_allowance = {
    .file = 44, .colour = 4, .pixel = 5, .count_colours = count_colours};
