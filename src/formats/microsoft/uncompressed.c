#include "formats/microsoft/uncompressed.h"

#include "pixels/bit_fields.h"
#include "pixels/packed_indices.h"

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

//@ assigns \nothing; ensures padded_row_bytes(*header) == 0 ==> \result == 0;
static uint64_t size_of_rows(const struct dib_header *header)
{
    return saturating_multiply(padded_row_size(header), header->height);
}

bool rlg_uncompressed_fills(const struct dib_header *header, struct reader rest)
{
    return header->bits == allowed_depth(header) &&
           skip(&rest, masks_after(header) * DIB_MASK_SIZE + palette_size(header)) &&
           skip(&rest, size_of_rows(header)) && remaining(&rest) <= LONGEST_ALIGNMENT;
}

/*@ requires is_dib_header(*header);
    assigns FINDINGS(walk);
    ensures \result ==> is_row_depth(header->bits); */
static bool check_depth(struct walk *walk, const struct dib_header *header)
{
    if (header->bits == allowed_depth(header))
        return true;
    return rlg_report_with_detail(walk, RLG_DEPTH_MISMATCH, DIB_FIELD_OFFSET(header, bits),
                                  allowed_depth(header), header->bits,
                                  is_bit_fields(header->compression)
                                      ? STRING("%a bits, not 16 or 32")
                                      : STRING("%a bits, not 1, 2, 4, 8, 16, 24 or 32"));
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

bool rlg_uncompressed_check_header(struct walk *walk, struct reader *input,
                                   struct dib_header *header)
{
    rlg_dib_trace_header(walk, header);
    report(walk, RLG_BITMAP_UNCOMPRESSED, DIB_FIELD_OFFSET(header, compression));
    const bool has_width = rlg_dib_check_width(walk, header);
    const bool has_planes = rlg_dib_check_planes(walk, header);
    if (!check_depth(walk, header) || !has_width || !has_planes)
        return false;
    return !is_bit_fields(header->compression) ||
           (read_masks(walk, input, header) && check_masks(walk, header));
}

bool rlg_uncompressed_check_size(struct walk *walk, const struct bitmap_layout *layout)
{
    const size_t size = size_of(&layout->pixel_data);
    if (size_of_rows(&layout->header) <= size)
        return true;
    const uint64_t row_size = padded_row_size(&layout->header);
    const uint64_t rows = size / row_size;
    rlg_report_with_detail(walk, RLG_PIXEL_DATA_TRUNCATED,
                           start_of(&layout->pixel_data) + rows * row_size, layout->header.height,
                           rows, STRING("%a of %e rows"));
    return is_salvaging(walk) && rows > 0;
}

/* `row` has the padded row, which is at `offset`. The palette has so many `entries`. */
/*@ requires is_row_depth(header->bits) && readable(row, padded_row_bytes(*header));
    requires offset + padded_row_bytes(*header) < 1 << 60;
    assigns FINDINGS(walk); */
static void check_row(struct walk *walk, const struct dib_header *header, uint32_t entries,
                      const uint8_t *row, size_t offset)
{
    if (entries < usable_entries(header->bits)) {
        const uint8_t index = rlg_greatest_index(row, header->bits, header->width);
        if (index >= entries)
            report_expected(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, offset, entries, index);
    }
    const uint64_t row_size = padded_row_size(header);
    //@ loop assigns at; loop variant row_size - at;
    for (uint64_t at = ((uint64_t)header->width * header->bits + 7) / 8; at < row_size; at++) {
        if (row[at] != 0) {
            report_expected(walk, RLG_FILLER_NOT_ZERO, offset + at, 0, row[at]);
            return;
        }
    }
}

/* What turns stored pixels into the output's. The depth says which member is set. */
union converter {
    struct colours colours;
    struct bit_fields fields;
};

static void prepare_converter(const struct bitmap_layout *layout, rlg_layout output,
                              union converter *converter)
{
    if (layout->header.bits > 8)
        converter->fields =
            rlg_bit_fields_of(layout->header.masks, layout->header.bits / 8, output);
    else
        rlg_palette_colours(&layout->palette, output, &converter->colours);
}

static void paint_row(const struct walk *walk, const struct dib_header *header,
                      const union converter *converter, const uint8_t *row,
                      const struct surface *out, size_t y)
{
    uint8_t *pixels = surface_row(out, y);
    if (header->bits > 8)
        rlg_convert_bit_fields(walk->avx2, pixels, row, header->width, &converter->fields);
    else if (out->layout == RLG_INDEX8)
        rlg_unpack_indices(pixels, row, header->bits, header->width);
    else
        rlg_expand_packed_indices(walk->avx2, pixels, row, header->bits, header->width,
                                  &converter->colours);
}

/* Writing goes fastest towards rising addresses, so this takes the output's order, not the file's.
 */
//@ OUT_OF_SCOPE;
static void paint_rows(const struct walk *walk, const struct bitmap_layout *layout,
                       const struct surface *out)
{
    union converter converter;
    prepare_converter(layout, out->layout, &converter);
    for (size_t y = 0; y < layout->header.height; y++) {
        const uint8_t *row;
        if (rlg_uncompressed_row(layout, y, &row))
            paint_row(walk, &layout->header, &converter, row, out, y);
        else
            rlg_clear_rows(out, y, y + 1);
    }
}

void rlg_uncompressed_walk(struct walk *walk, const struct bitmap_layout *layout,
                           const struct surface *out)
{
    const uint64_t row_size = padded_row_size(&layout->header);
    if (row_size == 0)
        return; /* There may be a billion such rows, and no byte pays for them. */

    struct reader data = layout->pixel_data;
    const uint8_t *row;
    /*@ loop invariant is_reader(data);
        loop assigns FINDINGS(walk), done, data.at, row;
        loop variant layout->header.height - done; */
    for (size_t done = 0; done < layout->header.height && read_bytes(&data, row_size, &row);
         done++) {
        const size_t offset = offset_of(&data) - (size_t)row_size;
        walk->row = flip_row(&layout->header, done);
        trace(walk, offset, STRING("row y=%"), walk->row, 0, 0);
        check_row(walk, &layout->header, layout->palette.entries, row, offset);
    }
    if (out != NULL)
        paint_rows(walk, layout, out);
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
    if (!skip(&layout->pixel_data, rows))
        return false;
    if (!is_image_size(layout->header.image_size, rows, layout->pixel_data))
        report_expected(walk, RLG_IMAGE_SIZE_MISMATCH,
                        DIB_FIELD_OFFSET(&layout->header, image_size), rows,
                        layout->header.image_size);
    return true;
}

bool rlg_uncompressed_row(const struct bitmap_layout *layout, size_t y, const uint8_t **row)
{
    const uint64_t row_size = padded_row_size(&layout->header);
    struct reader data = layout->pixel_data;
    return seek(&data, saturating_multiply(row_size, flip_row(&layout->header, y))) &&
           read_bytes(&data, row_size, row);
}
