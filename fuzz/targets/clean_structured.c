/* Cleans a file from a recipe, or one picture that is spelt in two ways. */
#include "harness/check_cleaning.h"
#include "harness/earlier_file.h"
#include "sample.h"

static void check_input(const uint8_t *data, size_t size)
{
    struct choices choices = choices_from_bytes(data, size);
    const rlg_format format = choose_picture_format(&choices);
    enum {
        SAMPLE,
        STRIP,
        SMALL_PICTURE,
        KINDS
    };
    const uint32_t kind = choose(&choices, KINDS);
    if (kind != SAMPLE) {
        check_cleaning_of_spellings(&choices, format, kind == STRIP);
        return;
    }
    /* Samples have the extreme sizes, and the warnings that cleaning must remove. */
    const size_t cut = one_in(&choices, 8) ? choose(&choices, 1 << 16) : 0; /* for salvage */
    struct bytes file = generate_file(choose_recipe(&choices, format));
    check_cleaning_of_file(file.data, file.size - cut % file.size);
    free_bytes(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_in_turn(data, size, check_input);
    return 0;
}
