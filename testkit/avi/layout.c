/* Where the mutators may change an AVI. */
#include "layout.h"

/* Its offsets count from the type of the movi list, or in some files from the start. */
static void add_avi_index(struct layout *layout, uint64_t index, uint64_t end, uint64_t start,
                          uint64_t movi)
{
    const uint64_t base = start + rlg_layout_le(layout, index + 8, 4) < movi ? movi : start;
    for (uint64_t entry = index; entry + 16 <= end; entry += 16) {
        const uint64_t chunk = base + rlg_layout_le(layout, entry + 8, 4);
        rlg_link_le(layout, entry + 8, 4, base, chunk);
        rlg_link_le(layout, entry + 12, 4, chunk + 8,
                    chunk + 8 + rlg_layout_le(layout, entry + 12, 4));
    }
}

/* Steps into each list, and over every other chunk. */
bool rlg_avi_layout(struct layout *layout, uint64_t start, uint64_t end)
{
    if (!rlg_layout_has(layout, start, "RIFF"))
        return false;
    uint64_t movi = 0;
    for (uint64_t chunk = start; chunk + 8 <= end;) {
        const uint64_t data = chunk + 8;
        const uint64_t size = rlg_layout_le(layout, chunk + 4, 4);
        if (data + size <= end)
            rlg_link_le(layout, chunk + 4, 4, data, data + size);
        if (rlg_layout_has(layout, chunk, "RIFF") || rlg_layout_has(layout, chunk, "LIST")) {
            movi = movi == 0 && rlg_layout_has(layout, data, "movi") ? data : movi;
            chunk = data + 4;
            continue;
        }
        if (data + size > end)
            return true;
        if (rlg_layout_has(layout, chunk, "idx1"))
            add_avi_index(layout, data, data + size, start, movi);
        else if (movi != 0 && rlg_layout_has(layout, chunk + 2, "d"))
            rlg_add_tokens(layout, data, data + size, SAME_PARITY);
        else if (rlg_layout_has(layout, chunk + 2, "pc"))
            rlg_add_tokens(layout, data, data + size, FIXED_SIZE);
        chunk = data + size + size % 2;
    }
    return true;
}
