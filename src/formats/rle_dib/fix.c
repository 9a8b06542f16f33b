#include "formats/rle_dib/fix.h"

#include "formats/rle_dib/layout.h"

/* If the header counts too few images, another record comes next. */
bool rlg_rle_dib_may_go_on(const struct rle_dib *dib)
{
    struct reader rest = dib->file;
    struct reader payload;
    uint32_t size;
    return read_le(&rest, dib->size_width, &size) && read_child(&rest, size, &payload) &&
           ends_with(&payload, PAYLOAD_END_MARK);
}
