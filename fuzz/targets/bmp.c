/*
 * RLE8, RLE4 and RLE24, in BMP files and packed DIBs.
 * Seeds: bmp dib
 */
#include "harness/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_file(data, size, RLG_FORMAT_BIT(RLG_FORMAT_BMP) | RLG_FORMAT_BIT(RLG_FORMAT_DIB));
    return 0;
}
