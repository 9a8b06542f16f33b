/* Where the mutators may change a tBMP picture. */
#include "layout.h"

bool rlg_tbmp_layout(struct layout *layout, uint64_t start, uint64_t end)
{
    const uint64_t format = rlg_layout_be(layout, start + 6, 2);
    if (rlg_layout_has(layout, start + 8, "\x03\x04\x18\xFF") && (format & 0x0400))
        rlg_add_tokens(layout, start + 784, end, ANY_SIZE); /* its instructions */
    else if (format == 0x000A || format == 0x0004)
        rlg_add_tokens(layout, start + (format == 0x000A ? 780 : 8), end, FIXED_SIZE);
    else
        return false;
    return true;
}
