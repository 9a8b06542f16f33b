/* Writes a PCX file again, run-length coded, in planes of 8 bits that have no padding. */
#include "formats/pcx/clean.h"

#include "formats/pcx/fast.h"
#include "pixels/usage.h"

uint64_t rlg_pcx_scratch_size(const struct walk *walk, const struct pcx *pcx)
{
    return pcx_is_indexed(pcx->header.shape) ? pixels_of_image(walk) : size_as_rgba(walk);
}

static void set_word(uint8_t field[2], uint32_t value)
{
    field[0] = (uint8_t)value;
    field[1] = (uint8_t)(value >> 8);
}

/* The step stays odd if the width is, since Pillow misreads some padded rows. */
static void write_header(struct sink *sink, const struct pcx_header *header, uint8_t planes)
{
    struct pcx_fields fields = {.magic = PCX_MAGIC,
                                .version = 5,
                                .coding = 1,
                                .bits = 8,
                                .planes = planes,
                                .colour_hint = {1}};
    set_word(fields.right, header->shape.width - 1);
    set_word(fields.bottom, header->shape.height - 1);
    set_word(fields.resolution[0], header->resolution[0]);
    set_word(fields.resolution[1], header->resolution[1]);
    set_word(fields.step, header->shape.width);
    write_bytes(sink, &fields, sizeof fields);
}

/* Codes `count` values that lie `unit` bytes apart. */
static void write_plane(struct sink *sink, const uint8_t *values, size_t unit, size_t count)
{
    for (size_t x = 0, length; x < count; x += length) {
        const uint8_t value = values[unit * x];
        const size_t longest = min_size(count - x, PCX_LONGEST_RUN);
        length = 1;
        while (length < longest && values[unit * (x + length)] == value)
            length++;
        if (length > 1 || value >= PCX_RUN)
            write_byte(sink, PCX_RUN + (uint32_t)length);
        write_byte(sink, value);
    }
}

static void write_picture(struct sink *sink, const struct pcx_header *header,
                          const struct surface *pixels, uint8_t planes)
{
    const size_t unit = pixel_size(pixels->layout);
    write_header(sink, header, planes);
    for (size_t y = 0; y < pixels->height && rlg_sink_may_go_on(sink, pixels->width); y++) {
        for (size_t plane = 0; plane < planes; plane++)
            write_plane(sink, surface_row(pixels, y) + plane, unit, pixels->width);
    }
}

/* Readers disagree on every indexed layout but that of 256 colours. */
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
    for (size_t i = 0; i < PALETTE_ENTRIES; i++)
        write_bytes(&cleaning->sink, palette.rgba[i], 3);
}

/* Few readers know a plane of alpha, so it stays only if the picture needs it. */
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
    (void)cleaner;
    const struct pcx_shape shape = pcx->header.shape;
    if (shape.width > PCX_LARGEST_FIELD) {
        rlg_report_with_detail(walk, RLG_LIMIT_SIDE, 0, PCX_LARGEST_FIELD, shape.width,
                               STRING("%a; a clean PCX copy is at most %e wide"));
        return;
    }
    const struct surface pixels =
        scratch_surface(walk, cleaning, pcx_is_indexed(shape) ? RLG_INDEX8 : RLG_RGBA8);
    rlg_pcx_image(walk, pcx, &pixels);
    if (pcx_is_indexed(shape))
        write_indexed(pcx, &pixels, cleaning);
    else
        write_colours(pcx, &pixels, cleaning);
}
