#include "formats/icon/mask.h"

#include "formats/microsoft/rows.h"

bool rlg_icon_has_alpha(struct walk *walk, const struct bitmap_layout *layout)
{
    const size_t width = layout->header.width;
    if (layout->header.bits != 32 || width == 0)
        return false;
    struct row_reader rows = start_rows(layout);
    /*@ loop invariant is_reader(rows.rest);
        loop assigns WALKING(walk), rows;
        loop variant layout->header.height - rows.count; */
    while (next_row(walk, &layout->header, &rows)) {
        //@ loop assigns x; loop variant width - x;
        for (size_t x = 0; x < width; x++) {
            if (rows.row[4 * x + 3] != 0)
                return true;
        }
    }
    return false;
}

/*@ // The row holds pixel x. Each depth has a clause, since provers do badly with products.
    predicate holds_pixel(integer size, integer bits, integer x) =
        x / 8 < size && (bits == 4 ==> x / 2 < size) && (bits == 8 ==> x < size) &&
        (bits == 16 ==> 2 * x + 2 <= size) && (bits == 24 ==> 3 * x + 3 <= size) &&
        (bits == 32 ==> 4 * x + 4 <= size); */

/*@ requires readable(rows.row, rows.size) && holds_pixel(rows.size, layout->header.bits, x);
    assigns \nothing; */
static bool is_black(const struct bitmap_layout *layout, struct row_reader rows, size_t x)
{
    const uint32_t bits = layout->header.bits;
    if (bits == 16)
        return le16(rows.row + 2 * x) % 0x8000 == 0;
    if (bits == 24)
        return le_bytes(rows.row + 3 * x, 3) == 0;
    if (bits == 32)
        return le_bytes(rows.row + 4 * x, 3) == 0;
    uint8_t index = is_masked(rows.row, x);
    if (bits == 4)
        index = x % 2 == 0 ? rows.row[x / 2] / 16 : rows.row[x / 2] % 16;
    if (bits == 8)
        index = rows.row[x];
    return (layout->palette.rgba[index][0] | layout->palette.rgba[index][1] |
            layout->palette.rgba[index][2]) == 0;
}

/*@ requires is_row_depth(layout->header.bits);
    requires readable(rows.row, rows.size) && packed_row_bytes(layout->header) <= rows.size;
    requires readable(mask.row, mask.size) && (layout->header.width + 7) / 8 <= mask.size;
    assigns \nothing; */
static bool inverts_screen(const struct bitmap_layout *layout, struct row_reader rows,
                           struct row_reader mask)
{
    //@ loop assigns x; loop variant layout->header.width - x;
    for (size_t x = 0; x < layout->header.width; x++) {
        if (is_masked(mask.row, x) && !is_black(layout, rows, x))
            return true;
    }
    return false;
}

void rlg_icon_check_mask(struct walk *walk, const struct bitmap_layout *layout, struct reader mask)
{
    if (layout->header.width == 0)
        return; /* There may be a billion such rows, and no byte pays for them. */
    map_rest(walk, PART_MASK, mask);
    const struct dib_header header = icon_mask_header(layout->header.width, layout->header.height);
    struct row_reader mask_rows = {.rest = mask};
    struct row_reader rows = start_rows(layout);
    bool seeks_inversion = icon_uses_mask(layout);
    /*@ loop invariant is_reader(mask_rows.rest) && is_reader(rows.rest);
        loop assigns WALKING(walk), mask_rows, rows, seeks_inversion;
        loop variant header.height - mask_rows.count; */
    while (next_row(walk, &layout->header, &rows) && next_row(walk, &header, &mask_rows)) {
        walk->row = flip_row(&header, mask_rows.count - 1);
        trace(walk, mask_rows.offset, STRING("mask row y=%"), walk->row, 0, 0);
        check_row_padding(walk, &header, mask_rows.row, mask_rows.size, mask_rows.offset);
        if (seeks_inversion && inverts_screen(layout, rows, mask_rows)) {
            report(walk, RLG_PIXELS_INVERTED, rows.offset);
            seeks_inversion = false;
        }
    }
}
