/*
 * Paints the runs of RLE4, RLE8 and RLE24 through a row writer, and deals with the pixels that they
 * skip. Validating has a painter of all zeros, which has no row and paints nothing.
 */
#ifndef RLG_FORMATS_MICROSOFT_PAINT_H
#define RLG_FORMATS_MICROSOFT_PAINT_H

#include "formats/microsoft/runs.h"
#include "pixels/palette.h"
#include "pixels/row_writer.h"

#define EVERY_BYTE UINT64_C(0x0101010101010101)

enum paint {
    PAINT_NOTHING,
    PAINT_INDICES,
    PAINT_COLOURS,
    PAINT_CANVAS, /* indices, by way of a row buffer that has room for overshoot */
};

/* Turns the file's values into the output's colours, for PAINT_COLOURS. */
struct colour_map {
    struct colours colours;
    uint32_t pairs[256][2]; /* for RLE4: the two pixels of each byte */
    rlg_layout layout;
};

static inline void pair_colours(struct colour_map *map)
{
    for (size_t first = 0; first < 16; first++) {
        for (size_t second = 0; second < 16; second++) {
            map->pairs[16 * first + second][0] = map->colours.word[first];
            map->pairs[16 * first + second][1] = map->colours.word[second];
        }
    }
}

/* Sixteen bytes of an encoded run's output. Its pixels repeat after eight bytes at most. */
struct fill_block {
    uint64_t word[2];
};

/*
 * Only inlined functions get its address. The compiler then knows that storing a pixel cannot
 * change it, keeps it in registers, and keeps only the code for its `paint`, which is a constant.
 */
struct rle_painter {
    enum paint paint;
    struct row_writer row; /* of the output, or for a canvas the row buffer */
    size_t y;              /* in the file's order of rows */
    size_t height;
    ptrdiff_t
        next_row_step; /* from a pixel to the same one of the next row, or 0 if none follows */
    const struct colour_map *map;

    struct surface canvas; /* its bottom row is painted first */
    size_t buffered_from; /* the first column that is in the row buffer and not yet on the canvas */
};

/*@ predicate paints_nothing(struct rle_painter p) =
        p.paint == PAINT_NOTHING && has_no_row(p.row); */

/* The compiler knows the answer, so the question costs nothing. */
//@ assigns \nothing; ensures \result <==> painter->paint != PAINT_NOTHING;
static ALWAYS_INLINE bool is_painting(const struct rle_painter *painter)
{
    return painter->paint != PAINT_NOTHING;
}

static ALWAYS_INLINE size_t painted_size(enum paint paint, size_t pixels)
{
    return paint == PAINT_COLOURS ? RGBA_SIZE * pixels : pixels;
}

static ALWAYS_INLINE uint32_t colour_at(unsigned bits, const struct colour_map *map,
                                        const uint8_t *values, size_t i)
{
    if (bits == 24)
        return opaque_word(map->layout, values[3 * i + 2], values[3 * i + 1], values[3 * i]);
    return map->colours.word[index_at(bits, values, i)];
}

static ALWAYS_INLINE struct fill_block
fill_block_of(unsigned bits, enum paint paint, const struct colour_map *map, const uint8_t *value)
{
    uint64_t word;
    if (paint == PAINT_COLOURS && bits == 4) {
        memcpy(&word, map->pairs[*value], sizeof word);
    } else if (paint == PAINT_COLOURS) {
        word = colour_at(bits, map, value, 0) * UINT64_C(0x0000000100000001);
    } else if (bits == 4) {
        uint64_t even_bytes;
        memcpy(&even_bytes, (const uint8_t[]){1, 0, 1, 0, 1, 0, 1, 0}, sizeof even_bytes);
        word = *value / 16U * even_bytes + *value % 16U * (even_bytes ^ EVERY_BYTE);
    } else {
        word = *value * EVERY_BYTE;
    }
    return (struct fill_block){{word, word}};
}

/* Paints an encoded run as far as it fits, and nothing beside it. */
//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void fill_exactly(struct rle_painter *painter, unsigned bits,
                                       const uint8_t *value, size_t count)
{
    const enum paint paint = painter->paint;
    if (bits == 8 && paint != PAINT_COLOURS) {
        row_fill(&painter->row, *value, count);
        return;
    }
    const struct fill_block block = fill_block_of(bits, paint, painter->map, value);
    const struct row_part part = row_take(&painter->row, painted_size(paint, count), 1);
    size_t at = 0;
    for (; part.count - at >= sizeof block; at += sizeof block)
        memcpy(part.bytes + at, &block, sizeof block);
    /* The rest goes in halves, since a memcpy is fast only if its size is a constant. */
    for (size_t size = sizeof block / 2; size >= painted_size(paint, 1); size /= 2) {
        if (part.count - at >= size) {
            memcpy(part.bytes + at, &block, size);
            at += size;
        }
    }
}

static ALWAYS_INLINE void copy_colours(unsigned bits, const struct colour_map *map, uint8_t *pixels,
                                       const uint8_t *values, size_t count)
{
    size_t i = 0;
    for (; bits == 4 && count - i >= 2; i += 2)
        memcpy(pixels + 4 * i, map->pairs[values[i / 2]], sizeof map->pairs[0]);
    for (; i < count; i++) {
        const uint32_t colour = colour_at(bits, map, values, i);
        memcpy(pixels + 4 * i, &colour, sizeof colour);
    }
}

/* Paints an absolute run as far as it fits, and nothing beside it. */
//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void copy_exactly(struct rle_painter *painter, unsigned bits,
                                       const uint8_t *values, size_t count)
{
    const enum paint paint = painter->paint;
    if (bits == 8 && paint != PAINT_COLOURS) {
        row_copy(&painter->row, values, count);
        return;
    }
    const struct row_part part = row_take(&painter->row, count, painted_size(paint, 1));
    if (paint != PAINT_COLOURS) {
        for (size_t i = 0; i < part.count; i++)
            part.bytes[i] = index_at(bits, values, i);
    } else if (bits == 8) {
        rlg_expand_indices(part.bytes, values, part.count, &painter->map->colours);
    } else {
        copy_colours(bits, painter->map, part.bytes, values, part.count);
    }
}

/* `map` is only for PAINT_COLOURS. */
static ALWAYS_INLINE struct rle_painter still_painter(enum paint paint, const struct surface *out,
                                                      const struct colour_map *map, bool top_down)
{
    struct rle_painter painter = {.paint = paint,
                                  .row = surface_row_writer(out, top_down ? 0 : out->height - 1),
                                  .height = out->height,
                                  .map = map};
    if (out->height > 1)
        painter.next_row_step = top_down ? out->stride : -out->stride;
    return painter;
}

/* Skipped pixels are cleared only now, after any wide store that may have overshot into them. */
static ALWAYS_INLINE void clear_up_to(struct rle_painter *painter, size_t x, size_t y)
{
    struct row_writer *row = &painter->row;
    while (painter->y < y) {
        row_fill(row, 0, row_room(row));
        *row = row_writer_of(row->bytes + painter->next_row_step, row->size);
        if (++painter->y + 1 >= painter->height) {
            painter->next_row_step = 0;
            if (painter->y == painter->height)
                row->size = 0;
        }
    }
    row_fill(row, 0, painted_size(painter->paint, x) - row->at);
}

/* Copies the painted pixels from the row buffer to the canvas, without the overshoot. */
static ALWAYS_INLINE void flush_row_buffer(const struct rle_painter *painter)
{
    const size_t start = painter->buffered_from;
    if (start >= painter->row.at || painter->y >= painter->height)
        return;
    struct row_writer row = row_writer_of(
        surface_row(&painter->canvas, painter->height - 1 - painter->y), painter->canvas.width);
    row_seek(&row, start);
    row_copy(&row, painter->row.bytes + start, painter->row.at - start);
}

/*
 * Skips forwards to a place in the picture, or in the row after its last. A still picture has the
 * skipped pixels cleared, and a canvas keeps them.
 */
//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void skip_to(struct rle_painter *painter, size_t x, size_t y)
{
    if (painter->paint != PAINT_CANVAS) {
        clear_up_to(painter, x, y);
        return;
    }
    flush_row_buffer(painter);
    row_seek(&painter->row, x);
    painter->buffered_from = painter->row.at;
    painter->y = y;
}

#endif
