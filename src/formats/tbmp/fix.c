/* rlg_fix takes only trailing data out of a tBMP. */
#include "formats/edits.h"
#include "formats/tbmp/tbmp.h"

/* If the height is too small, more rows follow, or instructions in the place of the stop. */
static bool may_go_on(const struct walk *walk, const struct tbmp *tbmp)
{
    if (tbmp->format & TBMP_RIVEN_COMPRESSED)
        return was_found(walk, RLG_STOP_MISSING);
    return remaining(&tbmp->file) >= tbmp->shape.row_bytes;
}

void rlg_tbmp_plan_fix(const struct walk *walk, const struct tbmp *state, struct original file,
                       struct edits *edits)
{
    if (!may_go_on(walk, state))
        cut_span(edits, file.end, file.size);
}
