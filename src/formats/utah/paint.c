#include "formats/utah/paint.h"

#include "pixels/planes.h"

void rlg_utah_start_painting(struct utah_painter *painter, const struct utah_header *header,
                             const struct palette *maps, const struct surface *out)
{
    const bool is_too_wide = out->width > UTAH_PLANE_WIDTH;
    painter->has_maps = header->maps > 0;
    if (painter->has_maps)
        painter->maps = *maps;
    //@ loop assigns c, painter->start_value[..]; loop variant UTAH_SHOWN_CHANNELS - c;
    for (size_t c = 0; c < UTAH_SHOWN_CHANNELS; c++)
        painter->start_value[c] = header->start_value[c];
    painter->start_value[RGBA_ALPHA] = header->flags & UTAH_ALPHA ? 0 : UINT8_MAX;
    //@ loop assigns c, painter->filled[..]; loop variant RGBA_SIZE - c;
    for (size_t c = 0; c < RGBA_SIZE; c++) {
        painter->filled[c] = 0;
        POISON_GUARD(painter->planes[c].guard);
    }
    painter->out = *out;
    painter->plane_width = is_too_wide ? 0 : out->width;
    painter->colours = header->colours;
    painter->rows_begun = 0;
    painter->current = UTAH_DROPPED;
}

/* It has no row before the first is begun. */
/*@ requires \valid(painter) && IS_PAINTER(painter);
    assigns \nothing;
    ensures is_row_writer(\result) && is_output_row(\result); */
static ALWAYS_INLINE struct row_writer current_row(const struct utah_painter *painter)
{
    return surface_row_writer(&painter->out, painter->out.height - painter->rows_begun);
}

/*@ requires is_row_writer(row) && readable(data.values, data.is_run ? 1 : data.count);
    assigns row.bytes[0 .. row.size - 1]; */
static ALWAYS_INLINE void store_side_by_side(struct row_writer row, struct utah_data data)
{
    if (row.size == 0)
        return;
    row_seek(&row, data.x);
    if (data.is_run)
        row_fill(&row, data.values[0], data.count);
    else
        row_copy(&row, data.values, data.count);
}

/*@ requires \valid(plane) && width <= UTAH_PLANE_WIDTH;
    requires readable(data.values, data.is_run ? 1 : data.count);
    assigns plane->values[..]; */
static ALWAYS_INLINE void store_in_plane(struct utah_plane *plane, size_t width,
                                         struct utah_data data)
{
    store_side_by_side(row_writer_of(plane->values, width), data);
}

/* Each value goes to byte `c` of its own pixel. */
/*@ requires is_row_writer(row) && is_output_row(row) && c < RGBA_SIZE && 4 * data.x <= SIZE_MAX;
    requires readable(data.values, data.is_run ? 1 : data.count);
    assigns OUTPUT; */
static ALWAYS_INLINE void store_in_pixels(struct row_writer row, size_t c, struct utah_data data)
{
    row_seek(&row, RGBA_SIZE * data.x);
    const struct row_part pixels = row_take(&row, data.count, RGBA_SIZE);
    //@ loop assigns i, OUTPUT; loop variant pixels.count - i;
    for (size_t i = 0; i < pixels.count; i++)
        pixels.bytes[RGBA_SIZE * i + c] = data.values[data.is_run ? 0 : i];
}

/* Sets values of component `c` in the current row. */
/*@ requires \valid(painter) && IS_PAINTER(painter) && c < RGBA_SIZE;
    requires data.x <= painter->out.width && readable(data.values, data.is_run ? 1 : data.count);
    assigns painter->planes[..], OUTPUT; */
static ALWAYS_INLINE void store(struct utah_painter *painter, size_t c, struct utah_data data)
{
    if (painter->plane_width > 0)
        store_in_plane(ELEMENT(painter->planes, c), painter->plane_width, data);
    else if (painter->out.layout == RLG_INDEX8)
        store_side_by_side(current_row(painter), data);
    else
        store_in_pixels(current_row(painter), c, data);
}

/* What was skipped before `x` keeps the background. */
/*@ requires \valid(painter) && IS_PAINTER(painter) && c < RGBA_SIZE && x <= painter->out.width;
    assigns painter->planes[..], OUTPUT; */
static ALWAYS_INLINE void fill_up_to(struct utah_painter *painter, size_t c, size_t x)
{
    const uint8_t start_value = painter->start_value[c];
    const size_t filled = painter->filled[c];
    if (filled < x)
        store(painter, c, (struct utah_data){filled, x - filled, &start_value, true});
}

void rlg_utah_paint_anywhere(struct utah_painter *painter, size_t x, const uint8_t *values,
                             size_t count, bool is_run)
{
    const size_t c = painter->current;
    const size_t start = min_size(x, painter->out.width);
    fill_up_to(painter, c, start);
    store(painter, c, (struct utah_data){start, count, values, is_run});
    /* A row that is painted again keeps the values after this data. */
    painter->filled[c] = max_size(painter->filled[c], start + count);
}

/*
 * Returns the plane that has component `c`. A lone channel gives all three components. Otherwise
 * one without a channel is 0, unmapped.
 */
/*@ requires \valid(painter) && c < UTAH_SHOWN_CHANNELS && count <= UTAH_PLANE_WIDTH;
    assigns painter->planes[c].values[..];
    ensures \result < RGBA_SIZE; */
static size_t make_component(struct utah_painter *painter, size_t c, size_t count)
{
    const size_t channel = painter->colours == 1 ? 0 : c;
    if (!painter->has_maps || channel >= painter->colours)
        return channel;
    //@ loop assigns x, painter->planes[c].values[..]; loop variant count - x;
    for (size_t x = 0; x < count; x++)
        painter->planes[c].values[x] = painter->maps.rgba[painter->planes[channel].values[x]][c];
    return c;
}

/*@ PROVED_FOR(!avx2);
    requires \valid(painter) && 0 < count <= UTAH_PLANE_WIDTH && is_output(pixels, 4 * count);
    assigns painter->planes[..], OUTPUT; */
static void planes_to_pixels(struct utah_painter *painter, uint8_t *pixels, size_t count, bool avx2)
{
    /* Red comes last, since it is mapped in the plane from which the others may be made. */
    const size_t blue = make_component(painter, 2, count);
    const size_t green = make_component(painter, 1, count);
    const size_t red = make_component(painter, 0, count);
    const bool swap = painter->out.layout == RLG_BGRA8;
    const uint8_t *const planes[RGBA_SIZE] = {
        painter->planes[swap ? blue : red].values, painter->planes[green].values,
        painter->planes[swap ? red : blue].values, painter->planes[RGBA_ALPHA].values};
    rlg_interleave(avx2, pixels, planes, count);
}

/*@ requires \valid(painter) && count <= UTAH_PLANE_WIDTH && readable(pixels, 4 * count);
    assigns painter->planes[..]; */
static void pixels_to_planes(struct utah_painter *painter, const uint8_t *pixels, size_t count)
{
    //@ loop assigns i, painter->planes[..]; loop variant 4 * count - i;
    for (size_t i = 0; i < RGBA_SIZE * count; i++)
        painter->planes[i % RGBA_SIZE].values[i / RGBA_SIZE] = pixels[i];
}

/*@ PROVED_FOR(!avx2);
    requires \valid(painter) && IS_PAINTER(painter);
    assigns VALUES(painter); */
static void end_row(struct utah_painter *painter, bool avx2)
{
    const size_t components = pixel_size(painter->out.layout);
    //@ loop assigns c, VALUES(painter); loop variant components - c;
    for (size_t c = 0; c < components; c++) {
        fill_up_to(painter, c, painter->out.width);
        painter->filled[c] = 0;
    }

    struct row_writer row = current_row(painter);
    if (row.size == 0)
        return;
    if (painter->out.layout == RLG_INDEX8) {
        row_copy(&row, painter->planes[0].values, painter->plane_width);
        return;
    }
    /*@ loop invariant row.at <= row.size;
        loop assigns row.at, painter->planes[..], OUTPUT;
        loop variant row.size - row.at; */
    for (;;) {
        const struct row_part pixels = row_take(&row, UTAH_PLANE_WIDTH, RGBA_SIZE);
        if (pixels.count == 0)
            return;
        if (painter->plane_width == 0)
            pixels_to_planes(painter, pixels.bytes, pixels.count);
        planes_to_pixels(painter, pixels.bytes, pixels.count, avx2);
    }
}

/* False if the caller cancels before `count` rows are begun. */
/*@ PROVED_FOR(!walk->avx2);
    requires APART(walk, painter) && IS_PAINTER(painter) && count <= painter->out.height;
    assigns BUDGET(walk), VALUES(painter), painter->rows_begun;
    ensures IS_PAINTER(painter); */
static bool begin_rows(struct walk *walk, struct utah_painter *painter, size_t count)
{
    /*@ loop invariant IS_PAINTER(painter);
        loop assigns BUDGET(walk), VALUES(painter), painter->rows_begun;
        loop variant count - painter->rows_begun; */
    while (painter->rows_begun < count) {
        if (!make_progress(walk, painter->out.width))
            return false;
        end_row(painter, walk->avx2);
        painter->rows_begun++;
    }
    return true;
}

bool rlg_utah_select_channel(struct walk *walk, struct utah_painter *painter, uint32_t y,
                             uint32_t channel)
{
    if (!begin_rows(walk, painter, (size_t)min_u64((uint64_t)y + 1, painter->out.height)))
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
    end_row(painter, walk->avx2);
    rlg_clear_rows(&painter->out, 0, painter->out.height - painter->rows_begun);
}
