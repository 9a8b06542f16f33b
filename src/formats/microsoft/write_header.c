#include "formats/microsoft/write_header.h"

enum {
    DIB_V4_SIZE = offsetof(struct dib_fields, intent),
    COLOUR_SPACE_SRGB = 0x73524742,
};

//@ assigns \nothing;
static uint32_t compression_for(const struct dib_format *format)
{
    if (format->is_run_length)
        return format->bits == 8 ? COMPRESSION_RLE8 : COMPRESSION_RLE4;
    return format->bits == 32 ? COMPRESSION_BIT_FIELDS : COMPRESSION_NONE;
}

void rlg_write_dib_header(struct sink *sink, const struct dib_format *format, uint32_t image_size)
{
    const bool has_alpha = format->bits == 32;
    write_le(sink, 4, has_alpha ? DIB_V4_SIZE : DIB_INFO_SIZE);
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
    if (!has_alpha)
        return;

    /* FFmpeg shows a wholly clear picture as opaque if it has the usual masks, but not otherwise.
     */
    const uint32_t usual[MASKS] = {0xFF0000, 0xFF00, 0xFF, 0xFF000000};
    const uint32_t red_first[MASKS] = {0xFF, 0xFF00, 0xFF0000, 0xFF000000};
    //@ LOOP_WRITES(sink), i; loop variant MASKS - i;
    for (size_t i = 0; i < MASKS; i++)
        write_le(sink, DIB_MASK_SIZE, format->is_all_zeros ? red_first[i] : usual[i]);
    write_le(sink, 4, COLOUR_SPACE_SRGB);
    write_zeros(sink, DIB_V4_SIZE - offsetof(struct dib_fields, endpoints));
}

void rlg_write_dib_colour(struct sink *sink, const uint8_t rgb[3])
{
    write_le(sink, DIB_ENTRY_SIZE, be_bytes(rgb, 3));
}
