/* Where the mutators may change an RLE-DIB file, in either layout. */
#include "layout.h"

struct records {
    uint64_t first;
    uint64_t count;
    size_t size_width;
};

static bool records_end_at(const struct layout *layout, struct records records, uint64_t end)
{
    uint64_t at = records.first;
    for (uint64_t i = 0; i < records.count && at <= end; i++)
        at += records.size_width + rlg_layout_le(layout, at, records.size_width);
    return at == end;
}

static void add_rows(struct layout *layout, uint64_t payload, uint64_t end, bool is_2007)
{
    const uint64_t header = rlg_layout_le(layout, payload, 4);
    const uint64_t height = is_2007 ? header >> 16 & 0xFFF : header >> 20;
    const size_t entry_width = 1 + (size_t)(header >> (is_2007 ? 28 : 18) & 3);
    const uint64_t index_end = payload + 4 + (height > 0 ? height - 1 : 0) * entry_width;
    uint64_t row = index_end;
    for (uint64_t entry = payload + 4; entry < index_end && index_end <= end;
         entry += entry_width) {
        const uint64_t next = entry + rlg_layout_le(layout, entry, entry_width);
        rlg_link_le(layout, entry, entry_width, entry, next);
        if (next > row && next < end) {
            rlg_add_tokens(layout, row, next, ANY_SIZE);
            row = next;
        }
    }
    const bool has_end_mark = rlg_layout_le(layout, end - 1, 1) == 0xFE;
    rlg_add_tokens(layout, row, end - has_end_mark, ANY_SIZE);
}

bool rlg_rle_dib_layout(struct layout *layout, uint64_t start, uint64_t end)
{
    if (!rlg_layout_has(layout, start, "RLE"))
        return false;
    const uint64_t flags = rlg_layout_le(layout, start + 4, 1);
    const uint64_t columns = 1 + (flags >> 2 & 1) + (flags >> 4 & 1);
    const uint64_t rows = 1 + (flags >> 3 & 1) + (flags >> 5 & 1);
    const uint64_t count = rlg_layout_le(layout, start + 3, 1) % 128 * columns * rows;
    const size_t size_width = 1 + (size_t)flags % 4;
    const bool is_2007 =
        records_end_at(layout, (struct records){start + 5, count, size_width}, end) &&
        !records_end_at(layout, (struct records){start + 6, count, size_width}, end);
    uint64_t at = start + (is_2007 ? 5 : 6);
    for (uint64_t i = 0; i < count && at < end; i++) {
        const uint64_t payload = at + size_width;
        const uint64_t next = payload + rlg_layout_le(layout, at, size_width);
        rlg_link_le(layout, at, size_width, payload, next);
        add_rows(layout, payload, next < end ? next : end, is_2007);
        at = next;
    }
    return true;
}
