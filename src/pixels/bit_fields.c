#include "pixels/bit_fields.h"

#include "core/checked.h"
#include "pixels/rows_wasm.h"

//@ requires 2 <= size <= 4; assigns \nothing; ensures \result.shift < 8 * size;
static struct bit_field field_of(uint32_t mask, size_t size)
{
    struct bit_field field = {.greatest = mask};
    if (mask == 0)
        return field;
    /*@ loop invariant 0 < field.greatest <= mask - field.shift;
        loop assigns field.greatest, field.shift; loop variant field.greatest; */
    for (; field.greatest % 2 == 0; field.greatest /= 2)
        field.shift++;
    field.shift = (uint32_t)min_size(field.shift, 8 * size - 1);
    field.scale = (uint32_t)(((UINT64_C(255) << SCALE_BITS) + field.greatest / 2) / field.greatest);
    return field;
}

//@ assigns \nothing; ensures fields->pixel_size == 3 ==> \result == FIELDS_ARE_BYTES;
static enum field_kind kind_of(const struct bit_fields *fields)
{
    enum field_kind kind = FIELDS_ARE_BYTES;
    if (fields->pixel_size == 3)
        return kind;
    //@ loop assigns c, kind; loop variant 4 - c;
    for (size_t c = 0; c < (fields->least_alpha == 0 ? 4U : 3U); c++) {
        const struct bit_field field = fields->field[c];
        if (field.greatest > GREATEST_NARROW_VALUE)
            return FIELDS_ARE_WIDE;
        if (field.greatest != 255 || field.shift % 8 != 0)
            kind = FIELDS_ARE_NARROW;
    }
    return kind;
}

struct bit_fields rlg_bit_fields_of(const uint32_t masks[4], size_t pixel_size, rlg_layout layout)
{
    const size_t first = layout == RLG_BGRA8 ? 2 : 0;
    struct bit_fields fields = {
        .pixel_size = pixel_size,
        .field = {field_of(masks[first], pixel_size), field_of(masks[1], pixel_size),
                  field_of(masks[2 - first], pixel_size), field_of(masks[3], pixel_size)},
        .least_alpha = masks[3] == 0 ? 255 : 0};
    fields.kind = kind_of(&fields);
    return fields;
}

/*@ requires can_read(size, kind) && readable(pixel, size) && field.shift < 8 * size;
    assigns \nothing; */
static ALWAYS_INLINE uint8_t channel_of(const uint8_t *pixel, size_t size, enum field_kind kind,
                                        struct bit_field field)
{
    if (kind == FIELDS_ARE_BYTES)
        return pixel[field.shift / 8];
    const uint32_t value = (size == 2 ? le16(pixel) : le32(pixel)) >> field.shift & field.greatest;
    if (kind == FIELDS_ARE_NARROW || field.greatest <= GREATEST_NARROW_VALUE)
        return (uint8_t)(((uint64_t)value * field.scale + (1U << (SCALE_BITS - 1))) >> SCALE_BITS);
    return (uint8_t)((UINT64_C(510) * value + field.greatest) / (UINT64_C(2) * field.greatest));
}

/* A store to the pixels cannot change the copy of `fields`, so it stays in registers. */
/*@ requires is_bit_fields(fields) && size == fields.pixel_size && can_read(size, kind);
    requires count <= SIZE_MAX / 4 && \valid(pixels + (0 .. 4 * count - 1));
    requires readable(row, count * size);
    assigns pixels[0 .. 4 * count - 1]; */
static ALWAYS_INLINE void convert_row(uint8_t *pixels, const uint8_t *row, size_t count,
                                      size_t size, enum field_kind kind, struct bit_fields fields)
{
    //@ loop assigns x, pixels[0 .. 4 * count - 1]; loop variant count - x;
    for (size_t x = 0; x < count; x++) {
        const uint8_t *pixel = row + x * size;
        const uint8_t channels[4] = {channel_of(pixel, size, kind, fields.field[0]),
                                     channel_of(pixel, size, kind, fields.field[1]),
                                     channel_of(pixel, size, kind, fields.field[2]),
                                     channel_of(pixel, size, kind, fields.field[3]) |
                                         fields.least_alpha};
        copy_bytes(pixels + 4 * x, channels, sizeof channels);
    }
}

void rlg_convert_bit_fields(bool avx2, uint8_t *pixels, const uint8_t *row, size_t count,
                            const struct bit_fields *fields)
{
    const size_t size = fields->pixel_size;
    if (fields->kind == FIELDS_ARE_WIDE) {
        convert_row(pixels, row, count, size, FIELDS_ARE_WIDE, *fields);
        return;
    }
#if HAVE_AVX2
    if (avx2 && count >= BIT_FIELDS_AVX2_MINIMUM) {
        rlg_convert_bit_fields_avx2(pixels, row, count, fields);
        return;
    }
#elif defined(__wasm_simd128__)
    if (avx2 && fields->kind == FIELDS_ARE_BYTES) {
        const size_t done = rlg_convert_byte_fields_wasm(pixels, row, count, fields);
        pixels += 4 * done;
        row += size * done;
        count -= done;
    }
#else
    (void)avx2;
#endif
    if (fields->kind == FIELDS_ARE_BYTES)
        convert_row(pixels, row, count, size, FIELDS_ARE_BYTES, *fields);
    else if (size == 2)
        convert_row(pixels, row, count, 2, FIELDS_ARE_NARROW, *fields);
    else
        convert_row(pixels, row, count, 4, FIELDS_ARE_NARROW, *fields);
}
