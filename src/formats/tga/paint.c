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
    enum conversion conversion;
    struct reader data;
    struct tga_packet packet; /* what is left of the last one */
    bool is_bgra;
    uint32_t least_alpha; /* TGA_OPAQUE if the stored alpha is ignored, and else 0 */
};

/*@ logic integer value_size(integer conversion) =
        conversion <= FROM_GREY ? 1 : conversion <= FROM_16_BITS ? 2 :
        conversion == FROM_24_BITS ? 3 : 4;

    predicate is_painter(struct painter p) =
        is_tga_header(p.header) && p.header.width > 0 && is_reader(p.data) &&
        p.conversion <= FROM_32_BITS &&
        (p.packet.count > 0 ==> is_tga_packet(p.packet, value_size(p.conversion))); */

#ifdef __FRAMAC__
/* clang-format off */
/* For contracts: the function paints a row from the next packets. */
#define PAINTS_ROW(p)                                                                              \
    requires is_painter(*p) && \valid_read(palette) && is_output_row(row);                         \
    assigns p->data, p->packet, OUTPUT;                                                            \
    ensures is_painter(*p)
/* clang-format on */
#endif

//@ assigns \nothing; ensures \result == value_size(conversion);
static ALWAYS_INLINE size_t value_size_of(enum conversion conversion)
{
    if (conversion <= FROM_16_BITS)
        return conversion <= FROM_GREY ? 1 : 2;
    return conversion == FROM_24_BITS ? 3 : 4;
}

//@ assigns \nothing;
static ALWAYS_INLINE uint32_t swap_red_and_blue(uint32_t pixel)
{
    return (pixel & 0xFF00FF00) | (pixel >> 16 & 0xFF) | pixel % 256 * 0x10000;
}

/* The pixel's first byte is the lowest of the number. */
/*@ requires conversion != COPY_INDEX && readable(value, value_size(conversion));
    requires \valid_read(palette);
    assigns \nothing; */
static ALWAYS_INLINE uint32_t pixel_of(const struct painter *painter, const struct palette *palette,
                                       enum conversion conversion, const uint8_t *value)
{
    if (conversion == FROM_GREY)
        return TGA_OPAQUE | value[0] * UINT32_C(0x010101);
    if (conversion == FROM_GREY_AND_ALPHA)
        return value[1] * UINT32_C(0x1000000) | value[0] * UINT32_C(0x010101);
    if (conversion == LOOK_UP_INDEX) {
        const uint32_t rgba = le32(palette->rgba[value[0]]);
        return painter->is_bgra ? swap_red_and_blue(rgba) : rgba;
    }
    const uint32_t bgra = tga_colour(value, value_size_of(conversion)) | painter->least_alpha;
    return painter->is_bgra ? bgra : swap_red_and_blue(bgra);
}

/* Compilers make wide stores of a loop around the first form, but not around the second. */
//@ requires \valid(to + (0 .. 3)); assigns to[0 .. 3];
static ALWAYS_INLINE void store_pixel(uint8_t *to, uint32_t pixel)
{
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    store_word(to, pixel);
#else
    for (size_t i = 0; i < RGBA_SIZE; i++)
        to[i] = (uint8_t)(pixel >> 8 * i);
#endif
}

/* Whole blocks are faster than an exact count. The next packets paint over what is too much. */
/*@ requires is_output_row(*row) && count < 1 << 16;
    assigns row->at, OUTPUT;
    ensures is_output_row(*row); */
static ALWAYS_INLINE void paint_run(struct row_writer *row, uint32_t pixel, size_t count)
{
    struct row_writer ahead = *row;
    const size_t blocks = (count + BLOCK_PIXELS - 1) / BLOCK_PIXELS;
    const struct row_part part = row_take(&ahead, BLOCK_PIXELS * blocks, RGBA_SIZE);
    size_t x = 0;
    //@ loop invariant x <= part.count; loop assigns x, OUTPUT; loop variant part.count - x;
    for (; x + BLOCK_PIXELS <= part.count; x += BLOCK_PIXELS) {
        //@ loop assigns i, OUTPUT; loop variant BLOCK_PIXELS - i;
        for (size_t i = 0; i < BLOCK_PIXELS; i++)
            store_pixel(part.bytes + RGBA_SIZE * (x + i), pixel);
    }
    //@ loop assigns x, OUTPUT; loop variant part.count - x;
    for (; x < part.count; x++)
        store_pixel(part.bytes + RGBA_SIZE * x, pixel);
    row_skip(row, RGBA_SIZE * count);
}

/* Paints the first `count` pixels of the current packet. */
/*@ requires is_tga_packet(painter->packet, value_size(conversion)) && \valid_read(palette);
    requires count <= painter->packet.count && is_output_row(*row);
    assigns row->at, OUTPUT;
    ensures is_output_row(*row); */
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
        //@ loop assigns x, OUTPUT; loop variant part.count - x;
        for (size_t x = 0; x < part.count; x++) {
            const uint8_t *value = values + tga_size_of_values(x, value_size_of(conversion));
            store_pixel(part.bytes + RGBA_SIZE * x, pixel_of(painter, palette, conversion, value));
        }
    }
}

//@ requires conversion == state->conversion; PAINTS_ROW(state);
static ALWAYS_INLINE void paint_row_as(struct painter *state, const struct palette *palette,
                                       enum conversion conversion, struct row_writer row)
{
    const size_t size = value_size_of(conversion);
    size_t left = conversion == COPY_INDEX ? row_room(&row) : row_room(&row) / RGBA_SIZE;
    /* A store to the pixels cannot change this copy, so it stays in registers. */
    struct painter painter = *state;
    /*@ loop invariant is_painter(painter) && is_output_row(row);
        loop assigns left, painter.data.at, painter.packet, row.at, OUTPUT;
        loop variant left; */
    while (left > 0) {
        if (painter.packet.count == 0 &&
            !tga_read_packet(&painter.data, &painter.header, size, &painter.packet)) {
            row_fill(&row, 0, SIZE_MAX);
            break;
        }
        const size_t count = min_size(painter.packet.count, left);
        paint_packet(&painter, palette, conversion, &row, count);
        painter.packet.values += painter.packet.is_run ? 0 : tga_size_of_values(count, size);
        painter.packet.count -= count;
        left -= count;
    }
    state->data = painter.data;
    state->packet = painter.packet;
}

//@ PAINTS_ROW(painter);
static void paint_row(struct painter *painter, const struct palette *palette, struct row_writer row)
{
    if (painter->conversion == COPY_INDEX)
        paint_row_as(painter, palette, COPY_INDEX, row);
    else if (painter->conversion == LOOK_UP_INDEX)
        paint_row_as(painter, palette, LOOK_UP_INDEX, row);
    else if (painter->conversion == FROM_GREY)
        paint_row_as(painter, palette, FROM_GREY, row);
    else if (painter->conversion == FROM_GREY_AND_ALPHA)
        paint_row_as(painter, palette, FROM_GREY_AND_ALPHA, row);
    else if (painter->conversion == FROM_32_BITS)
        paint_row_as(painter, palette, FROM_32_BITS, row);
    else if (painter->conversion == FROM_24_BITS)
        paint_row_as(painter, palette, FROM_24_BITS, row);
    else
        paint_row_as(painter, palette, FROM_16_BITS, row);
}

//@ assigns \nothing; ensures \result <= FROM_32_BITS;
static enum conversion conversion_for(struct tga_header header, rlg_layout layout)
{
    if (layout == RLG_INDEX8)
        return COPY_INDEX;
    if (header.kind == TGA_MAPPED)
        return LOOK_UP_INDEX;
    if (header.kind == TGA_GREY)
        return header.bits == 8 ? FROM_GREY : FROM_GREY_AND_ALPHA;
    if (header.bits == 32)
        return FROM_32_BITS;
    return header.bits == 24 ? FROM_24_BITS : FROM_16_BITS;
}

/* Reverses the order of the row's pixels, which have `unit` bytes. */
//@ requires is_output_row(row) && (unit == 1 || unit == RGBA_SIZE); assigns OUTPUT;
static void mirror_row(struct row_writer row, size_t unit)
{
    const struct row_part part = row_take(&row, SIZE_MAX, unit);
    //@ loop assigns x, OUTPUT; loop variant part.count - x;
    for (size_t x = 0; x < part.count / 2; x++) {
        const size_t other = part.count - 1 - x;
        if (unit == 1) {
            const uint8_t index = part.bytes[x];
            part.bytes[x] = part.bytes[other];
            part.bytes[other] = index;
        } else {
            const uint32_t pixel = load_word(part.bytes + RGBA_SIZE * x);
            store_word(part.bytes + RGBA_SIZE * x, load_word(part.bytes + RGBA_SIZE * other));
            store_word(part.bytes + RGBA_SIZE * other, pixel);
        }
    }
}

void rlg_tga_paint(struct walk *walk, const struct tga *tga, const struct surface *out)
{
    const struct tga_header header = tga->header;
    struct painter painter = {.header = header,
                              .conversion = conversion_for(header, out->layout),
                              .data = tga->body,
                              .is_bgra = out->layout == RLG_BGRA8,
                              .least_alpha = walk->image.flags & RLG_IMAGE_ALPHA ? 0 : TGA_OPAQUE};
    /* A row of a file that is not coded counts as a packet, and no packet may be empty. */
    painter.header.width = (uint32_t)max_size(header.width, 1);
    /*@ loop invariant is_painter(painter);
        loop assigns y, painter.data, painter.packet, WALKING(walk), OUTPUT;
        loop variant header.height - y; */
    for (uint32_t y = 0; y < header.height; y++) {
        struct row_writer row = surface_row_writer(out, tga_row_from_top(&header, y));
        if (!make_progress(walk, header.width)) {
            row_fill(&row, 0, SIZE_MAX);
            continue;
        }
        paint_row(&painter, &tga->palette, row);
        if (header.is_right_to_left)
            mirror_row(row, pixel_size(out->layout));
    }
}
