#include "formats/microsoft/uncompressed.h"

#include "formats/microsoft/rows.h"
#include "formats/microsoft/uncompressed_avx2.h"
#include "pixels/bit_fields.h"
#include "pixels/packed_indices.h"
#include "pixels/row_writer.h"

/* The least depth that the compression allows from the header's up, or else its greatest. */
//@ assigns \nothing; ensures is_row_depth(\result);
static uint32_t allowed_depth(const struct dib_header *header)
{
    static const uint8_t depths[] = {1, 2, 4, 8, 16, 24};
    if (is_bit_fields(header->compression))
        return header->bits <= 16 ? 16 : 32;
    //@ loop assigns i; loop variant sizeof(depths) - i;
    for (size_t i = 0; i < COUNT_OF(depths); i++) {
        if (header->bits <= depths[i])
            return depths[i];
    }
    return 32;
}

/* A header of 40 bytes has no room for masks, so they follow it. */
//@ assigns \nothing; ensures \result <= MASKS;
static size_t masks_after(const struct dib_header *header)
{
    if (header->size != DIB_INFO_SIZE || !is_bit_fields(header->compression))
        return 0;
    return header->compression == COMPRESSION_BIT_FIELDS ? MASKS - 1 : MASKS;
}

/* Bit fields may have 24 bits too, but that depends on their masks. */
//@ assigns \nothing; ensures \result ==> is_row_depth(header->bits);
static bool has_known_depth(const struct dib_header *header)
{
    return header->bits == allowed_depth(header) || header->bits == 24;
}

bool rlg_uncompressed_fills(const struct dib_header *header, struct reader rest)
{
    rlg_dib_skip_masks_if_rows_fit(header, &rest);
    return has_known_depth(header) &&
           skip(&rest, masks_after(header) * DIB_MASK_SIZE + palette_size(header)) &&
           rows_fit(header, remaining(&rest)) &&
           remaining(&rest) <= saturating_add(size_of_rows(header), LONGEST_ALIGNMENT);
}

//@ requires is_dib_header(*header); assigns FINDINGS(walk); ensures !\result;
static bool report_depth(struct walk *walk, const struct dib_header *header)
{
    const size_t field = DIB_FIELD_OFFSET(header, bits);
    if (is_bit_fields(header->compression))
        return rlg_report_with_detail(walk, RLG_DEPTH_MISMATCH, field, allowed_depth(header),
                                      header->bits, STRING("%a bits, not 16 or 32"));
    if (header->bits == 64)
        return rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT, field, RLG_NONE, header->bits,
                                      STRING("%a bits a pixel"));
    return rlg_report_with_detail(walk, RLG_DEPTH_MISMATCH, field, allowed_depth(header),
                                  header->bits, STRING("%a bits, not 1, 2, 4, 8, 16, 24 or 32"));
}

/*@ requires is_reader(*input);
    assigns FINDINGS(walk), input->at, header->masks[..];
    ensures is_reader(*input) && input->at >= \old(input->at); */
static bool read_masks(struct walk *walk, struct reader *input, struct dib_header *header)
{
    const struct reader start = *input;
    const size_t count = masks_after(header);
    /*@ loop invariant is_reader(*input) && input->at >= start.at;
        loop assigns i, input->at, header->masks[..];
        loop variant count - i; */
    for (size_t i = 0; i < count; i++) {
        uint32_t mask;
        if (!read_le(input, DIB_MASK_SIZE, &mask))
            return report_expected(walk, RLG_HEADER_TRUNCATED, offset_of(&start),
                                   count * DIB_MASK_SIZE, remaining(&start));
        header->masks[i] = mask;
    }
    map_since(walk, PART_COLOUR_MASKS, offset_of(&start), *input);
    return true;
}

/* The lowest run of set bits. Adding its lowest bit clears all of it, by the carry. */
//@ assigns \nothing;
static uint32_t lowest_run(uint32_t mask)
{
    const uint32_t lowest_bit = mask & (uint32_t)((uint64_t)~mask + 1);
    return mask & ~(uint32_t)((uint64_t)mask + lowest_bit);
}

/* The mask that a finding expects is the actual one without the bits that are at fault. */
//@ requires is_dib_header(*header); assigns FINDINGS(walk);
static bool check_masks(struct walk *walk, const struct dib_header *header)
{
    uint32_t free_bits = header->bits == 16 ? UINT16_MAX : UINT32_MAX;
    //@ loop assigns i, free_bits; loop variant MASKS - i;
    for (size_t i = 0; i < MASKS; i++) {
        const uint32_t mask = header->masks[i];
        const uint32_t usable = lowest_run(mask & free_bits);
        trace(walk, header->offset, STRING("mask number=% value=%"), i, mask, 0);
        if (mask != usable)
            return report_expected(walk, RLG_BAD_BIT_MASKS, mask_offset(header, i), usable, mask);
        free_bits &= ~mask;
    }
    return true;
}

/* GIMP writes bit fields at 24 bits, with masks that only say what the depth implies. */
//@ assigns \nothing;
static bool has_implied_masks(const struct dib_header *header)
{
    //@ loop assigns i; loop variant MASKS - i;
    for (size_t i = 0; i < MASKS; i++) {
        if (header->masks[i] != implied_mask(header->bits, i))
            return false;
    }
    return true;
}

bool rlg_uncompressed_check_header(struct walk *walk, struct reader *input,
                                   struct dib_header *header)
{
    rlg_dib_trace_header(walk, header);
    report(walk, RLG_BITMAP_UNCOMPRESSED, DIB_FIELD_OFFSET(header, compression));
    const bool has_width = rlg_dib_check_width(walk, header);
    const bool has_planes = rlg_dib_check_planes(walk, header);
    if (!has_known_depth(header))
        return report_depth(walk, header);
    if (!has_width || !has_planes || !read_masks(walk, input, header))
        return false;
    if (header->bits == 24 && !has_implied_masks(header))
        return report_depth(walk, header);
    return !is_bit_fields(header->compression) || check_masks(walk, header);
}

bool rlg_uncompressed_check_size(struct walk *walk, const struct bitmap_layout *layout)
{
    const size_t size = size_of(&layout->pixel_data);
    if (rows_fit(&layout->header, size))
        return true;
    const uint64_t row_size = padded_row_size(&layout->header);
    const uint64_t rows = (size + row_padding_size(&layout->header)) / row_size;
    rlg_report_with_detail(walk, RLG_PIXEL_DATA_TRUNCATED,
                           start_of(&layout->pixel_data) +
                               min_u64(saturating_multiply(rows, row_size), size),
                           layout->header.height, rows, STRING("%a of %e rows"));
    map_rest(walk, PART_PIXELS, layout->pixel_data);
    return is_salvaging(walk) && rows > 0;
}

/* The `size` bytes of `row` are at `offset`. The palette has so many `entries`. */
/*@ requires is_row_depth(header->bits) && readable(row, size);
    requires packed_row_bytes(*header) <= size && offset + size < 1 << 60;
    assigns FINDINGS(walk); */
static void check_row(struct walk *walk, const struct dib_header *header, uint32_t entries,
                      const uint8_t *row, size_t size, size_t offset)
{
    if (entries < usable_entries(header->bits)) {
        const uint8_t index = rlg_greatest_index(row, header->bits, header->width);
        if (index >= entries)
            report_expected(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, offset, entries, index);
    }
    check_row_padding(walk, header, row, size, offset);
}

/*@ requires is_layout(*layout) && is_row_depth(layout->header.bits);
    assigns WALKING(walk); */
static void check_rows(struct walk *walk, const struct bitmap_layout *layout)
{
    struct row_reader rows = start_rows(layout);
    /*@ loop invariant is_reader(rows.rest);
        loop assigns WALKING(walk), rows;
        loop variant layout->header.height - rows.count; */
    while (next_row(walk, &layout->header, &rows)) {
        walk->row = flip_row(&layout->header, rows.count - 1);
        trace(walk, rows.offset, STRING("row y=%"), walk->row, 0, 0);
        check_row(walk, &layout->header, layout->palette.entries, rows.row, rows.size, rows.offset);
    }
    walk->row = RLG_NONE;
}

/* Only an index past the palette, or padding, can be wrong in a row. */
//@ assigns \nothing;
static bool rows_can_be_wrong(const struct bitmap_layout *layout)
{
    return layout->palette.entries < usable_entries(layout->header.bits) ||
           row_padding_size(&layout->header) > 0;
}

/* What turns stored pixels into the output's: the fields above 8 bits, and else the colours. */
struct converter {
    struct bit_fields fields;
    uint32_t bits;
    uint32_t width;
    bool to_indices;
    bool avx2;
};

/*@ predicate is_converter(struct converter c) =
        is_row_depth(c.bits) &&
        (c.bits > 8 ==> is_bit_fields(c.fields) && 8 * c.fields.pixel_size == c.bits); */

/*@ requires is_row_depth(header->bits);
    assigns \nothing;
    ensures is_converter(\result) && \result.avx2 == avx2;
    ensures \result.bits == header->bits && \result.width == header->width; */
static struct converter converter_for(const struct dib_header *header, rlg_layout layout, bool avx2)
{
    struct converter converter = {.bits = header->bits,
                                  .width = header->width,
                                  .to_indices = layout == RLG_INDEX8,
                                  .avx2 = avx2};
    const uint32_t masks[MASKS] = {header->masks[0], header->masks[1], header->masks[2],
                                   header->masks[3]};
    if (header->bits > 8)
        converter.fields = rlg_bit_fields_of(masks, header->bits / 8, layout);
    return converter;
}

/*@ PROVED_FOR(!how.avx2);
    requires is_converter(how) && \valid_read(colours) && is_output_row(to);
    requires readable(row, (how.width * how.bits + 7) / 8);
    assigns OUTPUT; */
static ALWAYS_INLINE void paint_row(struct converter how, const struct colours *colours,
                                    const uint8_t *row, struct row_writer to)
{
    const bool is_index = how.bits <= 8 && how.to_indices;
    const struct row_part part = row_take(&to, how.width, is_index ? 1 : RGBA_SIZE);
    //@ assert part.count * how.bits <= how.width * how.bits;
    if (how.bits > 8)
        rlg_convert_bit_fields(how.avx2, part.bytes, row, part.count, &how.fields);
    else if (is_index)
        rlg_unpack_indices(part.bytes, row, how.bits, part.count);
#if HAVE_AVX2
    else if (how.avx2 && how.bits == 8 && part.count >= LEAST_VECTOR_WIDTH)
        rlg_expand_indices_avx2(part.bytes, row, part.count, colours);
#endif
    else
        rlg_expand_packed_indices(how.avx2, part.bytes, row, how.bits, part.count, colours);
}

/*
 * Writing goes fastest towards rising addresses, so this takes the output's order, not the file's.
 * A row that the file lacks is cleared, and so is each one after a cancel.
 */
/*@ PROVED_FOR(!walk->avx2);
    requires \valid_read(layout) && is_layout(*layout) && is_row_depth(layout->header.bits);
    requires is_surface(surface);
    assigns WALKING(walk), OUTPUT; */
static void paint_rows(struct walk *walk, const struct bitmap_layout *layout,
                       struct surface surface)
{
    const struct surface *out = &surface;
    const struct dib_header header = layout->header;
    const struct reader all_rows = layout->pixel_data;
    const struct converter converter = converter_for(&header, out->layout, walk->avx2);
    struct colours colours;
    if (header.bits <= 8 && !converter.to_indices)
        rlg_palette_colours(&layout->palette, out->layout, &colours);
    const size_t height = min_size(header.height, out->height);
    const uint64_t row_size = padded_row_size(&header);
    //@ loop assigns y, WALKING(walk), OUTPUT; loop variant height - y;
    for (size_t y = 0; y < height; y++) {
        struct reader data = all_rows;
        const uint8_t *row;
        if (make_progress(walk, header.width) &&
            seek(&data, saturating_multiply(row_size, flip_row(&header, y))) &&
            read_row(&header, &data, &row))
            paint_row(converter, &colours, row, surface_row_writer(out, y));
        else
            rlg_clear_rows(out, y, y + 1);
    }
}

#if HAVE_AVX2
static bool has_bgra_pixels(const struct dib_header *header)
{
    const uint32_t *masks = header->masks;
    const uint32_t colour_differs = (masks[0] ^ 0xFF0000) | (masks[1] ^ 0xFF00) | (masks[2] ^ 0xFF);
    return header->bits == 32 && colour_differs == 0 && (masks[3] == 0 || masks[3] == 0xFF000000);
}

/*
 * A small picture would spend more time between its rows than in them, so vector code takes the
 * usual kind in one call. False if it does not.
 */
//@ OUT_OF_SCOPE;
static bool paint_at_once(struct walk *walk, const struct bitmap_layout *layout, struct surface out)
{
    const struct dib_header *header = &layout->header;
    const uint64_t pixels = (uint64_t)header->width * header->height;
    struct reader data = layout->pixel_data;
    const uint8_t *rows;
    if (!has_bgra_pixels(header) || pixels > SMALL_PICTURE || out.width < LEAST_VECTOR_WIDTH ||
        !read_bytes(&data, RGBA_SIZE * pixels, &rows) || !make_progress(walk, pixels))
        return false;
    const ptrdiff_t stride = RGBA_SIZE * (ptrdiff_t)header->width;
    rlg_copy_bgra_rows_avx2(out, rows + stride * (ptrdiff_t)flip_row(header, 0),
                            header->top_down ? stride : -stride, header->masks[MASK_ALPHA] != 0);
    return true;
}
#endif

void rlg_uncompressed_walk(struct walk *walk, const struct bitmap_layout *layout,
                           const struct surface *out)
{
    if (layout->header.width == 0)
        return; /* There may be a billion such rows, and no byte pays for them. */

    map_span(walk, PART_PIXELS, offset_of(&layout->pixel_data),
             min_u64(size_of_rows(&layout->header), remaining(&layout->pixel_data)));
    if (rows_can_be_wrong(layout) || tracing(walk))
        check_rows(walk, layout);
    if (out == NULL)
        return;
#if HAVE_AVX2
    if (walk->avx2 && paint_at_once(walk, layout, *out))
        return;
#endif
    paint_rows(walk, layout, *out);
}

/* The field may be 0, and may count the alignment that follows the rows. */
//@ requires is_reader(after_rows); assigns \nothing;
static bool is_image_size(uint32_t declared, uint64_t rows, struct reader after_rows)
{
    struct reader counted;
    return declared == 0 ||
           (declared >= rows && declared - rows <= LONGEST_ALIGNMENT &&
            read_child(&after_rows, declared - rows, &counted) && rest_is_zero(&counted));
}

bool rlg_uncompressed_finish(struct walk *walk, struct bitmap_layout *layout)
{
    const uint64_t rows = size_of_rows(&layout->header);
    if (!rows_fit(&layout->header, remaining(&layout->pixel_data)))
        return false;
    if (!skip(&layout->pixel_data, rows)) {
        const struct reader present = read_rest(&layout->pixel_data);
        const uint64_t row_size = padded_row_size(&layout->header);
        report_expected(walk, RLG_ROW_PADDING_MISSING, offset_of(&layout->pixel_data), row_size,
                        row_size - min_u64(rows - size_of(&present), row_size));
    }
    if (!is_image_size(layout->header.image_size, rows, layout->pixel_data))
        report_expected(walk, RLG_IMAGE_SIZE_MISMATCH,
                        DIB_FIELD_OFFSET(&layout->header, image_size), rows,
                        layout->header.image_size);
    return true;
}
