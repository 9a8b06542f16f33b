/*
 * Reads the tokens of a row (§9.6), in the order of its channels (§9.5) and between its alpha runs
 * (§9.7). These steps check each token and report what they find, but read none of its values.
 * Validating and painting drive them alike: start_row, then read_token for as long as has_token
 * holds, and then check_leftovers.
 */
#ifndef RLG_FORMATS_RLE_DIB_TOKENS_H
#define RLG_FORMATS_RLE_DIB_TOKENS_H

#include "core/bit_cursor.h"
#include "core/report.h"
#include "formats/rle_dib/payload.h"

/* An alpha run without values is read as a token of one of these types. */
enum {
    TOKEN_TRANSPARENT = TOKEN_LITERAL + 1,
    TOKEN_OPAQUE,
};

/* A token that lies wholly within the payload. */
struct token {
    uint32_t type;
    uint32_t count;      /* of values: 1 to MAX_RUN; the last ones may lie past the row's end */
    uint32_t channel;    /* of colour, or ALPHA_PLANE */
    uint32_t first;      /* how many values that channel has before these */
    uint32_t field_bits; /* of each value or delta: 1 to 8 */
    uint64_t fields;     /* the bit position of the first value or delta */
};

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

    // The token's values or deltas start between these bit positions.
    predicate has_fields(struct token t, integer start, integer end) =
        t.field_bits <= 8 && start <= t.fields <= end &&
        (t.type != TOKEN_FILL ==> t.fields + t.field_bits * t.count <= end);

    predicate is_row(struct row r) =
        is_cursor(r.cursor) && r.coloured <= r.column < MAX_WIDTH + MAX_RUN;

    // Every step that succeeds takes a bit or more, which is why a row ends.
    predicate stepped(struct row before, struct row after, integer success) =
        advanced(before.cursor, after.cursor) &&
        (success != 0 ==> before.cursor.at < after.cursor.at); */

/*@ requires bits <= 8 && count <= MAX_RUN;
    assigns \nothing;
    ensures \result == bits * count && \result <= 8 * MAX_RUN; */
static ALWAYS_INLINE uint32_t length_of_fields(uint32_t bits, uint32_t count)
{
    return bits * count;
}

/* Measures the token whose first bits are `head`, at `position`. Returns its length in bits. */
/*@ requires is_payload(*payload) && position <= UINT64_MAX - 16;
    assigns *token;
    ensures is_token(*token) && has_fields(*token, position, position + \result);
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
    ensures stepped(\old(*row), *row, \result);
    ensures \result ==> row->cursor.at == \old(row->cursor.at) + length; */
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

/*@ requires is_payload(*payload) && is_cursor(row->cursor);
    requires row->keys[0] < 4 * (MAX_WIDTH + MAX_RUN);
    assigns FINDINGS(walk), row->cursor.at, row->keys[..], row->last_token[..], *token;
    ensures stepped(\old(*row), *row, \result);
    ensures \result ==> is_token(*token) && token->channel <= ALPHA_PLANE;
    ensures \result ==> has_fields(*token, \old(row->cursor.at), row->cursor.at); */
static ALWAYS_INLINE bool read_colour_token(struct walk *walk, const struct payload *payload,
                                            struct row *row, struct token *token)
{
    const uint64_t start = position_of(&row->cursor);
    const uint32_t length = measure_token(payload, peek_bits(&row->cursor, start), start, token);
    if (!take_token(walk, row, length))
        return false;
    const uint32_t channel = row->keys[0] % 4;
    if (row->traced)
        trace_token(walk, start, channel, token);
    token->channel = channel;
    token->first = row->keys[0] / 4;

    const uint32_t key = row->keys[0] + 4 * token->count;
    replace_least_key(row, key);
    row->last_token[channel] = start;
    if (key / 4 > payload->width)
        report_bit(walk, RLG_RUN_CLIPPED, start, payload->width, key / 4);
    return true;
}

/* §9.7: an alpha run is a token, or else is transparent or opaque and has only a count. */
/*@ requires is_payload(*payload) && is_cursor(row->cursor);
    assigns FINDINGS(walk), row->cursor.at, *token;
    ensures stepped(\old(*row), *row, \result) && 1 <= token->count <= MAX_RUN;
    ensures \result && token->type != TOKEN_TRANSPARENT && token->type != TOKEN_OPAQUE ==>
        has_fields(*token, \old(row->cursor.at), row->cursor.at); */
static ALWAYS_INLINE bool take_alpha_run(struct walk *walk, const struct payload *payload,
                                         struct row *row, struct token *token)
{
    const uint64_t start = position_of(&row->cursor);
    const uint64_t head = peek_bits(&row->cursor, start);
    const uint32_t type = low_bits(head, TYPE_BITS);
    if (type == ALPHA_TOKEN) {
        const uint32_t length = measure_token(payload, head >> TYPE_BITS, start + TYPE_BITS, token);
        if (!take_token(walk, row, TYPE_BITS + length))
            return false;
        if (row->traced)
            trace_token(walk, start, ALPHA_PLANE, token);
        return true;
    }
    token->type = type == ALPHA_OPAQUE ? TOKEN_OPAQUE : TOKEN_TRANSPARENT;
    token->count = low_bits(head >> TYPE_BITS, payload->run_bits) + 1;
    if (!take_token(walk, row, TYPE_BITS + payload->run_bits))
        return false;
    if (row->traced)
        trace_bit(walk, start / 8, start % 8,
                  type == ALPHA_OPAQUE ? STRING("opaque count=%") : STRING("transparent count=%"),
                  token->count, 0, 0);
    return true;
}

/* Unless the run is transparent, its pixels then need colours, even those past the row's end. */
/*@ requires is_payload(*payload) && is_row(*row) && row->column < payload->width;
    assigns FINDINGS(walk), row->cursor.at, row->column, row->coloured, *token;
    ensures stepped(\old(*row), *row, \result) && is_row(*row);
    ensures \result ==> token->channel == ALPHA_PLANE && token->first == \old(row->column);
    ensures \result ==> token->count > 0 && row->column == token->first + token->count;
    ensures \result && token->type != TOKEN_TRANSPARENT && token->type != TOKEN_OPAQUE ==>
        has_fields(*token, \old(row->cursor.at), row->cursor.at); */
static ALWAYS_INLINE bool read_alpha_run(struct walk *walk, const struct payload *payload,
                                         struct row *row, struct token *token)
{
    const uint64_t start = position_of(&row->cursor);
    if (!take_alpha_run(walk, payload, row, token))
        return false;
    token->channel = ALPHA_PLANE;
    token->first = row->column;

    row->column += token->count;
    if (token->type != TOKEN_TRANSPARENT)
        row->coloured += token->count;
    if (row->column > payload->width)
        report_bit(walk, RLG_RUN_CLIPPED, start, payload->width, row->column);
    return true;
}

/* A row without alpha is one opaque run, which is already read. */
/*@ requires is_payload(*payload) && is_cursor(cursor);
    assigns \nothing;
    ensures is_row(\result) && advanced(cursor, \result.cursor); */
static ALWAYS_INLINE struct row start_row(const struct payload *payload, struct bit_cursor cursor,
                                          bool traced)
{
    const uint32_t opaque = payload->has_alpha ? 0 : payload->width;
    return (struct row){
        .cursor = cursor,
        .column = opaque,
        .coloured = opaque,
        .keys = {0, payload->channels > 1 ? 1 : ABSENT_KEY, payload->channels > 2 ? 2 : ABSENT_KEY},
        .traced = traced};
}

/*@ requires is_row(*row);
    assigns \nothing;
    ensures \result <==> row->keys[0] < 4 * row->coloured; */
static ALWAYS_INLINE bool needs_colour(const struct row *row)
{
    return row->keys[0] < 4 * row->coloured;
}

/*@ requires is_row(*row);
    assigns \nothing;
    ensures \result ==> row->keys[0] < 4 * row->coloured || row->column < payload->width; */
static ALWAYS_INLINE bool has_token(const struct payload *payload, const struct row *row)
{
    if (needs_colour(row))
        return true;
    return row->column < payload->width;
}

/* Returns false after an error, with the cursor at the token that caused it. */
/*@ requires is_payload(*payload) && is_row(*row);
    requires row->keys[0] < 4 * row->coloured || row->column < payload->width;
    assigns FINDINGS(walk), *row, *token;
    ensures stepped(\old(*row), *row, \result) && is_row(*row);
    ensures \result ==> token->channel <= ALPHA_PLANE && row->column >= \old(row->column);
    ensures \result && token->type == TOKEN_TRANSPARENT ==>
        token->first == \old(row->column) < payload->width && token->count > 0 &&
        row->column == token->first + token->count;
    ensures \result && token->type != TOKEN_TRANSPARENT && token->type != TOKEN_OPAQUE ==>
        has_fields(*token, \old(row->cursor.at), row->cursor.at); */
static ALWAYS_INLINE MUST_USE bool read_token(struct walk *walk, const struct payload *payload,
                                              struct row *row, struct token *token)
{
    if (needs_colour(row))
        return read_colour_token(walk, payload, row, token);
    return read_alpha_run(walk, payload, row, token);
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

/* Takes all these steps for one row, and moves the cursor past it. False after an error. */
MUST_USE bool rlg_rle_dib_check_row(struct walk *walk, const struct payload *payload,
                                    struct bit_cursor *cursor);

#endif
