#include "formats/rle_dib/write_row.h"

#include <string.h>

#include "core/compiler.h"

enum {
    ALPHA = 3
};

static void poison_plan_guards(struct row_plan *plan)
{
    (void)plan;
    for (size_t c = 0; c < COUNT_OF(plan->colours); c++)
        POISON_GUARD(plan->colours[c].guard);
    for (size_t c = 0; c < COUNT_OF(plan->paths); c++)
        POISON_GUARD(plan->paths[c].guard);
}

void rlg_rle_dib_poison_row_guards(struct row_encoder *writer)
{
    POISON_GUARD(writer->pixels_guard);
    POISON_GUARD(writer->alpha.guard);
    POISON_GUARD(writer->clear_guard);
    POISON_GUARD(writer->search.cost_guard);
    for (size_t i = 0; i < COUNT_OF(writer->plans); i++)
        poison_plan_guards(&writer->plans[i]);
}

static struct channel channel_of(const struct row_mode *mode, const uint8_t *values, uint32_t count)
{
    return (struct channel){.values = values,
                            .count = count,
                            .run_bits = run_bits_for(mode->width),
                            .value_bits = mode->value_bits};
}

static void append_colours(const struct row_encoder *writer, struct row_plan *plan, uint32_t first,
                           uint32_t count)
{
    for (uint32_t c = 0; c < 3; c++) {
        for (uint32_t i = 0; i < count; i++)
            plan->colours[c].values[plan->coloured + i] = writer->pixels[first + i][c];
    }
    plan->coloured += count;
}

/* Chooses the alpha runs, and with them the pixels that take a colour. */
static void plan_alpha(struct row_encoder *writer, const struct row_mode *mode,
                       struct row_plan *plan, bool clear_needs_run)
{
    struct channel alpha = channel_of(mode, writer->alpha.values, mode->width);
    alpha.clear = writer->clear;
    alpha.clear_needs_run = clear_needs_run;
    const struct step *path = plan->paths[ALPHA].steps;
    plan->cost = rlg_rle_dib_search(&writer->search, &alpha, plan->paths[ALPHA].steps);
    plan->coloured = 0;
    for (uint32_t x = 0; x < mode->width; x += path[x].count) {
        if (path[x].type != STEP_TRANSPARENT)
            append_colours(writer, plan, x, path[x].count);
    }
}

static void plan_colours(struct search *search, const struct row_mode *mode, struct row_plan *plan)
{
    for (uint32_t c = 0; c < mode->channels; c++) {
        const struct channel colour = channel_of(mode, plan->colours[c].values, plan->coloured);
        plan->cost += rlg_rle_dib_search(search, &colour, plan->paths[c].steps);
    }
}

/*
 * A pixel that is 0 in every channel may go into a transparent run, or into an alpha token, where
 * it saves a run but takes a colour. Two plans are tried: one puts such pixels into tokens
 * wherever that makes the alpha channel shorter, and the other never does.
 * Colour under an alpha of 0 is never dropped, since a decoder hands it on.
 */
static const struct row_plan *plan_with_alpha(struct row_encoder *writer,
                                              const struct row_mode *mode)
{
    uint32_t clear_pixels = 0;
    for (uint32_t x = 0; x < mode->width; x++) {
        writer->alpha.values[x] = writer->pixels[x][ALPHA];
        writer->clear[x] = memcmp(writer->pixels[x], "\0\0\0", 4) == 0;
        clear_pixels += writer->clear[x];
    }
    struct row_plan *mixed = &writer->plans[0];
    plan_alpha(writer, mode, mixed, false);
    plan_colours(&writer->search, mode, mixed);
    if (mixed->coloured + clear_pixels == mode->width)
        return mixed;

    struct row_plan *runs_only = &writer->plans[1];
    plan_alpha(writer, mode, runs_only, true);
    plan_colours(&writer->search, mode, runs_only);
    return mixed->cost < runs_only->cost ? mixed : runs_only;
}

static const struct row_plan *plan_without_alpha(struct row_encoder *writer,
                                                 const struct row_mode *mode)
{
    struct row_plan *plan = &writer->plans[0];
    plan->cost = 0;
    plan->coloured = 0;
    append_colours(writer, plan, 0, mode->width);
    plan_colours(&writer->search, mode, plan);
    return plan;
}

/* How far the writing of a row has come. */
struct row_output {
    struct sink *sink;
    const struct row_mode *mode;
    const struct row_plan *plan;
    uint32_t run_bits;
    uint32_t written[3];
};

static void write_head(const struct row_output *row, uint32_t type, uint32_t count)
{
    write_bits(row->sink, type, TYPE_BITS);
    write_bits(row->sink, count - 1, row->run_bits);
}

/* §9.6: writes the token whose first value is values[at]. */
static void write_token(const struct row_output *row, struct step step, const uint8_t *values,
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

/* §9.5: up to `end`, the next token belongs to the first channel with the fewest values. */
static void write_colours(struct row_output *row, uint32_t end)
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
        const struct step step = row->plan->paths[next].steps[at];
        write_token(row, step, row->plan->colours[next].values, at);
        row->written[next] += step.count;
    }
}

/* §9.7: each alpha run is followed by the colour tokens that it calls for. */
static void write_alpha_runs(struct row_output *row, const uint8_t *alpha)
{
    const struct step *path = row->plan->paths[ALPHA].steps;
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

void rlg_rle_dib_write_row(struct row_encoder *writer, const struct row_mode *mode,
                           struct sink *sink)
{
    struct row_output row = {.sink = sink, .mode = mode, .run_bits = run_bits_for(mode->width)};
    if (mode->has_alpha) {
        row.plan = plan_with_alpha(writer, mode);
        write_alpha_runs(&row, writer->alpha.values);
    } else {
        row.plan = plan_without_alpha(writer, mode);
        write_colours(&row, mode->width);
    }
    pad_to_byte(sink);
}
