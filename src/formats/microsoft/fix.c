#include "formats/microsoft/fix.h"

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

/* Whether there is a sign that the picture goes on after the `size` bytes that were decoded. */
static bool may_go_on(const struct walk *walk, const struct bitmap_layout *layout, size_t size)
{
    const struct dib_header *header = &layout->header;
    struct reader pixels = layout->pixel_data;
    const bool is_rewound = seek(&pixels, 0);
    (void)is_rewound; /* Every reader has a start. */

    /* A pixel offset that is too small cuts the palette, or leaves out repeated masks. */
    if (was_found(walk, RLG_PALETTE_TRUNCATED) || rlg_dib_skip_repeated_masks(header, &pixels))
        return true;
    /* The end-of-bitmap may be a damaged token, and the height may be too small. */
    if (!is_uncompressed(header))
        return was_found(walk, RLG_PIXELS_SKIPPED);
    return header->image_size > size + LONGEST_ALIGNMENT && header->image_size <= size_of(&pixels);
}

/* Makes the pixel data end where the pixels do, and gives the image size field that size. */
static void plan_pixel_data(const struct walk *walk, const struct bitmap_layout *layout, size_t end,
                            struct edits *edits)
{
    const struct dib_header *header = &layout->header;
    const struct reader rest = layout->pixel_data;
    const size_t present = offset_of(&rest) - start_of(&rest);
    const size_t size = is_uncompressed(header) ? (size_t)size_of_rows(header) : present;
    const bool has_surplus =
        layout->profile_follows ? !is_alignment(rest) : end < offset_of(&rest) + remaining(&rest);
    if (has_surplus && may_go_on(walk, layout, size))
        return;
    if (has_surplus)
        cut_rest(edits, rest);
    if (present < size)
        add_zeros(edits, offset_of(&rest), size - present);

    const bool has_field = header->size > offsetof(struct dib_fields, image_size);
    if (has_field &&
        (was_found(walk, RLG_IMAGE_SIZE_MISMATCH) || (has_surplus && header->image_size > size)))
        set_field(edits, DIB_FIELD_OFFSET(header, image_size), size);
}

void rlg_bitmap_plan_fix(const struct walk *walk, const struct bitmap_layout *layout, size_t size,
                         size_t end, struct edits *edits)
{
    const struct dib_header *header = &layout->header;
    plan_before_pixels(walk, layout, edits);
    plan_pixel_data(walk, layout, end, edits);
    if (layout->profile_follows)
        cut_span(edits, end, size);

    if (header->profile != PROFILE_NONE)
        set_field(edits, DIB_FIELD_OFFSET(header, profile_offset),
                  edited_offset(edits, profile_start(header)) - header->offset);
    if (walk->report.format != RLG_FORMAT_BMP)
        return;
    set_field(edits, offsetof(struct bmp_file_header, pixel_offset),
              edited_offset(edits, start_of(&layout->pixel_data)));
    /* OS/2's size of the headers alone is right too, but only for the bytes that were judged. */
    if (edits->splice_count > 0 || was_found(walk, RLG_FILE_SIZE_MISMATCH))
        set_field(edits, offsetof(struct bmp_file_header, file_size), edited_offset(edits, size));
}
