#include "formats/microsoft/header.h"

#include "core/spans.h"

struct dib_header rlg_dib_read_header(struct reader bytes)
{
    struct dib_header header = {
        .offset = offset_of(&bytes),
        .size = size_of(&bytes),
        .width = field_at(bytes, DIB_WIDTH, 4),
        .height = field_at(bytes, DIB_HEIGHT, 4),
        .planes = field_at(bytes, DIB_PLANES, 2),
        .bits = field_at(bytes, DIB_BITS, 2),
        .compression = field_at(bytes, DIB_COMPRESSION, 4),
        .image_size = field_at(bytes, DIB_IMAGE_SIZE, 4),
        .colours = field_at(bytes, DIB_COLOURS, 4),
    };
    if (header.colours == 0 && header.bits <= 8)
        header.colours = 1U << header.bits;
    return header;
}

bool rlg_dib_check_geometry(struct walk *walk, const struct dib_header *header)
{
    trace(walk, header->offset, "bitmap header size=% width=% height=%", header->size,
          header->width, header->height);
    trace(walk, header->offset, "coding bits=% compression=% image-size=%", header->bits,
          header->compression, header->image_size);

    /* Width and height are signed. */
    bool sound = true;
    if (header->width > INT32_MAX)
        sound = report(walk, RLG_BAD_DIMENSIONS, field_offset(header, DIB_WIDTH));
    if (header->height > INT32_MAX)
        sound = report(walk, RLG_TOP_DOWN_RLE, field_offset(header, DIB_HEIGHT));
    if (header->planes != 1)
        sound = report_expected(walk, RLG_BAD_PLANES, field_offset(header, DIB_PLANES), 1,
                                header->planes);
    return sound;
}

bool rlg_dib_report_depth(struct walk *walk, const struct dib_header *header)
{
    return report_expected(walk, RLG_DEPTH_MISMATCH, field_offset(header, DIB_BITS),
                           required_bits(header), header->bits);
}

void rlg_dib_read_palette(struct walk *walk, const struct dib_header *header, struct reader *input,
                          struct palette *palette)
{
    const size_t colours_field = field_offset(header, DIB_COLOURS);
    const size_t usable = header->bits == 24 ? 0 : (size_t)1 << header->bits;
    const size_t present = min_size(header->colours, remaining(input) / DIB_ENTRY_SIZE);
    trace(walk, offset_of(input), "palette entries=%", present, 0, 0);
    if (header->colours > usable)
        report_expected(walk, RLG_PALETTE_TOO_LARGE, colours_field, usable, header->colours);
    if (present < header->colours)
        report_expected(walk, RLG_PALETTE_TRUNCATED, colours_field, header->colours, present);

    const uint8_t *entries = bytes_of(take(input, present * DIB_ENTRY_SIZE));
    rlg_palette_clear(palette);
    rlg_palette_load(palette, 0, min_size(present, usable), entries, DIB_ENTRY_SIZE, ORDER_BGR);
}

bool rlg_dib_begin_image(struct walk *walk, size_t offset, const struct dib_header *header,
                         const struct palette *palette)
{
    const uint64_t pixels = (uint64_t)header->width * header->height;
    if (!rlg_begin_image(walk, offset, header->width, header->height, pixels))
        return false;
    if (header->bits != 24)
        rlg_palette_offer(palette, &walk->image);
    if (pixels == 0)
        report(walk, RLG_EMPTY_IMAGE, offset);
    return true;
}
