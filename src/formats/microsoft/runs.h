/*
 * Checks a run or a row of packed pixels against the palette, and paints it. `bits` and `paint` are
 * constants in every caller, so the compiler keeps only one case of each function.
 */
#ifndef RLG_FORMATS_MICROSOFT_RUNS_H
#define RLG_FORMATS_MICROSOFT_RUNS_H

#include "core/compiler.h"
#include "core/reader.h"
#include "formats/microsoft/tokens.h"
#include "pixels/palette.h"

enum paint {
    PAINT_NOTHING,
    PAINT_INDICES,
    PAINT_COLOURS,
    PAINT_CANVAS, /* indices, by way of a row buffer that has room for overshoot */
};

/* Turns the file's values into the output's colours, for PAINT_COLOURS. */
struct colour_map {
    struct colours colours;
    rlg_layout layout;
};

/* Sixteen bytes of an encoded run's output. Its pixels repeat after eight bytes at most. */
struct fill_block {
    uint64_t word[2];
};

//@ OUT_OF_SCOPE;
static ALWAYS_INLINE size_t painted_size(enum paint paint, size_t pixels)
{
    return paint == PAINT_COLOURS ? 4 * pixels : pixels;
}

/*@ requires (bits == 4 || bits == 8) && readable(values, packed_bytes(bits, i + 1));
    assigns \nothing; */
static ALWAYS_INLINE uint8_t index_at(unsigned bits, const uint8_t *values, size_t i)
{
    if (bits == 8)
        return values[i];
    return i % 2 == 0 ? values[i / 2] / 16 : values[i / 2] % 16;
}

static ALWAYS_INLINE uint32_t colour_at(unsigned bits, const struct colour_map *map,
                                        const uint8_t *values, size_t i)
{
    if (bits == 24)
        return opaque_word(map->layout, values[3 * i + 2], values[3 * i + 1], values[3 * i]);
    return map->colours.word[index_at(bits, values, i)];
}

/* Whether a palette of so many entries has each of `count` packed values. */
/*@ requires is_rle_depth(bits) && readable(values, packed_bytes(bits, count));
    assigns \nothing;
    ensures bits == 24 ==> \result; */
static ALWAYS_INLINE bool in_palette(unsigned bits, size_t palette_entries, const uint8_t *values,
                                     size_t count)
{
    if (bits == 24 || palette_entries >= (bits == 8 ? 256 : 16))
        return true;
    //@ loop invariant 0 <= i <= count; loop assigns i; loop variant count - i;
    for (size_t i = 0; i < count; i++) {
        if (index_at(bits, values, i) >= palette_entries)
            return false;
    }
    return true;
}

/* An encoded run of RLE4 has two values that take turns; the others have one. */
//@ assigns \nothing; ensures \result == (bits == 4 ? 2 : 1);
static ALWAYS_INLINE size_t values_in_run(unsigned bits)
{
    return bits == 4 ? 2 : 1;
}

static ALWAYS_INLINE struct fill_block
fill_block_of(unsigned bits, enum paint paint, const struct colour_map *map, const uint8_t *value)
{
    const size_t second = values_in_run(bits) - 1;
    uint64_t word;
    if (paint == PAINT_COLOURS) {
        const uint32_t pair[2] = {colour_at(bits, map, value, 0),
                                  colour_at(bits, map, value, second)};
        memcpy(&word, pair, sizeof word);
    } else if (bits == 4) {
        const uint8_t pair[2] = {index_at(bits, value, 0), index_at(bits, value, 1)};
        uint16_t both;
        memcpy(&both, pair, sizeof both);
        word = both * UINT64_C(0x0001000100010001);
    } else {
        word = *value * UINT64_C(0x0101010101010101);
    }
    return (struct fill_block){{word, word}};
}

/* Paints `count` pixels of an encoded run, and nothing beside them. */
//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void fill_exactly(unsigned bits, enum paint paint,
                                       const struct colour_map *map, uint8_t *pixels,
                                       const uint8_t *value, size_t count)
{
    if (bits == 8 && paint != PAINT_COLOURS) {
        memset(pixels, *value, count);
        return;
    }
    const struct fill_block block = fill_block_of(bits, paint, map, value);
    const size_t size = painted_size(paint, count);
    size_t at = 0;
    for (; size - at > sizeof block; at += sizeof block)
        memcpy(pixels + at, &block, sizeof block);
    const struct fill_block tail = block;
    memcpy(pixels + at, &tail, size - at);
}

static ALWAYS_INLINE void copy_colours(unsigned bits, const struct colour_map *map, uint8_t *pixels,
                                       const uint8_t *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const uint32_t colour = colour_at(bits, map, values, i);
        memcpy(pixels + 4 * i, &colour, sizeof colour);
    }
}

/* Paints `count` packed values, and nothing beside them. */
//@ OUT_OF_SCOPE;
static ALWAYS_INLINE void copy_exactly(unsigned bits, enum paint paint,
                                       const struct colour_map *map, uint8_t *pixels,
                                       const uint8_t *values, size_t count)
{
    if (bits == 8 && paint == PAINT_COLOURS) {
        rlg_expand_indices(pixels, values, count, &map->colours);
    } else if (bits == 8) {
        memcpy(pixels, values, count);
    } else if (paint == PAINT_COLOURS) {
        copy_colours(bits, map, pixels, values, count);
    } else {
        for (size_t i = 0; i < count; i++)
            pixels[i] = index_at(bits, values, i);
    }
}

#endif
