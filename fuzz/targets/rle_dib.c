/*
 * RLE-DIB files, in both layouts.
 * Seeds: bin
 */
#include "harness/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Few mutations leave a file of 2007 recognisable, so a reserved bit asks for that layout. */
    const bool only_2007 = size > 4 && (data[4] & 0x40);
    const uint64_t later = only_2007 ? 0 : RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB);
    check_file(data, size, later | RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB_2007));
    return 0;
}
