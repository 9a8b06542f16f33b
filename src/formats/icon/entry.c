#include "formats/icon/entry.h"

/*@ requires is_reader(*bytes) && APART(walk, bytes) && APART(walk, header) && APART(bytes, header);
    assigns FINDINGS(walk), bytes->at, *header;
    ensures is_reader(*bytes) && (\result ==> is_dib_header(*header)); */
static bool read_bitmap_header(struct walk *walk, struct reader *bytes, struct dib_header *header)
{
    const size_t start = offset_of(bytes);
    struct reader ahead = *bytes;
    uint32_t size;
    if (read_le(&ahead, 4, &size) && size != DIB_INFO_SIZE)
        return rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT, start, RLG_NONE, size,
                                      STRING("header size %a"));
    if (!rlg_dib_read_fields(bytes, DIB_INFO_SIZE, header))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, DIB_INFO_SIZE, remaining(bytes));
    if (header->compression != COMPRESSION_NONE)
        return rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT,
                                      DIB_FIELD_OFFSET(header, compression), RLG_NONE,
                                      header->compression, STRING("compression %a"));
    return true;
}

//@ requires is_dib_header(*header); assigns FINDINGS(walk);
static bool check_height(struct walk *walk, const struct dib_header *header)
{
    const size_t field = DIB_FIELD_OFFSET(header, height);
    if (header->top_down)
        return report_expected(walk, RLG_BAD_DIMENSIONS, field, INT32_MAX,
                               UINT32_MAX - header->height + 1);
    if (header->height % 2 != 0)
        return rlg_report_with_detail(walk, RLG_BAD_DIMENSIONS, field, header->height - 1,
                                      header->height,
                                      STRING("%a rows with the mask, which is odd"));
    return true;
}

/*@ requires is_dib_header(*header);
    assigns FINDINGS(walk);
    ensures \result ==> is_row_depth(header->bits); */
static bool check_depth(struct walk *walk, const struct dib_header *header)
{
    const uint32_t bits = header->bits;
    if (bits == 1 || bits == 4 || bits == 8 || bits == 16 || bits == 24 || bits == 32)
        return true;
    return rlg_report_with_detail(walk, RLG_DEPTH_MISMATCH, DIB_FIELD_OFFSET(header, bits),
                                  bits < 4 ? 4 : 32, bits,
                                  STRING("%a bits, not 1, 4, 8, 16, 24 or 32"));
}

/* Reports every field that is wrong. */
/*@ requires is_dib_header(*header) && APART(walk, header);
    assigns FINDINGS(walk);
    ensures \result ==> is_row_depth(header->bits); */
static bool check_bitmap_header(struct walk *walk, const struct dib_header *header)
{
    const bool has_width = rlg_dib_check_width(walk, header);
    const bool has_height = check_height(walk, header);
    const bool has_planes = rlg_dib_check_planes(walk, header);
    return check_depth(walk, header) && has_width && has_height && has_planes;
}

/* `rest` is the entry, read up to the palette. False if it is cut, and is not to be salvaged. */
/*@ requires is_reader(rest) && is_dib_header(header) && is_row_depth(header.bits);
    requires APART(walk, bitmap);
    assigns FINDINGS(walk), *bitmap;
    ensures is_icon_bitmap(*bitmap); */
static bool find_parts(struct walk *walk, struct dib_header header, struct reader rest,
                       struct icon_bitmap *bitmap)
{
    const struct dib_header mask_header = icon_mask_header(header.width, header.height);
    const uint64_t needed = icon_bitmap_size(header);
    const struct reader palette = read_at_most(&rest, palette_size(&header));
    const struct reader rows = read_at_most(&rest, size_of_rows(&header));
    const struct reader mask = read_at_most(&rest, size_of_rows(&mask_header));
    const bool has_all_rows = size_of(&rows) == size_of_rows(&header);
    const bool may_lack_mask = header.bits == 32 && has_all_rows && size_of(&rows) > 0;
    const bool is_cut = size_of(&rest) < needed && !may_lack_mask;
    *bitmap = (struct icon_bitmap){header, palette, rows, mask, rest, is_cut};
    if (!is_cut) {
        if (size_of(&rest) < needed)
            report_expected(walk, RLG_MASK_TRUNCATED, start_of(&mask), size_of_rows(&mask_header),
                            size_of(&mask));
        return true;
    }
    report_expected(walk, RLG_PIXEL_DATA_TRUNCATED,
                    has_all_rows ? first_cut_row(mask_header, mask) : first_cut_row(header, rows),
                    needed, size_of(&rest));
    return is_salvaging(walk) && size_of(&rows) > 0 && size_of(&rows) >= packed_row_size(&header);
}

bool rlg_icon_read_bitmap(struct walk *walk, struct icon_directory directory,
                          struct icon_entry entry, struct icon_bitmap *bitmap)
{
    struct reader bytes;
    struct dib_header header = {0};
    if (!find_icon_bytes(walk, directory, entry, &bytes) || starts_as_png(bytes) ||
        !read_bitmap_header(walk, &bytes, &header) || !check_bitmap_header(walk, &header))
        return false;
    header.height /= 2;
    header.top_down = false;
    return find_parts(walk, header, bytes, bitmap);
}
