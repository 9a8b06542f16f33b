/* Where the mutators may change an icon or a cursor. */
#include "layout.h"

bool rlg_icon_layout(struct layout *layout, uint64_t start, uint64_t end)
{
    const uint64_t type = rlg_layout_le(layout, start + 2, 2);
    const uint64_t count = rlg_layout_le(layout, start + 4, 2);
    if (rlg_layout_le(layout, start, 2) != 0 || (type != 1 && type != 2) || count == 0 ||
        start + 6 + 16 * count > end)
        return false;
    for (uint64_t entry = start + 6; entry < start + 6 + 16 * count; entry += 16) {
        const uint64_t bitmap = start + rlg_layout_le(layout, entry + 12, 4);
        const uint64_t bitmap_end = bitmap + rlg_layout_le(layout, entry + 8, 4);
        rlg_link_le(layout, entry + 8, 4, bitmap, bitmap_end);
        rlg_link_le(layout, entry + 12, 4, start, bitmap);
        rlg_add_tokens(layout, bitmap + 40, bitmap_end, FIXED_SIZE);
        /* A bitmap that shrinks gives no image, so only its last byte may change its size. */
        rlg_add_tokens(layout, bitmap_end - 1, bitmap_end, ANY_SIZE);
    }
    return true;
}
