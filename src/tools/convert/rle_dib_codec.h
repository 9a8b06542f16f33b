/* Runs the library's RLE-DIB encoder. The file is left in the converter's `encoded`. */
#ifndef RLG_TOOLS_RLE_DIB_CODEC_H
#define RLG_TOOLS_RLE_DIB_CODEC_H

#include "convert/converter.h"

bool fits_rle_dib(struct converter *converter, struct picture picture);

/* Encodes the picture that is in `pixels`. */
bool encode_rle_dib(struct converter *converter, struct picture picture);

/* Encodes the input again, which is RLE-DIB itself. */
bool reencode_rle_dib(struct converter *converter);

#endif
