#include "spellings.h"

#include <stdlib.h>

#include "spellers.h"

struct spellings spell_twice(struct choices *choices)
{
    static speller *const spellers[] = {
        spell_indexed_bitmap, spell_opaque_bitmap, spell_alpha_bitmap, spell_avi,
        spell_utah,           spell_tbmp,          spell_rle_dib};
    speller *const spell = PICK(choices, spellers);
    const struct picture picture = choose_small_picture(choices);
    const struct bytes first = spell(choices, &picture);
    const struct bytes second = spell(choices, &picture);
    free(picture.pixels);
    return (struct spellings){{first, second}};
}
