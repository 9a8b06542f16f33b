#include "formats/microsoft/write_bitmap.h"

#include "formats/microsoft/layout.h"
#include "formats/microsoft/write_tokens.h"

enum {
    SHORTEST_FILE = 66 /* GraphicsMagick refuses a shorter one, so zeros make up for it */
};

/* Every pixel is painted. The last row gets no end-of-line, since FreeImage refuses that. */
static void write_tokens(struct sink *sink, uint32_t bits, const struct surface *indices)
{
    struct token_writer tokens = {sink, bits, 0, 0};
    for (size_t y = 0; y < indices->height && rlg_sink_may_go_on(sink, indices->width); y++)
        rlg_write_pixels(&tokens, 0, y, surface_row(indices, indices->height - 1 - y),
                         indices->width);
    rlg_write_end_of_bitmap(&tokens);
}

/* `packed` starts as zeros. The leftmost pixel goes into a byte's high bits. */
static ALWAYS_INLINE void pack_indices(uint8_t *packed, const uint8_t *indices, unsigned bits,
                                       size_t count)
{
    const size_t in_a_byte = 8 / bits;
    for (size_t x = 0; x < count; x++)
        packed[x / in_a_byte] |= (uint8_t)(indices[x] << (8 - bits - bits * (x % in_a_byte)));
}

static void pack_row(uint8_t *packed, const uint8_t *row, uint32_t bits, size_t width)
{
    if (bits == 1) {
        pack_indices(packed, row, 1, width);
    } else if (bits == 4) {
        pack_indices(packed, row, 4, width);
    } else if (bits == 24) {
        for (size_t x = 0; x < width; x++)
            memcpy(packed + 3 * x, row + 4 * x, 3);
    } else {
        memcpy(packed, row, width * (bits / 8));
    }
}

void rlg_write_dib_rows(struct sink *sink, uint32_t bits, const struct surface *pixels)
{
    const struct dib_header shape = {.width = pixels->width, .bits = bits};
    const size_t size = (size_t)padded_row_size(&shape);
    for (size_t y = pixels->height; y > 0 && rlg_sink_may_go_on(sink, pixels->width); y--) {
        uint8_t *packed = sink_append(sink, size);
        if (packed != NULL) {
            memset(packed, 0, size);
            pack_row(packed, surface_row(pixels, y - 1), bits, pixels->width);
        }
    }
}

/* The headers hold the size of the pixel data, so they are written again at the end. */
void rlg_write_bitmap(struct sink *sink, const struct dib_format *format, bool has_file_header,
                      const struct palette *palette, const struct surface *pixels)
{
    sink_reserve(sink, has_file_header ? BMP_FILE_HEADER_SIZE : 0);
    rlg_write_dib_header(sink, format, 0);
    for (size_t i = 0; i < palette_entries_for(format); i++)
        rlg_write_dib_colour(sink, palette->rgba[i]);
    const uint64_t pixel_offset = sink_length(sink);
    if (format->is_run_length)
        write_tokens(sink, format->bits, pixels);
    else
        rlg_write_dib_rows(sink, format->bits, pixels);
    const uint32_t image_size = (uint32_t)(sink_length(sink) - pixel_offset);
    if (has_file_header)
        write_zeros(sink, (size_t)(SHORTEST_FILE - min_u64(sink_length(sink), SHORTEST_FILE)));

    struct sink headers = sink_from_start(sink);
    if (has_file_header) {
        write_bytes(&headers, "BM", 2);
        write_le(&headers, 4, (uint32_t)sink_length(sink));
        write_zeros(&headers, 4);
        write_le(&headers, 4, (uint32_t)pixel_offset);
    }
    rlg_write_dib_header(&headers, format, image_size);
}
