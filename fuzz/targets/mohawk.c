/*
 * Mohawk archives, and the pictures in them.
 * Seeds: mhk
 */
#include "harness/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_file(data, size, RLG_FORMAT_BIT(RLG_FORMAT_MOHAWK));
    return 0;
}
