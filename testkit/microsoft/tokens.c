#include "microsoft/tokens.h"

enum {
    PAST_PADDING = 9 /* so many pixels past a row's end are more than its padding */
};

struct painter {
    struct choices *choices;
    struct dib dib;
    uint32_t *canvas;
    uint32_t x;
    uint32_t y;        /* from the bottom */
    uint32_t top_room; /* the columns of the top row that are left for a run that is too long */
    struct bytes tokens;
    size_t last_token;
};

struct dib choose_indexed_dib(const struct recipe *recipe)
{
    struct choices *choices = recipe->choices;
    const rlg_code flaw = recipe->flaw;
    const struct image_size size = choose_size(recipe, 65535, 65535);
    struct dib dib = {size.width, size.height, 8, 0, 0};
    if (one_in(choices, 3) && flaw != RLG_DELTA_TO_ROW_END && flaw != RLG_FILLER_NOT_ZERO)
        dib.bits = 4;
    const uint32_t all = 1U << dib.bits;
    const bool is_short = recipe->is_tiny || one_in(choices, 2) ||
                          flaw == RLG_PALETTE_INDEX_OUT_OF_RANGE || flaw == RLG_PALETTE_TRUNCATED;
    dib.colours = is_short ? 4 + choose(choices, recipe->is_tiny ? 4 : all - 4) : all;
    if (flaw == RLG_DELTA_TO_ROW_END)
        dib.width = 16 * (1 + choose(choices, 15));
    if (flaw == RLG_ROW_PADDING_ENCODED)
        dib.width |= 1;
    return dib;
}

struct bytes writers_palette(uint32_t colours)
{
    struct bytes palette = {0};
    for (uint32_t i = 0; i < colours && i < 256; i++)
        put_palette_colour(&palette, (uint8_t)i);
    while (palette.size < 4 * 256)
        PUT(&palette, 0, 0, 0, 255);
    return palette;
}

static void paint(struct painter *painter, uint32_t value)
{
    const size_t row = painter->dib.height - 1 - painter->y;
    painter->canvas[row * painter->dib.width + painter->x++] = value;
}

/* In RLE4, the two values take turns. The other depths have only the first. */
static void put_run(struct painter *painter, uint32_t count, uint32_t first, uint32_t second)
{
    const uint32_t bits = painter->dib.bits;
    put_le(&painter->tokens, 1, count);
    put_le(&painter->tokens, bits == 24 ? 3 : 1, bits == 4 ? 16 * first + second : first);
    for (uint32_t i = 0; i < count; i++)
        paint(painter, bits == 4 && i % 2 ? second : first);
}

static void put_any_run(struct painter *painter, uint32_t count)
{
    const uint32_t values = painter->dib.bits == 24 ? 1 << 24 : painter->dib.colours;
    const uint32_t first = choose(painter->choices, values);
    put_run(painter, count, first, painter->dib.bits == 4 ? choose(painter->choices, values) : 0);
}

static void put_any_absolute(struct painter *painter, uint32_t count)
{
    struct bytes values = {0};
    if (painter->dib.bits == 24) {
        put_noise(&values, painter->choices, (size_t)3 * count, 256);
        PUT(&painter->tokens, ABSOLUTE((uint8_t)count));
        put_data(&painter->tokens, values.data, values.size);
        put_repeated(&painter->tokens, 0, count % 2);
        for (const uint8_t *bgr = values.data; count-- > 0; bgr += 3)
            paint(painter, bgr[2] * 65536U + bgr[1] * 256U + bgr[0]);
    } else {
        put_noise(&values, painter->choices, count, painter->dib.colours);
        put_absolute(&painter->tokens, painter->dib.bits, count, values.data);
        for (uint32_t i = 0; i < count; i++)
            paint(painter, values.data[i]);
    }
    free_bytes(&values);
}

static void put_delta(struct painter *painter, uint32_t right, uint32_t up)
{
    PUT(&painter->tokens, DELTA((uint8_t)right, (uint8_t)up));
    painter->x += right;
    painter->y += up;
}

/* Goes on to the end of a row, which after a delta is a higher one. */
static void put_row(struct painter *painter, bool skips)
{
    struct choices *choices = painter->choices;
    const bool is_top = painter->y + 1 == painter->dib.height;
    const uint32_t end = painter->dib.width - (is_top ? painter->top_room : 0);
    while (painter->x < end) {
        const uint32_t room = end - painter->x;
        const uint32_t count = choose_length(choices, room, 255);
        const uint32_t kind = choose(choices, skips ? 8 : 6);
        const uint32_t rows = painter->dib.height - painter->y;
        painter->last_token = painter->tokens.size;
        if (kind >= 6 && count == room)
            return;
        if (kind >= 6)
            put_delta(painter, count,
                      one_in(choices, 4) ? choose_length(choices, rows, 256) - 1 : 0);
        else if (kind >= 3 && count >= 3)
            put_any_absolute(painter, count);
        else
            put_any_run(painter, count);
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
    } else if (flaw == RLG_PALETTE_INDEX_OUT_OF_RANGE) {
        put_run(painter, 2, painter->dib.colours, 0);
    } else if (flaw == RLG_FILLER_NOT_ZERO) {
        put_any_absolute(painter, 3);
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

/* With a flaw, the cursor is `top_room` before the end of the top row. */
static void put_ending(struct painter *painter, rlg_code flaw)
{
    struct bytes *tokens = &painter->tokens;
    const uint8_t far = (uint8_t)(PAST_PADDING + choose(painter->choices, 256 - PAST_PADDING));
    switch (flaw) {
    case RLG_PIXEL_DATA_TRUNCATED:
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
    if (flaw == RLG_RUN_PAST_ROW_END || flaw == RLG_RUN_PAST_LAST_ROW ||
        flaw == RLG_DELTA_OUT_OF_BOUNDS)
        put_tail(tokens, painter->choices);
    PUT(tokens, END_OF_BITMAP);
}

struct bytes generate_tokens(const struct recipe *recipe, struct dib dib, uint32_t *canvas)
{
    struct painter painter = {.choices = recipe->choices, .dib = dib};
    painter.canvas = canvas;
    /* Only a frame may skip pixels without a warning. */
    const rlg_code flaw_that_skips =
        recipe->format == RLG_FORMAT_AVI ? NO_FLAW : RLG_PIXELS_SKIPPED;
    const bool skips = recipe->flaw == flaw_that_skips && one_in(recipe->choices, 3);
    if (recipe->flaw == RLG_RUN_PAST_ROW_END)
        painter.top_room = choose(recipe->choices, at_most(dib.width, 256 - PAST_PADDING));
    put_opening_flaw(&painter, recipe->flaw);
    for (put_row(&painter, skips); painter.y + 1 < dib.height; put_row(&painter, skips)) {
        PUT(&painter.tokens, END_OF_LINE);
        painter.x = 0;
        painter.y++;
    }
    put_ending(&painter, recipe->flaw);
    return painter.tokens;
}
