#include "formats/rle_dib/write_row.h"

#include "core/checked.h"
#include "core/compiler.h"
#include "core/reader.h"

void rlg_rle_dib_poison_row_guards(struct row_encoder *encoder)
{
    (void)encoder;
    POISON_GUARD(encoder->pixels_guard);
    //@ loop assigns c; loop variant 4 - c;
    for (size_t c = 0; c < COUNT_OF(encoder->channels); c++) {
        POISON_GUARD(encoder->channels[c].values_guard);
        POISON_GUARD(encoder->channels[c].path_guard);
    }
    POISON_GUARD(encoder->search.ends_guard);
    POISON_GUARD(encoder->search.last_steps_guard);
    POISON_GUARD(encoder->bytes_guard);
}

/* ---- From pixels to paths ---- */

/* Copies the colours of `count` pixels, from the pixel `from` on, to the values from `to` on. */
//@ requires to + count <= MAX_WIDTH && from + count <= MAX_WIDTH; assigns *encoder;
static void copy_colours(struct row_encoder *encoder, size_t to, size_t from, size_t count)
{
    //@ loop assigns i, *encoder; loop variant count - i;
    for (size_t i = 0; i < count; i++) {
        encoder->channels[0].values[1 + to + i] = encoder->pixels[4 * (from + i)];
        encoder->channels[1].values[1 + to + i] = encoder->pixels[4 * (from + i) + 1];
        encoder->channels[2].values[1 + to + i] = encoder->pixels[4 * (from + i) + 2];
    }
}

/* A pixel with colour under an alpha of 0 is not clear, since a decoder hands that colour on. */
//@ requires \valid_read(encoder) && x < MAX_WIDTH; assigns \nothing;
static ALWAYS_INLINE bool is_clear(const struct row_encoder *encoder, size_t x)
{
    return le32(encoder->pixels + 4 * x) == 0;
}

/* The first pixel after `x` whose clearness is not `clear`, or else the width. */
/*@ requires \valid_read(encoder) && x < width <= MAX_WIDTH;
    assigns \nothing;
    ensures x < \result <= width; */
static ALWAYS_INLINE uint32_t end_of_run(const struct row_encoder *encoder, uint32_t x,
                                         uint32_t width, bool clear)
{
    x++;
    //@ loop invariant \at(x, Pre) < x <= width; loop assigns x; loop variant width - x;
    while (x < width && is_clear(encoder, x) == clear)
        x++;
    return x;
}

/* Clear pixels go into transparent runs. The others take a colour, and their number is returned. */
/*@ requires \valid(encoder) && is_coding(coding) && width <= MAX_WIDTH;
    assigns *encoder;
    ensures \result <= width; */
static uint32_t plan_alpha(struct row_encoder *encoder, struct coding coding, uint32_t width)
{
    //@ loop assigns x, *encoder; loop variant width - x;
    for (size_t x = 0; x < width; x++)
        encoder->channels[ALPHA_PLANE].values[1 + x] = encoder->pixels[4 * x + ALPHA_PLANE];
    struct channel *alpha = &encoder->channels[ALPHA_PLANE];
    uint32_t coloured = 0;
    /*@ loop invariant coloured <= x <= width;
        loop assigns x, end, coloured, *encoder; loop variant width - x; */
    for (uint32_t x = 0, end; x < width; x = end) {
        if (is_clear(encoder, x)) {
            end = end_of_run(encoder, x, width, true);
            add_steps(alpha, coding, (struct step){.type = STEP_TRANSPARENT}, x, end);
        } else {
            end = end_of_run(encoder, x, width, false);
            rlg_rle_dib_search(&encoder->search, alpha, coding, x, end);
            copy_colours(encoder, coloured, x, end - x);
            coloured += end - x;
        }
    }
    return coloured;
}

//@ requires \valid(encoder) && is_row_mode(mode) && run_bits <= 8; assigns *encoder;
static void plan_row(struct row_encoder *encoder, struct row_mode mode, uint32_t run_bits)
{
    //@ loop assigns c, *encoder; loop variant 4 - c;
    for (size_t c = 0; c < 4; c++)
        encoder->channels[c].values[0] = 0;
    uint32_t coloured = mode.width;
    if (mode.has_alpha)
        coloured =
            plan_alpha(encoder, (struct coding){run_bits, mode.value_bits, true}, mode.width);
    else
        copy_colours(encoder, 0, 0, mode.width);
    if (coloured == 0)
        return;
    //@ loop assigns c, *encoder; loop variant 3 - c;
    for (size_t c = 0; c < mode.channels; c++)
        rlg_rle_dib_search(&encoder->search, ELEMENT(encoder->channels, c),
                           (struct coding){run_bits, mode.value_bits, false}, 0, coloured);
}

/* ---- From paths to bits ---- */

/* How much of `bytes` is written. */
struct output {
    size_t size;        /* in bytes, of the whole words of 32 bits */
    uint32_t bit_count; /* in the word after those */
    uint32_t bits;
    size_t values[3]; /* that the tokens of each colour channel cover */
};

/*@ predicate is_in_row(struct output o) = o.size <= MAX_ROW_SIZE && o.bit_count < 32;

    predicate covers_a_row(struct output o) = o.values[0] < MAX_WIDTH + MAX_RUN &&
        o.values[1] < MAX_WIDTH + MAX_RUN && o.values[2] < MAX_WIDTH + MAX_RUN; */

#ifdef __FRAMAC__
/* clang-format off */
#define BITS encoder->bytes[..], out->size, out->bit_count, out->bits
#define PUTS_BITS requires is_in_row(*out); assigns BITS; ensures is_in_row(*out)
#define PUTS_TOKENS                                                                                \
    requires is_in_row(*out) && covers_a_row(*out);                                                \
    assigns encoder->bytes[..], *out;                                                              \
    ensures is_in_row(*out) && covers_a_row(*out)
/* clang-format on */
#endif

/* Appends `count` bits, which `value` must fit. Storing the word, whole or not, saves a branch. */
//@ requires count <= 32; PUTS_BITS;
static ALWAYS_INLINE void put_bits(struct row_encoder *encoder, struct output *out, uint32_t value,
                                   uint32_t count)
{
    const uint64_t bits = out->bits | (uint64_t)value << out->bit_count;
    const uint32_t total = out->bit_count + count;
    encoder->bytes[out->size] = (uint8_t)bits;
    encoder->bytes[out->size + 1] = (uint8_t)(bits >> 8);
    encoder->bytes[out->size + 2] = (uint8_t)(bits >> 16);
    encoder->bytes[out->size + 3] = (uint8_t)(bits >> 24);
    /* No row reaches this bound, but the proof need not know why. */
    out->size = min_size(out->size + total / 32 * 4, MAX_ROW_SIZE);
    out->bit_count = total % 32;
    out->bits = (uint32_t)(bits >> (total / 32 * 32));
}

//@ assigns \nothing;
static ALWAYS_INLINE bool is_delta(uint8_t type)
{
    return type == TOKEN_DELTA_UP || type == TOKEN_DELTA_DOWN;
}

/* Modulo 2^32, which spares the proof from showing that `a` is the greater. */
//@ assigns \nothing;
static ALWAYS_INLINE uint32_t difference(uint32_t a, uint32_t b)
{
    return (uint32_t)((int64_t)a - b);
}

/* Subtracts each byte of `b` from that of `a`, modulo 256. The top bits keep borrows apart. */
//@ assigns \nothing;
static ALWAYS_INLINE uint32_t subtract_bytes(uint32_t a, uint32_t b)
{
    const uint32_t top = 0x80808080;
    return difference(a | top, b & ~top) ^ ((a ^ ~b) & top);
}

/* Moves four fields together. Each is in a byte of its own, and has so many `bits`. */
//@ requires bits <= 8; assigns \nothing;
static ALWAYS_INLINE uint32_t pack_fields(uint32_t bytes, uint32_t bits)
{
    const uint32_t pairs = (bytes & 0x00FF00FF) | (bytes & 0xFF00FF00) >> (8 - bits);
    return (pairs & 0xFFFF) | (pairs & 0xFFFF0000) >> (16 - 2 * bits);
}

/* The four values from `x` on, or their deltas, as the bytes of a word. */
//@ requires \valid_read(channel) && x < MAX_WIDTH; assigns \nothing;
static ALWAYS_INLINE uint32_t four_fields(const struct channel *channel, size_t x, uint8_t type)
{
    const uint32_t values = le32(channel->values + x + 1);
    const uint32_t before = le32(channel->values + x) & (is_delta(type) * UINT32_MAX);
    /* §14.2: deltas wrap, so a step down is a step up between the complements. */
    const uint32_t complement = (type == TOKEN_DELTA_DOWN) * UINT32_MAX;
    return subtract_bytes(values ^ complement, before ^ complement);
}

/* §9.6: writes the token that starts at value `x` of channel `c`. Few have over four fields. */
//@ requires \valid(encoder) && is_coding(coding) && c < 4 && x < MAX_WIDTH; PUTS_BITS;
static ALWAYS_INLINE void put_token(struct row_encoder *encoder, struct output *out,
                                    struct coding coding, size_t c, size_t x)
{
    const struct step step = encoder->channels[c].path[x];
    const uint32_t head_bits = TYPE_BITS + coding.run_bits;
    const uint32_t head = step.type | step.more_values * (1U << TYPE_BITS) |
                          (uint32_t)((uint64_t)step.delta_bits << head_bits);
    put_bits(encoder, out, head, head_bits + (is_delta(step.type) ? DELTA_WIDTH_BITS : 0));

    const uint32_t bits = is_delta(step.type) ? step.delta_bits % 8U + 1 : coding.value_bits;
    const size_t more_fields = (size_t)(step.type != TOKEN_FILL) * step.more_values;
    const size_t end = min_size(x + 1 + more_fields, MAX_WIDTH);
    //@ loop invariant is_in_row(*out); loop assigns x, BITS; loop variant end + 4 - x;
    for (; x < end; x += 4) {
        const uint32_t count = (uint32_t)min_size(end - x, 4);
        const uint32_t fields = four_fields(ELEMENT(encoder->channels, c), x, step.type) &
                                UINT32_MAX >> (32 - 8 * count);
        put_bits(encoder, out, pack_fields(fields >> (8 - coding.value_bits), bits), count * bits);
    }
}

/* §9.7: an alpha run is a token, or else is transparent or opaque and has only a count. */
//@ requires is_coding(coding) && x < MAX_WIDTH; PUTS_BITS;
static ALWAYS_INLINE void put_alpha_run(struct row_encoder *encoder, struct output *out,
                                        struct coding coding, size_t x)
{
    const struct step step = encoder->channels[ALPHA_PLANE].path[x];
    if (step.type <= TOKEN_LITERAL) {
        put_bits(encoder, out, ALPHA_TOKEN, TYPE_BITS);
        put_token(encoder, out, coding, ALPHA_PLANE, x);
        return;
    }
    const uint32_t type = step.type == STEP_OPAQUE ? ALPHA_OPAQUE : ALPHA_TRANSPARENT;
    put_bits(encoder, out, type | step.more_values * (1U << TYPE_BITS),
             TYPE_BITS + coding.run_bits);
}

/*
 * §9.5: writes colour tokens until each channel has `end` values. The next token belongs to the
 * first channel with the fewest.
 */
//@ requires is_coding(coding) && end <= MAX_WIDTH; PUTS_TOKENS;
static ALWAYS_INLINE void put_colours(struct row_encoder *encoder, struct output *out,
                                      struct coding coding, size_t end)
{
    /*@ loop invariant is_in_row(*out) && covers_a_row(*out);
        loop assigns encoder->bytes[..], *out;
        loop variant 3 * (MAX_WIDTH + MAX_RUN) - out->values[0] - out->values[1] - out->values[2];
     */
    for (;;) {
        const size_t least_of_two = min_size(out->values[0], out->values[1]);
        const size_t x = min_size(least_of_two, out->values[2]);
        if (x >= end)
            return;
        const size_t c = (size_t)(out->values[0] > x) + (least_of_two > x);
        put_token(encoder, out, coding, c, x);
        out->values[c] = x + encoder->channels[c].path[x].more_values + 1;
    }
}

/* §9.7: each alpha run is followed by the colour tokens that it calls for. */
//@ requires is_coding(coding) && width <= MAX_WIDTH; PUTS_TOKENS;
static ALWAYS_INLINE void put_runs_and_colours(struct row_encoder *encoder, struct output *out,
                                               struct coding coding, size_t width)
{
    size_t coloured = 0;
    /*@ loop invariant coloured <= x && is_in_row(*out) && covers_a_row(*out);
        loop assigns x, coloured, *out, encoder->bytes[..]; loop variant width - x; */
    for (size_t x = 0; x < width;) {
        const size_t count = encoder->channels[ALPHA_PLANE].path[x].more_values + 1U;
        //@ assert 1 <= count <= MAX_RUN;
        if (encoder->channels[ALPHA_PLANE].path[x].type != STEP_TRANSPARENT)
            coloured += count;
        put_alpha_run(encoder, out, coding, x);
        put_colours(encoder, out, coding, min_size(coloured, width));
        x += count;
    }
}

size_t rlg_rle_dib_encode_row(struct row_encoder *encoder, struct row_mode mode)
{
    const struct coding coding = {.run_bits = run_bits_for(mode.width),
                                  .value_bits = mode.value_bits};
    plan_row(encoder, mode, coding.run_bits);
    /* A channel that the mode lacks counts as complete. */
    struct output out = {
        .values = {0, mode.channels > 1 ? 0 : MAX_WIDTH, mode.channels > 2 ? 0 : MAX_WIDTH}};
    if (mode.has_alpha)
        put_runs_and_colours(encoder, &out, coding, mode.width);
    else
        put_colours(encoder, &out, coding, mode.width);
    put_bits(encoder, &out, 0, 0); /* This stores what did not fit the last whole word. */
    return min_size(out.size + (out.bit_count + 7) / 8, MAX_ROW_SIZE);
}
