/* Writes a tBMP again, compressed if it was, with the shortest usual rows. */
#include "formats/tbmp/clean.h"

#include "pixels/usage.h"

enum {
    BUFFER_SLACK = 300 /* the game's files state a buffer of so much more than the bitmap */
};

/* The widest rows cannot be rounded up to four bytes, and are only made even. */
/*@ requires is_shape(tbmp->shape);
    assigns \nothing;
    ensures used_bytes(tbmp->shape, tbmp->format) <= \result <= 1 << 18; */
static uint32_t row_bytes_for(const struct tbmp *tbmp)
{
    const uint32_t used = tbmp_used_bytes(&tbmp->shape, tbmp->format);
    const uint32_t usual = (used + 3) / 4 * 4;
    return usual <= TBMP_MAX_DIMENSION ? usual : used + used % 2;
}

uint64_t rlg_tbmp_scratch_size(const struct walk *walk, const struct tbmp *tbmp)
{
    if (tbmp->format == TBMP_DEPTH_24)
        return size_as_rgba(walk);
    return (uint64_t)row_bytes_for(tbmp) * tbmp->shape.height;
}

//@ requires IS_COLOUR_SURFACE(pixels); WRITES(sink);
static void write_24_bit_rows(struct sink *sink, const struct surface *pixels, size_t padding)
{
    //@ LOOP_WRITES(sink), y; loop variant pixels->height - y;
    for (size_t y = 0; y < pixels->height && rlg_sink_may_go_on(sink, pixels->width); y++) {
        const uint8_t *row = surface_row(pixels, y);
        //@ LOOP_WRITES(sink), x; loop variant pixels->width - x;
        for (size_t x = 0; x < pixels->width; x++)
            write_bytes(sink, row + RGBA_SIZE * x, 3);
        write_zeros(sink, padding);
    }
}

//@ COPY_STEP(tbmp, tbmp_is_open, tbmp_at_image, cleaning->losses);
static void write_24_bit(struct walk *walk, struct tbmp *tbmp, struct cleaning *cleaning)
{
    const size_t padding = row_bytes_for(tbmp) - tbmp_used_bytes(&tbmp->shape, tbmp->format);
    const struct surface pixels = scratch_surface(walk, cleaning, RLG_BGRA8);
    rlg_tbmp_walk_bitmap(walk, tbmp, pixels);
    write_24_bit_rows(&cleaning->sink, &pixels, padding);
}

/* Merges the indices of one colour too, unless the caller keeps the palette. */
//@ requires IS_SURFACE(indices) && \valid(stored); CLEANS(cleaning);
static void write_table(struct cleaning *cleaning, const struct palette *stored,
                        const struct surface *indices)
{
    struct palette palette = *stored;
    if (!cleaning->keeps_palette) {
        const bool is_merged = rlg_merge_entries(indices, stored, &palette);
        lose_if(cleaning, is_merged || rlg_any_entry_differs(stored, &palette), RLG_LOSS_PALETTE);
    }
    write_text(&cleaning->sink, TBMP_TABLE_HEADER, sizeof TBMP_TABLE_HEADER - 1);
    //@ LOOP_WRITES(&cleaning->sink), i; loop variant PALETTE_ENTRIES - i;
    for (size_t i = 0; i < PALETTE_ENTRIES; i++) {
        write_byte(&cleaning->sink, palette.rgba[i][2]);
        write_byte(&cleaning->sink, palette.rgba[i][1]);
        write_byte(&cleaning->sink, palette.rgba[i][0]);
    }
}

/* Zeroes each row from column `first` on. */
//@ requires IS_SURFACE(bitmap) && first <= bitmap->width; assigns OUTPUT;
static void clear_padding(const struct surface *bitmap, size_t first)
{
    //@ loop assigns y, OUTPUT; loop variant bitmap->height - y;
    for (size_t y = 0; y < bitmap->height; y++)
        set_bytes(surface_row(bitmap, y) + first, 0, bitmap->width - first);
}

//@ COPY_STEP(tbmp, tbmp_is_open, tbmp_at_image, *table);
static void write_8_bit(struct walk *walk, struct tbmp *tbmp, struct tbmp_match_table *table,
                        struct cleaning *cleaning)
{
    const uint32_t row_bytes = row_bytes_for(tbmp);
    const uint32_t rows = scratch_rows(cleaning, row_bytes, tbmp->shape.height);
    const size_t size = (size_t)rows * row_bytes;
    struct surface padded = {cleaning->scratch, (ptrdiff_t)row_bytes, row_bytes, rows, RLG_INDEX8};
    struct surface indices = padded;
    indices.width = tbmp->shape.width;
    clear_padding(&padded, indices.width);
    rlg_tbmp_walk_bitmap(walk, tbmp, indices);

    write_table(cleaning, &tbmp->palette, &indices);
    if (!(tbmp->format & TBMP_RIVEN_COMPRESSED)) {
        write_bytes(&cleaning->sink, cleaning->scratch, size);
        return;
    }
    write_be(&cleaning->sink, 4, (uint32_t)(size + BUFFER_SLACK));
    rlg_tbmp_compress(&cleaning->sink, table, cleaning->scratch, size / 2);
    write_zeros(&cleaning->sink, 2); /* the stop, and the byte that real files have after it */
}

void rlg_tbmp_copy_image(struct walk *walk, struct tbmp *tbmp, struct tbmp_cleaner *cleaner,
                         struct cleaning *cleaning)
{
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
        write_8_bit(walk, tbmp, &cleaner->table, cleaning);
}
