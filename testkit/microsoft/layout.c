/* Where the mutators may change a BMP file or a DIB. */
#include "layout.h"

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

bool rlg_bitmap_layout(struct layout *layout, uint64_t start, uint64_t end)
{
    const uint64_t header_size = rlg_layout_le(layout, start, 4);
    if (rlg_layout_has(layout, start, "BM"))
        add_bmp(layout, start, end);
    else if (header_size >= 40 && header_size <= 124 && rlg_layout_le(layout, start + 12, 2) == 1)
        add_dib(layout, start, end);
    else
        return false;
    return true;
}
