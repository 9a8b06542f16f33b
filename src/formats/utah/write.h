/* Writes one image of a Utah RLE file. */
#ifndef RLG_FORMATS_UTAH_WRITE_H
#define RLG_FORMATS_UTAH_WRITE_H

#include "core/sink.h"
#include "pixels/palette.h"

struct utah_format {
    uint32_t width;
    uint32_t height;
    uint32_t colours; /* 1 or 3 channels; or 0, for an image that only carries its maps */
    bool has_alpha;
    const struct palette *maps; /* red, green and blue are a map each; or NULL */
};

/* `values` has three channels and alpha in each pixel. The channels of a clear pixel are 0. */
void rlg_utah_write_image(struct sink *sink, const struct utah_format *format,
                          const struct surface *values);

#endif
