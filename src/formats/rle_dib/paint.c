#include "formats/rle_dib/paint.h"

#include "core/checked.h"
#include "formats/rle_dib/tokens.h"
#include "pixels/planes.h"

enum {
    PLANE_VALUES = PLANE_SIZE - PLANE_LEAD,
    GROUP = 4, /* the values that are expanded at once; few tokens have more */
};

/* ---- From tokens to values ---- */

/*@ requires \valid(plane);
    assigns plane->values[..]; */
static ALWAYS_INLINE void fill_plane(struct plane *plane, uint32_t first, uint32_t count,
                                     uint8_t value)
{
    struct row_writer writer = row_writer_of(plane->values + PLANE_LEAD, PLANE_VALUES);
    row_seek(&writer, first);
    row_fill(&writer, value, count);
}

void rlg_rle_dib_prepare_planes(const struct payload *payload, struct planes *planes)
{
    poison_plane_guards(planes);
    //@ loop assigns channel, *planes; loop variant 4 - channel;
    for (uint32_t channel = 0; channel < 4; channel++) {
        planes->plane[channel].values[0] = 255;
        planes->plane[channel].values[1] = 0;
    }
    /* No limit counts the width of an image without rows, so that width must take no time. */
    const uint32_t width =
        (uint32_t)min_u64(payload->width, (uint64_t)payload->width * payload->height);
    //@ loop assigns absent, *planes; loop variant 3 - absent;
    for (uint32_t absent = payload->channels; absent < 3; absent++)
        fill_plane(ELEMENT(planes->plane, absent), 0, width, 0);
    if (!payload->has_alpha)
        fill_plane(&planes->plane[ALPHA_PLANE], 0, width, 255);
}

//@ assigns \nothing;
static ALWAYS_INLINE uint8_t step_up(uint8_t value, uint8_t steps, uint8_t step)
{
    return (uint8_t)(value + steps * step);
}

/* Puts the values of a token of §9.6 into its channel's plane. `cursor` is not past the token. */
/*@ requires is_cursor(*cursor) && \valid(plane);
    requires has_fields(*token, cursor->at, cursor->end);
    assigns plane->values[..]; */
static ALWAYS_INLINE void expand_token(const struct payload *payload,
                                       const struct bit_cursor *cursor, const struct token *token,
                                       struct plane *plane)
{
    const uint8_t unit = payload->value_bits == 5 ? 8 : 1;
    const uint32_t bits = token->field_bits;
    uint64_t at = token->fields;
    if (token->type == TOKEN_FILL) {
        const uint8_t field = (uint8_t)low_bits(peek_bits(cursor, at), bits);
        fill_plane(plane, token->first, token->count, step_up(0, field, unit));
        return;
    }
    /* §14.2: deltas wrap, so a step down is 255 steps up. A literal is a step up from 0. */
    const uint8_t step = token->type == TOKEN_DELTA_DOWN ? step_up(0, 255, unit) : unit;
    const uint8_t carry_mask = token->type == TOKEN_LITERAL ? 0 : 255;
    struct row_writer writer = row_writer_of(plane->values + PLANE_LEAD, PLANE_VALUES);
    row_seek(&writer, token->first);
    uint8_t value = plane->values[PLANE_LEAD + writer.at - 1];
    /* The last group may pass the token. The next token replaces those values. */
    const struct row_part values =
        row_take(&writer, min_size(token->count, MAX_RUN) + GROUP - 1, 1);
    /*@ loop invariant i <= values.count && cursor->at <= at;
        loop invariant at + bits * (token->count - i) <= cursor->end;
        loop assigns i, at, value, plane->values[..];
        loop variant values.count - i; */
    for (size_t i = 0; values.count - i >= GROUP; i += GROUP, at += GROUP * (uint64_t)bits) {
        //@ assert at + bits <= cursor->end;
        uint64_t fields = peek_bits(cursor, at);
        //@ loop assigns k, fields, value, plane->values[..]; loop variant GROUP - k;
        for (size_t k = 0; k < GROUP; k++, fields >>= bits) {
            value = step_up(value & carry_mask, (uint8_t)low_bits(fields, bits), step);
            values.bytes[i + k] = value;
        }
    }
}

/* ---- From values to pixels ---- */

/* A part of a row without transparent runs. Index x of each plane belongs to the same pixel. */
struct segment {
    const uint8_t *planes[4];
    size_t count;
};

/*@ predicate is_segment(struct segment s) =
        s.count <= MAX_WIDTH && readable(s.planes[0], s.count) && readable(s.planes[1], s.count) &&
        readable(s.planes[2], s.count) && readable(s.planes[3], s.count); */

/* A channel's values, after the `first` of them. */
/*@ requires \valid(plane) && first <= PLANE_VALUES;
    assigns \nothing;
    ensures readable(\result, PLANE_VALUES - first); */
static const uint8_t *values_from(const struct plane *plane, uint32_t first)
{
    return plane->values + PLANE_LEAD + first;
}

//@ requires is_segment(*segment) && x < segment->count; assigns \nothing; ensures \result < 65536;
static size_t palette_index(const struct payload *payload, const struct segment *segment, size_t x)
{
    if (payload->channels == 1)
        return segment->planes[0][x] / 8;
    return (size_t)segment->planes[0][x] * 256 + segment->planes[1][x];
}

/* Validating runs this on every pixel, so it has no branch: compilers make vector code of it. */
/*@ requires is_segment(*segment) && walk->options.palette_size < 3 * 65536;
    assigns \nothing;
    ensures \result ==> segment->count > 0; */
static bool has_index_out_of_range(const struct walk *walk, const struct payload *payload,
                                   const struct segment *segment)
{
    /* The first index past the palette, as the first two planes would hold it. */
    const bool one_channel = payload->channels == 1;
    const size_t limit = walk->options.palette_size / 3 * (one_channel ? 8 * 256 : 1);
    const uint8_t high_limit = (uint8_t)(limit / 256);
    const uint8_t low_limit = (uint8_t)(limit % 256);
    const uint8_t *high = segment->planes[0];
    const uint8_t *low = segment->planes[1];
    const uint8_t *alpha = segment->planes[ALPHA_PLANE];
    uint8_t found = 0;
    /*@ loop invariant segment->count == 0 ==> found == 0;
        loop assigns x, found; loop variant segment->count - x; */
    for (size_t x = 0; x < segment->count; x++)
        found |= (alpha[x] != 0) &
                 ((high[x] > high_limit) | ((high[x] == high_limit) & (low[x] >= low_limit)));
    return found;
}

/* The segment must have one. If it is in none of the other pixels, it is in the last. */
//@ requires \valid(payload) && is_segment(*segment) && segment->count > 0; assigns \nothing;
static size_t first_index_out_of_range(const struct walk *walk, const struct payload *payload,
                                       const struct segment *segment)
{
    const size_t entries = walk->options.palette_size / 3;
    size_t x = 0;
    //@ loop invariant x < segment->count; loop assigns x; loop variant segment->count - x;
    while (x + 1 < segment->count &&
           (segment->planes[ALPHA_PLANE][x] == 0 || palette_index(payload, segment, x) < entries))
        x++;
    return palette_index(payload, segment, x);
}

/* §9.8: a colour comes from the caller's palette, or else is the last channel as grey. */
/*@ requires has_readable_palette(walk->options);
    requires \valid(payload) && is_segment(*segment) && is_output(pixels, 4 * segment->count);
    assigns pixels[0 .. 4 * segment->count - 1]; */
static void paint_palette_mode(const struct walk *walk, const struct payload *payload,
                               rlg_layout layout, const struct segment *segment, uint8_t *pixels)
{
    const size_t red = layout == RLG_BGRA8 ? 2 : 0;
    const uint8_t *grey = segment->planes[payload->channels == 1 ? 0 : 1];
    const bool has_table = uses_palette(walk, payload);
    //@ loop assigns x, pixels[0 .. 4 * segment->count - 1]; loop variant segment->count - x;
    for (size_t x = 0; x < segment->count; x++) {
        const uint8_t alpha = segment->planes[ALPHA_PLANE][x];
        uint8_t rgb[3] = {grey[x], grey[x], grey[x]};
        if (has_table) {
            const size_t index = palette_index(payload, segment, x);
            //@ loop assigns c, rgb[..]; loop variant 3 - c;
            for (size_t c = 0; c < 3; c++)
                rgb[c] = look_up(walk, index, c);
        }
        pixels[4 * x + red] = premultiply(rgb[0], alpha);
        pixels[4 * x + 1] = premultiply(rgb[1], alpha);
        pixels[4 * x + 2 - red] = premultiply(rgb[2], alpha);
        pixels[4 * x + 3] = alpha;
    }
}

/*@ PROVED_FOR(is_plain(*walk));
    requires \valid(payload) && is_segment(*segment) && segment->count > 0;
    requires is_output(pixels, layout == RLG_INDEX8 ? segment->count : 4 * segment->count);
    assigns OUTPUT; */
static void paint_segment(const struct walk *walk, const struct payload *payload, rlg_layout layout,
                          const struct segment *segment, uint8_t *pixels)
{
    if (layout == RLG_INDEX8) {
        //@ loop assigns x, OUTPUT; loop variant segment->count - x;
        for (size_t x = 0; x < segment->count; x++)
            pixels[x] = (uint8_t)palette_index(payload, segment, x);
        return;
    }
    if (payload->channels < 3 && layout != RLG_CHANNELS8) {
        paint_palette_mode(walk, payload, layout, segment, pixels);
        return;
    }
    const size_t red = layout == RLG_BGRA8 ? 2 : 0;
    const uint8_t *const planes[4] = {segment->planes[red], segment->planes[1],
                                      segment->planes[2 - red], segment->planes[ALPHA_PLANE]};
    rlg_interleave(walk->avx2, pixels, planes, segment->count);
}

void rlg_rle_dib_paint_up_to(const struct walk *walk, const struct payload *payload,
                             struct planes *planes, struct painted_row *row, uint32_t end)
{
    const uint32_t column = row->columns;
    const uint32_t colour = column - row->transparent;
    struct segment segment = {
        {values_from(&planes->plane[0], colour), values_from(&planes->plane[1], colour),
         values_from(&planes->plane[2], colour), values_from(&planes->plane[ALPHA_PLANE], column)},
        end - column};
    row->columns = end;
    if (!row->index_out_of_range && palette_is_short(walk, payload) &&
        has_index_out_of_range(walk, payload, &segment)) {
        row->index_out_of_range = true;
        row->bad_index = first_index_out_of_range(walk, payload, &segment);
    }
    const struct row_part pixels = row_take(&row->out, segment.count, pixel_size(row->layout));
    segment.count = pixels.count;
    if (pixels.count > 0)
        paint_segment(walk, payload, row->layout, &segment, pixels.bytes);
}

void rlg_rle_dib_paint_transparent(const struct walk *walk, const struct payload *payload,
                                   struct planes *planes, struct painted_row *row, uint32_t column,
                                   uint32_t count)
{
    rlg_rle_dib_paint_up_to(walk, payload, planes, row, column);
    /* An image with alpha is never given as indices, so a pixel has four bytes. */
    row_fill(&row->out, 0, (size_t)4 * count);
    row->columns += count;
    row->transparent += count;
    /* §9.7.4: a delta in the next alpha token starts from here. */
    fill_plane(&planes->plane[ALPHA_PLANE], row->columns - 1, 1, 0);
}

/* ---- A whole row ---- */

bool rlg_rle_dib_paint_row(struct walk *walk, const struct payload *payload,
                           struct bit_cursor *cursor, struct planes *planes,
                           const struct surface *out, uint32_t y)
{
    const size_t start = next_whole_byte(cursor);
    const struct bit_cursor bits = *cursor;
    struct painted_row painted = unpainted_row(out, y);
    struct row row = start_row(payload, *cursor, tracing(walk));
    /*@ loop invariant is_row(row) && advanced(bits, row.cursor) && is_painted_row(painted);
        loop invariant painted.columns <= row.column && painted.columns <= payload->width;
        loop assigns FINDINGS(walk), row, painted, *planes, OUTPUT;
        loop variant row.cursor.end - row.cursor.at; */
    while (has_token(payload, &row)) {
        struct token token = {0};
        if (!read_token(walk, payload, &row, &token)) {
            *cursor = row.cursor;
            return false;
        }
        if (token.type == TOKEN_TRANSPARENT)
            rlg_rle_dib_paint_transparent(
                walk, payload, planes, &painted, token.first,
                (uint32_t)min_size(token.count, payload->width - token.first));
        else if (token.type == TOKEN_OPAQUE)
            fill_plane(&planes->plane[ALPHA_PLANE], token.first, token.count, 255);
        else
            expand_token(payload, &bits, &token, ELEMENT(planes->plane, token.channel));
    }
    check_leftovers(walk, payload, &row);
    *cursor = row.cursor;

    rlg_rle_dib_paint_up_to(walk, payload, planes, &painted, payload->width);
    if (painted.index_out_of_range)
        report_expected(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, start, walk->options.palette_size / 3,
                        painted.bad_index);
    return true;
}
