/* Picks tokens for a row of known pixels. Any token that gives those pixels can come up. */
#include "rle_dib/encoder.h"

#include <string.h>

enum {
    ALPHA = 3,
    LONGEST_ROW = 8191 + 2 * 256, /* with what its last alpha run and colour token overshoot */
};

/* The values of one channel. Past the row's end they are 0. */
struct channel {
    uint8_t values[LONGEST_ROW];
    uint32_t written;
    uint32_t end; /* no token goes past it */
};

struct choice {
    uint32_t alpha_type; /* of an alpha run */
    uint32_t type;
    uint32_t bits; /* of a delta */
    uint32_t count;
};

struct encoder {
    struct sub_image *sub;
    uint64_t *seed;
    bool overshoot;
    struct channel channels[4];
    struct choice runs[LONGEST_ROW];
};

static uint32_t unit(const struct encoder *encoder)
{
    return sub_value_bits(encoder->sub) == 5 ? 8 : 1;
}

/* What a token of this type must hold for the value at `at`, in steps of 1. */
static uint32_t distance(const struct channel *channel, uint32_t type, uint32_t at)
{
    const uint32_t value = channel->values[at];
    const uint32_t before = at > 0 ? channel->values[at - 1] : 0;
    if (type == SUB_DELTA_UP)
        return (256 + value - before) % 256;
    return type == SUB_DELTA_DOWN ? (256 + before - value) % 256 : value;
}

static bool can_hold(const struct encoder *encoder, const struct channel *channel,
                     const struct choice *token, uint32_t at)
{
    const uint32_t field = distance(channel, token->type, at);
    if (field % unit(encoder) != 0)
        return false;
    if (token->type == SUB_FILL)
        return field == channel->values[channel->written];
    return token->type == SUB_LITERAL || field / unit(encoder) >> token->bits == 0;
}

static uint32_t longest_run(const struct encoder *encoder, const struct channel *channel)
{
    const uint32_t longest = 1U << sub_run_bits(encoder->sub);
    const uint32_t left = channel->end - channel->written;
    return left < longest ? left : longest;
}

/* All of `count`, or a part of it; mostly a small part, if the token would otherwise be long. */
static uint32_t some_of(uint64_t *seed, uint32_t count, bool keep_short)
{
    if (keep_short && count > 12 && random_below(seed, 8) > 0)
        count = 12;
    return count == 0 || random_below(seed, 4) > 0 ? count : 1 + random_below(seed, count);
}

/* Its count is 0 if the type that came up cannot give the next value. */
static struct choice pick_token(const struct encoder *encoder, const struct channel *channel)
{
    struct choice token = {.alpha_type = SUB_ALPHA_TOKEN};
    token.type = random_below(encoder->seed, 5) % 4;
    token.bits = 1 + random_below(encoder->seed, 8);
    const bool holds_anything =
        token.type == SUB_LITERAL ||
        (token.type != SUB_FILL && token.bits >= sub_value_bits(encoder->sub));
    const uint32_t most = some_of(encoder->seed, longest_run(encoder, channel), holds_anything);
    while (token.count < most && can_hold(encoder, channel, &token, channel->written + token.count))
        token.count++;
    return token;
}

static void write_token(struct encoder *encoder, struct channel *channel, struct choice token)
{
    uint8_t fields[256] = {0};
    for (uint32_t i = 0; i < token.count; i++)
        fields[i] = (uint8_t)(distance(channel, token.type, channel->written + i) / unit(encoder));
    channel->written += token.count;
    if (token.type == SUB_FILL) {
        sub_fill(encoder->sub, token.count, fields[0]);
    } else if (token.type == SUB_LITERAL) {
        sub_literal(encoder->sub, token.count, fields);
    } else {
        /* A 5-bit delta may have more than 5 bits, and those wrap away. */
        for (uint32_t i = 0; unit(encoder) == 8 && i < token.count; i++)
            fields[i] |= (uint8_t)(32 * random_below(encoder->seed, 8));
        sub_deltas(encoder->sub, token.type, token.bits, token.count, fields);
    }
}

/* §9.5: column by column, each channel that has run out gets a token. */
static void write_colours(struct encoder *encoder, uint32_t from, uint32_t to)
{
    const uint32_t channels = sub_channels(encoder->sub);
    for (uint32_t x = from; x < to; x++) {
        for (struct channel *c = encoder->channels; c < encoder->channels + channels; c++) {
            while (c->written <= x) {
                const struct choice token = pick_token(encoder, c);
                if (token.count > 0)
                    write_token(encoder, c, token);
            }
        }
    }
}

static bool is_transparent(const struct encoder *encoder, uint32_t x)
{
    const struct channel *c = encoder->channels;
    return (c[0].values[x] | c[1].values[x] | c[2].values[x] | c[ALPHA].values[x]) == 0;
}

static struct choice pick_alpha_run(const struct encoder *encoder)
{
    const struct channel *alpha = &encoder->channels[ALPHA];
    const uint32_t pick = random_below(encoder->seed, 5);
    if (pick == 0)
        return pick_token(encoder, alpha);
    const bool opaque = pick % 2;
    struct choice run = {.alpha_type = opaque ? SUB_OPAQUE : SUB_TRANSPARENT};
    const uint32_t most = some_of(encoder->seed, longest_run(encoder, alpha), false);
    for (uint32_t x = alpha->written; run.count < most; x++, run.count++) {
        if (opaque ? alpha->values[x] != 255 : !is_transparent(encoder, x))
            break;
    }
    return run;
}

/* Picks the alpha runs, and closes up the colour channels over the transparent ones (§9.7.1). */
static uint32_t plan_alpha(struct encoder *encoder)
{
    struct channel *alpha = &encoder->channels[ALPHA];
    uint32_t coloured = 0;
    for (struct choice *run = encoder->runs; alpha->written < encoder->sub->width;) {
        *run = pick_alpha_run(encoder);
        if (run->alpha_type != SUB_TRANSPARENT) {
            for (struct channel *c = encoder->channels; c < alpha; c++)
                memmove(c->values + coloured, c->values + alpha->written, run->count);
            coloured += run->count;
        }
        alpha->written += run->count;
        run += run->count > 0;
    }
    alpha->written = 0;
    return coloured;
}

static void write_alpha_runs(struct encoder *encoder)
{
    struct channel *alpha = &encoder->channels[ALPHA];
    uint32_t coloured = 0;
    for (const struct choice *run = encoder->runs; alpha->written < encoder->sub->width; run++) {
        if (run->alpha_type == SUB_ALPHA_TOKEN) {
            sub_alpha(encoder->sub);
            write_token(encoder, alpha, *run);
        } else {
            const bool type_3 = run->alpha_type == SUB_TRANSPARENT && encoder->overshoot &&
                                random_below(encoder->seed, 2);
            sub_run(encoder->sub, type_3 ? SUB_ALSO_TRANSPARENT : run->alpha_type, run->count);
            alpha->written += run->count;
        }
        if (run->alpha_type != SUB_TRANSPARENT) {
            write_colours(encoder, coloured, coloured + run->count);
            coloured += run->count;
        }
    }
}

static uint32_t end_of_channel(const struct encoder *encoder, uint32_t needed)
{
    return needed + (encoder->overshoot && random_below(encoder->seed, 2) ? 255 : 0);
}

void sub_encode_row(struct sub_image *sub, uint64_t *seed, const uint8_t *pixels, bool overshoot)
{
    static struct encoder encoder;
    encoder.sub = sub;
    encoder.seed = seed;
    encoder.overshoot = overshoot;
    for (size_t c = 0; c < 4; c++) {
        struct channel *channel = &encoder.channels[c];
        for (size_t x = 0; x < sub->width; x++)
            channel->values[x] = pixels[4 * x + c];
        memset(channel->values + sub->width, 0, 2 * 256);
        channel->written = 0;
    }
    sub_row(sub);
    encoder.channels[ALPHA].end = end_of_channel(&encoder, sub->width);
    const uint32_t coloured = sub->flags & SUB_ALPHA ? plan_alpha(&encoder) : sub->width;
    for (size_t c = 0; c < ALPHA; c++)
        encoder.channels[c].end = end_of_channel(&encoder, coloured);
    if (sub->flags & SUB_ALPHA)
        write_alpha_runs(&encoder);
    else
        write_colours(&encoder, 0, coloured);
}
