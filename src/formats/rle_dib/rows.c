/* The row index (§9.2), and the account of which bytes of a payload the rows use. */
#include "formats/rle_dib/rows.h"

#include "core/checked.h"
#include "core/limits.h"
#include "formats/rle_dib/fast.h"
#include "formats/rle_dib/tokens.h"

struct rows {
    const uint8_t *index;
    size_t first;    /* where row 0 starts */
    size_t mark;     /* the end of the bytes that the rows so far have used */
    bool accounting; /* false after an error: it is then unknown what a row would have used */
};

/*@ predicate has_index(struct payload p, struct rows r) =
        \let size = (p.height - 1) * p.index_width;
        readable(r.index, size) && p.bytes.at + size == r.first &&
        p.bytes.at <= r.first <= r.mark <= p.bytes.end; */

//@ assigns FINDINGS(walk);
static void account_for_start(struct walk *walk, const struct rows *rows, size_t entry,
                              size_t start)
{
    if (!rows->accounting)
        return;
    if (start < rows->mark)
        report(walk, RLG_ROW_OVERLAP, entry);
    else if (start > rows->mark)
        report_span(walk, RLG_UNUSED_BYTES, rows->mark, start - rows->mark);
}

/*@ requires is_payload(*payload) && payload->bytes.at <= mark <= payload->bytes.end;
    assigns FINDINGS(walk); */
static void account_for_end(struct walk *walk, const struct payload *payload, size_t mark)
{
    struct reader rest = payload->bytes;
    rest.at = mark;
    size_t unused = remaining(&rest);
    if (ends_with(&rest, PAYLOAD_END_MARK))
        unused--;
    if (unused > 0)
        report_span(walk, RLG_UNUSED_BYTES, mark, unused);
}

/*
 * Row 0 follows the index, and has no entry: what §9.2 calls the last entry is its first bytes.
 * Each other row's entry counts from the entry's own position.
 */
/*@ requires is_payload(*payload) && has_index(*payload, *rows) && y < payload->height;
    assigns FINDINGS(walk), *row;
    ensures \result ==> is_reader(*row) && row->end == payload->bytes.end; */
static bool find_row(struct walk *walk, const struct payload *payload, const struct rows *rows,
                     uint32_t y, struct reader *row)
{
    *row = payload->bytes;
    row->at = rows->first;
    if (y == 0)
        return true;

    const size_t place = (size_t)(y - 1) * payload->index_width;
    const size_t entry = offset_of(&payload->bytes) + place;
    const uint32_t distance = (uint32_t)le_bytes(rows->index + place, payload->index_width);
    const uint64_t start = (uint64_t)(entry - row->start) + distance;
    trace(walk, entry, "row-index row=% start=%", y, row->start + start, 0);
    if (start >= size_of(row))
        return report_expected(walk, RLG_ROW_INDEX_OUT_OF_BOUNDS, entry, size_of(row), start);
    row->at = row->start + (size_t)start;
    account_for_start(walk, rows, entry, offset_of(row));
    return true;
}

/* False if the row has an error, or the work limit is reached. */
/*@ requires is_payload(*payload) && has_index(*payload, *rows) && y < payload->height;
    requires in_budget(*walk) && painter == \null;
    assigns BUDGET(walk), walk->row, rows->mark;
    ensures in_budget(*walk) && has_index(*payload, *rows); */
static bool walk_row(struct walk *walk, const struct payload *payload, struct rows *rows,
                     uint32_t y, struct painter *painter)
{
    struct reader row;
    walk->row = y;
    if (!find_row(walk, payload, rows, y, &row))
        return false;

    struct bit_cursor cursor = bits_of(&row);
    const bool whole = painter != NULL ? rlg_rle_dib_paint_row(walk, payload, &cursor, painter, y)
                                       : rlg_rle_dib_check_row(walk, payload, &cursor);
    const size_t end = next_whole_byte(&cursor);
    rows->mark = max_size(rows->mark, end);
    return charge_work(walk, offset_of(&row), end - offset_of(&row)) && whole;
}

/*@ requires in_budget(*walk) && is_payload(*payload) && payload->height > 0;
    assigns BUDGET(walk), *rows;
    ensures in_budget(*walk) && (\result ==> has_index(*payload, *rows)); */
static bool read_index(struct walk *walk, const struct payload *payload, struct rows *rows)
{
    struct reader bytes = payload->bytes;
    const size_t start = offset_of(&bytes);
    const uint32_t size = (payload->height - 1) * payload->index_width;
    if (!read_bytes(&bytes, size, &rows->index))
        return report_expected(walk, RLG_ROW_INDEX_TRUNCATED, start, size, remaining(&bytes));
    rows->first = offset_of(&bytes);
    rows->mark = rows->first;
    rows->accounting = true;
    return charge_work(walk, start, size);
}

/*@ requires in_budget(*walk) && !walk->avx2 && is_payload(*payload) && painter == \null;
    assigns BUDGET(walk), walk->row;
    ensures in_budget(*walk); */
void rlg_rle_dib_walk_rows(struct walk *walk, const struct payload *payload,
                           struct painter *painter)
{
    if (payload->width == 0 || payload->height == 0) {
        account_for_end(walk, payload, offset_of(&payload->bytes));
        return;
    }
    struct rows rows;
    if (!read_index(walk, payload, &rows)) {
        abandon_rows(painter, 0, payload->height);
        return;
    }
    const uint32_t done = walk_fast_rows(walk, payload, painter, &rows.mark);
    /*@ loop invariant in_budget(*walk) && has_index(*payload, rows);
        loop assigns BUDGET(walk), walk->row, y, rows.mark, rows.accounting;
        loop variant payload->height - y; */
    for (uint32_t y = done; y < payload->height; y++) {
        if (walk_row(walk, payload, &rows, y, painter))
            continue;
        if (walk->halted) {
            abandon_rows(painter, y, payload->height);
            return;
        }
        abandon_rows(painter, y, y + 1);
        rows.accounting = false;
    }
    walk->row = RLG_NONE;
    if (rows.accounting)
        account_for_end(walk, payload, rows.mark);
}
