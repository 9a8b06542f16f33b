/* The tokens of a row (§9.6), the order of its channels (§9.5) and its alpha runs (§9.7). */
#include "formats/rle_dib/tokens.h"

#include "core/report.h"

/*
 * §9.5: the next colour token belongs to the first channel with the fewest values. So each channel
 * has a key, which is four times its count of values plus its number, and the least key is next.
 * A channel that the payload lacks has a key that is never the least.
 */
#define ABSENT_KEY UINT32_MAX

struct row {
    struct bit_cursor cursor;
    uint32_t column;        /* pixels that the alpha runs so far cover */
    uint32_t coloured;      /* those of them that take a colour: all but the transparent runs */
    uint32_t keys[3];       /* in rising order */
    uint64_t last_token[4]; /* where each channel's last token starts, by key % 4 */
    bool traced;            /* a constant, so that the usual loop has no test for it */
};

/*@ predicate is_token(struct token t) = t.type <= TOKEN_LITERAL && 1 <= t.count <= MAX_RUN;

    // Every step that succeeds takes a bit or more, which is why a row ends.
    predicate stepped(struct row before, struct row after, integer success) =
        advanced(before.cursor, after.cursor) &&
        (success != 0 ==> before.cursor.at < after.cursor.at); */

//@ requires bits <= 8 && count <= MAX_RUN; assigns \nothing; ensures \result <= 8 * MAX_RUN;
static ALWAYS_INLINE uint32_t length_of_fields(uint32_t bits, uint32_t count)
{
    return bits * count;
}

/* Measures the token whose first bits are `head`, at `position`. Returns its length in bits. */
/*@ requires is_payload(*payload) && position <= UINT64_MAX - 16;
    assigns *token;
    ensures is_token(*token);
    ensures 0 < \result <= 16 + 8 * MAX_RUN; */
static ALWAYS_INLINE uint32_t measure_token(const struct payload *payload, uint64_t head,
                                            uint64_t position, struct token *token)
{
    const uint32_t head_bits = TYPE_BITS + payload->run_bits;
    token->type = low_bits(head, TYPE_BITS);
    token->count = low_bits(head >> TYPE_BITS, payload->run_bits) + 1;
    token->field_bits = payload->value_bits;
    token->fields = position + head_bits;
    if (token->type == TOKEN_FILL)
        return head_bits + token->field_bits;
    if (token->type == TOKEN_LITERAL)
        return head_bits + length_of_fields(token->field_bits, token->count);
    token->field_bits = low_bits(head >> head_bits, DELTA_WIDTH_BITS) + 1;
    token->fields += DELTA_WIDTH_BITS;
    return head_bits + DELTA_WIDTH_BITS + length_of_fields(token->field_bits, token->count);
}

/*@ requires is_cursor(row->cursor) && length > 0;
    assigns FINDINGS(walk), row->cursor.at;
    ensures stepped(\old(*row), *row, \result); */
static ALWAYS_INLINE bool take_token(struct walk *walk, struct row *row, uint32_t length)
{
    if (!take_bits(&row->cursor, length))
        return report_bit(walk, RLG_BIT_CURSOR_OVERREAD, position_of(&row->cursor), length,
                          bits_left(&row->cursor));
    return true;
}

//@ requires \valid(walk) && is_token(*token); assigns \nothing;
static ALWAYS_INLINE void trace_token(const struct walk *walk, uint64_t start, uint32_t channel,
                                      const struct token *token)
{
    static const struct string texts[] = {
        STRING_FIELDS("fill channel=% count=% bits=%"),
        STRING_FIELDS("delta-up channel=% count=% bits=%"),
        STRING_FIELDS("delta-down channel=% count=% bits=%"),
        STRING_FIELDS("literal channel=% count=% bits=%"),
    };
    trace_bit(walk, start / 8, start % 8, texts[token->type], channel, token->count,
              token->field_bits);
}

/* Replaces the least key, and keeps the keys in order. */
//@ assigns row->keys[..];
static ALWAYS_INLINE void replace_least_key(struct row *row, uint32_t key)
{
    const uint32_t second = row->keys[1];
    const uint32_t third = row->keys[2];
    const uint32_t later = key > second ? key : second;
    row->keys[0] = key < second ? key : second;
    row->keys[1] = later < third ? later : third;
    row->keys[2] = later > third ? later : third;
}

/*@ PROVED_FOR(painter == \null);
    requires is_payload(*payload) && is_cursor(row->cursor);
    requires row->keys[0] < 4 * (MAX_WIDTH + MAX_RUN);
    assigns FINDINGS(walk), row->cursor.at, row->keys[..], row->last_token[..];
    ensures stepped(\old(*row), *row, \result); */
static ALWAYS_INLINE bool read_colour_token(struct walk *walk, const struct payload *payload,
                                            struct row *row, struct painter *painter)
{
    const uint64_t start = position_of(&row->cursor);
    struct token token = {0};
    const uint32_t length = measure_token(payload, peek_bits(&row->cursor, start), start, &token);
    if (!take_token(walk, row, length))
        return false;
    const uint32_t channel = row->keys[0] % 4;
    if (row->traced)
        trace_token(walk, start, channel, &token);
    if (painter != NULL)
        rlg_rle_dib_expand_token(painter, &row->cursor, &token, channel, row->keys[0] / 4);

    const uint32_t key = row->keys[0] + 4 * token.count;
    replace_least_key(row, key);
    row->last_token[channel] = start;
    if (key / 4 > payload->width)
        report_bit(walk, RLG_RUN_CLIPPED, start, payload->width, key / 4);
    return true;
}

/*@ PROVED_FOR(painter == \null);
    requires is_payload(*payload) && is_cursor(row->cursor);
    requires row->coloured < MAX_WIDTH + MAX_RUN;
    assigns FINDINGS(walk), row->cursor.at, row->keys[..], row->last_token[..];
    ensures advanced(\old(row->cursor), row->cursor); */
static ALWAYS_INLINE bool read_colours(struct walk *walk, const struct payload *payload,
                                       struct row *row, struct painter *painter)
{
    /*@ loop invariant advanced(\at(row->cursor, Pre), row->cursor);
        loop assigns FINDINGS(walk), row->cursor.at, row->keys[..], row->last_token[..];
        loop variant row->cursor.end - row->cursor.at; */
    while (row->keys[0] < 4 * row->coloured) {
        if (!read_colour_token(walk, payload, row, painter))
            return false;
    }
    return true;
}

/* §9.7: reads one alpha run. Of a transparent or opaque one, only the count is set. */
/*@ requires is_payload(*payload) && is_cursor(row->cursor);
    assigns FINDINGS(walk), row->cursor.at, *type, *token;
    ensures stepped(\old(*row), *row, \result) && 1 <= token->count <= MAX_RUN; */
static ALWAYS_INLINE bool read_alpha_run(struct walk *walk, const struct payload *payload,
                                         struct row *row, uint32_t *type, struct token *token)
{
    const uint64_t start = position_of(&row->cursor);
    const uint64_t head = peek_bits(&row->cursor, start);
    *type = low_bits(head, TYPE_BITS);
    if (*type == ALPHA_TOKEN) {
        const uint32_t length = measure_token(payload, head >> TYPE_BITS, start + TYPE_BITS, token);
        if (!take_token(walk, row, TYPE_BITS + length))
            return false;
        if (row->traced)
            trace_token(walk, start, ALPHA_PLANE, token);
        return true;
    }
    token->count = low_bits(head >> TYPE_BITS, payload->run_bits) + 1;
    if (!take_token(walk, row, TYPE_BITS + payload->run_bits))
        return false;
    if (row->traced)
        trace_bit(walk, start / 8, start % 8,
                  *type == ALPHA_OPAQUE ? STRING("opaque count=%") : STRING("transparent count=%"),
                  token->count, 0, 0);
    return true;
}

/* Walks one alpha run and the colour tokens of its pixels, even those past the row's end. */
/*@ PROVED_FOR(painter == \null);
    requires is_payload(*payload) && is_cursor(row->cursor);
    requires row->coloured <= row->column < payload->width;
    assigns FINDINGS(walk), *row;
    ensures stepped(\old(*row), *row, \result) && row->coloured <= row->column; */
static ALWAYS_INLINE bool walk_alpha_run(struct walk *walk, const struct payload *payload,
                                         struct row *row, struct painter *painter)
{
    const uint64_t start = position_of(&row->cursor);
    const uint32_t width = payload->width;
    uint32_t type;
    struct token token = {0};
    if (!read_alpha_run(walk, payload, row, &type, &token))
        return false;

    const uint32_t column = row->column;
    uint32_t visible = token.count;
    row->column += token.count;
    if (row->column > width) {
        report_bit(walk, RLG_RUN_CLIPPED, start, width, row->column);
        visible = width - column;
    }
    //@ assert column + visible <= width;
    if (type != ALPHA_TOKEN && type != ALPHA_OPAQUE) {
        if (painter != NULL)
            rlg_rle_dib_transparent_run(painter, column, visible);
        return true;
    }

    if (painter != NULL && type == ALPHA_TOKEN)
        rlg_rle_dib_expand_token(painter, &row->cursor, &token, ALPHA_PLANE, column);
    else if (painter != NULL)
        rlg_rle_dib_opaque_run(painter, column, visible);
    row->coloured += token.count;
    return read_colours(walk, payload, row, painter);
}

//@ assigns \nothing;
static ALWAYS_INLINE uint32_t values_in_channel(const struct row *row, uint32_t channel)
{
    if (row->keys[0] % 4 == channel)
        return row->keys[0] / 4;
    return (row->keys[1] % 4 == channel ? row->keys[1] : row->keys[2]) / 4;
}

/* The greatest count of values in any channel. */
//@ assigns \nothing;
static ALWAYS_INLINE uint32_t most_values(const struct row *row)
{
    if (row->keys[2] != ABSENT_KEY)
        return row->keys[2] / 4;
    return (row->keys[1] != ABSENT_KEY ? row->keys[1] : row->keys[0]) / 4;
}

/* Reports values that no pixel takes. Those past the width were reported with their token. */
//@ requires is_payload(*payload); assigns FINDINGS(walk);
static ALWAYS_INLINE void check_leftovers(struct walk *walk, const struct payload *payload,
                                          const struct row *row)
{
    if (most_values(row) <= row->coloured)
        return;
    //@ loop assigns channel, FINDINGS(walk); loop variant 3 - channel;
    for (uint32_t channel = 0; channel < payload->channels; channel++) {
        const uint32_t values = values_in_channel(row, channel);
        if (values > row->coloured && values <= payload->width)
            report_bit(walk, RLG_RUN_CLIPPED, row->last_token[channel], row->coloured, values);
    }
}

/*@ PROVED_FOR(painter == \null);
    requires is_payload(*payload) && is_cursor(*cursor);
    assigns FINDINGS(walk), *cursor;
    ensures advanced(\old(*cursor), *cursor); */
static ALWAYS_INLINE bool walk_tokens(struct walk *walk, const struct payload *payload,
                                      struct bit_cursor *cursor, struct painter *painter,
                                      bool traced)
{
    struct row row = {
        .cursor = *cursor,
        .keys = {0, payload->channels > 1 ? 1 : ABSENT_KEY, payload->channels > 2 ? 2 : ABSENT_KEY},
        .traced = traced};
    bool complete = true;
    if (payload->has_alpha) {
        /*@ loop invariant advanced(*cursor, row.cursor) && row.coloured <= row.column;
            loop assigns FINDINGS(walk), row, complete;
            loop variant row.cursor.end - row.cursor.at + (complete ? 1 : 0); */
        while (complete && row.column < payload->width)
            complete = walk_alpha_run(walk, payload, &row, painter);
    } else {
        row.coloured = payload->width;
        complete = read_colours(walk, payload, &row, painter);
    }
    if (complete)
        check_leftovers(walk, payload, &row);
    *cursor = row.cursor;
    return complete;
}

/*@ requires is_payload(*payload) && is_cursor(*cursor);
    assigns FINDINGS(walk), *cursor;
    ensures advanced(\old(*cursor), *cursor); */
bool rlg_rle_dib_check_row(struct walk *walk, const struct payload *payload,
                           struct bit_cursor *cursor)
{
    if (tracing(walk))
        return walk_tokens(walk, payload, cursor, NULL, true);
    /* A finding cannot change this copy, so its fields can stay in registers. */
    const struct payload local = *payload;
    return walk_tokens(walk, &local, cursor, NULL, false);
}

bool rlg_rle_dib_paint_row(struct walk *walk, const struct payload *payload,
                           struct bit_cursor *cursor, struct painter *painter, uint32_t y)
{
    const size_t start = next_whole_byte(cursor);
    rlg_rle_dib_begin_row(painter, y);
    if (!walk_tokens(walk, payload, cursor, painter, tracing(walk)))
        return false;
    if (!rlg_rle_dib_end_row(painter))
        report_expected(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, start, walk->options.palette_size / 3,
                        painter->bad_index);
    return true;
}
