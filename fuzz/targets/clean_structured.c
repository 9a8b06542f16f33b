/* Cleans a file from a recipe, or one picture that is spelt in two ways. */
#include "harness/check_cleaning.h"
#include "harness/earlier_file.h"
#include "parts.h"

static void check_input(const uint8_t *data, size_t size)
{
    struct choices choices = choices_from_bytes(data, size);
    const uint32_t kind = choose(&choices, 8);
    if (kind >= 6) {
        check_cleaning_of_spellings(&choices);
        return;
    }
    /* Samples have the extreme sizes, and the warnings that cleaning must remove. */
    struct bytes file = generate_file(choose_recipe(&choices, choose_picture_format(&choices)));
    check_cleaning_of_file(file.data, file.size);
    free_bytes(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_in_turn(data, size, check_input);
    return 0;
}
