#include "formats/rle_dib/write_row.h"

#include "core/checked.h"
#include "core/compiler.h"
#include "core/reader.h"

void rlg_rle_dib_poison_row_guards(struct row_encoder *encoder)
{
    (void)encoder;
    POISON_GUARD(encoder->pixels_guard);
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
static void copy_colours(struct row_encoder *encoder, size_t to, size_t from, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        encoder->channels[0].values[1 + to + i] = encoder->pixels[4 * (from + i)];
        encoder->channels[1].values[1 + to + i] = encoder->pixels[4 * (from + i) + 1];
        encoder->channels[2].values[1 + to + i] = encoder->pixels[4 * (from + i) + 2];
    }
}

/* A pixel with colour under an alpha of 0 is not clear, since a decoder hands that colour on. */
static ALWAYS_INLINE bool is_clear(const struct row_encoder *encoder, size_t x)
{
    return le32(encoder->pixels + 4 * x) == 0;
}

/* The first pixel after `x` whose clearness is not `clear`, or else the width. */
static ALWAYS_INLINE uint32_t end_of_run(const struct row_encoder *encoder, uint32_t x,
                                         uint32_t width, bool clear)
{
    x++;
    while (x < width && is_clear(encoder, x) == clear)
        x++;
    return x;
}

/* Clear pixels go into transparent runs. The others take a colour, and their number is returned. */
static uint32_t plan_alpha(struct row_encoder *encoder, struct coding coding, uint32_t width)
{
    for (size_t x = 0; x < width; x++)
        encoder->channels[ALPHA_PLANE].values[1 + x] = encoder->pixels[4 * x + ALPHA_PLANE];
    struct channel *alpha = &encoder->channels[ALPHA_PLANE];
    uint32_t coloured = 0;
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

static void plan_row(struct row_encoder *encoder, struct row_mode mode, uint32_t run_bits)
{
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
    for (size_t c = 0; c < mode.channels; c++)
        rlg_rle_dib_search(&encoder->search, &encoder->channels[c],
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

/* Appends `count` bits, which `value` must fit. Storing more bytes than are whole saves a loop. */
static ALWAYS_INLINE void put_bits(struct row_encoder *encoder, struct output *out, uint32_t value,
                                   uint32_t count)
{
    const uint32_t bits = out->bits | value << out->bit_count;
    const uint32_t total = out->bit_count + count;
    encoder->bytes[out->size] = (uint8_t)bits;
    encoder->bytes[out->size + 1] = (uint8_t)(bits >> 8);
    encoder->bytes[out->size + 2] = (uint8_t)(bits >> 16);
    encoder->bytes[out->size + 3] = (uint8_t)(bits >> 24);
    out->size += total / 8;
    out->bit_count = total % 8;
    out->bits = bits >> (total / 8 * 8);
}

/* §9.6: writes the token that starts at value `x` of channel `c`. */
static ALWAYS_INLINE void put_token(struct row_encoder *encoder, struct output *out,
                                    struct coding coding, size_t c, size_t x)
{
    const struct step step = encoder->channels[c].path[x];
    const bool is_delta = step.type == TOKEN_DELTA_UP || step.type == TOKEN_DELTA_DOWN;
    const uint32_t head_bits = TYPE_BITS + coding.run_bits;
    put_bits(encoder, out,
             step.type | (uint32_t)step.more_values << TYPE_BITS |
                 (uint32_t)step.delta_bits << head_bits,
             head_bits + (is_delta ? DELTA_WIDTH_BITS : 0));

    /* §14.2: deltas wrap, so a step down is 255 steps up. A literal is a step up from 0. */
    const uint32_t sign = step.type == TOKEN_DELTA_DOWN ? 255 : 1;
    const uint32_t before_mask = is_delta ? 255 : 0;
    const uint32_t field_bits = is_delta ? step.delta_bits + 1U : coding.value_bits;
    const size_t last = x + (step.type == TOKEN_FILL ? 0 : step.more_values);
    for (; x <= last; x++) {
        const uint32_t before = encoder->channels[c].values[x] & before_mask;
        const uint32_t field = (256 + encoder->channels[c].values[x + 1] - before) * sign % 256;
        put_bits(encoder, out, field >> (8 - coding.value_bits), field_bits);
    }
}

/* §9.7: an alpha run is a token, or else is transparent or opaque and has only a count. */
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
    put_bits(encoder, out, type | (uint32_t)step.more_values << TYPE_BITS,
             TYPE_BITS + coding.run_bits);
}

/*
 * §9.5: writes colour tokens until each channel has `end` values. The next token belongs to the
 * first channel with the fewest.
 */
static ALWAYS_INLINE void put_colours(struct row_encoder *encoder, struct output *out,
                                      struct coding coding, size_t end)
{
    for (;;) {
        const size_t x = min_size(min_size(out->values[0], out->values[1]), out->values[2]);
        if (x >= end)
            return;
        const size_t past_first = out->values[0] > x;
        const size_t c = past_first + (past_first & (out->values[1] > x));
        put_token(encoder, out, coding, c, x);
        out->values[c] = x + encoder->channels[c].path[x].more_values + 1;
    }
}

size_t rlg_rle_dib_encode_row(struct row_encoder *encoder, struct row_mode mode)
{
    const struct coding coding = {.run_bits = run_bits_for(mode.width),
                                  .value_bits = mode.value_bits};
    plan_row(encoder, mode, coding.run_bits);
    /* A channel that the mode lacks counts as complete. A row without alpha is one opaque run. */
    struct output out = {
        .values = {0, mode.channels > 1 ? 0 : MAX_WIDTH, mode.channels > 2 ? 0 : MAX_WIDTH}};
    size_t coloured = 0;
    for (size_t x = 0, count; x < mode.width; x += count) {
        count = mode.width;
        if (mode.has_alpha) {
            put_alpha_run(encoder, &out, coding, x);
            count = encoder->channels[ALPHA_PLANE].path[x].more_values + 1U;
            if (encoder->channels[ALPHA_PLANE].path[x].type == STEP_TRANSPARENT)
                continue;
        }
        coloured += count;
        put_colours(encoder, &out, coding, coloured);
    }
    put_bits(encoder, &out, 0, 7);
    return out.size;
}
