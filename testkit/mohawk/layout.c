/* Where the mutators may change a Mohawk archive. */
#include "layout.h"

bool rlg_mohawk_layout(struct layout *layout)
{
    if (!rlg_layout_has(layout, 0, "MHWK"))
        return false;
    const uint64_t directory = rlg_layout_be(layout, 20, 4);
    const uint64_t table = directory + rlg_layout_be(layout, 24, 2);
    rlg_link_be(layout, 4, 4, 8, 8 + rlg_layout_be(layout, 4, 4));
    rlg_link_be(layout, 16, 4, 0, rlg_layout_be(layout, 16, 4));
    rlg_link_be(layout, 20, 4, 0, directory);
    rlg_link_be(layout, 24, 2, directory, table);
    const uint64_t table_end = table + 4 + 10 * rlg_layout_be(layout, table, 4);
    for (uint64_t entry = table + 4; entry < table_end && entry < layout->size; entry += 10) {
        const uint64_t start = rlg_layout_be(layout, entry, 4);
        const uint64_t end = start + rlg_layout_be(layout, entry + 4, 2) +
                             65536 * rlg_layout_be(layout, entry + 6, 1);
        rlg_link_be(layout, entry, 4, 0, start);
        rlg_link_be(layout, entry + 4, 2, start, end);
        rlg_add_picture(layout, start, end);
    }
    return true;
}
