#include "formats/utah/paint.h"

#include "core/checked.h"

enum {
    ALPHA_BYTE = 3
};

void rlg_utah_make_palette(const struct utah_header *header, struct palette *palette)
{
    /* A value past a short map stays as it is. */
    for (size_t value = 0; value < PALETTE_ENTRIES; value++) {
        const uint8_t grey[4] = {(uint8_t)value, (uint8_t)value, (uint8_t)value, UINT8_MAX};
        memcpy(palette->rgba[value], grey, sizeof grey);
    }
    palette->entries = PALETTE_ENTRIES;

    const size_t mapped = min_size(header->map_entries, PALETTE_ENTRIES);
    for (size_t c = 0; header->maps > 0 && c < UTAH_SHOWN_CHANNELS; c++) {
        const size_t first_word = min_size(c, header->maps - 1) * header->map_entries;
        const uint8_t *map = header->map_words + 2 * first_word + !header->right_justified;
        for (size_t value = 0; value < mapped; value++)
            palette->rgba[value][c] = map[2 * value];
    }
}

/* A lone channel gives all three components. Otherwise one without a channel is 0, unmapped. */
static uint32_t background_pixel(const struct utah_header *header, const struct palette *palette,
                                 rlg_layout layout)
{
    uint8_t rgb[UTAH_SHOWN_CHANNELS] = {0};
    for (size_t c = 0; c < UTAH_SHOWN_CHANNELS; c++) {
        const size_t channel = header->colours == 1 ? 0 : c;
        if (channel < header->colours)
            rgb[c] = palette->rgba[header->start_value[channel]][c];
    }
    uint32_t pixel = opaque_word(layout, rgb[0], rgb[1], rgb[2]);
    if (header->flags & UTAH_ALPHA)
        ((uint8_t *)&pixel)[ALPHA_BYTE] = 0;
    return pixel;
}

void rlg_utah_start_painting(struct utah_painter *painter, const struct utah_header *header,
                             const struct palette *palette, const struct surface *out)
{
    painter->header = header;
    painter->out = out;
    painter->background = background_pixel(header, palette, out->layout);
    painter->rows_begun = 0;
    rlg_palette_colours(palette, out->layout, &painter->colours);
    /* Alpha is never mapped. */
    for (size_t value = 0; (header->flags & UTAH_ALPHA) && value < PALETTE_ENTRIES; value++)
        ((uint8_t *)&painter->colours.word[value])[ALPHA_BYTE] = (uint8_t)value;
}

static void fill_pixels(uint8_t *pixels, uint32_t word, size_t count)
{
    for (size_t i = 0; i < count; i++)
        memcpy(pixels + 4 * i, &word, 4);
}

static void begin_rows(struct utah_painter *painter, uint32_t count)
{
    const struct surface *out = painter->out;
    while (painter->rows_begun < count) {
        painter->row = surface_row(out, out->height - ++painter->rows_begun);
        if (out->layout == RLG_INDEX8)
            memset(painter->row, painter->header->start_value[0], out->width);
        else
            fill_pixels(painter->row, painter->background, out->width);
    }
}

static void aim_at_bytes(struct utah_painter *painter, size_t first, size_t count)
{
    painter->target = TARGET_COMPONENTS;
    painter->first_byte = first;
    painter->end_byte = first + count;
}

void rlg_utah_aim(struct utah_painter *painter, uint32_t y, uint32_t channel)
{
    const struct utah_header *header = painter->header;
    const rlg_layout layout = painter->out->layout;
    begin_rows(painter, y + 1);
    if (channel == UTAH_ALPHA_CHANNEL)
        aim_at_bytes(painter, ALPHA_BYTE, 1);
    else if (channel >= UTAH_SHOWN_CHANNELS)
        painter->target = TARGET_NOTHING;
    else if (header->colours > 1)
        aim_at_bytes(painter, layout == RLG_BGRA8 ? 2 - channel : channel, 1);
    else if (header->flags & UTAH_ALPHA)
        aim_at_bytes(painter, 0, UTAH_SHOWN_CHANNELS);
    else
        painter->target = layout == RLG_INDEX8 ? TARGET_INDEX : TARGET_PIXEL;
}

/* `step` is 0 for a run. */
static ALWAYS_INLINE void paint_components(const struct utah_painter *painter, size_t x,
                                           const uint8_t *values, size_t step, size_t count)
{
    for (size_t byte = painter->first_byte; byte < painter->end_byte; byte++) {
        const uint8_t *map = (const uint8_t *)painter->colours.word + byte;
        uint8_t *component = painter->row + 4 * x + byte;
        for (size_t i = 0; i < count; i++)
            component[4 * i] = map[4 * (size_t)values[i * step]];
    }
}

void rlg_utah_paint_run(const struct utah_painter *painter, size_t x, uint8_t value, size_t count)
{
    if (painter->target == TARGET_COMPONENTS)
        paint_components(painter, x, &value, 0, count);
    else if (painter->target == TARGET_PIXEL)
        fill_pixels(painter->row + 4 * x, painter->colours.word[value], count);
    else if (painter->target == TARGET_INDEX)
        memset(painter->row + x, value, count);
}

void rlg_utah_paint_values(const struct utah_painter *painter, size_t x, const uint8_t *values,
                           size_t count)
{
    if (painter->target == TARGET_COMPONENTS)
        paint_components(painter, x, values, 1, count);
    else if (painter->target == TARGET_PIXEL)
        rlg_expand_indices(painter->row + 4 * x, values, count, &painter->colours);
    else if (painter->target == TARGET_INDEX)
        memcpy(painter->row + x, values, count);
}

void rlg_utah_end_painting(struct utah_painter *painter, bool whole)
{
    if (whole)
        begin_rows(painter, painter->out->height);
    else
        rlg_clear_rows(painter->out, 0, painter->out->height - painter->rows_begun);
}
