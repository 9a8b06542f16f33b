/* The careful loop: it reads any token, and is the one that reports. */
#include "formats/microsoft/tokens.h"

#include "formats/microsoft/fast.h"

enum escape {
    END_OF_LINE = 0,
    END_OF_BITMAP = 1,
    DELTA = 2,
};

enum {
    DELTA_SIZE = 4,
    /* FFmpeg's rows have no spare pixel at their end if the width is a multiple of this. */
    FFMPEG_ROW_ALIGNMENT = 16,
};

enum step {
    STEP_ON,
    STEP_END,
    STEP_ERROR,
};

static COLD void report_in_row(const struct tokens *tokens, size_t y, rlg_code code, size_t offset)
{
    struct walk *walk = tokens->walk;
    if (walk == NULL)
        return;
    if (y < tokens->header->height)
        walk->row = tokens->header->height - 1 - y;
    report_span(walk, code, offset, code == RLG_IDLE_DATA ? DELTA_SIZE : RLG_NONE);
    walk->row = RLG_NONE;
}

static ALWAYS_INLINE void remark(const struct cursor *cursor, rlg_code code, size_t offset)
{
    report_in_row(cursor->tokens, cursor->y, code, offset);
}

static ALWAYS_INLINE void warn(struct cursor *cursor, rlg_code code, size_t offset)
{
    cursor->warned = true;
    remark(cursor, code, offset);
}

static ALWAYS_INLINE enum step fail(const struct cursor *cursor, rlg_code code, size_t offset)
{
    remark(cursor, code, offset);
    return STEP_ERROR;
}

static ALWAYS_INLINE void note_skip(struct cursor *cursor, size_t token)
{
    if (cursor->note_skips)
        remark(cursor, RLG_PIXELS_SKIPPED, token);
    cursor->note_skips = false;
}

/* `text` takes the cursor's x and y, then `value`. */
static ALWAYS_INLINE void trace_token(const struct cursor *cursor, size_t token, const char *text,
                                      size_t value)
{
    if (cursor->traced)
        rlg_add_trace(cursor->tokens->walk, (uint64_t)token * 8, text, cursor->x, cursor->y, value);
}

/* Whether the cursor has reached the end of the top row. */
static ALWAYS_INLINE bool is_complete(const struct cursor *cursor)
{
    return cursor->y + (cursor->x >= cursor->width) >= cursor->height;
}

/* Writers that encode a row's padding round it up to four bytes of indices. */
static ALWAYS_INLINE size_t padded_width(size_t width, unsigned bits)
{
    const size_t unit = bits == 24 ? 1 : 32 / bits;
    return (width + unit - 1) / unit * unit;
}

/* A run of either kind, whose values are all in the input. Pixels past the width are dropped. */
static ALWAYS_INLINE enum step draw(struct cursor *cursor, unsigned bits, enum paint paint,
                                    size_t token, bool encoded, const uint8_t *values, size_t count)
{
    if (cursor->y == cursor->height)
        return fail(cursor, RLG_RUN_PAST_LAST_ROW, token);
    const size_t x = min_size(cursor->x, cursor->width);
    const size_t visible = min_size(count, cursor->width - x);
    if (paint != PAINT_NOTHING) {
        uint8_t *pixels = cursor->row + painted_size(paint, x);
        if (encoded)
            fill_exactly(bits, paint, cursor->ink, pixels, values, visible);
        else
            copy_exactly(bits, paint, cursor->ink, pixels, values, visible);
    }
    const size_t judged = encoded ? min_size(visible, values_in_run(bits)) : visible;
    if (!in_palette(bits, cursor->entries, values, judged))
        remark(cursor, RLG_PALETTE_INDEX_OUT_OF_RANGE, token);

    cursor->x += count;
    if (visible == count)
        return STEP_ON;
    if (cursor->x > padded_width(cursor->width, bits))
        return fail(cursor, RLG_RUN_PAST_ROW_END, token);
    warn(cursor, RLG_ROW_PADDING_ENCODED, token);
    return STEP_ON;
}

static ALWAYS_INLINE enum step encoded_run(struct cursor *cursor, unsigned bits, enum paint paint,
                                           size_t token, size_t count)
{
    const uint8_t *value;
    if (!read_bytes(&cursor->data, packed_size(bits, 1), &value))
        return fail(cursor, RLG_PIXEL_DATA_TRUNCATED, token);
    trace_token(cursor, token, "run x=% y=% pixels=%", count);
    return draw(cursor, bits, paint, token, true, value, count);
}

static ALWAYS_INLINE enum step absolute_run(struct cursor *cursor, unsigned bits, enum paint paint,
                                            size_t token, size_t count)
{
    const size_t packed = packed_size(bits, count);
    const uint8_t *values;
    if (!read_bytes(&cursor->data, packed + packed % 2, &values))
        return fail(cursor, RLG_PIXEL_DATA_TRUNCATED, token);
    trace_token(cursor, token, "absolute x=% y=% pixels=%", count);
    if (packed % 2 != 0 && values[packed] != 0)
        remark(cursor, RLG_FILLER_NOT_ZERO, token + TOKEN_HEAD_SIZE + packed);
    return draw(cursor, bits, paint, token, false, values, count);
}

static ALWAYS_INLINE enum step end_of_line(struct cursor *cursor, enum paint paint, size_t token)
{
    trace_token(cursor, token, "end-of-line x=% y=%", 0);
    if (cursor->y == cursor->height) {
        warn(cursor, RLG_EXTRA_END_OF_LINE, token);
        return STEP_ON;
    }
    if (cursor->x < cursor->width)
        note_skip(cursor, token);
    move_to(cursor, paint, 0, cursor->y + 1);
    return STEP_ON;
}

static ALWAYS_INLINE enum step end_of_bitmap(struct cursor *cursor, size_t token)
{
    trace_token(cursor, token, "end-of-bitmap x=% y=%", 0);
    if (!is_complete(cursor))
        note_skip(cursor, token);
    return STEP_END;
}

/* A delta moves right and up, from the column that the cursor is in. */
static ALWAYS_INLINE enum step delta(struct cursor *cursor, unsigned bits, enum paint paint,
                                     size_t token)
{
    const uint8_t *offsets;
    if (!read_bytes(&cursor->data, 2, &offsets))
        return fail(cursor, RLG_PIXEL_DATA_TRUNCATED, token);
    const size_t right = offsets[0];
    const size_t up = offsets[1];
    if (cursor->traced)
        trace(cursor->tokens->walk, token, "delta right=% up=%", right, up, 0);
    if (cursor->x + right > cursor->width || cursor->y + up >= cursor->height)
        return fail(cursor, RLG_DELTA_OUT_OF_BOUNDS, token);
    if (right + up > 0)
        note_skip(cursor, token);
    else
        warn(cursor, RLG_IDLE_DATA, token);
    if (bits == 8 && cursor->x + right == cursor->width &&
        cursor->width % FFMPEG_ROW_ALIGNMENT == 0)
        warn(cursor, RLG_DELTA_TO_ROW_END, token);
    move_to(cursor, paint, cursor->x + right, cursor->y + up);
    return STEP_ON;
}

static ALWAYS_INLINE enum step end_of_data(struct cursor *cursor, size_t end)
{
    if (!cursor->tokens->is_frame && !is_complete(cursor))
        return fail(cursor, RLG_PIXEL_DATA_TRUNCATED, end);
    warn(cursor, RLG_END_OF_BITMAP_MISSING, end);
    return STEP_END;
}

static ALWAYS_INLINE enum step take_token(struct cursor *cursor, unsigned bits, enum paint paint)
{
    const size_t token = offset_of(&cursor->data);
    uint32_t count;
    if (!read_le(&cursor->data, 1, &count))
        return end_of_data(cursor, token);
    if (count != 0)
        return encoded_run(cursor, bits, paint, token, count);
    if (!read_le(&cursor->data, 1, &count))
        return fail(cursor, RLG_PIXEL_DATA_TRUNCATED, token);
    switch (count) {
    case END_OF_LINE:
        return end_of_line(cursor, paint, token);
    case END_OF_BITMAP:
        return end_of_bitmap(cursor, token);
    case DELTA:
        return delta(cursor, bits, paint, token);
    default:
        return absolute_run(cursor, bits, paint, token, count);
    }
}

static ALWAYS_INLINE enum ending walk_as(struct tokens *tokens, unsigned bits, enum paint paint,
                                         const struct ink *ink)
{
    struct cursor cursor = {
        .tokens = tokens,
        .ink = ink,
        .data = tokens->data,
        .width = tokens->header->width,
        .height = tokens->header->height,
        .entries = tokens->palette->entries,
        .traced = tokens->walk != NULL && tracing(tokens->walk),
        .note_skips = !tokens->is_frame && tokens->header->width > 0,
    };
    if (paint == PAINT_CANVAS)
        cursor.row = tokens->line;
    else if (paint != PAINT_NOTHING)
        enter_row(&cursor, 0);

    enum step step;
    do {
        if (bits != 24 && !cursor.traced && cursor.y < cursor.height)
            take_plain_runs(&cursor, bits, paint);
        step = take_token(&cursor, bits, paint);
    } while (step == STEP_ON);

    move_to(&cursor, paint, 0, cursor.height);
    tokens->data = cursor.data;
    if (step == STEP_ERROR)
        return ENDED_BY_ERROR;
    return cursor.warned ? ENDED_WITH_WARNING : ENDED_CLEANLY;
}

static ALWAYS_INLINE enum ending walk_indexed(struct tokens *tokens, enum paint paint,
                                              const struct ink *ink)
{
    return tokens->header->bits == 8 ? walk_as(tokens, 8, paint, ink)
                                     : walk_as(tokens, 4, paint, ink);
}

static enum ending validate(struct tokens *tokens)
{
    return tokens->header->bits == 24 ? walk_as(tokens, 24, PAINT_NOTHING, NULL)
                                      : walk_indexed(tokens, PAINT_NOTHING, NULL);
}

static enum ending paint_colours(struct tokens *tokens)
{
    struct ink ink;
    ink.layout = tokens->out->layout;
    if (tokens->header->bits == 24)
        return walk_as(tokens, 24, PAINT_COLOURS, &ink);
    rlg_palette_colours(tokens->palette, ink.layout, &ink.colours);
    return walk_indexed(tokens, PAINT_COLOURS, &ink);
}

enum ending rlg_microsoft_walk_tokens(struct tokens *tokens)
{
    if (tokens->out == NULL)
        return validate(tokens);
    if (tokens->is_frame)
        return walk_indexed(tokens, PAINT_CANVAS, NULL);
    if (tokens->out->layout == RLG_INDEX8)
        return walk_indexed(tokens, PAINT_INDICES, NULL);
    return paint_colours(tokens);
}
