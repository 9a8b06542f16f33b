/* Not implemented: no input is recognised as this format. */
#include "formats/microsoft/bitmap.h"

static bool refuse(struct walk *walk, void *state, struct reader input)
{
    (void)state;
    return report(walk, RLG_UNSUPPORTED_VARIANT, offset_of(&input));
}

bool rlg_is_bmp(struct reader input)
{
    (void)input;
    return false;
}

const struct walker rlg_bmp_walker = {.open = refuse};

bool rlg_is_dib(struct reader input)
{
    (void)input;
    return false;
}

const struct walker rlg_dib_walker = {.open = refuse};
