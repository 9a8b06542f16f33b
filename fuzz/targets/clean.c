/*
 * Cleans a file of any picture format.
 * Seeds: pictures
 */
#include "harness/check_cleaning.h"
#include "harness/earlier_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_in_turn(data, size, check_cleaning_of_file);
    return 0;
}
