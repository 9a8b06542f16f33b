/* rlg_fix takes only trailing data out of an RLE-DIB. */
#include "formats/edits.h"
#include "formats/rle_dib/layout.h"
#include "formats/rle_dib/rle_dib.h"

/* If the header counts too few images, another record comes next. */
static bool may_go_on(const struct rle_dib *dib)
{
    struct reader rest = dib->file;
    struct reader payload;
    uint32_t size;
    return read_le(&rest, dib->size_width, &size) && read_child(&rest, size, &payload) &&
           ends_with(&payload, PAYLOAD_END_MARK);
}

void rlg_rle_dib_plan_fix(const struct walk *walk, const struct rle_dib *state,
                          struct original file, struct edits *edits)
{
    (void)walk;
    if (!may_go_on(state))
        cut_span(edits, file.end, file.size);
}
