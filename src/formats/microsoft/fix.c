/* What rlg_fix changes in a BMP file or a packed DIB. */
#include "formats/edits.h"
#include "formats/microsoft/bitmap.h"

static size_t profile_start(const struct dib_header *header)
{
    return header->offset + header->profile_offset;
}

static void cut_rest(struct edits *edits, struct reader rest)
{
    cut_span(edits, offset_of(&rest), offset_of(&rest) + remaining(&rest));
}

/* The gap stays if a pixel's index is past the palette, since it may hold that colour. */
static void plan_before_pixels(const struct walk *walk, const struct bitmap_layout *layout,
                               struct edits *edits)
{
    const bool has_profile = layout->header.profile != PROFILE_NONE && !layout->profile_follows;
    if (!was_found(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE))
        cut_span(edits, layout->palette_end,
                 has_profile ? profile_start(&layout->header) : start_of(&layout->pixel_data));
    if (has_profile && !is_alignment(layout->after_profile))
        cut_rest(edits, layout->after_profile);
}

/* Whether `surplus` is some times `unit` bytes, with alignment, or less the last `padding`. */
static bool is_multiple(struct reader surplus, uint64_t unit, uint64_t padding)
{
    if (unit == 0)
        return false;
    const uint64_t over = remaining(&surplus) % unit;
    const bool is_skipped = skip(&surplus, remaining(&surplus) - over);
    (void)is_skipped; /* That is no more than there is. */
    return over + padding == unit || is_alignment(surplus);
}

/* Whether what follows the rows, as far as the file size field goes, may be rows or columns. */
static bool has_spare_pixels(const struct bitmap_layout *layout, uint32_t declared_size)
{
    const struct dib_header *header = &layout->header;
    struct reader rest = layout->pixel_data;
    struct reader surplus;
    /* A size that ends before the rows do says nothing. */
    if (declared_size < offset_of(&rest) ||
        !read_child(&rest, declared_size - offset_of(&rest), &surplus))
        surplus = layout->pixel_data;
    return !rest_is_zero(&surplus) &&
           (is_multiple(surplus, padded_row_size(header), row_padding_size(header)) ||
            is_multiple(surplus, (uint64_t)4 * header->height, 0));
}

/* Whether there is a sign that the picture goes on after the bytes that were decoded. */
static bool may_go_on(const struct walk *walk, const struct bitmap_layout *layout,
                      uint32_t declared_size)
{
    const struct dib_header *header = &layout->header;
    /* A pixel offset that is too small cuts the palette. */
    if (was_found(walk, RLG_PALETTE_TRUNCATED))
        return true;
    /* The end-of-bitmap may be a damaged token, and the height may be too small. */
    if (!is_uncompressed(header))
        return was_found(walk, RLG_PIXELS_SKIPPED);
    /* An image size that is just that of the rows confirms the width and the height. */
    if (header->image_size > 0 && header->image_size == size_of_rows(header))
        return false;
    return (header->image_size > size_of_rows(header) + LONGEST_ALIGNMENT &&
            header->image_size <= size_of(&layout->pixel_data)) ||
           has_spare_pixels(layout, declared_size);
}

/* Makes the pixel data end where the pixels do, and gives the image size field that size. */
static void plan_pixel_data(const struct walk *walk, const struct bitmap_layout *layout,
                            bool has_surplus, struct edits *edits)
{
    const struct dib_header *header = &layout->header;
    const struct reader rest = layout->pixel_data;
    const size_t present = offset_of(&rest) - start_of(&rest);
    const size_t size = is_uncompressed(header) ? (size_t)size_of_rows(header) : present;
    if (has_surplus)
        cut_rest(edits, rest);
    if (present < size)
        add_zeros(edits, offset_of(&rest), size - present);

    const bool has_field = header->size > offsetof(struct dib_fields, image_size);
    if (has_field &&
        (was_found(walk, RLG_IMAGE_SIZE_MISMATCH) || (has_surplus && header->image_size > size)))
        set_field(edits, DIB_FIELD_OFFSET(header, image_size), size);
}

void rlg_bitmap_plan_fix(const struct walk *walk, const struct bitmap *state, struct original file,
                         struct edits *edits)
{
    const struct bitmap_layout *layout = &state->layout;
    const struct dib_header *header = &layout->header;
    const bool is_bmp = walk->report.format == RLG_FORMAT_BMP;
    const uint32_t declared_size =
        is_bmp ? le32(file.data + offsetof(struct bmp_file_header, file_size)) : 0;
    const bool has_surplus =
        layout->profile_follows ? !is_alignment(layout->pixel_data) : file.end < file.size;
    /* The size fields stay too, since they are among those signs. */
    if (has_surplus && may_go_on(walk, layout, declared_size))
        return;
    plan_before_pixels(walk, layout, edits);
    plan_pixel_data(walk, layout, has_surplus, edits);
    if (layout->profile_follows)
        cut_span(edits, file.end, file.size);

    if (header->profile != PROFILE_NONE)
        set_field(edits, DIB_FIELD_OFFSET(header, profile_offset),
                  edited_offset(edits, profile_start(header)) - header->offset);
    if (!is_bmp)
        return;
    set_field(edits, offsetof(struct bmp_file_header, pixel_offset),
              edited_offset(edits, start_of(&layout->pixel_data)));
    /* OS/2's size of the headers alone is right too, but only for the bytes that were judged. */
    if (edits->splice_count > 0 || was_found(walk, RLG_FILE_SIZE_MISMATCH))
        set_field(edits, offsetof(struct bmp_file_header, file_size),
                  edited_offset(edits, file.size));
}
