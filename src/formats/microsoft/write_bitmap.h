/* Writes a picture as a BMP file or a packed DIB. */
#ifndef RLG_FORMATS_MICROSOFT_WRITE_BITMAP_H
#define RLG_FORMATS_MICROSOFT_WRITE_BITMAP_H

#include "formats/microsoft/write_header.h"
#include "pixels/palette.h"

/* Up to 8 bits `pixels` is RLG_INDEX8. Above that it is RLG_BGRA8, and `palette` is not read. */
void rlg_write_bitmap(struct sink *sink, const struct dib_format *format, bool has_file_header,
                      const struct palette *palette, const struct surface *pixels);

/* Writes only the uncompressed rows of such a picture. */
void rlg_write_dib_rows(struct sink *sink, uint32_t bits, const struct surface *pixels);

#endif
