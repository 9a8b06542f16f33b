/* Where the mutators may change a TGA file. */
#include "layout.h"

#include "tga/writer.h"

static void link_offset(struct layout *layout, uint64_t field)
{
    const uint64_t offset = rlg_layout_le(layout, field, 4);
    if (offset != 0)
        rlg_link_le(layout, field, 4, 0, offset);
}

static void link_parts(struct layout *layout, uint64_t footer)
{
    const uint64_t extension = rlg_layout_le(layout, footer, 4);
    const uint64_t directory = rlg_layout_le(layout, footer + 4, 4);
    link_offset(layout, footer);
    link_offset(layout, footer + 4);
    for (uint64_t at = TGA_AT_CORRECTION_TABLE; extension != 0 && at <= TGA_AT_ROW_TABLE; at += 4)
        link_offset(layout, extension + at);
    const uint64_t entries = directory != 0 ? rlg_layout_le(layout, directory, 2) : 0;
    for (uint64_t i = 0; i < entries && directory + 10 * i < footer; i++)
        link_offset(layout, directory + 2 + 10 * i + 2);
}

static void add_packets(struct layout *layout, uint64_t at, uint64_t end, uint64_t pixels,
                        uint64_t size)
{
    for (uint64_t done = 0, next; done < pixels && at < end; at = next) {
        const uint64_t head = rlg_layout_le(layout, at, 1);
        done += head % 128 + 1;
        next = at + 1 + size * (head < 128 ? head + 1 : 1);
        rlg_add_tokens(layout, at, next, FIXED_SIZE);
        rlg_add_tokens(layout, at, next, WHOLE);
    }
}

bool rlg_tga_layout(struct layout *layout, uint64_t start, uint64_t end)
{
    const uint64_t has_map = rlg_layout_le(layout, TGA_AT_HAS_MAP, 1);
    const uint64_t type = rlg_layout_le(layout, TGA_AT_TYPE, 1);
    const uint64_t kind = type & ~(uint64_t)TYPE_PACKETS;
    /* No archive holds a TGA. */
    if (start != 0 || end < TGA_HEADER_SIZE || has_map > 1 || kind == 0 || kind > TYPE_GREY)
        return false;
    if (end >= TGA_HEADER_SIZE + TGA_FOOTER_SIZE &&
        rlg_layout_has(layout, end - TGA_FOOTER_SIZE + 8, "TRUEVISION-XFILE.")) {
        end -= TGA_FOOTER_SIZE;
        link_parts(layout, end);
    }
    const uint64_t map = TGA_HEADER_SIZE + rlg_layout_le(layout, 0, 1);
    const uint64_t entry_size = (rlg_layout_le(layout, TGA_AT_ENTRY_BITS, 1) + 7) / 8;
    const uint64_t data = map + has_map * rlg_layout_le(layout, TGA_AT_ENTRIES, 2) * entry_size;
    const uint64_t size = (rlg_layout_le(layout, TGA_AT_BITS, 1) + 7) / 8;
    const uint64_t pixels =
        rlg_layout_le(layout, TGA_AT_WIDTH, 2) * rlg_layout_le(layout, TGA_AT_HEIGHT, 2);
    rlg_add_tokens(layout, map, data, FIXED_SIZE);
    if (type & TYPE_PACKETS)
        add_packets(layout, data, end, pixels, size);
    else
        rlg_add_tokens(layout, data, data + pixels * size, FIXED_SIZE);
    return true;
}
