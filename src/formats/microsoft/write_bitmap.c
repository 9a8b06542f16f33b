#include "formats/microsoft/write_bitmap.h"

#include "formats/microsoft/layout.h"
#include "formats/microsoft/write_tokens.h"

enum {
    SHORTEST_FILE = 66 /* GraphicsMagick refuses a shorter one, so zeros make up for it */
};

/* Every pixel is painted. The last row gets no end-of-line, since FreeImage refuses that. */
//@ requires IS_SURFACE(indices); WRITES(sink);
static void write_tokens(struct sink *sink, uint32_t bits, const struct surface *indices)
{
    struct token_writer tokens = {bits == 4 ? 4 : 8, 0, 0};
    /*@ loop invariant tokens.y <= y;
        LOOP_WRITES(sink), y, tokens.x, tokens.y;
        loop variant indices->height - y; */
    for (size_t y = 0; y < indices->height && rlg_sink_may_go_on(sink, indices->width); y++)
        rlg_write_pixels(sink, &tokens, 0, y, surface_row(indices, indices->height - 1 - y),
                         indices->width);
    rlg_write_end_of_bitmap(sink);
}

/* The leftmost of `count` indices goes into the high bit, and spare bits are 0. */
//@ requires count <= 8 && readable(indices, count); assigns \nothing;
static ALWAYS_INLINE uint8_t byte_of_bits(const uint8_t *indices, size_t count)
{
    uint8_t byte = 0;
    //@ loop assigns place, byte; loop variant 8 - place;
    for (size_t place = 0; place < 8; place++)
        byte = (uint8_t)(2U * byte + (place < count ? indices[place] : 0U));
    return byte;
}

/*@ requires readable(indices, count) && is_output(packed, (count + 7) / 8);
    assigns OUTPUT; */
static void pack_bits(uint8_t *packed, const uint8_t *indices, size_t count)
{
    //@ loop assigns i, OUTPUT; loop variant count - i;
    for (size_t i = 0; i < count / 8; i++)
        packed[i] = byte_of_bits(indices + 8 * i, 8);
    if (count % 8 != 0)
        packed[count / 8] = byte_of_bits(indices + count / 8 * 8, count % 8);
}

/*@ requires readable(indices, count) && is_output(packed, (count + 1) / 2);
    assigns OUTPUT; */
static void pack_nibbles(uint8_t *packed, const uint8_t *indices, size_t count)
{
    //@ loop assigns i, OUTPUT; loop variant count - i;
    for (size_t i = 0; i < count / 2; i++)
        packed[i] = (uint8_t)(16U * indices[2 * i] + indices[2 * i + 1]);
    if (count % 2 != 0)
        packed[count / 2] = (uint8_t)(16U * indices[count - 1]);
}

/* Four bytes move faster than three, and the next pixel replaces the fourth. */
/*@ requires 0 < count <= SIZE_MAX / 4 && readable(pixels, 4 * count);
    requires is_output(packed, 3 * count);
    assigns OUTPUT; */
static void drop_alpha(uint8_t *packed, const uint8_t *pixels, size_t count)
{
    //@ loop assigns x, OUTPUT; loop variant count - x;
    for (size_t x = 0; x < count - 1; x++)
        copy_bytes(packed + 3 * x, pixels + 4 * x, 4);
    copy_bytes(packed + 3 * (count - 1), pixels + 4 * (count - 1), 3);
}

/*@ requires bits == 1 || bits == 4 || bits == 8 || bits == 24 || bits == 32;
    requires 0 < width && (bits > 8 ? 4 * width : width) <= PTRDIFF_MAX;
    requires readable(row, bits > 8 ? 4 * width : width);
    WRITES(sink); */
static void write_row(struct sink *sink, const uint8_t *row, uint32_t bits, size_t width)
{
    const size_t size = bits == 1    ? (width + 7) / 8
                        : bits == 4  ? (width + 1) / 2
                        : bits == 8  ? width
                        : bits == 24 ? 3 * width
                                     : 4 * width;
    const size_t padded = (size + 3) / 4 * 4;
    uint8_t *packed = sink_append(sink, padded);
    if (packed == NULL)
        return;
    store_word(packed + (padded - 4), 0); /* Pixels replace all of this but the padding. */
    if (bits == 1)
        pack_bits(packed, row, width);
    else if (bits == 4)
        pack_nibbles(packed, row, width);
    else if (bits == 24)
        drop_alpha(packed, row, width);
    else
        copy_bytes(packed, row, size);
}

void rlg_write_dib_rows(struct sink *sink, uint32_t bits, const struct surface *pixels)
{
    //@ loop invariant y <= pixels->height; LOOP_WRITES(sink), y; loop variant y;
    for (size_t y = pixels->height; y > 0 && rlg_sink_may_go_on(sink, pixels->width); y--)
        write_row(sink, surface_row(pixels, y - 1), bits, pixels->width);
}

/* The headers hold the size of the pixel data, so they are written again at the end. */
void rlg_write_bitmap(struct sink *sink, const struct dib_format *format, bool has_file_header,
                      const struct palette *palette, const struct surface *pixels)
{
    sink_reserve(sink, has_file_header ? BMP_FILE_HEADER_SIZE : 0);
    rlg_write_dib_header(sink, format, 0);
    const size_t entries = palette_entries_for(format);
    //@ LOOP_WRITES(sink), i; loop variant entries - i;
    for (size_t i = 0; i < entries; i++)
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
        write_text(&headers, "BM", 2);
        write_le(&headers, 4, (uint32_t)sink_length(sink));
        write_zeros(&headers, 4);
        write_le(&headers, 4, (uint32_t)pixel_offset);
    }
    rlg_write_dib_header(&headers, format, image_size);
}
