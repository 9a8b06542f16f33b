/*
 * Paints the runs of RLE4, RLE8 and RLE24 through a row writer, and deals with the pixels that they
 * skip. Validating has a painter of all zeros, which has no row and paints nothing.
 */
#ifndef RLG_FORMATS_MICROSOFT_PAINT_H
#define RLG_FORMATS_MICROSOFT_PAINT_H

#include "formats/microsoft/rle.h"
#include "formats/microsoft/runs.h"
#include "pixels/palette.h"
#include "pixels/row_writer.h"

enum paint {
    PAINT_NOTHING,
    PAINT_INDICES,
    PAINT_COLOURS,
    PAINT_CANVAS, /* indices, by way of a row buffer that has room for overshoot */
};

enum {
    BLOCK_WORDS = 4,
    BLOCK_SIZE = 4 * BLOCK_WORDS,
};

/* Turns the file's values into the output's colours, for PAINT_COLOURS. */
struct colour_map {
    struct colours colours;
    uint32_t pairs[256][2]; /* for RLE4: the two pixels of each byte */
    rlg_layout layout;
};

/* An encoded run's output repeats after two words at most. */
struct pattern {
    uint32_t first;
    uint32_t second;
};

/*
 * Only inlined functions get its address. The compiler then knows that storing a pixel cannot
 * change it, keeps it in registers, and keeps only the code for its `paint`, which is a constant.
 */
struct rle_painter {
    enum paint paint;
    const struct colour_map *map;
    struct surface out; /* the still picture, or the canvas */
    bool top_down;

    size_t y;                /* in the file's order of rows */
    struct row_writer row;   /* at the start of that row, or for a canvas of the row buffer */
    ptrdiff_t next_row_step; /* from a pixel to the same one of the next row, or 0 */
    size_t buffered_from; /* the first column that is in the row buffer and not yet on the canvas */
};

/*@ logic integer painted_bytes(integer paint, integer pixels) =
        paint == PAINT_COLOURS ? 4 * pixels : pixels; */

#ifdef __FRAMAC__
/* clang-format off */
/* For contracts: what looking up values needs, and what painting them needs. */
#define CAN_LOOK_UP(p, bits)                                                                       \
    (is_rle_depth(bits) && (p->paint == PAINT_COLOURS ? \valid_read(p->map) : bits != 24))
#define CAN_PAINT_RUN(p, bits) (CAN_LOOK_UP(p, bits) && is_output(p->row.bytes, p->row.size))

/* What moving to another row changes. */
#define PLACE(p) p->y, p->row, p->next_row_step, p->buffered_from
/* clang-format on */
#endif

//@ assigns map->pairs[..][..];
static inline void pair_colours(struct colour_map *map)
{
    //@ loop assigns first, map->pairs[..][..]; loop variant 16 - first;
    for (size_t first = 0; first < 16; first++) {
        //@ loop assigns second, map->pairs[..][..]; loop variant 16 - second;
        for (size_t second = 0; second < 16; second++) {
            map->pairs[16 * first + second][0] = map->colours.word[first];
            map->pairs[16 * first + second][1] = map->colours.word[second];
        }
    }
}

/* The compiler knows the answer, so the question costs nothing. */
//@ assigns \nothing; ensures \result <==> painter->paint != PAINT_NOTHING;
static ALWAYS_INLINE bool is_painting(const struct rle_painter *painter)
{
    return painter->paint != PAINT_NOTHING;
}

/*@ requires painted_bytes(paint, pixels) <= SIZE_MAX;
    assigns \nothing;
    ensures \result == painted_bytes(paint, pixels); */
static ALWAYS_INLINE size_t painted_size(enum paint paint, size_t pixels)
{
    return paint == PAINT_COLOURS ? RGBA_SIZE * pixels : pixels;
}

/* The whole pixels that the row has room for. */
//@ assigns \nothing; ensures painted_bytes(painter->paint, \result) <= painter->row.size;
static ALWAYS_INLINE size_t row_width(const struct rle_painter *painter)
{
    return painter->paint == PAINT_COLOURS ? painter->row.size / RGBA_SIZE : painter->row.size;
}

/* A writer at column `x`, or at the row's end. */
/*@ requires is_output(painter->row.bytes, painter->row.size);
    assigns \nothing;
    ensures is_output_row(\result); */
static ALWAYS_INLINE struct row_writer row_from(const struct rle_painter *painter, size_t x)
{
    const size_t at = painted_size(painter->paint, min_size(x, row_width(painter)));
    return (struct row_writer){painter->row.bytes, painter->row.size, at};
}

/*@ requires is_rle_depth(bits) && \valid_read(painter->map) && i < UINT8_MAX;
    requires readable(values, packed_bytes(bits, i + 1));
    assigns \nothing; */
static ALWAYS_INLINE uint32_t colour_at(const struct rle_painter *painter, unsigned bits,
                                        const uint8_t *values, size_t i)
{
    if (bits == 24)
        return opaque_word(painter->map->layout, values[3 * i + 2], values[3 * i + 1],
                           values[3 * i]);
    return painter->map->colours.word[index_at(bits, values, i)];
}

/*@ requires CAN_LOOK_UP(painter, bits) && readable(value, packed_bytes(bits, 1));
    assigns \nothing; */
static ALWAYS_INLINE struct pattern pattern_of(const struct rle_painter *painter, unsigned bits,
                                               const uint8_t *value)
{
    const uint32_t every_byte = 0x01010101;
    uint32_t word;
    if (painter->paint == PAINT_COLOURS) {
        if (bits == 4)
            return (struct pattern){painter->map->pairs[*value][0], painter->map->pairs[*value][1]};
        word = colour_at(painter, bits, value, 0);
    } else if (bits == 4) {
        const uint8_t even_bytes[4] = {UINT8_MAX, 0, UINT8_MAX, 0};
        const uint32_t even = load_word(even_bytes);
        word = (*value / 16U * every_byte & even) | (*value % 16U * every_byte & ~even);
    } else {
        word = *value * every_byte;
    }
    return (struct pattern){word, word};
}

/*@ requires words <= BLOCK_WORDS && \valid(pixels + (0 .. 4 * words - 1));
    assigns pixels[0 .. 4 * words - 1]; */
static ALWAYS_INLINE void store_pattern(uint8_t *pixels, struct pattern pattern, size_t words)
{
    const uint32_t block[BLOCK_WORDS] = {pattern.first, pattern.second, pattern.first,
                                         pattern.second};
    store_words(pixels, block, words);
}

/* Paints an encoded run from column `x` on, as far as it fits, and nothing beside it. */
/*@ requires CAN_PAINT_RUN(painter, bits) && count <= UINT8_MAX;
    requires readable(value, packed_bytes(bits, 1));
    assigns OUTPUT; */
static ALWAYS_INLINE void fill_exactly(const struct rle_painter *painter, unsigned bits, size_t x,
                                       const uint8_t *value, size_t count)
{
    struct row_writer row = row_from(painter, x);
    if (bits == 8 && painter->paint != PAINT_COLOURS) {
        row_fill(&row, *value, count);
        return;
    }
    const struct pattern pattern = pattern_of(painter, bits, value);
    const struct row_part part = row_take(&row, painted_size(painter->paint, count), 1);
    size_t at = 0;
    //@ loop invariant at <= part.count; loop assigns at, OUTPUT; loop variant part.count - at;
    for (; part.count - at >= 8; at += 8)
        store_pattern(part.bytes + at, pattern, 2);
    if (part.count - at >= 4) {
        store_pattern(part.bytes + at, pattern, 1);
        at += 4;
    }
    //@ loop assigns at, OUTPUT; loop variant part.count - at;
    for (; painter->paint != PAINT_COLOURS && at < part.count; at++)
        part.bytes[at] = index_at(4, value, at % 2);
}

/*@ requires is_rle_depth(bits) && \valid_read(painter->map) && count <= UINT8_MAX;
    requires readable(values, packed_bytes(bits, count)) && \valid(pixels + (0 .. 4 * count - 1));
    assigns pixels[0 .. 4 * count - 1]; */
static ALWAYS_INLINE void copy_colours(const struct rle_painter *painter, unsigned bits,
                                       uint8_t *pixels, const uint8_t *values, size_t count)
{
    const size_t pairs = bits == 4 ? count / 2 : 0;
    //@ loop assigns i, pixels[0 .. 4 * count - 1]; loop variant pairs - i;
    for (size_t i = 0; i < pairs; i++)
        store_words(pixels + 8 * i, painter->map->pairs[values[i]], 2);
    //@ loop assigns i, pixels[0 .. 4 * count - 1]; loop variant count - i;
    for (size_t i = 2 * pairs; i < count; i++)
        store_word(pixels + 4 * i, colour_at(painter, bits, values, i));
}

/* The same, for an absolute run. */
/*@ requires CAN_PAINT_RUN(painter, bits) && count <= UINT8_MAX;
    requires readable(values, packed_bytes(bits, count));
    assigns OUTPUT; */
static ALWAYS_INLINE void copy_exactly(const struct rle_painter *painter, unsigned bits, size_t x,
                                       const uint8_t *values, size_t count)
{
    struct row_writer row = row_from(painter, x);
    if (painter->paint == PAINT_COLOURS) {
        const struct row_part part = row_take(&row, count, RGBA_SIZE);
        copy_colours(painter, bits, part.bytes, values, part.count);
    } else if (bits == 8) {
        row_copy(&row, values, count);
    } else {
        const struct row_part part = row_take(&row, count, 1);
        //@ loop assigns i, OUTPUT; loop variant part.count - i;
        for (size_t i = 0; i < part.count; i++)
            part.bytes[i] = index_at(4, values, i);
    }
}

/* Row `y` of the output, in the file's order. There is no row after the last. */
//@ requires is_surface(painter->out); assigns \nothing; ensures is_output_row(\result);
static ALWAYS_INLINE struct row_writer output_row(const struct rle_painter *painter, size_t y)
{
    const struct surface out = painter->out;
    return surface_row_writer(&out, painter->top_down || y >= out.height ? y : out.height - 1 - y);
}

/*@ requires is_surface(painter->out);
    assigns painter->y, painter->row, painter->next_row_step;
    ensures painter->y == y && is_output(painter->row.bytes, painter->row.size); */
static ALWAYS_INLINE void enter_row(struct rle_painter *painter, size_t y)
{
    painter->y = y;
    painter->row = output_row(painter, y);
    const ptrdiff_t stride = painter->out.stride;
    painter->next_row_step = 0;
    if (y < max_size(painter->out.height, 1) - 1) {
        //@ assert stride < 0 ==> (painter->out.height - 2) * stride <= 0;
        painter->next_row_step = painter->top_down ? stride : -stride;
    }
}

/* Skipped pixels are cleared only now, after any wide store that may have overshot into them. */
/*@ requires is_surface(painter->out) && is_output(painter->row.bytes, painter->row.size);
    assigns PLACE(painter), OUTPUT;
    ensures is_output(painter->row.bytes, painter->row.size); */
static ALWAYS_INLINE void clear_up_to(struct rle_painter *painter, size_t from, size_t x, size_t y)
{
    /*@ loop invariant is_output(painter->row.bytes, painter->row.size);
        loop assigns from, PLACE(painter), OUTPUT;
        loop variant y - painter->y; */
    for (; painter->y < y; from = 0) {
        if (from < row_width(painter)) {
            struct row_writer rest = row_from(painter, from);
            row_fill(&rest, 0, SIZE_MAX);
        }
        enter_row(painter, painter->y + 1);
    }
    if (from < x) {
        struct row_writer row = row_from(painter, from);
        row_fill(&row, 0, painted_size(painter->paint, min_size(x - from, row_width(painter))));
    }
}

/* Copies the pixels before column `end` from the row buffer to the canvas. */
/*@ requires is_surface(painter->out) && is_output(painter->row.bytes, painter->row.size);
    assigns OUTPUT; */
static ALWAYS_INLINE void flush_row_buffer(const struct rle_painter *painter, size_t end)
{
    const size_t start = painter->buffered_from;
    end = min_size(end, painter->row.size);
    if (start >= end)
        return;
    struct row_writer row = output_row(painter, painter->y);
    row_seek(&row, start);
    row_copy(&row, painter->row.bytes + start, end - start);
}

/*
 * Skips from column `from` forwards to a place in the picture, or in the row after its last. A
 * still picture has the skipped pixels cleared, and a canvas keeps them.
 */
/*@ requires is_surface(painter->out) && is_output(painter->row.bytes, painter->row.size);
    assigns PLACE(painter), OUTPUT;
    ensures is_output(painter->row.bytes, painter->row.size);
    ensures painter->paint == PAINT_CANVAS ==> painter->row.size == \old(painter->row.size); */
static ALWAYS_INLINE void skip_to(struct rle_painter *painter, size_t from, size_t x, size_t y)
{
    if (painter->paint != PAINT_CANVAS) {
        clear_up_to(painter, from, x, y);
        return;
    }
    flush_row_buffer(painter, from);
    painter->buffered_from = x;
    painter->y = y;
}

#endif
