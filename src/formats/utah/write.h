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
    bool has_maps;
};

/*@ predicate is_utah_format(struct utah_format f, struct surface values) =
        f.colours <= 3 && is_surface(values) && values.layout != RLG_INDEX8 &&
        (values.height > 0 ==> 0 < f.width == values.width); */

/*
 * `values` has three channels and alpha in each pixel. The channels of a clear pixel are 0. If the
 * format has maps, they are the red, green and blue of `maps`.
 */
/*@ requires \valid_read(format) && \valid_read(values) && \valid_read(maps) && \valid(sink);
    requires \separated(sink, format, values, maps) && is_utah_format(*format, *values);
    WRITES(sink); */
void rlg_utah_write_image(struct sink *sink, const struct utah_format *format,
                          const struct surface *values, const struct palette *maps);

#endif
