/* Not implemented: no input is recognised as this format. */
#include "formats/utah/utah.h"

static bool refuse(struct walk *walk, void *state, struct reader input)
{
    (void)state;
    return report(walk, RLG_UNSUPPORTED_VARIANT, offset_of(&input));
}

bool rlg_is_utah(struct reader input)
{
    (void)input;
    return false;
}

const struct walker rlg_utah_walker = {.open = refuse};
