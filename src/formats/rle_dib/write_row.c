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
    size_t size;        /* in whole bytes */
    uint32_t bit_count; /* in the byte after those */
    uint32_t bits;
    size_t values[3]; /* that the tokens of each colour channel cover */
};

/*@ predicate is_in_row(struct output o) = o.size <= MAX_ROW_SIZE && o.bit_count < 8;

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

/* Appends `count` bits, which `value` must fit. Storing more bytes than are whole saves a loop. */
//@ requires count <= 16; PUTS_BITS;
static ALWAYS_INLINE void put_bits(struct row_encoder *encoder, struct output *out, uint32_t value,
                                   uint32_t count)
{
    const uint32_t bits = out->bits | (uint32_t)((uint64_t)value << out->bit_count);
    const uint32_t total = out->bit_count + count;
    encoder->bytes[out->size] = (uint8_t)bits;
    encoder->bytes[out->size + 1] = (uint8_t)(bits >> 8);
    encoder->bytes[out->size + 2] = (uint8_t)(bits >> 16);
    encoder->bytes[out->size + 3] = (uint8_t)(bits >> 24);
    /* No row reaches this bound, but the proof need not know why. */
    out->size = min_size(out->size + total / 8, MAX_ROW_SIZE);
    out->bit_count = total % 8;
    out->bits = bits >> (total / 8 * 8);
}

/* §9.6: writes the token that starts at value `x` of channel `c`. */
//@ requires is_coding(coding) && c < 4 && x < MAX_WIDTH; PUTS_BITS;
static ALWAYS_INLINE void put_token(struct row_encoder *encoder, struct output *out,
                                    struct coding coding, size_t c, size_t x)
{
    const struct step step = encoder->channels[c].path[x];
    const bool is_delta = step.type == TOKEN_DELTA_UP || step.type == TOKEN_DELTA_DOWN;
    const uint32_t head_bits = TYPE_BITS + coding.run_bits;
    const uint32_t head = step.type | step.more_values * (1U << TYPE_BITS) |
                          (uint32_t)((uint64_t)step.delta_bits << head_bits);
    put_bits(encoder, out, head, head_bits + (is_delta ? DELTA_WIDTH_BITS : 0));

    /* §14.2: deltas wrap, so a step down is 255 steps up. A literal is a step up from 0. */
    const uint32_t sign = step.type == TOKEN_DELTA_DOWN ? 255 : 1;
    const uint8_t before_mask = is_delta ? 255 : 0;
    const uint32_t field_bits = is_delta ? step.delta_bits % 8U + 1 : coding.value_bits;
    const size_t last =
        min_size(x + (step.type == TOKEN_FILL ? 0 : step.more_values), MAX_WIDTH - 1);
    //@ loop invariant is_in_row(*out); loop assigns x, BITS; loop variant last + 1 - x;
    for (; x <= last; x++) {
        const uint8_t before = encoder->channels[c].values[x] & before_mask;
        const uint32_t field = (256U + encoder->channels[c].values[x + 1] - before) * sign % 256;
        put_bits(encoder, out, field >> (8 - coding.value_bits), field_bits);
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
    put_bits(encoder, &out, 0, 7);
    return out.size;
}
