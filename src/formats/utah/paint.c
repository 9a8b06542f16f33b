#include "formats/utah/paint.h"

#include "core/limits.h"
#include "pixels/planes.h"

enum {
    ALPHA_COMPONENT = 3
};

void rlg_utah_start_painting(struct utah_painter *painter, const struct utah_header *header,
                             const struct palette *palette, const struct surface *out, bool avx2)
{
    painter->header = header;
    painter->palette = palette;
    painter->out = out;
    painter->avx2 = avx2;
    painter->rows_begun = 0;
    painter->in_planes = out->layout != RLG_INDEX8 && out->width <= UTAH_PLANE_WIDTH;
    for (size_t c = 0; c < UTAH_SHOWN_CHANNELS; c++)
        painter->channels[c].start_value = header->start_value[c];
    painter->channels[ALPHA_COMPONENT].start_value = header->flags & UTAH_ALPHA ? 0 : UINT8_MAX;
    for (size_t c = 0; c < UTAH_COMPONENTS; c++)
        POISON_GUARD(painter->planes[c].guard);
}

/* Sets `count` values of a channel, to `values` or for a run to the first of them. */
static void store(const struct utah_painter *painter, const struct utah_channel_row *row, size_t x,
                  const uint8_t *values, size_t count, bool is_run)
{
    if (!painter->in_planes && painter->out->layout != RLG_INDEX8) {
        for (size_t i = 0; i < count; i++)
            row->values[UTAH_COMPONENTS * (x + i)] = values[is_run ? 0 : i];
    } else if (is_run) {
        memset(row->values + x, values[0], count);
    } else {
        memcpy(row->values + x, values, count);
    }
}

/* What was skipped before `x` keeps the background. */
static void fill_up_to(const struct utah_painter *painter, struct utah_channel_row *row, size_t x)
{
    if (row->filled < x)
        store(painter, row, row->filled, &row->start_value, x - row->filled, true);
}

void rlg_utah_paint_anywhere(const struct utah_painter *painter, size_t x, const uint8_t *values,
                             size_t count, bool is_run)
{
    struct utah_channel_row *row = painter->current;
    fill_up_to(painter, row, x);
    store(painter, row, x, values, count, is_run);
    row->filled = max_size(row->filled, x + count);
}

/* A lone channel gives all three components. Otherwise one without a channel is 0, unmapped. */
static const uint8_t *make_component(struct utah_painter *painter, size_t c, size_t count)
{
    const struct utah_header *header = painter->header;
    const size_t channel = header->colours == 1 ? 0 : c;
    const uint8_t *values = painter->planes[channel].values;
    if (header->maps == 0 || channel >= header->colours)
        return values;
    const struct palette *palette = painter->palette;
    uint8_t *mapped = painter->planes[c].values;
    for (size_t x = 0; x < count; x++)
        mapped[x] = palette->rgba[values[x]][c];
    return mapped;
}

static void planes_to_pixels(struct utah_painter *painter, uint8_t *pixels, size_t count)
{
    /* Red comes last, since it is mapped in the plane from which the others may be made. */
    const uint8_t *blue = make_component(painter, 2, count);
    const uint8_t *green = make_component(painter, 1, count);
    const uint8_t *red = make_component(painter, 0, count);
    const bool swap = painter->out->layout == RLG_BGRA8;
    const uint8_t *const planes[UTAH_COMPONENTS] = {swap ? blue : red, green, swap ? red : blue,
                                                    painter->planes[ALPHA_COMPONENT].values};
    rlg_interleave(painter->avx2, pixels, planes, count);
}

static uint8_t *current_row(const struct utah_painter *painter)
{
    return surface_row(painter->out, painter->out->height - painter->rows_begun);
}

static void end_row(struct utah_painter *painter)
{
    const struct surface *out = painter->out;
    if (painter->rows_begun == 0)
        return;
    for (size_t c = 0; c < pixel_size(out->layout); c++)
        fill_up_to(painter, &painter->channels[c], out->width);

    for (size_t x = 0; out->layout != RLG_INDEX8 && x < out->width; x += UTAH_PLANE_WIDTH) {
        uint8_t *pixels = current_row(painter) + UTAH_COMPONENTS * x;
        const size_t count = min_size(out->width - x, UTAH_PLANE_WIDTH);
        for (size_t i = 0; !painter->in_planes && i < UTAH_COMPONENTS * count; i++)
            painter->planes[i % UTAH_COMPONENTS].values[i / UTAH_COMPONENTS] = pixels[i];
        planes_to_pixels(painter, pixels, count);
    }
}

/* False if the caller cancels before `count` rows are begun. */
static bool begin_rows(struct walk *walk, struct utah_painter *painter, uint32_t count)
{
    while (painter->rows_begun < count) {
        if (!make_progress(walk, painter->out->width))
            return false;
        end_row(painter);
        painter->rows_begun++;
        for (size_t c = 0; c < pixel_size(painter->out->layout); c++) {
            struct utah_channel_row *row = &painter->channels[c];
            row->values = painter->in_planes ? painter->planes[c].values : current_row(painter) + c;
            row->filled = 0;
        }
    }
    return true;
}

bool rlg_utah_select_channel(struct walk *walk, struct utah_painter *painter, uint32_t y,
                             uint32_t channel)
{
    if (!begin_rows(walk, painter, y + 1))
        return false;
    if (channel == UTAH_ALPHA_CHANNEL)
        painter->current = &painter->channels[ALPHA_COMPONENT];
    else
        painter->current = channel < UTAH_SHOWN_CHANNELS ? &painter->channels[channel] : NULL;
    return true;
}

void rlg_utah_end_painting(struct walk *walk, struct utah_painter *painter, bool whole)
{
    if (whole)
        begin_rows(walk, painter, painter->out->height);
    end_row(painter);
    rlg_clear_rows(painter->out, 0, painter->out->height - painter->rows_begun);
}
