/* Cleans a file from a recipe, or one picture that is spelt in two ways. */
#include "harness/check_cleaning.h"
#include "harness/earlier_file.h"
#include "microsoft/loose.h"
#include "parts.h"

/* Samples have the extreme sizes, and the warnings that cleaning must remove. */
static struct bytes any_sample(struct choices *choices)
{
    static const rlg_format formats[] = {
        RLG_FORMAT_RLE_DIB, RLG_FORMAT_RLE_DIB_2007, RLG_FORMAT_BMP, RLG_FORMAT_DIB,
        RLG_FORMAT_AVI,     RLG_FORMAT_UTAH,         RLG_FORMAT_TBMP};
    struct sample sample = generate_sample(choose_recipe(choices, PICK(choices, formats)));
    free_bytes(&sample.sizes);
    free_bytes(&sample.rgba);
    return sample.file;
}

static void check_input(const uint8_t *data, size_t size)
{
    struct choices choices = choices_from_bytes(data, size);
    const uint32_t kind = choose(&choices, 8);
    if (kind >= 6) {
        check_cleaning_of_spellings(&choices);
        return;
    }
    struct bytes file = kind < 4    ? any_sample(&choices)
                        : kind == 4 ? generate_bitmap(&choices)
                                    : generate_avi(&choices);
    check_cleaning_of_file(file.data, file.size);
    free_bytes(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_in_turn(data, size, check_input);
    return 0;
}
