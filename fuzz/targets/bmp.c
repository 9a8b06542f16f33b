/*
 * BMP files and packed DIBs: uncompressed, RLE8, RLE4 and RLE24.
 * Seeds: bmp dib
 */
#include "harness/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* A damaged packed DIB is walked only if no other format is asked for. */
    const bool is_bmp = size >= 2 && data[0] == 'B' && data[1] == 'M';
    check_file(data, size, RLG_FORMAT_BIT(is_bmp ? RLG_FORMAT_BMP : RLG_FORMAT_DIB));
    return 0;
}
