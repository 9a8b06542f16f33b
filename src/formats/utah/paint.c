#include "formats/utah/paint.h"

#include "core/limits.h"
#include "pixels/planes.h"

void rlg_utah_start_painting(struct utah_painter *painter, const struct utah_header *header,
                             const struct palette *palette, const struct surface *out, bool avx2)
{
    const bool is_too_wide = out->width > UTAH_PLANE_WIDTH;
    painter->out = *out;
    painter->maps = header->maps > 0 ? palette : NULL;
    painter->colours = header->colours;
    painter->avx2 = avx2;
    painter->rows_begun = 0;
    painter->in_planes = out->layout != RLG_INDEX8 && !is_too_wide;
    painter->step = is_too_wide ? pixel_size(out->layout) : 1;
    painter->current = UTAH_DROPPED;
    for (size_t c = 0; c < COUNT_OF(painter->components); c++)
        painter->components[c] = (struct utah_component){0};
    for (size_t c = 0; c < UTAH_SHOWN_CHANNELS; c++)
        painter->components[c].start_value = header->start_value[c];
    painter->components[RGBA_ALPHA].start_value = header->flags & UTAH_ALPHA ? 0 : UINT8_MAX;
    for (size_t c = 0; c < RGBA_SIZE; c++)
        POISON_GUARD(painter->planes[c].guard);
}

/* Sets the next `count` values of component `c`, to `values` or for a run to the first of them. */
static ALWAYS_INLINE void store(struct utah_painter *painter, size_t c, const uint8_t *values,
                                size_t count, bool is_run)
{
    struct row_writer *row = &painter->components[c].row;
    if (painter->step == RGBA_SIZE) {
        const struct row_part pixels = row_take(row, count, RGBA_SIZE);
        for (size_t i = 0; i < pixels.count; i++)
            pixels.bytes[RGBA_SIZE * i + c] = values[is_run ? 0 : i];
    } else if (is_run) {
        row_fill(row, values[0], count);
    } else {
        row_copy(row, values, count);
    }
}

/* What was skipped before `x` keeps the background. */
static ALWAYS_INLINE void fill_up_to(struct utah_painter *painter, size_t c, size_t x)
{
    const uint8_t start_value = painter->components[c].start_value;
    const size_t at = painter->components[c].row.at;
    const size_t filled = painter->step == RGBA_SIZE ? at / RGBA_SIZE : at;
    if (filled < x)
        store(painter, c, &start_value, x - filled, true);
}

void rlg_utah_paint_anywhere(struct utah_painter *painter, size_t x, const uint8_t *values,
                             size_t count, bool is_run)
{
    const size_t c = painter->current;
    struct row_writer *row = &painter->components[c].row;
    fill_up_to(painter, c, x);
    /* A row that is painted again keeps the values after this data. */
    const size_t filled = row->at;
    row_seek(row, x * painter->step);
    store(painter, c, values, count, is_run);
    row_seek(row, max_size(filled, row->at));
}

/* A lone channel gives all three components. Otherwise one without a channel is 0, unmapped. */
static const uint8_t *make_component(struct utah_painter *painter, size_t c, size_t count)
{
    const struct palette *palette = painter->maps;
    const size_t channel = painter->colours == 1 ? 0 : c;
    const uint8_t *values = painter->planes[channel].values;
    if (palette == NULL || channel >= painter->colours)
        return values;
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
    const bool swap = painter->out.layout == RLG_BGRA8;
    const uint8_t *const planes[RGBA_SIZE] = {swap ? blue : red, green, swap ? red : blue,
                                              painter->planes[RGBA_ALPHA].values};
    rlg_interleave(painter->avx2, pixels, planes, count);
}

/* It has no row before the first is begun. */
static struct row_writer current_row(const struct utah_painter *painter)
{
    return surface_row_writer(&painter->out, painter->out.height - painter->rows_begun);
}

static void end_row(struct utah_painter *painter)
{
    for (size_t c = 0; c < pixel_size(painter->out.layout); c++)
        fill_up_to(painter, c, painter->out.width);

    struct row_writer row = current_row(painter);
    while (painter->out.layout != RLG_INDEX8 && row_room(&row) > 0) {
        const struct row_part pixels = row_take(&row, UTAH_PLANE_WIDTH, RGBA_SIZE);
        for (size_t i = 0; !painter->in_planes && i < RGBA_SIZE * pixels.count; i++)
            painter->planes[i % RGBA_SIZE].values[i / RGBA_SIZE] = pixels.bytes[i];
        planes_to_pixels(painter, pixels.bytes, pixels.count);
    }
}

/* False if the caller cancels before `count` rows are begun. */
static bool begin_rows(struct walk *walk, struct utah_painter *painter, uint32_t count)
{
    while (painter->rows_begun < count) {
        if (!make_progress(walk, painter->out.width))
            return false;
        end_row(painter);
        painter->rows_begun++;
        for (size_t c = 0; c < pixel_size(painter->out.layout); c++) {
            painter->components[c].row =
                painter->in_planes ? row_writer_of(painter->planes[c].values, painter->out.width)
                                   : current_row(painter);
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
        painter->current = RGBA_ALPHA;
    else
        painter->current = channel < UTAH_SHOWN_CHANNELS ? channel : UTAH_DROPPED;
    return true;
}

void rlg_utah_end_painting(struct walk *walk, struct utah_painter *painter, bool whole)
{
    if (whole)
        begin_rows(walk, painter, painter->out.height);
    end_row(painter);
    rlg_clear_rows(&painter->out, 0, painter->out.height - painter->rows_begun);
}
