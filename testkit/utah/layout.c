/* Where the mutators may change a Utah RLE file. */
#include "layout.h"

static uint64_t end_of_utah_header(const struct layout *layout, uint64_t start)
{
    const uint64_t flags = rlg_layout_le(layout, start + 10, 1);
    const uint64_t background = flags & 2 ? 1 : rlg_layout_le(layout, start + 11, 1) | 1;
    const uint64_t map_size = UINT64_C(2) << rlg_layout_le(layout, start + 14, 1) % 32;
    const uint64_t at = start + 15 + background + rlg_layout_le(layout, start + 13, 1) * map_size;
    return flags & 8 ? at + 2 + (rlg_layout_le(layout, at, 2) + 1) / 2 * 2 : at;
}

bool rlg_utah_layout(struct layout *layout, uint64_t start, uint64_t end)
{
    if (!rlg_layout_has(layout, start, "\x52\xCC"))
        return false;
    enum {
        BYTE_DATA = 5,
        RUN_DATA = 6,
        END_OF_IMAGE = 7,
        LONG_FORM = 0x40
    };
    for (uint64_t at = end_of_utah_header(layout, start), next; at + 2 <= end; at = next) {
        const uint64_t opcode = rlg_layout_le(layout, at, 1);
        const size_t width = opcode & LONG_FORM ? 2 : 1;
        const uint64_t operand = at + width;
        next = operand + width;
        if (opcode == END_OF_IMAGE) {
            next =
                rlg_layout_has(layout, next, "\x52\xCC") ? end_of_utah_header(layout, next) : end;
            continue;
        }
        if (opcode % LONG_FORM == BYTE_DATA) {
            const uint64_t count = 1 + rlg_layout_le(layout, operand, width);
            rlg_link_le(layout, operand, width, next, next + count);
            rlg_add_tokens(layout, next, next + count, SAME_PARITY);
            next += count + count % 2;
        } else {
            next += opcode % LONG_FORM == RUN_DATA ? 2 : 0;
            rlg_add_tokens(layout, operand, next, FIXED_SIZE);
        }
        rlg_add_tokens(layout, at, next, WHOLE);
    }
    return true;
}
