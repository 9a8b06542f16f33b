/*
 * A file from a recipe, held to the pixels and the code that were meant. This is built once for
 * each row of the format table, with FORMAT defined.
 */
#include "harness/check_sample.h"
#include "harness/earlier_file.h"

static void check_input(const uint8_t *data, size_t size)
{
    struct choices choices = choices_from_bytes(data, size);
    check_sample(&choices, FORMAT);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_in_turn(data, size, check_input);
    return 0;
}
