/*
 * AVI files of Microsoft RLE frames.
 * Seeds: avi
 */
#include "harness/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_file(data, size, RLG_FORMAT_BIT(RLG_FORMAT_AVI));
    return 0;
}
