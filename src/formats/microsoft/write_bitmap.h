/* Writes a picture as a BMP file or a packed DIB. */
#ifndef RLG_FORMATS_MICROSOFT_WRITE_BITMAP_H
#define RLG_FORMATS_MICROSOFT_WRITE_BITMAP_H

#include "formats/microsoft/write_header.h"
#include "pixels/palette.h"

/*@ predicate can_be_written(struct surface pixels, integer bits) =
        is_surface(pixels) && (pixels.height > 0 ==> pixels.width > 0) &&
        (bits <= 8 || pixels.layout != RLG_INDEX8) &&
        (bits == 1 || bits == 4 || bits == 8 || bits == 24 || bits == 32); */

/* Up to 8 bits `pixels` is RLG_INDEX8. Above that it is RLG_BGRA8, and `palette` is not read. */
/*@ requires APART(sink, format) && APART(sink, palette) && APART(sink, pixels);
    requires APART(format, palette) && APART(format, pixels) && APART(palette, pixels);
    requires can_be_written(*pixels, format->bits);
    WRITES(sink); */
void rlg_write_bitmap(struct sink *sink, const struct dib_format *format, bool has_file_header,
                      const struct palette *palette, const struct surface *pixels);

/* Writes only the uncompressed rows of such a picture. */
//@ requires APART(sink, pixels) && can_be_written(*pixels, bits); WRITES(sink);
void rlg_write_dib_rows(struct sink *sink, uint32_t bits, const struct surface *pixels);

#endif
