/* rlg_fix takes trailing data out of a PCX file, and the gap before its palette. */
#include "formats/edits.h"
#include "formats/pcx/fast.h"
#include "formats/pcx/pcx.h"

/* If the height is too small, the last run is clipped, or another row follows. */
static bool may_go_on(const struct walk *walk, struct reader spare, struct pcx_shape shape)
{
    if (was_found(walk, RLG_RUN_CLIPPED))
        return true;
    const size_t row_size = (size_t)shape.planes * shape.step;
    if (!shape.is_coded)
        return remaining(&spare) >= row_size;
    size_t made = 0;
    for (uint32_t first; made < row_size && read_le(&spare, 1, &first);) {
        const bool is_run = first >= PCX_RUN && skip(&spare, 1);
        made += is_run ? first - PCX_RUN : 1;
    }
    return made >= row_size;
}

void rlg_pcx_plan_fix(const struct walk *walk, const struct pcx *state, struct original file,
                      struct edits *edits)
{
    /* What follows the rows may be a palette that has lost its mark. */
    if (was_found(walk, RLG_PALETTE_MISSING))
        return;
    const struct pcx_shape shape = state->header.shape;
    struct reader rest = state->file;
    if (!pcx_has_256_colours(shape)) {
        if (!may_go_on(walk, rest, shape))
            cut_span(edits, file.end, file.size);
        return;
    }
    const size_t end_of_rows = offset_of(&rest);
    const struct reader gap = read_at_most(&rest, state->palette_offset - end_of_rows);
    /* A gap that starts with the mark may be the true palette, which some readers take. */
    if (!pcx_starts_with_mark(gap) && !may_go_on(walk, gap, shape))
        cut_span(edits, end_of_rows, state->palette_offset);
    /* What looks like padding may be the black end of another palette, which ends the file. */
    (void)read_at_most(&rest, remaining(&rest) - PCX_PALETTE_SIZE);
    if (pcx_starts_with_mark(rest))
        return;
    /* Even zeros go, since they hide the palette from the readers that look at the file's end. */
    cut_span(edits, state->palette_offset + PCX_PALETTE_SIZE, file.size);
}
