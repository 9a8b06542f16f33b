/* Writes a PCX file again, run-length coded, in planes of 8 bits that have no padding. */
#include "formats/pcx/clean.h"

#include "formats/pcx/fast.h"
#include "pixels/usage.h"

uint64_t rlg_pcx_scratch_size(const struct walk *walk, const struct pcx *pcx)
{
    return pcx_is_indexed(pcx->header.shape) ? pixels_of_image(walk) : size_as_rgba(walk);
}

/* The step stays odd if the width is, since Pillow misreads some padded rows. */
//@ WRITES(sink);
static void write_header(struct sink *sink, const struct pcx_header *header, uint8_t planes)
{
    write_byte(sink, PCX_MAGIC);
    write_byte(sink, 5);  /* the version */
    write_byte(sink, 1);  /* run-length coded */
    write_byte(sink, 8);  /* bits */
    write_le(sink, 4, 0); /* the left and top edges */
    write_le(sink, 2, (uint32_t)max_size(header->shape.width, 1) - 1);
    write_le(sink, 2, (uint32_t)max_size(header->shape.height, 1) - 1);
    write_le(sink, 2, header->resolution[0]);
    write_le(sink, 2, header->resolution[1]);
    write_zeros(sink, offsetof(struct pcx_fields, planes) - offsetof(struct pcx_fields, colours));
    write_byte(sink, planes);
    write_le(sink, 2, header->shape.width); /* the step */
    write_le(sink, 2, 1);                   /* in colour */
    write_zeros(sink, sizeof(struct pcx_fields) - offsetof(struct pcx_fields, screen_size));
}

/*@ // There are `count` values, which lie `unit` bytes apart.
    predicate is_plane(uint8_t *values, integer unit, integer count) =
        unit == 1 ? readable(values, count)
                  : 4 * count <= PTRDIFF_MAX && readable(values, 4 * count - 3); */

//@ requires is_plane(values, unit, x + 1); assigns \nothing;
static ALWAYS_INLINE uint8_t value_at(const uint8_t *values, size_t unit, size_t x)
{
    return values[unit == 1 ? x : RGBA_SIZE * x];
}

/* Codes `count` values that lie `unit` bytes apart. */
//@ requires is_plane(values, unit, count); WRITES(sink);
static void write_plane(struct sink *sink, const uint8_t *values, size_t unit, size_t count)
{
    //@ LOOP_WRITES(sink), x, length; loop variant count - x;
    for (size_t x = 0, length; x < count; x += length) {
        const uint8_t value = value_at(values, unit, x);
        const size_t longest = min_size(count - x, PCX_LONGEST_RUN);
        length = 1;
        /*@ loop invariant 1 <= length <= longest;
            loop assigns length; loop variant longest - length; */
        while (length < longest && value_at(values, unit, x + length) == value)
            length++;
        if (length > 1 || value >= PCX_RUN)
            write_byte(sink, PCX_RUN + (uint32_t)length);
        write_byte(sink, value);
    }
}

/*@ requires IS_SURFACE(pixels) && planes <= (pixels->layout == RLG_INDEX8 ? 1 : RGBA_SIZE);
    requires \valid(header);
    WRITES(sink); */
static void write_picture(struct sink *sink, const struct pcx_header *header,
                          const struct surface *pixels, uint8_t planes)
{
    const size_t unit = pixel_size(pixels->layout);
    write_header(sink, header, planes);
    //@ LOOP_WRITES(sink), y; loop variant pixels->height - y;
    for (size_t y = 0; y < pixels->height && rlg_sink_may_go_on(sink, pixels->width); y++) {
        //@ LOOP_WRITES(sink), plane; loop variant planes - plane;
        for (size_t plane = 0; plane < planes; plane++)
            write_plane(sink, surface_row(pixels, y) + plane, unit, pixels->width);
    }
}

/* Readers disagree on every indexed layout but that of 256 colours. */
//@ requires IS_SURFACE(indices) && \valid(pcx); CLEANS(cleaning);
static void write_indexed(const struct pcx *pcx, const struct surface *indices,
                          struct cleaning *cleaning)
{
    struct palette palette = pcx->palette;
    if (!cleaning->keeps_palette) {
        const bool is_merged = rlg_merge_entries(indices, &pcx->palette, &palette);
        lose_if(cleaning, is_merged || rlg_any_entry_differs(&pcx->palette, &palette),
                RLG_LOSS_PALETTE);
    }
    lose_if(cleaning, !pcx_has_256_colours(pcx->header.shape), RLG_LOSS_DEPTH);
    write_picture(&cleaning->sink, &pcx->header, indices, 1);
    write_byte(&cleaning->sink, PCX_PALETTE_MARK);
    //@ LOOP_WRITES(&cleaning->sink), i; loop variant 3 * PALETTE_ENTRIES - i;
    for (size_t i = 0; i < 3 * PALETTE_ENTRIES; i++)
        write_byte(&cleaning->sink, palette.rgba[i / 3][i % 3]);
}

/* Few readers know a plane of alpha, so it stays only if the picture needs it. */
//@ requires IS_COLOUR_SURFACE(pixels) && \valid(pcx); CLEANS(cleaning);
static void write_colours(const struct pcx *pcx, const struct surface *pixels,
                          struct cleaning *cleaning)
{
    static const uint8_t black[3] = {0};
    const bool has_alpha = pcx->header.shape.planes == PCX_MOST_PLANES;
    const bool shows_alpha = has_alpha && !rlg_is_opaque(pixels);
    if (shows_alpha)
        settle_alpha(cleaning, pixels, black, false);
    const bool keeps_alpha = shows_alpha && !cleaning->has_background;
    lose_if(cleaning, keeps_alpha != has_alpha, RLG_LOSS_DEPTH);
    write_picture(&cleaning->sink, &pcx->header, pixels, keeps_alpha ? 4 : 3);
}

void rlg_pcx_copy_image(struct walk *walk, struct pcx *pcx, struct pcx_cleaner *cleaner,
                        struct cleaning *cleaning)
{
    const struct pcx_shape shape = pcx->header.shape;
    if (shape.width > PCX_LARGEST_FIELD) {
        rlg_report_with_detail(walk, RLG_LIMIT_SIDE, 0, PCX_LARGEST_FIELD, shape.width,
                               STRING("%a; a clean PCX copy is at most %e wide"));
        return;
    }
    const struct surface pixels =
        scratch_surface(walk, cleaning, pcx_is_indexed(shape) ? RLG_INDEX8 : RLG_RGBA8);
    cleaner->out = pixels;
    rlg_pcx_image(walk, pcx, &cleaner->out);
    if (pixels.layout == RLG_INDEX8)
        write_indexed(pcx, &pixels, cleaning);
    else
        write_colours(pcx, &pixels, cleaning);
}
