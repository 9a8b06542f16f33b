#include "microsoft/tokens.h"

#include <string.h>

enum {
    PAST_PADDING = 9, /* so many pixels past a row's end are more than its padding */
    FEWEST_COLOURS = 4,
    LONGEST = 255, /* of a run, and of a delta each way */
};

struct painter {
    struct choices *choices;
    struct dib dib;
    const uint32_t *wanted;
    uint32_t *canvas;
    uint32_t x;
    uint32_t y;        /* from the bottom */
    uint32_t top_room; /* the columns of the top row that are left for a flawed token */
    struct bytes tokens;
    size_t last_token;
};

/*
 * Such a picture is one row of all the indices that its palette lacks. The file is so short that
 * the entry of one of them would lie just past its end.
 */
static bool has_every_stray_index(const struct recipe *recipe)
{
    return recipe->flaw == RLG_PALETTE_INDEX_OUT_OF_RANGE && recipe->turn % 4 < 2;
}

struct dib choose_indexed_dib(const struct recipe *recipe)
{
    if (has_every_stray_index(recipe))
        return (struct dib){256 - FEWEST_COLOURS, 1, 8, FEWEST_COLOURS, 0};
    struct choices *choices = recipe->choices;
    const rlg_code flaw = recipe->flaw;
    const struct image_size size = choose_size(recipe, 65535, 65535);
    struct dib dib = {size.width, size.height, 8, 0, 0};
    if (one_in(choices, 3) && flaw != RLG_DELTA_TO_ROW_END && flaw != RLG_FILLER_NOT_ZERO)
        dib.bits = 4;
    const uint32_t all = 1U << dib.bits;
    const bool is_short = recipe->is_tiny || one_in(choices, 2) ||
                          flaw == RLG_PALETTE_INDEX_OUT_OF_RANGE || flaw == RLG_PALETTE_TRUNCATED;
    dib.colours = is_short
                      ? FEWEST_COLOURS + choose(choices, recipe->is_tiny ? 4 : all - FEWEST_COLOURS)
                      : all;
    if (takes_liberty(recipe, 8))
        dib.colours = 1 + choose(choices, FEWEST_COLOURS);
    if (flaw == RLG_DELTA_TO_ROW_END)
        dib.width = 16 * (1 + choose(choices, 15));
    if (flaw == RLG_ROW_PADDING_ENCODED)
        dib.width |= 1;
    return dib;
}

void add_stray_indices(const struct recipe *recipe, struct dib dib, uint32_t *indices)
{
    if (has_every_stray_index(recipe)) {
        for (uint32_t x = 0; x < dib.width; x++)
            indices[x] = dib.colours + x;
    } else if (recipe->flaw == RLG_PALETTE_INDEX_OUT_OF_RANGE) {
        indices[choose(recipe->choices, dib.width * dib.height)] = dib.colours;
    }
}

void get_writers_palette(uint32_t colours, uint32_t palette[256])
{
    struct bytes rgba = {0};
    for (uint32_t i = 0; i < 256; i++) {
        rgba.size = 0;
        put_palette_colour(&rgba, (uint8_t)i);
        palette[i] = i < colours ? rgba.data[0] * 65536U + rgba.data[1] * 256U + rgba.data[2] : 0;
    }
    free_bytes(&rgba);
}

/* The place of the pixel that comes so far after the cursor, in the order of the tokens. */
static size_t place_of(const struct painter *painter, uint32_t ahead)
{
    const uint32_t width = painter->dib.width;
    const size_t row = painter->dib.height - 1 - painter->y - (painter->x + ahead) / width;
    return row * width + (painter->x + ahead) % width;
}

static uint32_t pixels_left(const struct painter *painter)
{
    return (painter->dib.height - painter->y) * painter->dib.width - painter->x;
}

static uint32_t count_skippable(const struct painter *painter)
{
    uint32_t count = 0;
    for (; count < pixels_left(painter); count++) {
        const size_t at = place_of(painter, count);
        if (painter->wanted[at] != (painter->canvas[at] == SKIPPED ? 0 : painter->canvas[at]))
            break;
    }
    return count;
}

/* In RLE4, two values take turns in a run. */
static uint32_t count_repeats(const struct painter *painter, uint32_t most)
{
    const uint32_t *values = painter->wanted + place_of(painter, 0);
    uint32_t count = 1;
    while (count < most && values[count] == values[painter->dib.bits == 4 ? count % 2 : 0])
        count++;
    return count;
}

/* Returns the values that it painted. */
static const uint32_t *paint(struct painter *painter, uint32_t count)
{
    const size_t at = place_of(painter, 0);
    painter->x += count;
    return memcpy(painter->canvas + at, painter->wanted + at, count * sizeof *painter->canvas);
}

static void put_run(struct painter *painter, uint32_t count)
{
    const uint32_t bits = painter->dib.bits;
    const uint32_t *values = paint(painter, count);
    uint32_t value = values[0];
    if (bits == 4)
        value =
            16 * value + (count > 1 ? values[1] : choose(painter->choices, painter->dib.colours));
    put_le(&painter->tokens, 1, count);
    put_le(&painter->tokens, bits == 24 ? 3 : 1, value);
}

static void put_absolute_run(struct painter *painter, uint32_t count)
{
    const uint32_t *values = paint(painter, count);
    if (painter->dib.bits == 24) {
        PUT(&painter->tokens, ABSOLUTE((uint8_t)count));
        for (uint32_t i = 0; i < count; i++)
            put_le(&painter->tokens, 3, values[i]);
        put_repeated(&painter->tokens, 0, count % 2);
        return;
    }
    uint8_t indices[LONGEST];
    for (uint32_t i = 0; i < count; i++)
        indices[i] = (uint8_t)values[i];
    put_absolute(&painter->tokens, painter->dib.bits, count, indices);
}

/* Either kind of run can come up wherever it gives the pixels, but mostly the shorter does. */
static void put_any_run(struct painter *painter, uint32_t room)
{
    const uint32_t count = choose_length(painter->choices, room, LONGEST);
    const uint32_t repeats =
        count_repeats(painter, one_in(painter->choices, 2) ? count : at_most(room, LONGEST));
    if (count < 3 || (repeats >= 3) != one_in(painter->choices, 4))
        put_run(painter, repeats);
    else
        put_absolute_run(painter, count);
}

static void put_delta(struct painter *painter, uint32_t right, uint32_t up)
{
    PUT(&painter->tokens, DELTA((uint8_t)right, (uint8_t)up));
    painter->x += right;
    painter->y += up;
}

/* Skips up to `most` pixels. Returns false if it leaves that to the end-of-line. */
static bool put_any_delta(struct painter *painter, uint32_t most)
{
    const struct dib dib = painter->dib;
    const uint32_t room = dib.width - painter->x;
    const uint32_t rows = at_most(most / dib.width, dib.height - 1 - painter->y);
    const uint32_t up = choose_length(painter->choices, rows + 1, LONGEST + 1) - 1;
    const uint32_t columns = at_most(most - up * dib.width, room - (up > 0));
    const uint32_t right = columns > 0 ? choose_length(painter->choices, columns, LONGEST) : 0;
    if (right < room)
        put_delta(painter, right, up);
    return right < room;
}

/* Goes on to the end of a row, which after a delta is a higher one. */
static void put_row(struct painter *painter, bool skips)
{
    const bool is_top = painter->y + 1 == painter->dib.height;
    const uint32_t end = painter->dib.width - (is_top ? painter->top_room : 0);
    while (painter->x < end) {
        const uint32_t skippable =
            skips && !one_in(painter->choices, 4) ? count_skippable(painter) : 0;
        painter->last_token = painter->tokens.size;
        if (skippable == 0)
            put_any_run(painter, end - painter->x);
        else if (!put_any_delta(painter, skippable))
            return;
    }
}

static void put_opening_flaw(struct painter *painter, rlg_code flaw)
{
    if (flaw == RLG_IDLE_DATA) {
        put_delta(painter, 0, 0);
    } else if (flaw == RLG_PIXELS_SKIPPED) {
        put_delta(painter, 1, 0);
    } else if (flaw == RLG_DELTA_TO_ROW_END) {
        put_delta(painter, painter->dib.width, 0);
    } else if (flaw == RLG_FILLER_NOT_ZERO) {
        put_absolute_run(painter, 3);
        painter->tokens.data[painter->tokens.size - 1] = 0xEE;
    }
}

/* A run of either kind that the canvas has no room for. */
static void put_stray_run(struct painter *painter, uint32_t count)
{
    static const uint8_t indices[255] = {0};
    if (one_in(painter->choices, 2))
        put_absolute(&painter->tokens, painter->dib.bits, count, indices);
    else
        PUT(&painter->tokens, (uint8_t)count, 0);
}

/* The start of a token for three pixels. A turn that has none cuts the picture's last token. */
static struct bytes cut_token_of(const struct recipe *recipe)
{
    static uint8_t delta[] = {DELTA(3, 0)};
    static uint8_t absolute[] = {ABSOLUTE(3)};
    static uint8_t run[] = {3};
    const struct bytes starts[8] = {
        {delta, 2, 0}, {absolute, 2, 0}, {run, 1, 0}, {0}, {delta, 3, 0}};
    return starts[recipe->turn % 8];
}

/* With a flaw, the cursor is `top_room` before the end of the top row. */
static void put_ending(struct painter *painter, const struct recipe *recipe)
{
    const rlg_code flaw = recipe->flaw;
    struct bytes *tokens = &painter->tokens;
    const uint8_t far = (uint8_t)(PAST_PADDING + choose(painter->choices, 256 - PAST_PADDING));
    switch (flaw) {
    case RLG_PIXEL_DATA_TRUNCATED:
        if (painter->top_room > 0)
            put_data(tokens, cut_token_of(recipe).data, cut_token_of(recipe).size);
        else
            cut_end(tokens, painter->choices, tokens->size - painter->last_token - 1);
        return;
    case RLG_END_OF_BITMAP_MISSING:
        return;
    case RLG_RUN_PAST_ROW_END:
        put_stray_run(painter, at_most(painter->top_room + far, 255));
        break;
    case RLG_RUN_PAST_LAST_ROW:
        PUT(tokens, END_OF_LINE);
        put_stray_run(painter, far);
        break;
    case RLG_DELTA_OUT_OF_BOUNDS:
        put_delta(painter, far % 2 ? far : 0, far % 2 ? 0 : far);
        break;
    case RLG_DELTA_PAST_LAST_ROW:
        put_delta(painter, 0, 1);
        break;
    case RLG_ROW_PADDING_ENCODED:
        PUT(tokens, 1, 0);
        break;
    case RLG_EXTRA_END_OF_LINE:
        PUT(tokens, END_OF_LINE, END_OF_LINE);
        break;
    default:
        put_repeated(tokens, 0, far % 2 ? 0 : 2); /* the last end-of-line is optional */
    }
    if (!ends_at_flaw(recipe) && (flaw == RLG_RUN_PAST_ROW_END || flaw == RLG_RUN_PAST_LAST_ROW ||
                                  flaw == RLG_DELTA_OUT_OF_BOUNDS))
        put_tail(tokens, painter->choices);
    PUT(tokens, END_OF_BITMAP);
}

struct bytes generate_tokens(const struct recipe *recipe, struct dib dib, const uint32_t *wanted,
                             uint32_t *canvas)
{
    struct painter painter = {.choices = recipe->choices, .dib = dib, .wanted = wanted};
    painter.canvas = canvas;
    /* Only a frame may skip pixels without a warning. */
    const rlg_code flaw_that_skips =
        recipe->format == RLG_FORMAT_AVI ? NO_FLAW : RLG_PIXELS_SKIPPED;
    const bool skips =
        (recipe->flaw == flaw_that_skips || recipe->picture != NULL) && one_in(recipe->choices, 2);
    if (recipe->flaw == RLG_RUN_PAST_ROW_END)
        painter.top_room = choose(recipe->choices, at_most(dib.width, 256 - PAST_PADDING));
    if (recipe->flaw == RLG_PIXEL_DATA_TRUNCATED && cut_token_of(recipe).size > 0)
        painter.top_room = 3;
    put_opening_flaw(&painter, recipe->flaw);
    for (put_row(&painter, skips); painter.y + 1 < dib.height; put_row(&painter, skips)) {
        if (skips && one_in(recipe->choices, 2) &&
            count_skippable(&painter) == pixels_left(&painter))
            break;
        PUT(&painter.tokens, END_OF_LINE);
        painter.x = 0;
        painter.y++;
    }
    put_ending(&painter, recipe);
    return painter.tokens;
}
