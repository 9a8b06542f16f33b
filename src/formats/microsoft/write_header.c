#include "formats/microsoft/write_header.h"

#include "formats/microsoft/header.h"

enum {
    DIB_V4_SIZE = offsetof(struct dib_fields, intent),
    COLOUR_SPACE_SRGB = 0x73524742,
};

static uint32_t compression_for(const struct dib_format *format)
{
    if (!format->is_run_length)
        return format->masks != NULL ? COMPRESSION_BIT_FIELDS : COMPRESSION_NONE;
    if (format->bits == 24)
        return COMPRESSION_RLE24;
    return format->bits == 8 ? COMPRESSION_RLE8 : COMPRESSION_RLE4;
}

void rlg_write_dib_header(struct sink *sink, const struct dib_format *format, uint32_t image_size)
{
    const bool has_alpha_mask = format->masks != NULL && format->masks[MASK_ALPHA] != 0;
    write_le(sink, 4, has_alpha_mask ? DIB_V4_SIZE : DIB_INFO_SIZE);
    write_le(sink, 4, format->width);
    write_le(sink, 4, format->height);
    write_le(sink, 2, 1); /* plane */
    write_le(sink, 2, format->bits);
    write_le(sink, 4, compression_for(format));
    write_le(sink, 4, image_size);
    write_le(sink, 4, format->resolution[0]);
    write_le(sink, 4, format->resolution[1]);
    write_le(sink, 4, (uint32_t)palette_entries_for(format));
    write_le(sink, 4, 0); /* all colours are important */

    /* The three masks of colour lie in one place, whether they are in the header or follow it. */
    for (size_t i = 0; format->masks != NULL && i < MASK_ALPHA; i++)
        write_le(sink, DIB_MASK_SIZE, format->masks[i]);
    if (has_alpha_mask) {
        write_le(sink, DIB_MASK_SIZE, format->masks[MASK_ALPHA]);
        write_le(sink, 4, COLOUR_SPACE_SRGB);
        write_zeros(sink, DIB_V4_SIZE - offsetof(struct dib_fields, endpoints));
    }
}

void rlg_write_dib_colour(struct sink *sink, const uint8_t rgb[3])
{
    write_le(sink, DIB_ENTRY_SIZE, be_bytes(rgb, 3));
}
