#include "formats/rle_dib/tokens.h"

/*@ requires is_payload(*payload) && is_cursor(*cursor);
    assigns FINDINGS(walk), *cursor;
    ensures advanced(\old(*cursor), *cursor); */
static ALWAYS_INLINE bool check_tokens(struct walk *walk, const struct payload *payload,
                                       struct bit_cursor *cursor, bool traced)
{
    struct row row = start_row(payload, *cursor, traced);
    /*@ loop invariant is_row(row) && advanced(\at(*cursor, Pre), row.cursor);
        loop assigns FINDINGS(walk), row;
        loop variant row.cursor.end - row.cursor.at; */
    while (has_token(payload, &row)) {
        struct token token = {0};
        if (!read_token(walk, payload, &row, &token)) {
            *cursor = row.cursor;
            return false;
        }
    }
    check_leftovers(walk, payload, &row);
    *cursor = row.cursor;
    return true;
}

/*@ requires is_payload(*payload) && is_cursor(*cursor);
    assigns FINDINGS(walk), *cursor;
    ensures advanced(\old(*cursor), *cursor); */
bool rlg_rle_dib_check_row(struct walk *walk, const struct payload *payload,
                           struct bit_cursor *cursor)
{
    if (tracing(walk))
        return check_tokens(walk, payload, cursor, true);
    /* A finding cannot change this copy, so its fields can stay in registers. */
    const struct payload local = *payload;
    return check_tokens(walk, &local, cursor, false);
}
