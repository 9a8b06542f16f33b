/* The layouts of the formats that are not archives. */
#include "layout.h"

/* ---- RLE-DIB ---- */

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

static void add_rle_dib(struct layout *layout, uint64_t start, uint64_t end)
{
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
}

/* ---- Bitmaps ---- */

static void add_bitmap_pixels(struct layout *layout, uint64_t header, uint64_t pixels, uint64_t end)
{
    const uint64_t header_size = rlg_layout_le(layout, header, 4);
    const uint64_t compression = header_size >= 20 ? rlg_layout_le(layout, header + 16, 4) : 0;
    const uint64_t image_size = header_size >= 24 ? rlg_layout_le(layout, header + 20, 4) : 0;
    if (image_size > 0 && pixels + image_size <= end) {
        end = pixels + image_size;
        rlg_link_le(layout, header + 20, 4, pixels, end);
    }
    if (header_size == 124 && rlg_layout_le(layout, header + 116, 4) > 0) /* it has a profile */
        rlg_link_le(layout, header + 112, 4, header,
                    header + rlg_layout_le(layout, header + 112, 4));
    const bool is_run_length = compression == 1 || compression == 2 || compression == 4;
    rlg_add_tokens(layout, pixels, end, is_run_length ? SAME_PARITY : FIXED_SIZE);
}

static void add_bmp(struct layout *layout, uint64_t start, uint64_t end)
{
    rlg_link_le(layout, start + 2, 4, start, start + rlg_layout_le(layout, start + 2, 4));
    add_bitmap_pixels(layout, start + 14, start + rlg_layout_le(layout, start + 10, 4), end);
}

static void add_dib(struct layout *layout, uint64_t start, uint64_t end)
{
    const uint64_t header_size = rlg_layout_le(layout, start, 4);
    const uint64_t bits = rlg_layout_le(layout, start + 14, 2);
    const uint64_t compression = rlg_layout_le(layout, start + 16, 4);
    uint64_t colours = rlg_layout_le(layout, start + 32, 4);
    if (colours == 0 && bits <= 8)
        colours = UINT64_C(1) << bits;
    const uint64_t masks = header_size != 40 ? 0 : compression == 3 ? 3 : compression == 6 ? 4 : 0;
    add_bitmap_pixels(layout, start, start + header_size + 4 * (masks + colours), end);
}

/* ---- AVI ---- */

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
static void add_avi(struct layout *layout, uint64_t start, uint64_t end)
{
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
            return;
        if (rlg_layout_has(layout, chunk, "idx1"))
            add_avi_index(layout, data, data + size, start, movi);
        else if (movi != 0 && rlg_layout_has(layout, chunk + 2, "d"))
            rlg_add_tokens(layout, data, data + size, SAME_PARITY);
        else if (rlg_layout_has(layout, chunk + 2, "pc"))
            rlg_add_tokens(layout, data, data + size, FIXED_SIZE);
        chunk = data + size + size % 2;
    }
}

/* ---- Utah RLE ---- */

static uint64_t end_of_utah_header(const struct layout *layout, uint64_t start)
{
    const uint64_t flags = rlg_layout_le(layout, start + 10, 1);
    const uint64_t background = flags & 2 ? 1 : rlg_layout_le(layout, start + 11, 1) | 1;
    const uint64_t map_size = UINT64_C(2) << rlg_layout_le(layout, start + 14, 1) % 32;
    const uint64_t at = start + 15 + background + rlg_layout_le(layout, start + 13, 1) * map_size;
    return flags & 8 ? at + 2 + (rlg_layout_le(layout, at, 2) + 1) / 2 * 2 : at;
}

static void add_utah(struct layout *layout, uint64_t start, uint64_t end)
{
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
}

/* ---- Telling them apart ---- */

void rlg_add_picture(struct layout *layout, uint64_t start, uint64_t end)
{
    const uint64_t header_size = rlg_layout_le(layout, start, 4);
    const uint64_t tbmp_format = rlg_layout_be(layout, start + 6, 2);
    if (end > layout->size)
        return;
    /* Members may share their bytes, so thousands of them can each be as large as the file. */
    if (end - start > layout->bytes_to_read) {
        layout->has_more_links = true;
        return;
    }
    layout->bytes_to_read -= end - start;
    if (rlg_layout_has(layout, start, "RLE"))
        add_rle_dib(layout, start, end);
    else if (rlg_layout_has(layout, start, "BM"))
        add_bmp(layout, start, end);
    else if (rlg_layout_has(layout, start, "RIFF"))
        add_avi(layout, start, end);
    else if (rlg_layout_has(layout, start, "\x52\xCC"))
        add_utah(layout, start, end);
    else if (header_size >= 40 && header_size <= 124 && rlg_layout_le(layout, start + 12, 2) == 1)
        add_dib(layout, start, end);
    else if (rlg_layout_has(layout, start + 8, "\x03\x04\x18\xFF") && (tbmp_format & 0x0400))
        rlg_add_tokens(layout, start + 784, end, ANY_SIZE); /* the instructions of a tBMP */
    else if (tbmp_format == 0x000A || tbmp_format == 0x0004)
        rlg_add_tokens(layout, start + (tbmp_format == 0x000A ? 780 : 8), end, FIXED_SIZE);
}
