#include "formats/pcx/paint.h"

#include "pixels/packed_indices.h"
#include "pixels/row_writer.h"

/*@ logic integer pixels_in(integer bytes, integer bits) =
        bits == 1 ? 8 * bytes : bits == 2 ? 4 * bytes : bits == 4 ? 2 * bytes : bytes; */

#ifdef __FRAMAC__
/* clang-format off */
/* For contracts: the function paints pixels in the output's layout. */
#define PAINTS(pixels)                                                                             \
    requires IS_PCX_PAINTER(painter) && 0 < pixels.count < 1 << 20;                                \
    requires is_output(pixels.bytes,                                                               \
                       painter->out.layout == RLG_INDEX8 ? pixels.count : 4 * pixels.count);       \
    assigns OUTPUT
/* clang-format on */
#endif

/*@ requires bytes <= 65535 && is_pcx_depth(bits);
    assigns \nothing;
    ensures \result == pixels_in(bytes, bits); */
static size_t pixels_in(size_t bytes, uint32_t bits)
{
    return 8 * bytes / bits;
}

/* The only plane holds whole indices. */
//@ requires is_packed_row(bytes, painter->bits, pixels.count); PAINTS(pixels);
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
/*@ requires painter->out.layout != RLG_INDEX8 && plane < PCX_MOST_PLANES;
    requires readable(bytes, pixels.count);
    PAINTS(pixels); */
static void paint_channel(const struct pcx_painter *painter, struct row_part pixels, uint32_t plane,
                          const uint8_t *bytes)
{
    const bool is_swapped = painter->out.layout == RLG_BGRA8 && plane < RGBA_ALPHA;
    const size_t channel = is_swapped ? 2 - plane : plane;
    if (plane == 0)
        set_bytes(pixels.bytes, UINT8_MAX, RGBA_SIZE * pixels.count);
    //@ loop assigns x, OUTPUT; loop variant pixels.count - x;
    for (size_t x = 0; x < pixels.count; x++)
        pixels.bytes[RGBA_SIZE * x + channel] = bytes[x];
}

/* Each plane gives one bit of the index, which is gathered in the pixel's first byte. */
//@ requires plane < PCX_MOST_PLANES && readable(bytes, (pixels.count + 7) / 8); PAINTS(pixels);
static void paint_bit(const struct pcx_painter *painter, struct row_part pixels, uint32_t plane,
                      const uint8_t *bytes)
{
    const bool to_indices = painter->out.layout == RLG_INDEX8;
    const uint8_t bit = bit_in_byte(7 - plane);
    if (plane == 0)
        set_bytes(pixels.bytes, 0, to_indices ? pixels.count : RGBA_SIZE * pixels.count);
    //@ loop assigns x, OUTPUT; loop variant pixels.count - x;
    for (size_t x = 0; x < pixels.count; x++)
        pixels.bytes[to_indices ? x : RGBA_SIZE * x] |= bytes[x / 8] & bit_in_byte(x) ? bit : 0;
    if (to_indices || plane + 1 < painter->planes)
        return;
    //@ loop assigns x, OUTPUT; loop variant pixels.count - x;
    for (size_t x = 0; x < pixels.count; x++) {
        uint8_t *pixel = pixels.bytes + RGBA_SIZE * x;
        store_word(pixel, painter->colours.word[pixel[0]]);
    }
}

void rlg_pcx_paint(const struct pcx_painter *painter, struct pcx_piece piece, const uint8_t *bytes)
{
    const size_t unit = pixel_size(painter->out.layout);
    struct row_writer row = surface_row_writer(&painter->out, piece.y);
    row_take(&row, pixels_in(piece.start, painter->bits), unit); /* the earlier pieces */
    const struct row_part pixels = row_take(&row, pixels_in(piece.size, painter->bits), unit);
    if (pixels.count == 0)
        return;
    if (painter->planes == 1)
        paint_indices(painter, pixels, bytes);
    else if (unit == RGBA_SIZE && painter->bits == 8)
        paint_channel(painter, pixels, piece.plane, bytes);
    else
        paint_bit(painter, pixels, piece.plane, bytes);
}
