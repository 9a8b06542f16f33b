#include "formats/microsoft/layout.h"

enum {
    SHORTEST_PIXEL_DATA = 2,
    FFMPEG_LONGEST_HEADER = 200,
};

static bool is_alignment(struct reader rest)
{
    return remaining(&rest) <= 3 && rest_is_zero(&rest);
}

void rlg_bitmap_check_gap(struct walk *walk, struct reader gap)
{
    if (!is_alignment(gap))
        report_rest(walk, RLG_UNUSED_BYTES, gap);
}

void rlg_bitmap_check_end(struct walk *walk, const struct bitmap_layout *layout)
{
    if (layout->profile_follows)
        rlg_bitmap_check_gap(walk, layout->pixel_data);
    const struct reader rest = layout->profile_follows ? layout->after_profile : layout->pixel_data;
    if (!is_alignment(rest))
        report_trailing(walk, rest);
}

/* If the `size` bytes at `start` lie in what is left of `span`, gives the bytes on either side. */
static bool split_around(struct reader span, uint64_t start, uint64_t size, struct reader *before,
                         struct reader *after)
{
    if (start < offset_of(&span) || !read_child(&span, start - offset_of(&span), before) ||
        !skip(&span, size))
        return false;
    *after = read_rest(&span);
    return true;
}

/*
 * Accounts for `gap`, between the palette and the pixel data. A colour profile may lie there, or
 * after the pixel data, which then ends at it.
 */
static bool place_profile(struct walk *walk, struct bitmap_layout *layout, struct reader gap)
{
    const struct dib_header *header = &layout->header;
    layout->profile_follows = false;
    if (header->profile == PROFILE_NONE) {
        report_rest(walk, RLG_UNUSED_BYTES, gap);
        return true;
    }

    const uint64_t start = (uint64_t)header->offset + header->profile_offset;
    const uint32_t size = header->profile_size;
    struct reader before;
    struct reader after;
    if (split_around(gap, start, size, &before, &after)) {
        report_rest(walk, RLG_UNUSED_BYTES, before);
        rlg_bitmap_check_gap(walk, after);
    } else if (split_around(layout->pixel_data, start, size, &before, &after) &&
               size_of(&before) >= SHORTEST_PIXEL_DATA) {
        report_rest(walk, RLG_UNUSED_BYTES, gap);
        layout->pixel_data = before;
        layout->profile_follows = true;
        layout->after_profile = after;
    } else {
        return report(walk, RLG_PROFILE_OUT_OF_BOUNDS, DIB_FIELD_OFFSET(header, profile_offset));
    }
    trace(walk, start, "profile size=%", size, 0, 0);
    report_span(walk, header->profile == PROFILE_LINKED ? RLG_LINKED_PROFILE : RLG_EMBEDDED_PROFILE,
                start, size);
    count_unchecked(walk, size);
    return true;
}

/* `before_pixels` starts with the palette, and `input` has been read up to its end. */
static bool read_body(struct walk *walk, struct reader before_pixels, struct reader input,
                      struct bitmap_layout *layout)
{
    POISON_GUARD(layout->after_palette);
    rlg_dib_read_palette(walk, &layout->header, &before_pixels, &layout->palette);
    layout->pixel_data = read_rest(&input);
    return place_profile(walk, layout, before_pixels) &&
           charge_work(walk, layout->start, size_of(&input));
}

/*
 * FFmpeg trusts the file size field, and looks for a next picture from there on. It knows one by
 * "BM" and a likely size of the DIB header.
 */
static bool holds_file_header(struct reader rest)
{
    do {
        struct reader ahead = rest;
        uint32_t size;
        if (next_is(&ahead, "BM", 2) && skip(&ahead, BMP_FILE_HEADER_SIZE) &&
            read_le(&ahead, 4, &size) && size <= FFMPEG_LONGEST_HEADER)
            return true;
    } while (skip(&rest, 1));
    return false;
}

/* OS/2 may give the size of the headers alone. `file` has been read up to their end. */
static void check_file_size(struct walk *walk, const struct dib_header *header, uint32_t declared,
                            struct reader file)
{
    const bool is_os2 = !is_windows_size(header->size) || header->compression == COMPRESSION_RLE24;
    const bool counts_headers_only = is_os2 && declared == BMP_FILE_HEADER_SIZE + header->size;
    if (declared != size_of(&file) && (!counts_headers_only || holds_file_header(file)))
        report_expected(walk, RLG_FILE_SIZE_MISMATCH,
                        start_of(&file) + offsetof(struct bmp_file_header, file_size),
                        size_of(&file), declared);
}

bool rlg_bmp_read_file_header(struct walk *walk, struct reader *input,
                              struct bmp_file_header *file_header)
{
    const size_t start = offset_of(input);
    if (!READ_STRUCT(input, file_header))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, sizeof *file_header,
                               remaining(input));
    trace(walk, start, "file header size=% pixel-offset=%", LE(file_header->file_size),
          LE(file_header->pixel_offset), 0);
    return true;
}

bool rlg_bmp_read_layout(struct walk *walk, const struct bmp_file_header *file_header,
                         struct reader input, struct bitmap_layout *layout)
{
    const uint32_t pixel_offset = LE(file_header->pixel_offset);
    const size_t headers_size = sizeof *file_header + layout->header.size;
    const size_t shortest_palette = layout->header.bits > 8 ? 0 : DIB_ENTRY_SIZE;
    struct reader rest = input;
    struct reader before_pixels;
    if (pixel_offset < headers_size + shortest_palette ||
        !read_child(&rest, pixel_offset - headers_size, &before_pixels))
        return report(walk, RLG_PIXEL_OFFSET_OUT_OF_BOUNDS,
                      layout->start + offsetof(struct bmp_file_header, pixel_offset));
    check_file_size(walk, &layout->header, LE(file_header->file_size), input);
    return read_body(walk, before_pixels, rest, layout);
}

bool rlg_dib_read_layout(struct walk *walk, struct reader input, struct bitmap_layout *layout)
{
    const struct dib_header *header = &layout->header;
    const uint64_t palette_size = (uint64_t)header->colours * DIB_ENTRY_SIZE;
    struct reader palette;
    if (!read_child(&input, palette_size, &palette))
        return report_expected(walk, RLG_HEADER_TRUNCATED, offset_of(&input), palette_size,
                               remaining(&input));
    if (header->colours > PALETTE_ENTRIES)
        return report_expected(walk, RLG_DIB_PALETTE_AMBIGUOUS, DIB_FIELD_OFFSET(header, colours),
                               PALETTE_ENTRIES, header->colours);
    return read_body(walk, palette, input, layout);
}
