/* AVI files from a recipe, held to the pixels and the code that were meant. */
#include "harness/check_sample.h"
#include "harness/earlier_file.h"

static void check_input(const uint8_t *data, size_t size)
{
    struct choices choices = choices_from_bytes(data, size);
    check_sample(&choices, RLG_FORMAT_AVI);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_in_turn(data, size, check_input);
    return 0;
}
