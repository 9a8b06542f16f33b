#include "formats/tga/paint.h"

#include "formats/tga/colours.h"
#include "formats/tga/packets.h"
#include "pixels/row_writer.h"

enum {
    BLOCK_PIXELS = 16
};

/* How a value becomes a pixel. The loops below are compiled once for each. */
enum conversion {
    COPY_INDEX,
    LOOK_UP_INDEX,
    FROM_GREY,
    FROM_GREY_AND_ALPHA,
    FROM_16_BITS,
    FROM_24_BITS,
    FROM_32_BITS,
};

struct painter {
    struct tga_header header;
    struct reader data;
    struct tga_packet packet; /* what is left of the last one */
    bool is_bgra;
    uint32_t least_alpha; /* TGA_OPAQUE if the stored alpha is ignored, and else 0 */
};

static ALWAYS_INLINE size_t value_size_of(enum conversion conversion)
{
    static const uint8_t sizes[] = {
        [COPY_INDEX] = 1,   [LOOK_UP_INDEX] = 1, [FROM_GREY] = 1,   [FROM_GREY_AND_ALPHA] = 2,
        [FROM_16_BITS] = 2, [FROM_24_BITS] = 3,  [FROM_32_BITS] = 4};
    return sizes[conversion];
}

static ALWAYS_INLINE uint32_t swap_red_and_blue(uint32_t pixel)
{
    return (pixel & 0xFF00FF00) | (pixel >> 16 & 0xFF) | (pixel & 0xFF) << 16;
}

/* The pixel's first byte is the lowest of the number. */
static ALWAYS_INLINE uint32_t pixel_of(const struct painter *painter, const struct palette *palette,
                                       enum conversion conversion, const uint8_t *value)
{
    if (conversion == FROM_GREY)
        return TGA_OPAQUE | value[0] * UINT32_C(0x010101);
    if (conversion == FROM_GREY_AND_ALPHA)
        return (uint32_t)value[1] << 24 | value[0] * UINT32_C(0x010101);
    if (conversion == LOOK_UP_INDEX) {
        const uint32_t rgba = le32(palette->rgba[value[0]]);
        return painter->is_bgra ? swap_red_and_blue(rgba) : rgba;
    }
    const uint32_t bgra = tga_colour(value, value_size_of(conversion)) | painter->least_alpha;
    return painter->is_bgra ? bgra : swap_red_and_blue(bgra);
}

/* Compilers make wide stores of a loop around the first form, but not around the second. */
static ALWAYS_INLINE void store_pixel(uint8_t *to, uint32_t pixel)
{
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    memcpy(to, &pixel, sizeof pixel);
#else
    for (size_t i = 0; i < RGBA_SIZE; i++)
        to[i] = (uint8_t)(pixel >> 8 * i);
#endif
}

/* Whole blocks are faster than an exact count. The next packets paint over what is too much. */
static ALWAYS_INLINE void paint_run(struct row_writer *row, uint32_t pixel, size_t count)
{
    const size_t end = row->at + RGBA_SIZE * count;
    const size_t blocks = (count + BLOCK_PIXELS - 1) / BLOCK_PIXELS;
    const struct row_part part = row_take(row, BLOCK_PIXELS * blocks, RGBA_SIZE);
    size_t x = 0;
    for (; x + BLOCK_PIXELS <= part.count; x += BLOCK_PIXELS) {
        for (size_t i = 0; i < BLOCK_PIXELS; i++)
            store_pixel(part.bytes + RGBA_SIZE * (x + i), pixel);
    }
    for (; x < part.count; x++)
        store_pixel(part.bytes + RGBA_SIZE * x, pixel);
    row_seek(row, end);
}

/* Paints the first `count` pixels of the current packet. */
static ALWAYS_INLINE void paint_packet(const struct painter *painter, const struct palette *palette,
                                       enum conversion conversion, struct row_writer *row,
                                       size_t count)
{
    const uint8_t *values = painter->packet.values;
    if (conversion == COPY_INDEX) {
        if (painter->packet.is_run)
            row_fill(row, values[0], count);
        else
            row_copy(row, values, count);
    } else if (painter->packet.is_run) {
        paint_run(row, pixel_of(painter, palette, conversion, values), count);
    } else {
        const struct row_part part = row_take(row, count, RGBA_SIZE);
        for (size_t x = 0; x < part.count; x++)
            store_pixel(
                part.bytes + RGBA_SIZE * x,
                pixel_of(painter, palette, conversion, values + value_size_of(conversion) * x));
    }
}

static ALWAYS_INLINE void paint_row_as(struct painter *state, const struct palette *palette,
                                       enum conversion conversion, struct row_writer row)
{
    const size_t size = value_size_of(conversion);
    const size_t unit = conversion == COPY_INDEX ? 1 : RGBA_SIZE;
    /* A store to the pixels cannot change this copy, so it stays in registers. */
    struct painter painter = *state;
    while (row_room(&row) >= unit) {
        if (painter.packet.count == 0 &&
            !tga_read_packet(&painter.data, &painter.header, size, &painter.packet)) {
            row_fill(&row, 0, SIZE_MAX);
            break;
        }
        const size_t count = min_size(painter.packet.count, row_room(&row) / unit);
        paint_packet(&painter, palette, conversion, &row, count);
        painter.packet.values += painter.packet.is_run ? 0 : size * count;
        painter.packet.count -= count;
    }
    state->data = painter.data;
    state->packet = painter.packet;
}

static void paint_row(struct painter *painter, const struct palette *palette, rlg_layout layout,
                      struct row_writer row)
{
    const uint32_t bits = painter->header.bits;
    if (layout == RLG_INDEX8)
        paint_row_as(painter, palette, COPY_INDEX, row);
    else if (painter->header.kind == TGA_MAPPED)
        paint_row_as(painter, palette, LOOK_UP_INDEX, row);
    else if (bits == 8)
        paint_row_as(painter, palette, FROM_GREY, row);
    else if (painter->header.kind == TGA_GREY)
        paint_row_as(painter, palette, FROM_GREY_AND_ALPHA, row);
    else if (bits == 32)
        paint_row_as(painter, palette, FROM_32_BITS, row);
    else if (bits == 24)
        paint_row_as(painter, palette, FROM_24_BITS, row);
    else
        paint_row_as(painter, palette, FROM_16_BITS, row);
}

/* Reverses the order of the row's pixels, which have `unit` bytes. */
static void mirror_row(struct row_writer row, size_t unit)
{
    const struct row_part part = row_take(&row, SIZE_MAX, unit);
    for (size_t x = 0; x < part.count / 2; x++) {
        uint8_t *left = part.bytes + unit * x;
        uint8_t *right = part.bytes + unit * (part.count - 1 - x);
        for (size_t i = 0; i < unit; i++) {
            const uint8_t byte = left[i];
            left[i] = right[i];
            right[i] = byte;
        }
    }
}

void rlg_tga_paint(struct walk *walk, const struct tga *tga, const struct surface *out)
{
    const struct tga_header header = tga->header;
    struct painter painter = {.header = header,
                              .data = tga->body,
                              .is_bgra = out->layout == RLG_BGRA8,
                              .least_alpha = walk->image.flags & RLG_IMAGE_ALPHA ? 0 : TGA_OPAQUE};
    for (uint32_t y = 0; y < header.height; y++) {
        const size_t from_top = tga_row_from_top(&header, y);
        if (!make_progress(walk, header.width)) {
            rlg_clear_rows(out, from_top, from_top + 1);
            continue;
        }
        const struct row_writer row = surface_row_writer(out, from_top);
        paint_row(&painter, &tga->palette, out->layout, row);
        if (header.is_right_to_left)
            mirror_row(row, pixel_size(out->layout));
    }
}
