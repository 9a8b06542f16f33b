#include "pixels/bit_fields.h"

#if HAVE_AVX2
#include <immintrin.h>

/* The constants of one row. Each has a lane of 32 bits for each of eight pixels. */
struct lanes {
    __m256i byte_order; /* for fields that are bytes */
    __m256i shift[4];
    __m256i greatest[4];
    __m256i scale[4];
    __m256i least_alpha;
};

VECTOR_STEP __m256i in_each_lane(uint32_t value)
{
    return _mm256_set1_epi32((int)value);
}

VECTOR_STEP struct lanes lanes_of(const struct bit_fields *fields, size_t size)
{
    struct lanes lanes;
    uint32_t order = 0;
    for (size_t c = 0; c < 4; c++) {
        const struct bit_field field = fields->field[c];
        order |= field.shift / 8 << 8 * c;
        lanes.shift[c] = in_each_lane(field.shift);
        lanes.greatest[c] = in_each_lane(field.greatest);
        lanes.scale[c] = in_each_lane(field.scale);
    }
    /* Where each pixel starts in its half of what load_8 gives. */
    const __m256i starts = size == 3 ? _mm256_setr_epi32(0, 3, 6, 9, 4, 7, 10, 13)
                                     : _mm256_setr_epi32(0, 4, 8, 12, 0, 4, 8, 12);
    lanes.byte_order =
        _mm256_add_epi8(in_each_lane(order), _mm256_mullo_epi32(starts, in_each_lane(0x01010101)));
    lanes.least_alpha = in_each_lane((uint32_t)fields->least_alpha << 24);
    return lanes;
}

/* Reads eight pixels and no more. Those of 3 bytes come as bytes 0 to 15, and 8 to 23. */
VECTOR_STEP __m256i load_8(const uint8_t *row, size_t size)
{
    if (size == 2)
        return _mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)row));
    if (size == 3)
        return _mm256_loadu2_m128i((const void *)(row + 8), (const void *)row);
    return _mm256_loadu_si256((const void *)row);
}

/* The channel for the output's byte `c`, in that byte of each lane. */
VECTOR_STEP __m256i scale_field(__m256i stored, const struct lanes *lanes, int c)
{
    const __m256i value =
        _mm256_and_si256(_mm256_srlv_epi32(stored, lanes->shift[c]), lanes->greatest[c]);
    const __m256i product = _mm256_add_epi32(_mm256_mullo_epi32(value, lanes->scale[c]),
                                             in_each_lane(1U << (SCALE_BITS - 1)));
    return _mm256_slli_epi32(_mm256_srli_epi32(product, SCALE_BITS), 8 * c);
}

VECTOR_STEP void convert_8(uint8_t *pixels, const uint8_t *row, size_t size, enum field_kind kind,
                           const struct lanes *lanes)
{
    const __m256i stored = load_8(row, size);
    __m256i result = lanes->least_alpha;
    if (kind == FIELDS_ARE_BYTES) {
        result = _mm256_or_si256(result, _mm256_shuffle_epi8(stored, lanes->byte_order));
    } else {
        for (int c = 0; c < 4; c++)
            result = _mm256_or_si256(result, scale_field(stored, lanes, c));
    }
    _mm256_storeu_si256((void *)pixels, result);
}

VECTOR_STEP void convert_row(uint8_t *pixels, const uint8_t *row, size_t count, size_t size,
                             enum field_kind kind, const struct bit_fields *fields)
{
    const struct lanes lanes = lanes_of(fields, size);
    /* The last step goes back over pixels already written, rather than past the end. */
    const size_t last = count - 8;
    for (size_t x = 0; x < last; x += 8)
        convert_8(pixels + 4 * x, row + size * x, size, kind, &lanes);
    convert_8(pixels + 4 * last, row + size * last, size, kind, &lanes);
}

TARGET_AVX2 void rlg_convert_bit_fields_avx2(uint8_t *pixels, const uint8_t *row, size_t count,
                                             const struct bit_fields *fields)
{
    if (fields->pixel_size == 2)
        convert_row(pixels, row, count, 2, FIELDS_ARE_NARROW, fields);
    else if (fields->pixel_size == 3)
        convert_row(pixels, row, count, 3, FIELDS_ARE_BYTES, fields);
    else if (fields->kind == FIELDS_ARE_BYTES)
        convert_row(pixels, row, count, 4, FIELDS_ARE_BYTES, fields);
    else
        convert_row(pixels, row, count, 4, FIELDS_ARE_NARROW, fields);
}
#endif
