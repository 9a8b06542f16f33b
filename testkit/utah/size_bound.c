#include "size_bound.h"

enum {
    MAPS_FIELD = 13
};

/* The maps also serve images without indices. Only the header says if there are any. */
static uint64_t count_colours(const rlg_image *image, const uint8_t *input)
{
    return input[image->offset + MAPS_FIELD] > 0 ? 256 : 0;
}

const struct allowance utah_allowance = {
    .image = 23, .colour = 6, .row = 12, .pixel = 28, .count_colours = count_colours};
