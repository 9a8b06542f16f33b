#include "formats/rle_dib/write_row.h"

#include <string.h>

enum {
    ALPHA = 3
};

static struct channel channel_of(const struct row_mode *mode, const uint8_t *values, uint32_t count)
{
    return (struct channel){.values = values,
                            .count = count,
                            .run_bits = run_bits_for(mode->width),
                            .value_bits = mode->value_bits};
}

static void take_colours(const struct row_writer *writer, struct row_plan *plan, uint32_t first,
                         uint32_t count)
{
    for (uint32_t c = 0; c < 3; c++) {
        for (uint32_t i = 0; i < count; i++)
            plan->colours[c][plan->coloured + i] = writer->pixels[first + i][c];
    }
    plan->coloured += count;
}

/* Chooses the alpha runs, and with them the pixels that take a colour. */
static void plan_alpha(struct row_writer *writer, const struct row_mode *mode,
                       struct row_plan *plan, bool blanks_stay_apart)
{
    struct channel alpha = channel_of(mode, writer->alpha, mode->width);
    alpha.blank = writer->blank;
    alpha.blanks_stay_apart = blanks_stay_apart;
    const struct step *path = plan->paths[ALPHA];
    plan->cost = rlg_rle_dib_search(&writer->search, &alpha, plan->paths[ALPHA]);
    plan->coloured = 0;
    for (uint32_t x = 0; x < mode->width; x += path[x].count) {
        if (path[x].type != STEP_TRANSPARENT)
            take_colours(writer, plan, x, path[x].count);
    }
}

static void plan_colours(struct search *search, const struct row_mode *mode, struct row_plan *plan)
{
    for (uint32_t c = 0; c < mode->channels; c++) {
        const struct channel colour = channel_of(mode, plan->colours[c], plan->coloured);
        plan->cost += rlg_rle_dib_search(search, &colour, plan->paths[c]);
    }
}

/*
 * A pixel that is 0 in every channel may go into a transparent run, or into an alpha token, where
 * it saves a run but takes a colour. Both are tried: tokens wherever alpha gains, and nowhere.
 * Colour under an alpha of 0 is never dropped, since a decoder hands it on.
 */
static const struct row_plan *plan_with_alpha(struct row_writer *writer,
                                              const struct row_mode *mode)
{
    uint32_t blanks = 0;
    for (uint32_t x = 0; x < mode->width; x++) {
        writer->alpha[x] = writer->pixels[x][ALPHA];
        writer->blank[x] = memcmp(writer->pixels[x], "\0\0\0", 4) == 0;
        blanks += writer->blank[x];
    }
    struct row_plan *joined = &writer->plans[0];
    plan_alpha(writer, mode, joined, false);
    plan_colours(&writer->search, mode, joined);
    if (joined->coloured + blanks == mode->width)
        return joined;

    struct row_plan *apart = &writer->plans[1];
    plan_alpha(writer, mode, apart, true);
    plan_colours(&writer->search, mode, apart);
    return joined->cost < apart->cost ? joined : apart;
}

static const struct row_plan *plan_without_alpha(struct row_writer *writer,
                                                 const struct row_mode *mode)
{
    struct row_plan *plan = &writer->plans[0];
    plan->cost = 0;
    plan->coloured = 0;
    take_colours(writer, plan, 0, mode->width);
    plan_colours(&writer->search, mode, plan);
    return plan;
}

/* How far the writing of a row has come. */
struct progress {
    struct sink *sink;
    const struct row_mode *mode;
    const struct row_plan *plan;
    uint32_t run_bits;
    uint32_t written[3];
};

static void write_head(const struct progress *row, uint32_t type, uint32_t count)
{
    write_bits(row->sink, type, TYPE_BITS);
    write_bits(row->sink, count - 1, row->run_bits);
}

/* §9.6 */
static void write_token(const struct progress *row, struct step step, const uint8_t *values,
                        uint32_t at)
{
    const uint32_t value_bits = row->mode->value_bits;
    const bool is_delta = step.type == TOKEN_DELTA_UP || step.type == TOKEN_DELTA_DOWN;
    write_head(row, step.type, step.count);
    if (is_delta)
        write_bits(row->sink, step.field_bits - 1U, DELTA_WIDTH_BITS);

    const uint32_t end = at + (step.type == TOKEN_FILL ? 1U : step.count);
    for (uint32_t before = at > 0 ? values[at - 1] : 0; at < end; before = values[at++]) {
        const uint32_t field = is_delta ? delta_field(step.type, before, values[at], value_bits)
                                        : (uint32_t)values[at] >> (8 - value_bits);
        write_bits(row->sink, field, step.field_bits);
    }
}

/* §9.5: up to `end`, the next token is that of the first channel with the fewest values. */
static void write_colours(struct progress *row, uint32_t end)
{
    for (;;) {
        uint32_t next = 0;
        for (uint32_t c = 1; c < row->mode->channels; c++) {
            if (row->written[c] < row->written[next])
                next = c;
        }
        const uint32_t at = row->written[next];
        if (at >= end)
            return;
        const struct step step = row->plan->paths[next][at];
        write_token(row, step, row->plan->colours[next], at);
        row->written[next] += step.count;
    }
}

/* §9.7: each alpha run is followed by the colour tokens that it calls for. */
static void write_alpha_runs(struct progress *row, const uint8_t *alpha)
{
    const struct step *path = row->plan->paths[ALPHA];
    uint32_t coloured = 0;
    for (uint32_t x = 0; x < row->mode->width; x += path[x].count) {
        if (path[x].type == STEP_TRANSPARENT) {
            write_head(row, ALPHA_TRANSPARENT, path[x].count);
            continue;
        }
        if (path[x].type == STEP_OPAQUE) {
            write_head(row, ALPHA_OPAQUE, path[x].count);
        } else {
            write_bits(row->sink, ALPHA_TOKEN, TYPE_BITS);
            write_token(row, path[x], alpha, x);
        }
        coloured += path[x].count;
        write_colours(row, coloured);
    }
}

void rlg_rle_dib_write_row(struct row_writer *writer, const struct row_mode *mode,
                           struct sink *sink)
{
    struct progress row = {.sink = sink, .mode = mode, .run_bits = run_bits_for(mode->width)};
    if (mode->has_alpha) {
        row.plan = plan_with_alpha(writer, mode);
        write_alpha_runs(&row, writer->alpha);
    } else {
        row.plan = plan_without_alpha(writer, mode);
        write_colours(&row, mode->width);
    }
    pad_to_byte(sink);
}
