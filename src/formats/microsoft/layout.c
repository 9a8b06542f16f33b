#include "formats/microsoft/layout.h"

enum {
    SHORTEST_PIXEL_DATA = 2,
    FFMPEG_LONGEST_HEADER = 200,
    REPEATED_MASKS_SIZE = MASK_ALPHA * DIB_MASK_SIZE,
};

void rlg_bitmap_check_gap(struct walk *walk, struct reader gap)
{
    if (is_alignment(gap))
        map_rest(walk, PART_PADDING, gap);
    else
        report_rest(walk, RLG_UNUSED_BYTES, gap);
}

void rlg_bitmap_check_end(struct walk *walk, const struct bitmap_layout *layout)
{
    if (layout->profile_follows)
        rlg_bitmap_check_gap(walk, layout->pixel_data);
    const struct reader rest = layout->profile_follows ? layout->after_profile : layout->pixel_data;
    if (is_alignment(rest))
        map_rest(walk, PART_PADDING, rest);
    else
        report_trailing(walk, rest);
}

/*
 * After a header that has masks of its own, the clipboard repeats the three colour masks. This
 * steps over them if they come next, and says whether they did.
 */
/*@ requires APART(header, input) && is_reader(*input);
    assigns input->at;
    ensures is_reader(*input) && input->at >= \old(input->at); */
static bool skip_repeated_masks(const struct dib_header *header, struct reader *input)
{
    if (header->size == DIB_INFO_SIZE || !is_bit_fields(header->compression))
        return false;
    struct reader ahead = *input;
    /*@ loop invariant is_reader(ahead);
        loop assigns i, ahead.at;
        loop variant MASK_ALPHA - i; */
    for (size_t i = 0; i < MASK_ALPHA; i++) {
        uint32_t mask;
        if (!read_le(&ahead, DIB_MASK_SIZE, &mask) || mask != header->masks[i])
            return false;
    }
    return skip(input, REPEATED_MASKS_SIZE);
}

bool rlg_dib_skip_masks_if_rows_fit(const struct dib_header *header, struct reader *input)
{
    struct reader ahead = *input;
    if (!skip_repeated_masks(header, &ahead))
        return false;
    uint64_t room = remaining(input);
    if (header->profile != PROFILE_NONE)
        room =
            min_u64(room, header->profile_offset - min_u64(header->profile_offset, header->size));
    const uint64_t before_rows = REPEATED_MASKS_SIZE + palette_size(header);
    if (room < before_rows || !rows_fit(header, room - before_rows))
        return false;
    return skip(input, REPEATED_MASKS_SIZE);
}

/* If the `size` bytes at `start` lie in what is left of `span`, gives the bytes on either side. */
/*@ requires is_reader(span);
    assigns *before, *after;
    ensures \result ==> is_reader(*before) && is_reader(*after); */
static bool split_around(struct reader span, uint64_t start, uint64_t size, struct reader *before,
                         struct reader *after)
{
    if (start < offset_of(&span) || !read_child(&span, start - offset_of(&span), before) ||
        !skip(&span, size))
        return false;
    *after = read_rest(&span);
    return true;
}

/* The profile at `start` lies neither in `gap`, nor after the start of `pixel_data`. */
/*@ requires is_dib_header(layout->header) && is_reader(layout->pixel_data) && start < 1 << 61;
    assigns FINDINGS(walk);
    ensures !\result; */
static bool report_misplaced_profile(struct walk *walk, const struct bitmap_layout *layout,
                                     struct reader gap, uint64_t start)
{
    const rlg_code code = RLG_PROFILE_OUT_OF_BOUNDS;
    const size_t field = DIB_FIELD_OFFSET(&layout->header, profile_offset);
    const size_t pixels = start_of(&layout->pixel_data);
    const size_t input_end = pixels + size_of(&layout->pixel_data);
    const uint64_t end = start + layout->header.profile_size;
    if (end > input_end)
        return report_expected(walk, code, field, input_end, end);
    if (start < offset_of(&gap))
        return rlg_report_with_detail(walk, code, field, offset_of(&gap), start,
                                      STRING("it starts at byte %a, and the palette ends at %e"));
    return rlg_report_with_detail(walk, code, field, pixels, end,
                                  STRING("it ends at byte %a, and the pixels start at %e"));
}

//@ assigns FINDINGS(walk);
static void report_profile(struct walk *walk, enum profile_kind kind, uint64_t start, uint32_t size)
{
    trace(walk, start, STRING("profile size=%"), size, 0, 0);
    report_span(walk, kind == PROFILE_LINKED ? RLG_LINKED_PROFILE : RLG_EMBEDDED_PROFILE, start,
                size);
    count_unchecked(walk, UNCHECKED_PROFILE, start, size);
}

/*
 * Accounts for `gap`, between the palette and the pixel data. A colour profile may lie there, or
 * after the pixel data, which then ends at it.
 */
/*@ requires is_dib_header(layout->header) && is_reader(layout->pixel_data) && is_reader(gap);
    assigns FINDINGS(walk), PLACES(layout);
    ensures is_reader(layout->pixel_data);
    ensures layout->profile_follows ==> is_reader(layout->after_profile); */
static bool place_profile(struct walk *walk, struct bitmap_layout *layout, struct reader gap)
{
    layout->profile_follows = false;
    if (layout->header.profile == PROFILE_NONE) {
        report_rest(walk, RLG_UNUSED_BYTES, gap);
        return true;
    }

    const uint64_t start = (uint64_t)layout->header.offset + layout->header.profile_offset;
    const uint32_t size = layout->header.profile_size;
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
    } else {
        return report_misplaced_profile(walk, layout, gap, start);
    }
    layout->after_profile = after;
    report_profile(walk, layout->header.profile, start, size);
    return true;
}

/* `before_pixels` starts with the palette, and `input` has been read up to its end. */
/*@ requires is_reader(before_pixels) && is_reader(input) && is_dib_header(layout->header);
    assigns BUDGET(walk), layout->palette, PLACES(layout);
    ensures is_layout(*layout); */
static bool read_body(struct walk *walk, struct reader before_pixels, struct reader input,
                      struct bitmap_layout *layout)
{
    if (layout->header.is_calibrated)
        note_loss(walk, RLG_LOSS_PROFILE);
    POISON_GUARD(layout->after_palette);
    rlg_dib_read_palette(walk, &layout->header, &before_pixels, &layout->palette);
    layout->palette_end = offset_of(&before_pixels);
    layout->pixel_data = read_rest(&input);
    return place_profile(walk, layout, before_pixels) &&
           charge_work(walk, layout->start, size_of(&input));
}

/*
 * FFmpeg trusts the file size field, and looks for a next picture from there on. It knows one by
 * "BM" and a likely size of the DIB header.
 */
//@ requires is_reader(rest); assigns \nothing;
static bool holds_file_header(struct reader rest)
{
    //@ loop invariant is_reader(rest); loop assigns rest.at; loop variant rest.end - rest.at;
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
/*@ requires is_dib_header(*header) && is_reader(file);
    requires file.start + BMP_FILE_HEADER_SIZE <= file.at;
    assigns FINDINGS(walk); */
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
    map_span(walk, PART_FILE_HEADER, start, sizeof *file_header);
    trace(walk, start, STRING("file header size=% pixel-offset=%"), LE(file_header->file_size),
          LE(file_header->pixel_offset), 0);
    return true;
}

/* Reads up to the pixel offset. */
/*@ requires is_reader(*input) && layout->start + BMP_FILE_HEADER_SIZE <= input->at;
    requires is_dib_header(layout->header);
    assigns FINDINGS(walk), input->at, *before_pixels;
    ensures \result ==> is_reader(*input) && is_reader(*before_pixels);
    ensures \result ==> before_pixels->at >= \old(input->at); */
static bool read_up_to_pixels(struct walk *walk, const struct bitmap_layout *layout,
                              uint32_t pixel_offset, struct reader *input,
                              struct reader *before_pixels)
{
    const rlg_code code = RLG_PIXEL_OFFSET_OUT_OF_BOUNDS;
    const size_t field = layout->start + offsetof(struct bmp_file_header, pixel_offset);
    const uint64_t headers_size = offset_of(input) - layout->start;
    const uint64_t masks_and_palette = REPEATED_MASKS_SIZE + palette_size(&layout->header);
    const uint64_t one_colour = layout->header.bits > 8 ? 0 : palette_entry_size(&layout->header);
    struct reader ahead = *input;
    const bool has_masks = rlg_dib_skip_masks_if_rows_fit(&layout->header, &ahead);
    const uint64_t least = headers_size + (has_masks ? masks_and_palette : one_colour);
    if (pixel_offset < least) {
        rlg_report_with_detail(walk, code, field, least, pixel_offset, STRING("%a, at least %e"));
        /* Some writers leave the field 0, and some forget the palette or the masks in it. */
        const bool is_in_header =
            pixel_offset > 0 && pixel_offset < BMP_FILE_HEADER_SIZE + (uint64_t)layout->header.size;
        if (is_in_header || !is_salvaging(walk))
            return false;
        rlg_dib_skip_masks_if_rows_fit(&layout->header, input);
        return read_child(input, palette_size(&layout->header), before_pixels);
    }
    if (!read_child(input, pixel_offset - headers_size, before_pixels))
        return report_expected(walk, code, field, size_of(input), pixel_offset);
    if (remaining(before_pixels) >= masks_and_palette)
        skip_repeated_masks(&layout->header, before_pixels);
    return true;
}

bool rlg_bmp_read_layout(struct walk *walk, const struct bmp_file_header *file_header,
                         struct reader input, struct bitmap_layout *layout)
{
    struct reader rest = input;
    struct reader before_pixels;
    if (!read_up_to_pixels(walk, layout, LE(file_header->pixel_offset), &rest, &before_pixels))
        return false;
    map_since(walk, PART_COLOUR_MASKS, offset_of(&input), before_pixels);
    check_file_size(walk, &layout->header, LE(file_header->file_size), input);
    return read_body(walk, before_pixels, rest, layout);
}

bool rlg_dib_read_layout(struct walk *walk, struct reader input, struct bitmap_layout *layout)
{
    const size_t start = offset_of(&input);
    rlg_dib_skip_masks_if_rows_fit(&layout->header, &input);
    map_since(walk, PART_COLOUR_MASKS, start, input);
    struct reader palette;
    if (!read_child(&input, palette_size(&layout->header), &palette))
        return report_expected(walk, RLG_HEADER_TRUNCATED, offset_of(&input),
                               palette_size(&layout->header), remaining(&input));
    if (layout->header.colours > PALETTE_ENTRIES)
        return report_expected(walk, RLG_DIB_PALETTE_AMBIGUOUS,
                               DIB_FIELD_OFFSET(&layout->header, colours), PALETTE_ENTRIES,
                               layout->header.colours);
    return read_body(walk, palette, input, layout);
}
