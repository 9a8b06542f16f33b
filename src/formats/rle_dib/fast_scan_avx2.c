/* Reads sixteen rows at once, without a branch. tokens.h is the plain version. */
#include "formats/rle_dib/fast_scan.h"

#if HAVE_AVX2
#include <immintrin.h>

/* With these types the compiler takes operators lane by lane. A true comparison is all ones. */
typedef uint16_t lanes __attribute__((vector_size(32)));
typedef int32_t half_lanes __attribute__((vector_size(32)));

/* Positions need 32 bits. They are split as the CPU unpacks: lanes 0-3 and 8-11, and the rest. */
struct positions {
    half_lanes half[2];
};

VECTOR_STEP lanes broadcast(uint32_t value)
{
    return (lanes)_mm256_set1_epi16((short)value);
}

VECTOR_STEP void store(uint16_t *words, lanes value)
{
    _mm256_storeu_si256((void *)words, (__m256i)value);
}

VECTOR_STEP half_lanes load_half(const uint32_t *words)
{
    return (half_lanes)_mm256_loadu2_m128i((const void *)(words + 8), (const void *)words);
}

VECTOR_STEP void store_half(uint32_t *words, half_lanes value)
{
    _mm256_storeu2_m128i((void *)(words + 8), (void *)words, (__m256i)value);
}

VECTOR_STEP struct positions widen(lanes low, lanes high)
{
    return (struct positions){{(half_lanes)_mm256_unpacklo_epi16((__m256i)low, (__m256i)high),
                               (half_lanes)_mm256_unpackhi_epi16((__m256i)low, (__m256i)high)}};
}

/* The reverse of widen, for the results of comparisons and for numbers below 2^15. */
VECTOR_STEP lanes narrow(half_lanes first, half_lanes second)
{
    return (lanes)_mm256_packs_epi32((__m256i)first, (__m256i)second);
}

VECTOR_STEP lanes choose(lanes condition, lanes yes, lanes no)
{
    return (lanes)_mm256_blendv_epi8((__m256i)no, (__m256i)yes, (__m256i)condition);
}

VECTOR_STEP lanes lane_min(lanes a, lanes b)
{
    return (lanes)_mm256_min_epu16((__m256i)a, (__m256i)b);
}

VECTOR_STEP lanes lane_max(lanes a, lanes b)
{
    return (lanes)_mm256_max_epu16((__m256i)a, (__m256i)b);
}

VECTOR_STEP lanes equal(lanes a, lanes b)
{
    return (lanes)(a == b);
}

VECTOR_STEP lanes at_least(lanes a, lanes b)
{
    return equal(lane_min(a, b), b);
}

/* What is the same for every row of the payload, copied to each lane. */
struct constants {
    const uint8_t *bytes;
    half_lanes last_word; /* the offset of the payload's last four bytes */
    __m128i delta_shift;  /* how far into a token's head its delta width lies */
    lanes width;
    lanes head_bits; /* a type and a run count */
    lanes run_mask;
    lanes value_bits;
};

/*
 * Each colour channel has a key: four times its count of values, plus its number. The least key is
 * that of the channel whose token is next (§9.5), so the three keys are kept sorted.
 */
enum {
    ABSENT_KEY = UINT16_MAX
};
_Static_assert(4 * PLANE_STRIDE < ABSENT_KEY, "a lane holds any key and any offset in the planes");

/* How far each lane has come in its row. This mirrors struct row in tokens.h. */
struct lane_rows {
    struct positions at; /* in bits */
    struct positions limit;
    lanes column;
    lanes coloured; /* times four, as a key is */
    lanes keys[3];
    lanes tokens;
    lanes since_fields; /* bits from the byte in which the last token's fields start, to `at` */
};

/* A token or an alpha run in each lane. */
struct heads {
    lanes is_alpha;
    lanes is_run; /* transparent or opaque */
    lanes is_delta;
    lanes is_transparent;
    lanes repeats; /* one value: a fill or a run */
    lanes type;
    lanes count;
    lanes field_bits;
    lanes head_length; /* in bits, up to the fields */
    lanes fields_length;
};

/* The next 15 bits. As in peek_bits, no load passes the payload, and the bits past it are 0. */
VECTOR_STEP half_lanes peek(const struct constants *constants, half_lanes at)
{
    const __m256i byte = _mm256_min_epi32((__m256i)(at >> 3), (__m256i)constants->last_word);
    const __m256i words = _mm256_i32gather_epi32((const void *)constants->bytes, byte, 1);
    return (half_lanes)_mm256_srlv_epi32(words, (__m256i)(at - ((half_lanes)byte << 3))) & 0x7FFF;
}

VECTOR_STEP struct heads read_heads(const struct constants *constants, const struct lane_rows *rows,
                                    lanes is_alpha)
{
    const lanes first =
        narrow(peek(constants, rows->at.half[0]), peek(constants, rows->at.half[1]));
    const lanes wraps_token = is_alpha & equal(first & 3, broadcast(ALPHA_TOKEN));
    const lanes head = choose(wraps_token, first >> TYPE_BITS, first);
    const lanes delta_bits =
        ((lanes)_mm256_srl_epi16((__m256i)head, constants->delta_shift) & 7) + 1;

    struct heads heads;
    heads.is_alpha = is_alpha;
    heads.is_run = is_alpha ^ wraps_token;
    heads.type = head & 3;
    heads.is_transparent = heads.is_run & ~equal(heads.type, broadcast(ALPHA_OPAQUE));
    heads.repeats = heads.is_run | equal(heads.type, broadcast(TOKEN_FILL));
    heads.is_delta = ~heads.repeats & ~equal(heads.type, broadcast(TOKEN_LITERAL));
    heads.count = ((head >> TYPE_BITS) & constants->run_mask) + 1;
    heads.field_bits = choose(heads.is_delta, delta_bits, constants->value_bits);
    heads.head_length =
        constants->head_bits + (wraps_token & TYPE_BITS) + (heads.is_delta & DELTA_WIDTH_BITS);
    heads.fields_length = choose(heads.repeats, constants->value_bits & ~heads.is_run,
                                 heads.field_bits * heads.count);
    return heads;
}

VECTOR_STEP void save_tokens(struct lane_rows *rows, const struct heads *heads,
                             struct saved_tokens *saved)
{
    const lanes fields = rows->since_fields + heads->head_length;
    rows->since_fields = (fields & 7) + heads->fields_length;
    store(saved->distance, fields >> 3);
    const lanes width = choose(heads->repeats, broadcast(FILL_UNPACKERS), heads->field_bits - 1);
    store(saved->unpacker, (width * 8 + (fields & 7)) * UNPACKER_SIZE);
    store(saved->predictor,
          choose(heads->is_run, broadcast(RUN_PREDICTOR), heads->type) * PREDICTOR_SIZE);

    const lanes key = rows->keys[0];
    const lanes destination =
        PLANE_LEAD + choose(heads->is_alpha, rows->column + ALPHA_PLANE * PLANE_STRIDE,
                            (key >> 2) + (key & 3) * PLANE_STRIDE);
    store(saved->destination, destination);
    /* A delta adds to the value before it, an opaque run to PLANE_LEAD's 255, others to its 0. */
    store(saved->base, choose(heads->is_delta, destination - 1, ~heads->is_run & 1));

    const lanes most = choose(heads->repeats, broadcast(BATCH_FILL), broadcast(BATCH_VALUES));
    const lanes is_long = ~at_least(most, heads->count) | heads->is_transparent;
    store(saved->long_count, (heads->count & is_long) | (heads->is_transparent & TRANSPARENT_FLAG));
}

VECTOR_STEP void advance(struct lane_rows *rows, const struct heads *heads, lanes busy)
{
    const struct positions length =
        widen((heads->head_length + heads->fields_length) & busy, broadcast(0));
    rows->at.half[0] += length.half[0];
    rows->at.half[1] += length.half[1];
    rows->tokens -= busy;

    const lanes count = heads->count & busy;
    rows->column += count & heads->is_alpha;
    rows->coloured += (count << 2) & heads->is_alpha & ~heads->is_transparent;
    const lanes key = rows->keys[0] + ((count << 2) & ~heads->is_alpha);
    const lanes later = lane_max(key, rows->keys[1]);
    rows->keys[0] = lane_min(key, rows->keys[1]);
    rows->keys[1] = lane_min(later, rows->keys[2]);
    rows->keys[2] = lane_max(later, rows->keys[2]);
}

/* Every step moves each busy lane on by three bits or more, towards its limit. */
VECTOR_STEP void scan_lanes(const struct constants *constants, struct lane_rows *rows,
                            struct saved_tokens *saved, bool saving)
{
    for (size_t step = 0; !saving || step < MAX_SAVED_TOKENS; step++) {
        const lanes is_alpha = at_least(rows->keys[0], rows->coloured);
        const lanes busy =
            ~(is_alpha & at_least(rows->column, constants->width)) &
            narrow(rows->limit.half[0] > rows->at.half[0], rows->limit.half[1] > rows->at.half[1]);
        if (_mm256_testz_si256((__m256i)busy, (__m256i)busy))
            break;
        const struct heads heads = read_heads(constants, rows, is_alpha);
        if (saving)
            save_tokens(rows, &heads, &saved[step]);
        advance(rows, &heads, busy);
    }
}

TARGET_AVX2 void rlg_rle_dib_scan_avx2(const struct payload *payload, struct scan *scan,
                                       struct saved_tokens *saved)
{
    const struct constants constants = {
        .bytes = raw_payload(payload),
        .last_word = (half_lanes)_mm256_set1_epi32((int)size_of(&payload->bytes) - 4),
        .delta_shift = _mm_cvtsi32_si128((int)(TYPE_BITS + payload->run_bits)),
        .width = broadcast(payload->width),
        .head_bits = broadcast(TYPE_BITS + payload->run_bits),
        .run_mask = broadcast((1U << payload->run_bits) - 1),
        .value_bits = broadcast(payload->value_bits),
    };
    /* A row without alpha is one opaque run, already read. */
    const uint32_t opaque = payload->has_alpha ? 0 : payload->width;
    const uint32_t channels = payload->channels;
    struct lane_rows rows = {
        .at = {{load_half(scan->start) << 3, load_half(scan->start + 4) << 3}},
        .limit = {{load_half(scan->start + 1) << 3, load_half(scan->start + 5) << 3}},
        .column = broadcast(opaque),
        .coloured = broadcast(4 * opaque),
        .keys = {broadcast(0), broadcast(channels > 1 ? 1 : ABSENT_KEY),
                 broadcast(channels > 2 ? 2 : ABSENT_KEY)},
        .tokens = broadcast(0),
        .since_fields = broadcast(0),
    };
    if (saved != NULL)
        scan_lanes(&constants, &rows, saved, true);
    else
        scan_lanes(&constants, &rows, NULL, false);

    /* In an ordinary row the runs cover the width, and each channel has the values they need. */
    const lanes most = channels > 2 ? rows.keys[2] : channels > 1 ? rows.keys[1] : rows.keys[0];
    const lanes ordinary = equal(rows.column, constants.width) &
                           equal(rows.keys[0], rows.coloured) &
                           equal(most >> 2, rows.coloured >> 2);
    const struct positions refused = widen(~ordinary, ~ordinary);
    store_half(scan->end, ((rows.at.half[0] + 7) >> 3) | refused.half[0]);
    store_half(scan->end + 4, ((rows.at.half[1] + 7) >> 3) | refused.half[1]);
    store(scan->tokens, rows.tokens);
}
#endif
