/*
 * Turns a row's tokens into pixels. Their values gather in the planes, and the row is painted in
 * segments between its transparent runs. Both the planes and the row are written through row
 * writers.
 */
#ifndef RLG_FORMATS_RLE_DIB_PAINT_H
#define RLG_FORMATS_RLE_DIB_PAINT_H

#include "core/bit_cursor.h"
#include "formats/rle_dib/payload.h"
#include "formats/rle_dib/scratch.h"
#include "formats/walker.h"
#include "pixels/row_writer.h"

/* How far one row has been painted. */
struct painted_row {
    struct row_writer out;
    rlg_layout layout;
    uint32_t columns;        /* those that are done */
    uint32_t transparent;    /* those of them that took no colour */
    bool index_out_of_range; /* a visible pixel's index is past the caller's palette */
    size_t bad_index;        /* the first such index */
};

/*@ predicate is_painted_row(struct painted_row r) =
        is_output_row(r.out) && r.transparent <= r.columns <= MAX_WIDTH; */

/*@ requires IS_SURFACE(out);
    assigns \nothing;
    ensures is_painted_row(\result) && \result.columns == 0; */
static inline struct painted_row unpainted_row(const struct surface *out, uint32_t y)
{
    return (struct painted_row){.out = surface_row_writer(out, y), .layout = out->layout};
}

/* Whether the caller's palette gives this payload its colours. */
//@ assigns \nothing; ensures \result ==> walk->options.palette != \null;
static inline bool uses_palette(const struct walk *walk, const struct payload *payload)
{
    if (walk->options.palette == NULL)
        return false;
    return walk->options.value[RLG_TINT_ONLY] ? payload->channels == 2 : payload->channels < 3;
}

/* Whether an index of this payload can be past the caller's palette. */
//@ assigns \nothing; ensures \result ==> walk->options.palette_size < 3 * 65536;
static inline bool palette_is_short(const struct walk *walk, const struct payload *payload)
{
    const size_t entries = payload->channels == 1 ? 32 : 65536;
    return uses_palette(walk, payload) && walk->options.palette_size < 3 * entries;
}

/* §9.8: one channel of the caller's colour, or 0 if its table lacks that byte. */
/*@ requires walk->options.palette != \null && has_readable_palette(walk->options);
    requires index < 65536 && channel < 3;
    assigns \nothing; */
static inline uint8_t look_up(const struct walk *walk, size_t index, size_t channel)
{
    const size_t at = 3 * index + channel;
    return at < walk->options.palette_size ? walk->options.palette[at] : 0;
}

/* Gives the planes what is the same in every row of the payload. */
//@ requires APART(payload, planes) && is_payload(*payload); assigns *planes;
void rlg_rle_dib_prepare_planes(const struct payload *payload, struct planes *planes);

/* Paints the columns that are not done, up to `end`. None of them is in a transparent run. */
/*@ PROVED_FOR(is_plain(*walk));
    requires APART(walk, payload) && APART(planes, row) && \separated(walk, payload, planes, row);
    requires is_painted_row(*row) && row->columns <= end <= MAX_WIDTH;
    assigns row->out.at, row->columns, row->index_out_of_range, row->bad_index, OUTPUT;
    ensures row->out.at <= row->out.size && row->columns == end; */
void rlg_rle_dib_paint_up_to(const struct walk *walk, const struct payload *payload,
                             struct planes *planes, struct painted_row *row, uint32_t end);

/* Paints up to `column`, and then `count` transparent pixels, which must end within the row. */
/*@ PROVED_FOR(is_plain(*walk));
    requires APART(walk, payload) && APART(planes, row) && \separated(walk, payload, planes, row);
    requires is_painted_row(*row) && row->columns <= column < column + count <= MAX_WIDTH;
    assigns *planes, *row, OUTPUT;
    ensures is_painted_row(*row) && row->columns == column + count; */
void rlg_rle_dib_paint_transparent(const struct walk *walk, const struct payload *payload,
                                   struct planes *planes, struct painted_row *row, uint32_t column,
                                   uint32_t count);

/* Does all that rlg_rle_dib_check_row does, and paints the row as row `y`. */
/*@ PROVED_FOR(is_plain(*walk));
    requires APART(walk, payload) && APART(cursor, planes) && IS_SURFACE(out);
    requires \separated(walk, payload, cursor, planes, out);
    requires is_payload(*payload) && is_cursor(*cursor);
    assigns FINDINGS(walk), *cursor, *planes, OUTPUT;
    ensures advanced(\old(*cursor), *cursor); */
MUST_USE bool rlg_rle_dib_paint_row(struct walk *walk, const struct payload *payload,
                                    struct bit_cursor *cursor, struct planes *planes,
                                    const struct surface *out, uint32_t y);

#endif
