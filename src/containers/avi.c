/* Not implemented: no input is recognised as this format. */
#include "containers/avi.h"

static bool refuse(struct walk *walk, void *state, struct reader input)
{
    (void)state;
    return report(walk, RLG_UNSUPPORTED_VARIANT, offset_of(&input));
}

bool rlg_is_avi(struct reader input)
{
    (void)input;
    return false;
}

const struct walker rlg_avi_walker = {.open = refuse};
