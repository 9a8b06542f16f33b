#include "formats/tbmp/fix.h"

#include "formats/edits.h"

/* If the height is too small, more rows follow, or instructions in the place of the stop. */
bool rlg_tbmp_may_go_on(const struct walk *walk, const struct tbmp *tbmp)
{
    if (tbmp->format & TBMP_RIVEN_COMPRESSED)
        return was_found(walk, RLG_STOP_MISSING);
    return remaining(&tbmp->file) >= tbmp->shape.row_bytes;
}
