/* Where the mutators may change a PCX file. */
#include "layout.h"

bool rlg_pcx_layout(struct layout *layout, uint64_t start, uint64_t end)
{
    const uint64_t coding = rlg_layout_le(layout, start + 2, 1);
    if (!rlg_layout_has(layout, start, "\x0A") || coding > 1)
        return false;
    const bool has_palette = end - start >= 128 + 769 && rlg_layout_has(layout, end - 769, "\x0C");
    rlg_add_tokens(layout, start + 128, has_palette ? end - 769 : end,
                   coding == 1 ? ANY_SIZE : FIXED_SIZE);
    return true;
}
