/* Not implemented: no input is recognised as this format. */
#include "containers/pe.h"

static bool refuse(struct walk *walk, void *state, struct reader input)
{
    (void)state;
    return report(walk, RLG_UNSUPPORTED_VARIANT, offset_of(&input));
}

bool rlg_is_pe(struct reader input)
{
    (void)input;
    return false;
}

const struct archive rlg_pe_archive = {.open = refuse};
