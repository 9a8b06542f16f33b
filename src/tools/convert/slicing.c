#include "convert/slicing.h"

#include "convert/converter.h"

void add_to_slicings(struct buffer *slicings, const rlg_image *image)
{
    if (image->tile == 0) {
        const struct slicing first = {
            .is_known = is_rle_dib(image->format), .has_hint = true, .dpi = image->dpi};
        put_bytes(slicings, &first, sizeof first);
    }
    if (slicings->size == 0)
        return;
    struct slicing *slicing = (struct slicing *)(slicings->data + slicings->size) - 1;
    slicing->has_hint &= (image->flags & RLG_IMAGE_HINT) != 0;
    /* The first tile has the left and top borders, and the last one the right and bottom. */
    for (unsigned side = image->tile == 0 ? 0 : 2; side < 4; side++) {
        if (image->tile_type >> side & 1)
            slicing->slices[side] = side % 2 == 0 ? image->width : image->height;
    }
}

struct slicing slicing_of(const struct buffer *slicings, size_t picture)
{
    return picture < slicings->size / sizeof(struct slicing)
               ? ((const struct slicing *)slicings->data)[picture]
               : (struct slicing){0};
}
