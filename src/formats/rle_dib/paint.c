#include "formats/rle_dib/paint.h"

#include "core/checked.h"
#include "formats/rle_dib/rows.h"
#include "pixels/planes.h"

void rlg_rle_dib_expand_token(struct painter *painter, const struct bit_cursor *cursor,
                              const struct token *token, uint32_t plane, uint32_t at)
{
    uint8_t *values = plane_of(painter->planes, plane) + at;
    const uint32_t scale = 8 - painter->payload->value_bits;
    const uint32_t bits = token->field_bits;
    if (token->type == TOKEN_FILL) {
        memset(values, (int)(low_bits(peek_bits(cursor, token->fields), bits) << scale),
               token->count);
        return;
    }
    /* §14.2: deltas wrap, so a step down is 255 steps up. A literal is a step up from 0. */
    const uint32_t step = (token->type == TOKEN_DELTA_DOWN ? 255U : 1U) << scale;
    const uint32_t carry_mask = token->type == TOKEN_LITERAL ? 0 : 255;
    uint32_t value = values[-1];
    for (uint32_t i = 0; i < token->count; i++) {
        const uint32_t field =
            low_bits(peek_bits(cursor, token->fields + (uint64_t)i * bits), bits);
        value = (value & carry_mask) + field * step;
        values[i] = (uint8_t)value;
    }
}

/* A part of a row without transparent runs. Index x of each plane belongs to the same pixel. */
struct segment {
    const uint8_t *planes[4];
    size_t count;
};

static size_t palette_index(const struct painter *painter, const struct segment *segment, size_t x)
{
    if (painter->payload->channels == 1)
        return segment->planes[0][x] / 8;
    return (size_t)segment->planes[0][x] * 256 + segment->planes[1][x];
}

/* Validating runs this on every pixel, so it has no branch: compilers make vector code of it. */
static bool has_index_out_of_range(const struct painter *painter, const struct segment *segment)
{
    /* The first index past the palette, as the first two planes would hold it. */
    const bool one_channel = painter->payload->channels == 1;
    const size_t limit = painter->walk->options.palette_size / 3 * (one_channel ? 8 * 256 : 1);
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
static size_t first_index_out_of_range(const struct painter *painter, const struct segment *segment)
{
    const size_t entries = painter->walk->options.palette_size / 3;
    size_t x = 0;
    while (segment->planes[ALPHA_PLANE][x] == 0 || palette_index(painter, segment, x) < entries)
        x++;
    return palette_index(painter, segment, x);
}

/* §9.8: a colour comes from the caller's palette, or else is the last channel as grey. */
static void paint_palette_mode(const struct painter *painter, const struct segment *segment,
                               uint8_t *pixels)
{
    const struct options *options = &painter->walk->options;
    const size_t red = painter->out->layout == RLG_BGRA8 ? 2 : 0;
    const uint8_t *grey = segment->planes[painter->payload->channels - 1];
    const bool has_table = uses_palette(painter->walk, painter->payload);
    for (size_t x = 0; x < segment->count; x++, pixels += 4) {
        const uint8_t alpha = segment->planes[ALPHA_PLANE][x];
        uint8_t rgb[3] = {grey[x], grey[x], grey[x]};
        if (has_table) {
            const size_t index = palette_index(painter, segment, x);
            for (size_t c = 0; c < 3; c++)
                rgb[c] = look_up(options, index, c);
        }
        pixels[red] = premultiply(rgb[0], alpha);
        pixels[1] = premultiply(rgb[1], alpha);
        pixels[2 - red] = premultiply(rgb[2], alpha);
        pixels[3] = alpha;
    }
}

static void paint_segment(const struct painter *painter, struct segment *segment, uint8_t *pixels)
{
    const rlg_layout layout = painter->out->layout;
    if (layout == RLG_INDEX8) {
        for (size_t x = 0; x < segment->count; x++)
            pixels[x] = (uint8_t)palette_index(painter, segment, x);
        return;
    }
    if (painter->payload->channels < 3 && layout != RLG_CHANNELS8) {
        paint_palette_mode(painter, segment, pixels);
        return;
    }
    if (layout == RLG_BGRA8) {
        const uint8_t *red = segment->planes[0];
        segment->planes[0] = segment->planes[2];
        segment->planes[2] = red;
    }
    rlg_interleave(painter->walk->avx2, pixels, segment->planes, segment->count);
}

/* Paints the columns that are not done, up to `end`. None of them is in a transparent run. */
static void paint_up_to(struct painter *painter, uint32_t end)
{
    const uint32_t column = painter->painted;
    const uint32_t colour = column - painter->transparent;
    struct planes *planes = painter->planes;
    struct segment segment = {{plane_of(planes, 0) + colour, plane_of(planes, 1) + colour,
                               plane_of(planes, 2) + colour,
                               plane_of(planes, ALPHA_PLANE) + column},
                              end - column};
    if (!painter->index_out_of_range && palette_is_short(painter->walk, painter->payload) &&
        has_index_out_of_range(painter, &segment)) {
        painter->index_out_of_range = true;
        painter->bad_index = first_index_out_of_range(painter, &segment);
    }
    if (painter->out != NULL)
        paint_segment(painter, &segment,
                      painter->pixels + column * pixel_size(painter->out->layout));
}

static void prepare_planes(struct painter *painter)
{
    const struct payload *payload = painter->payload;
    for (uint32_t channel = 0; channel < 4; channel++) {
        uint8_t *plane = plane_of(painter->planes, channel);
        plane[-2] = 255;
        plane[-1] = 0;
    }
    for (uint32_t absent = payload->channels; absent < 3; absent++)
        memset(plane_of(painter->planes, absent), 0, payload->width);
    if (!payload->has_alpha)
        rlg_rle_dib_opaque_run(painter, 0, payload->width);
    painter->prepared = true;
}

void rlg_rle_dib_begin_row(struct painter *painter, uint32_t y)
{
    if (!painter->prepared)
        prepare_planes(painter);
    painter->pixels = painter->out != NULL ? surface_row(painter->out, y) : NULL;
    painter->painted = 0;
    painter->transparent = 0;
    painter->index_out_of_range = false;
}

void rlg_rle_dib_opaque_run(struct painter *painter, uint32_t column, uint32_t count)
{
    memset(plane_of(painter->planes, ALPHA_PLANE) + column, 255, count);
}

void rlg_rle_dib_transparent_run(struct painter *painter, uint32_t column, uint32_t count)
{
    paint_up_to(painter, column);
    if (painter->out != NULL)
        memset(painter->pixels + (size_t)4 * column, 0, (size_t)4 * count);
    painter->painted = column + count;
    painter->transparent += count;
    /* §9.7.4: a delta in the next alpha token starts from here. */
    plane_of(painter->planes, ALPHA_PLANE)[painter->painted - 1] = 0;
}

bool rlg_rle_dib_end_row(struct painter *painter)
{
    paint_up_to(painter, painter->payload->width);
    return !painter->index_out_of_range;
}

void rlg_rle_dib_paint_rows(struct walk *walk, const struct payload *payload,
                            const struct surface *out, struct planes *planes)
{
    struct painter painter = {.walk = walk, .payload = payload, .out = out, .planes = planes};
    poison_plane_guards(planes);
    rlg_rle_dib_walk_rows(walk, payload, &painter);
}
