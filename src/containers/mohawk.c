/* Not implemented: no input is recognised as this format. */
#include "containers/mohawk.h"

static bool refuse(struct walk *walk, void *state, struct reader input)
{
    (void)state;
    return report(walk, RLG_UNSUPPORTED_VARIANT, offset_of(&input));
}

bool rlg_is_mohawk(struct reader input)
{
    (void)input;
    return false;
}

const struct archive rlg_mohawk_archive = {.open = refuse};
