#include "formats/rle_dib/paint.h"

#include "core/checked.h"
#include "formats/rle_dib/tokens.h"
#include "pixels/planes.h"

/* ---- From tokens to values ---- */

/* A writer of one channel's values, after the `first` of them. */
static ALWAYS_INLINE struct row_writer plane_writer(struct planes *planes, uint32_t channel,
                                                    uint32_t first)
{
    struct row_writer plane = row_writer_of(plane_of(planes, channel), PLANE_SIZE - PLANE_LEAD);
    row_seek(&plane, first);
    return plane;
}

static ALWAYS_INLINE void fill_plane(struct planes *planes, uint32_t channel, uint32_t first,
                                     uint32_t count, uint8_t value)
{
    struct row_writer plane = plane_writer(planes, channel, first);
    row_fill(&plane, value, count);
}

void rlg_rle_dib_prepare_planes(const struct payload *payload, struct planes *planes)
{
    poison_plane_guards(planes);
    for (uint32_t channel = 0; channel < 4; channel++) {
        planes->plane[channel].values[0] = 255;
        planes->plane[channel].values[1] = 0;
    }
    /* No limit counts the width of an image without rows, so that width must take no time. */
    const uint32_t width =
        (uint32_t)min_u64(payload->width, (uint64_t)payload->width * payload->height);
    for (uint32_t absent = payload->channels; absent < 3; absent++)
        fill_plane(planes, absent, 0, width, 0);
    if (!payload->has_alpha)
        fill_plane(planes, ALPHA_PLANE, 0, width, 255);
}

/* Puts the values of a token of §9.6 into its channel's plane. */
static ALWAYS_INLINE void expand_token(const struct payload *payload,
                                       const struct bit_cursor *cursor, const struct token *token,
                                       struct planes *planes)
{
    const uint32_t scale = 8 - payload->value_bits;
    const uint32_t bits = token->field_bits;
    if (token->type == TOKEN_FILL) {
        const uint32_t value = low_bits(peek_bits(cursor, token->fields), bits) << scale;
        fill_plane(planes, token->channel, token->first, token->count, (uint8_t)value);
        return;
    }
    /* §14.2: deltas wrap, so a step down is 255 steps up. A literal is a step up from 0. */
    const uint32_t step = (token->type == TOKEN_DELTA_DOWN ? 255U : 1U) << scale;
    const uint32_t carry_mask = token->type == TOKEN_LITERAL ? 0 : 255;
    struct row_writer plane = plane_writer(planes, token->channel, token->first);
    uint32_t value = planes->plane[token->channel].values[PLANE_LEAD + plane.at - 1];
    const struct row_part values = row_take(&plane, token->count, 1);
    for (size_t i = 0; i < values.count; i++) {
        const uint32_t field =
            low_bits(peek_bits(cursor, token->fields + (uint64_t)i * bits), bits);
        value = (value & carry_mask) + field * step;
        values.bytes[i] = (uint8_t)value;
    }
}

/* ---- From values to pixels ---- */

/* A part of a row without transparent runs. Index x of each plane belongs to the same pixel. */
struct segment {
    const uint8_t *planes[4];
    size_t count;
};

static size_t palette_index(const struct payload *payload, const struct segment *segment, size_t x)
{
    if (payload->channels == 1)
        return segment->planes[0][x] / 8;
    return (size_t)segment->planes[0][x] * 256 + segment->planes[1][x];
}

/* Validating runs this on every pixel, so it has no branch: compilers make vector code of it. */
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
    for (size_t x = 0; x < segment->count; x++)
        found |= (alpha[x] != 0) &
                 ((high[x] > high_limit) | ((high[x] == high_limit) & (low[x] >= low_limit)));
    return found;
}

/* The segment must have one. */
static size_t first_index_out_of_range(const struct walk *walk, const struct payload *payload,
                                       const struct segment *segment)
{
    const size_t entries = walk->options.palette_size / 3;
    size_t x = 0;
    while (segment->planes[ALPHA_PLANE][x] == 0 || palette_index(payload, segment, x) < entries)
        x++;
    return palette_index(payload, segment, x);
}

/* §9.8: a colour comes from the caller's palette, or else is the last channel as grey. */
static void paint_palette_mode(const struct walk *walk, const struct payload *payload,
                               rlg_layout layout, const struct segment *segment, uint8_t *pixels)
{
    const struct options *options = &walk->options;
    const size_t red = layout == RLG_BGRA8 ? 2 : 0;
    const uint8_t *grey = segment->planes[payload->channels == 1 ? 0 : 1];
    const bool has_table = uses_palette(walk, payload);
    for (size_t x = 0; x < segment->count; x++, pixels += 4) {
        const uint8_t alpha = segment->planes[ALPHA_PLANE][x];
        uint8_t rgb[3] = {grey[x], grey[x], grey[x]};
        if (has_table) {
            const size_t index = palette_index(payload, segment, x);
            for (size_t c = 0; c < 3; c++)
                rgb[c] = look_up(options, index, c);
        }
        pixels[red] = premultiply(rgb[0], alpha);
        pixels[1] = premultiply(rgb[1], alpha);
        pixels[2 - red] = premultiply(rgb[2], alpha);
        pixels[3] = alpha;
    }
}

static void paint_segment(const struct walk *walk, const struct payload *payload, rlg_layout layout,
                          struct segment *segment, uint8_t *pixels)
{
    if (layout == RLG_INDEX8) {
        for (size_t x = 0; x < segment->count; x++)
            pixels[x] = (uint8_t)palette_index(payload, segment, x);
        return;
    }
    if (payload->channels < 3 && layout != RLG_CHANNELS8) {
        paint_palette_mode(walk, payload, layout, segment, pixels);
        return;
    }
    if (layout == RLG_BGRA8) {
        const uint8_t *red = segment->planes[0];
        segment->planes[0] = segment->planes[2];
        segment->planes[2] = red;
    }
    rlg_interleave(walk->avx2, pixels, segment->planes, segment->count);
}

void rlg_rle_dib_paint_up_to(const struct walk *walk, const struct payload *payload,
                             struct planes *planes, struct painted_row *row, uint32_t end)
{
    const uint32_t column = row->columns;
    const uint32_t colour = column - row->transparent;
    struct segment segment = {{plane_of(planes, 0) + colour, plane_of(planes, 1) + colour,
                               plane_of(planes, 2) + colour,
                               plane_of(planes, ALPHA_PLANE) + column},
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
    fill_plane(planes, ALPHA_PLANE, row->columns - 1, 1, 0);
}

/* ---- A whole row ---- */

bool rlg_rle_dib_paint_row(struct walk *walk, const struct payload *payload,
                           struct bit_cursor *cursor, const struct painter *painter, uint32_t y)
{
    const size_t start = next_whole_byte(cursor);
    struct planes *planes = painter->planes;
    struct painted_row painted = unpainted_row(&painter->out, y);
    struct row row = start_row(payload, *cursor, tracing(walk));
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
            fill_plane(planes, ALPHA_PLANE, token.first, token.count, 255);
        else
            expand_token(payload, &row.cursor, &token, planes);
    }
    check_leftovers(walk, payload, &row);
    *cursor = row.cursor;

    rlg_rle_dib_paint_up_to(walk, payload, planes, &painted, payload->width);
    if (painted.index_out_of_range)
        report_expected(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, start, walk->options.palette_size / 3,
                        painted.bad_index);
    return true;
}
