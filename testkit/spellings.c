#include "spellings.h"

#include <stdlib.h>

#include "spellers.h"

struct spellings spell_twice(struct choices *choices)
{
    const rlg_format format = choose_picture_format(choices);
    const struct picture picture = choose_small_picture(choices);
    const struct recipe recipe = {.choices = choices, .format = format, .picture = &picture};
    struct spellings spellings;
    for (size_t i = 0; i < 2; i++)
        spellings.file[i] = format == RLG_FORMAT_UTAH   ? spell_utah(choices, &picture)
                            : format == RLG_FORMAT_TBMP ? spell_tbmp(choices, &picture)
                                                        : generate_file(recipe);
    free(picture.pixels);
    return spellings;
}
