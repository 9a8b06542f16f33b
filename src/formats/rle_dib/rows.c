/* The row index (§9.2), and the checks for bytes of a payload that are unused or shared. */
#include "formats/rle_dib/rows.h"

#include "core/checked.h"
#include "core/limits.h"
#include "formats/rle_dib/fast.h"
#include "formats/rle_dib/tokens.h"

struct rows {
    const uint8_t *index; /* a table of height - 1 entries */
    struct reader data;   /* the payload, at the start of row 0 */
    size_t used_end;      /* the end of the bytes that the rows so far have used */
    bool usage_known;     /* false after an error, as it is unknown what that row would have used */
};

/*@ predicate has_index(struct payload p, struct rows r) =
        \let size = (p.height - 1) * p.index_width;
        readable(r.index, size) && is_reader(r.data) && r.data.start == p.bytes.start &&
        r.data.end == p.bytes.end &&
        p.bytes.at + size == r.data.at && p.bytes.at <= r.data.at <= r.used_end <= p.bytes.end; */

//@ assigns FINDINGS(walk);
static void report_unused(struct walk *walk, size_t offset, size_t length)
{
    report_span(walk, RLG_UNUSED_BYTES, offset, length);
    map_span(walk, PART_UNUSED, offset, length);
}

/* A row should start where the bytes of the rows above it end. `entry` is its entry's offset. */
//@ requires rows->data.start <= start; assigns FINDINGS(walk);
static void check_row_start(struct walk *walk, const struct rows *rows, size_t entry, size_t start)
{
    if (!rows->usage_known)
        return;
    const size_t base = start_of(&rows->data);
    if (start < rows->used_end)
        report_expected(walk, RLG_ROW_OVERLAP, entry, rows->used_end - base, start - base);
    else if (start > rows->used_end)
        report_unused(walk, rows->used_end, start - rows->used_end);
}

/* Only the end mark should follow the last row. */
/*@ requires is_payload(*payload) && payload->bytes.at <= used_end <= payload->bytes.end;
    assigns FINDINGS(walk); */
static void check_payload_end(struct walk *walk, const struct payload *payload, size_t used_end)
{
    const struct reader bytes = payload->bytes;
    const size_t left = start_of(&bytes) + size_of(&bytes) - used_end;
    /* The last row may end in a byte that only looks like the mark. */
    const size_t allowed = min_size(left, ends_with(&bytes, PAYLOAD_END_MARK) ? 1 : 0);
    if (left > allowed)
        report_unused(walk, used_end, left - allowed);
    map_span(walk, PART_FOOTER, used_end + left - allowed, allowed);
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
    *row = rows->data;
    if (y == 0)
        return true;

    const size_t in_index = (size_t)(y - 1) * payload->index_width;
    const size_t entry = offset_of(&payload->bytes) + in_index;
    const uint32_t distance = (uint32_t)le_bytes(rows->index + in_index, payload->index_width);
    const uint64_t start = (uint64_t)(entry - start_of(row)) + distance;
    trace(walk, entry, STRING("row-index row=% start=%"), y, start_of(row) + start, 0);
    if (!seek(row, start) || remaining(row) == 0)
        return report_expected(walk, RLG_ROW_INDEX_OUT_OF_BOUNDS, entry, size_of(row), start);
    check_row_start(walk, rows, entry, offset_of(row));
    return true;
}

/* False if the row has an error, or the walk is halted. */
/*@ PROVED_FOR(is_plain(*walk));
    requires \valid(planes) && \separated(walk, payload, planes);
    requires out != \null ==> \valid(out) && is_surface(*out);
    requires out != \null ==> \separated(out, walk, payload, planes);
    requires is_payload(*payload) && has_index(*payload, *rows) && y < payload->height;
    assigns BUDGET(walk), rows->used_end, *planes, OUTPUT;
    ensures has_index(*payload, *rows); */
static bool read_row(struct walk *walk, const struct payload *payload, struct rows *rows,
                     uint32_t y, struct planes *planes, const struct surface *out)
{
    struct reader row;
    walk->row = y;
    if (!make_progress(walk, payload->width) || !find_row(walk, payload, rows, y, &row))
        return false;

    struct bit_cursor cursor = bits_of(&row);
    const bool complete = out != NULL
                              ? rlg_rle_dib_paint_row(walk, payload, &cursor, planes, out, y)
                              : rlg_rle_dib_check_row(walk, payload, &cursor);
    const size_t end = next_whole_byte(&cursor);
    /* A row that starts too early leaves the bytes before `used_end` as they were reported. */
    const size_t first_new = max_size(rows->used_end, offset_of(&row));
    rows->used_end = max_size(rows->used_end, end);
    map_span(walk, PART_PIXELS, first_new, rows->used_end - first_new);
    return charge_work(walk, offset_of(&row), end - offset_of(&row)) && complete;
}

/*@ requires is_payload(*payload) && payload->height > 0;
    assigns BUDGET(walk), *rows;
    ensures \result ==> has_index(*payload, *rows); */
static bool read_index(struct walk *walk, const struct payload *payload, struct rows *rows)
{
    struct reader bytes = payload->bytes;
    const size_t start = offset_of(&bytes);
    const uint32_t size = (payload->height - 1) * payload->index_width;
    if (!read_bytes(&bytes, size, &rows->index))
        return report_expected(walk, RLG_ROW_INDEX_TRUNCATED, start, size, remaining(&bytes));
    map_span(walk, PART_INDEX, start, size);
    rows->data = bytes;
    rows->used_end = offset_of(&bytes);
    rows->usage_known = true;
    return charge_work(walk, start, size);
}

/* Rows that could not be decoded are transparent. */
//@ requires out != \null ==> \valid(out) && is_surface(*out); assigns OUTPUT;
static void clear_failed_rows(const struct surface *out, uint32_t first, uint32_t end)
{
    if (out != NULL)
        rlg_clear_rows(out, first, min_size(end, out->height));
}

/*@ PROVED_FOR(is_plain(*walk));
    requires \valid(planes) && \separated(walk, payload, planes);
    requires out != \null ==> \valid(out) && is_surface(*out);
    requires out != \null ==> \separated(out, walk, payload, planes);
    requires is_payload(*payload);
    assigns BUDGET(walk), *planes, OUTPUT; */
void rlg_rle_dib_read_rows(struct walk *walk, const struct payload *payload, struct planes *planes,
                           const struct surface *out)
{
    if (out != NULL)
        rlg_rle_dib_prepare_planes(payload, planes);
    if (payload->width == 0 || payload->height == 0) {
        check_payload_end(walk, payload, offset_of(&payload->bytes));
        return;
    }
    struct rows rows;
    if (!read_index(walk, payload, &rows)) {
        clear_failed_rows(out, 0, payload->height);
        return;
    }
    const uint32_t fast_rows = take_fast_rows(walk, payload, planes, out, &rows.used_end);
    /*@ loop invariant has_index(*payload, rows);
        loop assigns BUDGET(walk), y, rows.used_end, rows.usage_known, *planes, OUTPUT;
        loop variant payload->height - y; */
    for (uint32_t y = fast_rows; y < payload->height; y++) {
        if (read_row(walk, payload, &rows, y, planes, out))
            continue;
        if (walk->halted) {
            clear_failed_rows(out, y, payload->height);
            return;
        }
        clear_failed_rows(out, y, y + 1);
        rows.usage_known = false;
    }
    walk->row = RLG_NONE;
    if (rows.usage_known)
        check_payload_end(walk, payload, rows.used_end);
}
