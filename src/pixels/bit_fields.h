/* Rows of little-endian pixels of 2, 3 or 4 bytes, in which a mask picks out each channel. */
#ifndef RLG_PIXELS_BIT_FIELDS_H
#define RLG_PIXELS_BIT_FIELDS_H

#include "core/cpu.h"
#include "core/reader.h"
#include "pixels/surface.h"

enum {
    /*
     * A value of a narrow field is brought to 8 bits by a product with so many fraction bits. That
     * rounds as the exact quotient does while the greatest value's square is below 2^24.
     */
    SCALE_BITS = 24,
    GREATEST_NARROW_VALUE = 4095,
};

struct bit_field {
    uint32_t shift;
    uint32_t greatest; /* 0 for an empty mask */
    uint32_t scale;    /* 255 / greatest, with SCALE_BITS fraction bits */
};

/* The fastest way that is right for all four fields. */
enum field_kind {
    FIELDS_ARE_BYTES, /* but for alpha, which may be empty */
    FIELDS_ARE_NARROW,
    FIELDS_ARE_WIDE,
};

struct bit_fields {
    size_t pixel_size;
    enum field_kind kind;
    struct bit_field field[4]; /* in the order of the output's bytes */
    uint8_t least_alpha;       /* 255 if the alpha mask is empty, and otherwise 0 */
};

/*@ // A field of whole bytes is read as one byte of the pixel, and others from 2 or 4 bytes.
    predicate can_read(integer size, integer kind) =
        size == 2 || size == 4 || (size == 3 && kind == FIELDS_ARE_BYTES);

    predicate is_bit_fields(struct bit_fields f) =
        can_read(f.pixel_size, f.kind) &&
        \forall integer c; 0 <= c < 4 ==> f.field[c].shift < 8 * f.pixel_size; */

/*
 * The masks are red, green, blue and alpha. Each is empty, or one run of bits within the pixel, and
 * in a pixel of 3 bytes a whole byte. `layout` is RLG_RGBA8 or RLG_BGRA8.
 */
/*@ requires \valid_read(masks + (0 .. 3)) && 2 <= pixel_size <= 4;
    assigns \nothing;
    ensures is_bit_fields(\result) && \result.pixel_size == pixel_size; */
struct bit_fields rlg_bit_fields_of(const uint32_t masks[4], size_t pixel_size, rlg_layout layout);

/* Turns `count` pixels into pixels of four bytes. Reads and writes no more. */
/*@ PROVED_FOR(!avx2);
    requires \valid_read(fields) && is_bit_fields(*fields);
    requires count <= SIZE_MAX / 4 && \valid(pixels + (0 .. 4 * count - 1));
    requires readable(row, count * fields->pixel_size);
    assigns pixels[0 .. 4 * count - 1]; */
void rlg_convert_bit_fields(bool avx2, uint8_t *pixels, const uint8_t *row, size_t count,
                            const struct bit_fields *fields);

#if HAVE_AVX2
enum {
    BIT_FIELDS_AVX2_MINIMUM = 8
};

/* The same, for fields that are not wide. */
//@ OUT_OF_SCOPE;
void rlg_convert_bit_fields_avx2(uint8_t *pixels, const uint8_t *row, size_t count,
                                 const struct bit_fields *fields);
#endif

#endif
