/* Writes 8-bit RGBA PNG, compressed by libdeflate. */
#ifndef RLG_TOOLS_PNG_WRITER_H
#define RLG_TOOLS_PNG_WRITER_H

#include "convert/converter.h"

/*
 * Encodes the picture that is in `pixels`, and leaves the file in `encoded`. The pixels are used
 * up, and need room for one more byte a row.
 */
bool encode_png(struct converter *converter, struct picture picture);

void free_png_compressor(struct converter *converter);

#endif
