#include "formats/pcx/paint.h"

#include "pixels/packed_indices.h"
#include "pixels/row_writer.h"

/* The only plane holds whole indices. */
static void paint_indices(const struct pcx_painter *painter, struct row_part pixels,
                          const uint8_t *bytes)
{
    if (painter->out.layout == RLG_INDEX8)
        rlg_unpack_indices(pixels.bytes, bytes, painter->bits, pixels.count);
    else
        rlg_expand_packed_indices(painter->avx2, pixels.bytes, bytes, painter->bits, pixels.count,
                                  &painter->colours);
}

/* The planes are red, green, blue and perhaps alpha. The first makes its pixels opaque. */
static void paint_channel(const struct pcx_painter *painter, struct row_part pixels, uint32_t plane,
                          const uint8_t *bytes)
{
    const bool is_swapped = painter->out.layout == RLG_BGRA8 && plane < RGBA_ALPHA;
    const size_t channel = is_swapped ? 2 - plane : plane;
    if (plane == 0)
        set_bytes(pixels.bytes, UINT8_MAX, RGBA_SIZE * pixels.count);
    for (size_t x = 0; x < pixels.count; x++)
        pixels.bytes[RGBA_SIZE * x + channel] = bytes[x];
}

/* Each plane gives one bit of the index, which is gathered in the pixel's first byte. */
static void paint_bit(const struct pcx_painter *painter, struct row_part pixels, uint32_t plane,
                      const uint8_t *bytes)
{
    const size_t unit = pixel_size(painter->out.layout);
    if (plane == 0)
        set_bytes(pixels.bytes, 0, unit * pixels.count);
    for (size_t x = 0; x < pixels.count; x++)
        pixels.bytes[unit * x] |= (uint8_t)((bytes[x / 8] >> (7 - x % 8) & 1) << plane);
    if (unit == 1 || plane + 1 < painter->planes)
        return;
    for (size_t x = 0; x < pixels.count; x++) {
        uint8_t *pixel = pixels.bytes + RGBA_SIZE * x;
        memcpy(pixel, &painter->colours.word[pixel[0]], RGBA_SIZE);
    }
}

void rlg_pcx_paint(const struct pcx_painter *painter, struct pcx_piece piece, const uint8_t *bytes)
{
    const size_t unit = pixel_size(painter->out.layout);
    const size_t pixels_in_byte = 8 / painter->bits;
    struct row_writer row = surface_row_writer(&painter->out, piece.y);
    row_seek(&row, unit * pixels_in_byte * piece.start);
    const struct row_part pixels = row_take(&row, pixels_in_byte * piece.size, unit);
    if (pixels.count == 0)
        return;
    if (painter->planes == 1)
        paint_indices(painter, pixels, bytes);
    else if (painter->bits == 8)
        paint_channel(painter, pixels, piece.plane, bytes);
    else
        paint_bit(painter, pixels, piece.plane, bytes);
}
