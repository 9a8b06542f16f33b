/*
 * Turns a row's saved tokens into pixels. There is no branch on a token's type: tables say how each
 * is decoded. paint.c is the plain version.
 */
#include "formats/rle_dib/fast_paint.h"

#if HAVE_AVX2
#include <immintrin.h>

/* clang-format off */
#define SIXTEEN(f, ...)                                                                            \
    {f(0, __VA_ARGS__),  f(1, __VA_ARGS__),  f(2, __VA_ARGS__),  f(3, __VA_ARGS__),                \
     f(4, __VA_ARGS__),  f(5, __VA_ARGS__),  f(6, __VA_ARGS__),  f(7, __VA_ARGS__),                \
     f(8, __VA_ARGS__),  f(9, __VA_ARGS__),  f(10, __VA_ARGS__), f(11, __VA_ARGS__),               \
     f(12, __VA_ARGS__), f(13, __VA_ARGS__), f(14, __VA_ARGS__), f(15, __VA_ARGS__)}
/* clang-format on */

/* The constants that unpack sixteen fields of one width, from one starting bit, into words. */
struct unpacker {
    _Alignas(UNPACKER_SIZE) uint16_t bytes[16]; /* a shuffle: the two bytes that hold each field */
    uint16_t up[16];   /* a factor that shifts the field to the top of its word */
    uint16_t down[16]; /* a factor that makes it the high word of the product */
};
_Static_assert(sizeof(struct unpacker) == UNPACKER_SIZE, "the scan relies on this size");

/* The fields are `step` bits apart, and the first starts at `bit` of its byte. */
#define BYTES(i, step, bit) (((bit) + (i) * (step)) / 8 * 0x0101 + 0x0100)
#define UP(i, width, step, bit) (0x10000 >> ((width) + ((bit) + (i) * (step)) % 8))
#define DOWN(i, width) (1 << (width))
#define UNPACKER(width, step, bit)                                                                 \
    {                                                                                              \
        SIXTEEN(BYTES, step, bit), SIXTEEN(UP, width, step, bit), SIXTEEN(DOWN, width)             \
    }
#define UNPACKERS(width, step)                                                                     \
    UNPACKER(width, step, 0), UNPACKER(width, step, 1), UNPACKER(width, step, 2),                  \
        UNPACKER(width, step, 3), UNPACKER(width, step, 4), UNPACKER(width, step, 5),              \
        UNPACKER(width, step, 6), UNPACKER(width, step, 7)

/*
 * There is a group of eight for each width, one for each starting bit. The last group repeats the
 * one field of a fill. It always takes 8 bits, since scaling a 5-bit value drops the top three.
 */
static const struct unpacker unpackers[] = {UNPACKERS(1, 1), UNPACKERS(2, 2), UNPACKERS(3, 3),
                                            UNPACKERS(4, 4), UNPACKERS(5, 5), UNPACKERS(6, 6),
                                            UNPACKERS(7, 7), UNPACKERS(8, 8), UNPACKERS(8, 0)};

/* How fields become values: each is multiplied by a sign, and those of a delta token are summed. */
struct predictor {
    _Alignas(PREDICTOR_SIZE) int8_t signs[16];
    int8_t summed[16];
};
_Static_assert(sizeof(struct predictor) == PREDICTOR_SIZE, "the scan relies on this size");

#define SAME(i, value) (value)
#define PREDICTOR(sign, summed)                                                                    \
    {                                                                                              \
        SIXTEEN(SAME, sign), SIXTEEN(SAME, (summed) ? -1 : 0)                                      \
    }

static const struct predictor predictors[] = {
    [TOKEN_FILL] = PREDICTOR(1, false),       [TOKEN_DELTA_UP] = PREDICTOR(1, true),
    [TOKEN_DELTA_DOWN] = PREDICTOR(-1, true), [TOKEN_LITERAL] = PREDICTOR(1, false),
    [RUN_PREDICTOR] = PREDICTOR(0, false),
};

VECTOR_STEP __m128i load_16(const void *bytes)
{
    return _mm_loadu_si128(bytes);
}

VECTOR_STEP __m256i load_32(const void *bytes)
{
    return _mm256_loadu_si256(bytes);
}

VECTOR_STEP void store_16(void *bytes, __m128i value)
{
    _mm_storeu_si128(bytes, value);
}

VECTOR_STEP void store_32(void *bytes, __m256i value)
{
    _mm256_storeu_si256(bytes, value);
}

/* ---- From tokens to values ---- */

/* Where fields are read. Both flags are constants in the code for the commonest rows. */
struct source {
    const uint8_t *bytes;
    const struct padded_payload *padded;
    bool near_end; /* a wide load in this row could pass the payload */
    bool five_bits;
};

VECTOR_STEP __m128i load_fields(struct source source, size_t offset)
{
    if (source.near_end && offset >= source.padded->split)
        return load_16(source.padded->tail + (offset - source.padded->split));
    return load_16(source.bytes + offset);
}

VECTOR_STEP __m128i unpack(struct source source, size_t offset, const struct unpacker *unpacker)
{
    __m256i words = _mm256_broadcastsi128_si256(load_fields(source, offset));
    words = _mm256_shuffle_epi8(words, load_32(unpacker->bytes));
    words = _mm256_mullo_epi16(words, load_32(unpacker->up));
    words = _mm256_mulhi_epu16(words, load_32(unpacker->down));
    __m128i values =
        _mm_packus_epi16(_mm256_castsi256_si128(words), _mm256_extracti128_si256(words, 1));
    if (source.five_bits)
        values = _mm_slli_epi16(_mm_and_si128(values, _mm_set1_epi8(31)), 3);
    return values;
}

VECTOR_STEP __m128i running_sums(__m128i steps)
{
    steps = _mm_add_epi8(steps, _mm_slli_epi64(steps, 8));
    steps = _mm_add_epi8(steps, _mm_slli_epi64(steps, 16));
    steps = _mm_add_epi8(steps, _mm_slli_epi64(steps, 32));
    /* The second eight also get the sum of the first. */
    return _mm_add_epi8(steps, _mm_shuffle_epi8(steps, _mm_set_epi64x(0x0707070707070707, -1)));
}

VECTOR_STEP __m128i predict(const struct predictor *predictor, __m128i fields, uint8_t base)
{
    const __m128i steps = _mm_sign_epi8(fields, load_16(predictor->signs));
    return _mm_add_epi8(_mm_blendv_epi8(steps, running_sums(steps), load_16(predictor->summed)),
                        _mm_set1_epi8((char)base));
}

/* Decodes the rest of a long token, whose first batch is in `values`. */
VECTOR_STEP void finish_token(struct source source, size_t offset, const struct unpacker *unpacker,
                              const struct predictor *predictor, uint8_t *values, size_t count)
{
    const size_t group = (size_t)(unpacker - unpackers) / 8;
    if (group == FILL_UNPACKERS) {
        const __m256i value = _mm256_set1_epi8((char)values[0]);
        for (size_t done = 0; done < MAX_RUN; done += 32)
            store_32(values + done, value);
        return;
    }
    const bool is_delta = predictor != &predictors[TOKEN_LITERAL];
    for (size_t done = BATCH_VALUES; done < count; done += BATCH_VALUES) {
        const size_t bit = (size_t)(unpacker - unpackers) % 8 + done * (group + 1);
        const __m128i fields = unpack(source, offset + bit / 8, &unpackers[group * 8 + bit % 8]);
        store_16(values + done, predict(predictor, fields, is_delta ? values[done - 1] : 0));
    }
}

/* ---- From values to pixels ---- */

enum {
    WIDE_PIXELS = 16
};

/* A wide row is painted with whole vector stores, which may run over by up to WIDE_PIXELS. */
struct wide_row {
    uint8_t *pixels; /* NULL if this row must be painted exactly, by paint.c */
    size_t painted;
    size_t transparent;
    const uint8_t *planes[4]; /* in the output's order */
    bool premultiplies;
};

/* What paint.c needs for a row that is not painted wide. */
struct exact_row {
    const struct walk *walk;
    const struct payload *payload;
    struct planes *planes;
    struct painted_row painted;
};

VECTOR_STEP __m256i premultiplied(__m256i colour, __m256i alpha)
{
    /* An alpha of 255 counts as 256, so that an opaque pixel keeps its colour. */
    const __m256i factor =
        _mm256_sub_epi16(alpha, _mm256_cmpeq_epi16(alpha, _mm256_set1_epi16(255)));
    return _mm256_srli_epi16(
        _mm256_add_epi16(_mm256_mullo_epi16(colour, factor), _mm256_set1_epi16(128)), 8);
}

VECTOR_STEP void paint_wide(const struct wide_row *row, size_t end)
{
    for (size_t x = row->painted; x < end; x += WIDE_PIXELS) {
        const __m256i alpha = _mm256_cvtepu8_epi16(load_16(row->planes[ALPHA_PLANE] + x));
        __m256i colour[3];
        for (size_t c = 0; c < 3; c++)
            colour[c] = _mm256_cvtepu8_epi16(load_16(row->planes[c] + (x - row->transparent)));
        if (row->premultiplies)
            colour[0] = colour[1] = colour[2] = premultiplied(colour[0], alpha);
        const __m256i front = _mm256_or_si256(colour[0], _mm256_slli_epi16(colour[1], 8));
        const __m256i back = _mm256_or_si256(colour[2], _mm256_slli_epi16(alpha, 8));
        const __m256i low = _mm256_unpacklo_epi16(front, back);
        const __m256i high = _mm256_unpackhi_epi16(front, back);
        store_32(row->pixels + 4 * x, _mm256_permute2x128_si256(low, high, 0x20));
        store_32(row->pixels + 4 * x + 32, _mm256_permute2x128_si256(low, high, 0x31));
    }
}

VECTOR_STEP void paint_transparent(struct exact_row *exact, struct wide_row *row, uint32_t column,
                                   uint32_t count)
{
    if (row->pixels == NULL) {
        rlg_rle_dib_paint_transparent(exact->walk, exact->payload, exact->planes, &exact->painted,
                                      column, count);
        return;
    }
    paint_wide(row, column);
    row->painted = column + count;
    row->transparent += count;
    for (size_t x = column; x < row->painted; x += WIDE_PIXELS) {
        store_32(row->pixels + 4 * x, _mm256_setzero_si256());
        store_32(row->pixels + 4 * x + 32, _mm256_setzero_si256());
    }
    plane_of(exact->planes, ALPHA_PLANE)[row->painted - 1] = 0;
}

VECTOR_STEP const struct unpacker *unpacker_of(const struct saved_tokens *saved, size_t lane)
{
    return (const void *)((const char *)unpackers + saved->unpacker[lane]);
}

/* Writes up to MAX_RUN bytes past the token's values, which the next token overwrites. */
VECTOR_STEP void decode_token(struct exact_row *exact, uint8_t *planes, struct source source,
                              struct wide_row *row, const struct saved_tokens *saved, size_t lane,
                              size_t offset, __m128i fields)
{
    const struct predictor *predictor =
        (const void *)((const char *)predictors + saved->predictor[lane]);
    const uint32_t destination = saved->destination[lane];
    const uint32_t long_count = saved->long_count[lane];
    const __m128i values = predict(predictor, fields, planes[saved->base[lane]]);
    store_16(planes + destination + BATCH_VALUES, values);
    store_16(planes + destination, values);
    if (__builtin_expect(long_count == 0, 1))
        return;
    if (long_count & TRANSPARENT_FLAG)
        paint_transparent(exact, row, destination - PLANE_LEAD - ALPHA_PLANE * PLANE_STRIDE,
                          long_count - TRANSPARENT_FLAG);
    else
        finish_token(source, offset, unpacker_of(saved, lane), predictor, planes + destination,
                     long_count);
}

/* Each token is unpacked while the one before it is decoded, which hides the wait for its load. */
VECTOR_STEP void decode_row(struct exact_row *exact, struct source source, struct wide_row *row,
                            const struct scan *scan, size_t lane)
{
    uint8_t *planes = (uint8_t *)&exact->planes->plane;
    const struct saved_tokens *saved = exact->planes->saved;
    size_t offset = scan->start[lane] + saved->distance[lane];
    __m128i fields = unpack(source, offset, unpacker_of(saved, lane));
    for (size_t left = scan->tokens[lane] - 1U; left > 0; left--, saved++) {
        const size_t next = offset + saved[1].distance[lane];
        const __m128i next_fields = unpack(source, next, unpacker_of(saved + 1, lane));
        decode_token(exact, planes, source, row, saved, lane, offset, fields);
        offset = next;
        fields = next_fields;
    }
    decode_token(exact, planes, source, row, saved, lane, offset, fields);
}

/*
 * How many rows, from the top, may be painted wide: the rows must be packed, so that a store runs
 * over only into pixels that are painted later, and no colour may need the caller's palette.
 */
static uint32_t plan_wide_rows(const struct walk *walk, const struct payload *payload,
                               const struct painter *painter, struct wide_row *row)
{
    const rlg_layout layout = painter->out.layout;
    const bool grey = payload->channels < 3 && layout != RLG_CHANNELS8;
    for (size_t c = 0; c < 3; c++) {
        const size_t channel = layout == RLG_BGRA8 ? 2 - c : c;
        row->planes[c] = plane_of(painter->planes, grey ? payload->channels - 1 : channel);
    }
    row->planes[ALPHA_PLANE] = plane_of(painter->planes, ALPHA_PLANE);
    row->premultiplies = grey;

    const uint32_t spare_rows = (WIDE_PIXELS + payload->width - 1) / payload->width;
    if (layout == RLG_INDEX8 || painter->out.stride != (ptrdiff_t)payload->width * 4 ||
        (grey && uses_palette(walk, payload)) || payload->height < spare_rows)
        return 0;
    return payload->height - spare_rows;
}

TARGET_AVX2 void rlg_rle_dib_paint_avx2(const struct walk *walk, const struct payload *payload,
                                        const struct painter *painter,
                                        const struct padded_payload *input, const struct scan *scan,
                                        uint32_t y, uint32_t count)
{
    struct wide_row row;
    const uint32_t wide_rows = plan_wide_rows(walk, payload, painter, &row);
    const bool five_bits = payload->value_bits == 5;
    struct exact_row exact = {.walk = walk, .payload = payload, .planes = painter->planes};
    for (uint32_t lane = 0; lane < count; lane++, y++) {
        row.pixels = y < wide_rows ? surface_row(&painter->out, y) : NULL;
        row.painted = 0;
        row.transparent = 0;
        if (row.pixels == NULL)
            exact.painted = unpainted_row(&painter->out, y);

        if (five_bits || scan->end[lane] > input->split)
            decode_row(&exact, (struct source){input->bytes, input, true, five_bits}, &row, scan,
                       lane);
        else
            decode_row(&exact, (struct source){input->bytes, input, false, false}, &row, scan,
                       lane);

        if (row.pixels != NULL)
            paint_wide(&row, payload->width);
        else
            rlg_rle_dib_paint_up_to(walk, payload, exact.planes, &exact.painted, payload->width);
    }
}
#endif
