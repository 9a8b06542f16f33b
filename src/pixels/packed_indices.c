/* The inlined functions get `bits` as a constant, so that their inner loops can be unrolled. */
#include "pixels/packed_indices.h"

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

/* A pixel of `size` 1 is its index, and one of 4 is that index's colour. */
static ALWAYS_INLINE void convert_byte(uint8_t *pixels, size_t size, uint8_t byte, unsigned bits,
                                       size_t count, const struct colours *colours)
{
    for (size_t place = 0; place < count; place++) {
        const uint8_t index = index_in(byte, bits, place);
        if (size == 1)
            pixels[place] = index;
        else
            memcpy(pixels + 4 * place, &colours->word[index], 4);
    }
}

static ALWAYS_INLINE void convert_row(uint8_t *restrict pixels, size_t size, const uint8_t *packed,
                                      unsigned bits, size_t count, const struct colours *colours)
{
    const size_t per_byte = 8 / bits;
    const size_t whole = count / per_byte;
    for (size_t i = 0; i < whole; i++)
        convert_byte(pixels + i * per_byte * size, size, packed[i], bits, per_byte, colours);
    if (count % per_byte != 0)
        convert_byte(pixels + whole * per_byte * size, size, packed[whole], bits, count % per_byte,
                     colours);
}

void rlg_unpack_indices(uint8_t *indices, const uint8_t *packed, unsigned bits, size_t count)
{
    if (bits == 8)
        memcpy(indices, packed, count);
    else if (bits == 4)
        convert_row(indices, 1, packed, 4, count, NULL);
    else if (bits == 2)
        convert_row(indices, 1, packed, 2, count, NULL);
    else
        convert_row(indices, 1, packed, 1, count, NULL);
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
#else
    (void)avx2;
#endif
    if (bits == 8)
        rlg_expand_indices(pixels, packed, count, colours);
    else if (bits == 4)
        convert_row(pixels, 4, packed, 4, count, colours);
    else if (bits == 2)
        convert_row(pixels, 4, packed, 2, count, colours);
    else
        convert_row(pixels, 4, packed, 1, count, colours);
}
