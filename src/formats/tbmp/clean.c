/* Writes a tBMP again, compressed if it was, with the shortest usual rows. */
#include "formats/cleaner.h"
#include "formats/tbmp/compress.h"
#include "formats/tbmp/tbmp.h"
#include "pixels/usage.h"

enum {
    BUFFER_SLACK = 300 /* the game's files state a buffer of so much more than the bitmap */
};

/* The widest rows cannot be rounded up to four bytes, and are only made even. */
static uint32_t row_bytes_for(const struct tbmp *tbmp)
{
    const uint32_t used = tbmp_used_bytes(&tbmp->shape, tbmp->format);
    const uint32_t usual = (used + 3) / 4 * 4;
    return usual <= TBMP_MAX_DIMENSION ? usual : used + used % 2;
}

static uint64_t scratch_size(const struct walk *walk, const void *state)
{
    const struct tbmp *tbmp = state;
    if (tbmp->format == TBMP_DEPTH_24)
        return size_as_rgba(walk, state);
    return (uint64_t)row_bytes_for(tbmp) * tbmp->shape.height;
}

static void write_24_bit(struct walk *walk, struct tbmp *tbmp, struct cleaning *cleaning)
{
    const size_t width = tbmp->shape.width;
    const struct surface pixels = scratch_surface(walk, cleaning, RLG_BGRA8);
    rlg_tbmp_image(walk, tbmp, unless_empty(&pixels));
    for (size_t y = 0; y < pixels.height && rlg_sink_may_go_on(&cleaning->sink, width); y++) {
        for (size_t x = 0; x < width; x++)
            write_bytes(&cleaning->sink, surface_row(&pixels, y) + 4 * x, 3);
        write_zeros(&cleaning->sink, row_bytes_for(tbmp) - 3 * width);
    }
}

static void write_8_bit(struct walk *walk, struct tbmp *tbmp, struct cleaning *cleaning)
{
    struct sink *sink = &cleaning->sink;
    const size_t row_bytes = row_bytes_for(tbmp);
    struct surface bitmap = scratch_surface(walk, cleaning, RLG_INDEX8);
    bitmap.stride = (ptrdiff_t)row_bytes;
    rlg_tbmp_image(walk, tbmp, unless_empty(&bitmap));
    for (size_t y = 0; y < bitmap.height; y++)
        memset(surface_row(&bitmap, y) + bitmap.width, 0, row_bytes - bitmap.width);
    struct palette palette = tbmp->palette;
    if (!cleaning->keeps_palette) {
        const bool is_merged = rlg_merge_entries(&bitmap, &tbmp->palette, &palette);
        lose_if(cleaning, is_merged || rlg_any_entry_differs(&tbmp->palette, &palette),
                RLG_LOSS_PALETTE);
    }

    write_text(sink, TBMP_TABLE_HEADER, sizeof TBMP_TABLE_HEADER - 1);
    for (size_t i = 0; i < PALETTE_ENTRIES; i++)
        write_le(sink, 3, be_bytes(palette.rgba[i], 3));
    const size_t size = row_bytes * bitmap.height;
    if (!(tbmp->format & TBMP_RIVEN_COMPRESSED)) {
        write_bytes(sink, bitmap.top, size);
        return;
    }
    write_be(sink, 4, (uint32_t)size + BUFFER_SLACK);
    rlg_tbmp_compress(sink, cleaning->writer, bitmap.top, size / 2);
    write_zeros(sink, 2); /* the stop, and the byte that real files have after it */
}

static void clean_image(struct walk *walk, void *state, struct cleaning *cleaning)
{
    struct tbmp *tbmp = state;
    const bool is_24_bit = tbmp->format == TBMP_DEPTH_24;
    if (row_bytes_for(tbmp) % 4 != 0)
        cleaning->kept_warning = RLG_ROW_BYTES_UNUSUAL;
    write_be(&cleaning->sink, 2, tbmp->shape.width);
    write_be(&cleaning->sink, 2, tbmp->shape.height);
    write_be(&cleaning->sink, 2, row_bytes_for(tbmp));
    write_be(&cleaning->sink, 2, is_24_bit ? tbmp->format : tbmp->format | TBMP_HAS_TABLE);
    if (is_24_bit)
        write_24_bit(walk, tbmp, cleaning);
    else
        write_8_bit(walk, tbmp, cleaning);
}

const struct cleaner rlg_tbmp_cleaner = {scratch_size, NULL, clean_image, NULL, UINT64_MAX};
