/* The inlined functions get `bits` as a constant, so that their inner loops can be unrolled. */
#include "pixels/packed_indices.h"

#include "pixels/rows_wasm.h"

/* `place` counts the indices of one byte from the left. */
//@ requires is_packed_depth(bits) && place < 8 / bits; assigns \nothing;
static ALWAYS_INLINE uint8_t index_in(uint8_t byte, unsigned bits, size_t place)
{
    return (uint8_t)((unsigned)byte >> (8 - bits - place * bits) & 0xFFU >> (8 - bits));
}

//@ requires is_packed_depth(bits) && count <= 8 / bits; assigns \nothing;
static ALWAYS_INLINE uint8_t greatest_in_byte(uint8_t greatest, uint8_t byte, unsigned bits,
                                              size_t count)
{
    //@ loop assigns place, greatest; loop variant count - place;
    for (size_t place = 0; place < count; place++) {
        const uint8_t index = index_in(byte, bits, place);
        greatest = index > greatest ? index : greatest;
    }
    return greatest;
}

/*@ requires is_packed_depth(bits);
    requires \valid_read(packed + (0 .. count / (8 / bits) - (count % (8 / bits) == 0 ? 1 : 0)));
    assigns \nothing; */
static ALWAYS_INLINE uint8_t greatest_in_row(const uint8_t *packed, unsigned bits, size_t count)
{
    const size_t per_byte = 8 / bits;
    uint8_t greatest = 0;
    //@ loop assigns i, greatest; loop variant count / per_byte - i;
    for (size_t i = 0; i < count / per_byte; i++)
        greatest = greatest_in_byte(greatest, packed[i], bits, per_byte);
    if (count % per_byte != 0)
        greatest = greatest_in_byte(greatest, packed[count / per_byte], bits, count % per_byte);
    return greatest;
}

uint8_t rlg_greatest_index(const uint8_t *packed, unsigned bits, size_t count)
{
    if (bits == 8)
        return greatest_in_row(packed, 8, count);
    if (bits == 4)
        return greatest_in_row(packed, 4, count);
    return bits == 2 ? greatest_in_row(packed, 2, count) : greatest_in_row(packed, 1, count);
}

/*@ requires is_packed_depth(bits) && count <= 8 / bits && \valid(indices + (0 .. count - 1));
    assigns indices[0 .. count - 1]; */
static ALWAYS_INLINE void unpack_byte(uint8_t *indices, uint8_t byte, unsigned bits, size_t count)
{
    //@ loop assigns place, indices[0 .. count - 1]; loop variant count - place;
    for (size_t place = 0; place < count; place++)
        indices[place] = index_in(byte, bits, place);
}

/*@ requires is_packed_row(packed, bits, count) && \valid(indices + (0 .. count - 1));
    assigns indices[0 .. count - 1]; */
static ALWAYS_INLINE void unpack_row(uint8_t *restrict indices, const uint8_t *packed,
                                     unsigned bits, size_t count)
{
    const size_t per_byte = 8 / bits;
    size_t x = 0;
    size_t i = 0;
    /*@ loop invariant x <= count && x * bits == 8 * i;
        loop assigns x, i, indices[0 .. count - 1]; loop variant count - x; */
    for (; count - x >= per_byte; x += per_byte, i++)
        unpack_byte(indices + x, packed[i], bits, per_byte);
    if (x < count)
        unpack_byte(indices + x, packed[i], bits, count - x);
}

/*@ requires is_packed_depth(bits) && count <= 8 / bits && \valid(pixels + (0 .. 4 * count - 1));
    assigns pixels[0 .. 4 * count - 1]; */
static ALWAYS_INLINE void expand_byte(uint8_t *pixels, uint8_t byte, unsigned bits, size_t count,
                                      const struct colours *colours)
{
    //@ loop assigns place, pixels[0 .. 4 * count - 1]; loop variant count - place;
    for (size_t place = 0; place < count; place++)
        store_word(pixels + 4 * place, colours->word[index_in(byte, bits, place)]);
}

/*@ requires is_packed_row(packed, bits, count) && \valid_read(colours);
    requires count <= SIZE_MAX / 4 && \valid(pixels + (0 .. 4 * count - 1));
    assigns pixels[0 .. 4 * count - 1]; */
static ALWAYS_INLINE void expand_row(uint8_t *restrict pixels, const uint8_t *packed, unsigned bits,
                                     size_t count, const struct colours *colours)
{
    const size_t per_byte = 8 / bits;
    size_t x = 0;
    size_t i = 0;
    /*@ loop invariant x <= count && x * bits == 8 * i;
        loop assigns x, i, pixels[0 .. 4 * count - 1]; loop variant count - x; */
    for (; count - x >= per_byte; x += per_byte, i++)
        expand_byte(pixels + 4 * x, packed[i], bits, per_byte, colours);
    if (x < count)
        expand_byte(pixels + 4 * x, packed[i], bits, count - x, colours);
}

void rlg_unpack_indices(uint8_t *indices, const uint8_t *packed, unsigned bits, size_t count)
{
    if (bits == 8)
        copy_bytes(indices, packed, count);
    else if (bits == 4)
        unpack_row(indices, packed, 4, count);
    else if (bits == 2)
        unpack_row(indices, packed, 2, count);
    else
        unpack_row(indices, packed, 1, count);
}

void rlg_expand_packed_indices(bool avx2, uint8_t *pixels, const uint8_t *packed, unsigned bits,
                               size_t count, const struct colours *colours)
{
#if HAVE_AVX2
    if (avx2 && bits < 8) {
        const size_t groups = count / 8;
        rlg_expand_packed_indices_avx2(pixels, packed, bits, groups, colours);
        pixels += 32 * groups;
        packed += bits * groups;
        count %= 8;
    }
#elif defined(__wasm_simd128__)
    if (avx2) {
        const size_t done = rlg_expand_packed_indices_wasm(pixels, packed, bits, count, colours);
        pixels += 4 * done;
        packed += done / 8 * bits;
        count -= done;
    }
#else
    (void)avx2;
#endif
    if (bits == 8)
        rlg_expand_indices(pixels, packed, count, colours);
    else if (bits == 4)
        expand_row(pixels, packed, 4, count, colours);
    else if (bits == 2)
        expand_row(pixels, packed, 2, count, colours);
    else
        expand_row(pixels, packed, 1, count, colours);
}
