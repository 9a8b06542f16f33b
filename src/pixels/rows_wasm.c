#include "pixels/rows_wasm.h"

#ifdef __wasm_simd128__
#include <wasm_simd128.h>

size_t rlg_convert_byte_fields_wasm(uint8_t *pixels, const uint8_t *row, size_t count,
                                    const struct bit_fields *fields)
{
    const uint32_t size = (uint32_t)fields->pixel_size;
    uint32_t first = 0; /* the place of each channel in the first of four pixels */
    for (unsigned c = 0; c < 4; c++)
        first |= fields->field[c].shift / 8 << 8 * c;
    const uint32_t step = 0x01010101 * size;
    const v128_t places = wasm_u32x4_make(first, first + step, first + 2 * step, first + 3 * step);
    const v128_t alpha = wasm_u32x4_splat((uint32_t)fields->least_alpha << 24);
    size_t x = 0;
    for (; (count - x) * size >= sizeof(v128_t); x += 4) {
        const v128_t four = wasm_i8x16_swizzle(wasm_v128_load(row + x * size), places);
        wasm_v128_store(pixels + 4 * x, wasm_v128_or(four, alpha));
    }
    return x;
}

/* These two take bytes from `a` and `b` in turn, out of their first or their second halves. */
static ALWAYS_INLINE v128_t zip_low(v128_t a, v128_t b)
{
    return wasm_i8x16_shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

static ALWAYS_INLINE v128_t zip_high(v128_t a, v128_t b)
{
    return wasm_i8x16_shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/* Takes the 64 bytes as four quarters, and zips the first half of them with the second. */
static ALWAYS_INLINE void zip_halves(v128_t quarters[4])
{
    const v128_t zipped[4] = {zip_low(quarters[0], quarters[2]), zip_high(quarters[0], quarters[2]),
                              zip_low(quarters[1], quarters[3]),
                              zip_high(quarters[1], quarters[3])};
    memcpy(quarters, zipped, sizeof zipped);
}

/* Returns 16 indices, one in each byte. Each step splits every value into its two halves. */
static ALWAYS_INLINE v128_t unpack(const uint8_t *packed, unsigned bits)
{
    uint64_t bytes = 0;
    memcpy(&bytes, packed, (size_t)2 * bits);
    v128_t values = wasm_u64x2_splat(bytes);
    for (unsigned half = 4; half >= bits; half /= 2) {
        const v128_t mask = wasm_u8x16_splat((uint8_t)((1U << half) - 1));
        values = zip_low(wasm_u8x16_shr(values, half), wasm_v128_and(values, mask));
    }
    return values;
}

/* A group is 16 pixels. Four zips turn 16 colours into four channels, and two turn them back. */
static ALWAYS_INLINE void expand_groups(uint8_t *pixels, const uint8_t *packed, unsigned bits,
                                        size_t groups, const struct colours *colours)
{
    v128_t channels[4];
    for (size_t i = 0; i < 4; i++)
        channels[i] = wasm_v128_load(colours->word + 4 * i);
    for (size_t i = 0; i < 4; i++)
        zip_halves(channels);
    for (size_t group = 0; group < groups; group++) {
        const v128_t indices = unpack(packed + group * 2 * bits, bits);
        v128_t levels[4];
        for (size_t c = 0; c < 4; c++)
            levels[c] = wasm_i8x16_swizzle(channels[c], indices);
        zip_halves(levels);
        zip_halves(levels);
        for (size_t i = 0; i < 4; i++)
            wasm_v128_store(pixels + 64 * group + 16 * i, levels[i]);
    }
}

static void expand_bytes(uint8_t *pixels, const uint8_t *indices, size_t groups,
                         const struct colours *colours)
{
    const uint32_t *word = colours->word;
    for (size_t x = 0; x < 16 * groups; x += 4) {
        const uint32_t four = load_word(indices + x);
        wasm_v128_store(pixels + 4 * x, wasm_u32x4_make(word[four & 255], word[four >> 8 & 255],
                                                        word[four >> 16 & 255], word[four >> 24]));
    }
}

size_t rlg_expand_packed_indices_wasm(uint8_t *pixels, const uint8_t *packed, unsigned bits,
                                      size_t count, const struct colours *colours)
{
    const size_t groups = count / 16;
    if (groups == 0)
        return 0;
    if (bits == 8)
        expand_bytes(pixels, packed, groups, colours);
    else if (bits == 4)
        expand_groups(pixels, packed, 4, groups, colours);
    else if (bits == 2)
        expand_groups(pixels, packed, 2, groups, colours);
    else
        expand_groups(pixels, packed, 1, groups, colours);
    return 16 * groups;
}
#endif
