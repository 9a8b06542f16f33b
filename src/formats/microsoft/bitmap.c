/* How a bitmap's headers, palette, profile and tokens lie in the file. */
#include "formats/microsoft/bitmap.h"

#include "core/spans.h"
#include "formats/microsoft/tokens.h"

enum {
    FILE_SIZE_FIELD = 2,
    PIXEL_OFFSET_FIELD = 10,
    SHORTEST_TOKEN = 2,
    FFMPEG_LONGEST_HEADER = 200,
};

static bool is_windows_size(size_t size)
{
    return size == DIB_INFO_SIZE || size == 52 || size == 56 || size == 108 || size == DIB_V5_SIZE;
}

/* OS/2 2.x may cut its header of 64 bytes after any field. */
static bool is_os2_size(size_t size)
{
    return (size >= DIB_SHORTEST_SIZE && size <= 64 && size % 4 == 0) || size == 42 || size == 46;
}

bool rlg_is_bmp(struct reader input)
{
    return next_is(&input, "BM", 2);
}

bool rlg_is_dib(struct reader input)
{
    const struct dib_header header = rlg_dib_read_header(input);
    return is_windows_size(field_at(input, 0, 4)) && header.planes == 1 &&
           is_rle4_or_rle8(header.compression) && header.bits == required_bits(&header);
}

/* Reads and checks the DIB header, whose bytes become `fields`. */
static bool read_header(struct walk *walk, struct reader *input, struct dib_header *header,
                        struct reader *fields)
{
    const size_t start = offset_of(input);
    struct reader ahead = *input;
    uint32_t size;
    if (!read_le(&ahead, 4, &size))
        return report(walk, RLG_HEADER_TRUNCATED, start);
    if (!is_windows_size(size) && !is_os2_size(size))
        return report(walk, RLG_UNSUPPORTED_VARIANT, start);
    if (!read_child(input, size, fields))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, size, remaining(input));

    *header = rlg_dib_read_header(*fields);
    /* In the headers of 108 and 124 bytes, which only Windows has, the same number means JPEG. */
    const bool is_rle24 =
        header->compression == COMPRESSION_RLE24 && header->bits == 24 && is_os2_size(size);
    if (!is_rle4_or_rle8(header->compression) && !is_rle24)
        return report(walk, RLG_UNSUPPORTED_VARIANT, field_offset(header, DIB_COMPRESSION));
    const bool has_geometry = rlg_dib_check_geometry(walk, header);
    if (header->bits != required_bits(header))
        return rlg_dib_report_depth(walk, header);
    return has_geometry;
}

/* Whether the `size` bytes at `start` lie within what is left of `span`, past its next `margin`. */
static bool lies_in(struct reader span, size_t margin, uint64_t start, uint64_t size)
{
    const uint64_t first = offset_of(&span);
    return start >= first + margin && start + size <= first + remaining(&span);
}

/*
 * Accounts for `gap`, between the palette and the tokens. A colour profile may lie there, or after
 * the tokens, which it then bounds.
 */
static bool place_profile(struct walk *walk, struct bitmap *bitmap, struct reader fields,
                          struct reader gap)
{
    const struct dib_header *header = &bitmap->header;
    const uint64_t start = (uint64_t)header->offset + field_at(fields, DIB_PROFILE_OFFSET, 4);
    const uint32_t size = field_at(fields, DIB_PROFILE_SIZE, 4);
    take(&fields, DIB_COLOUR_SPACE);
    const bool linked = next_is(&fields, "KNIL", 4);
    bitmap->profile_follows = false;
    if (size == 0 || (!linked && !next_is(&fields, "DEBM", 4))) {
        report_rest(walk, RLG_UNUSED_BYTES, gap);
        return true;
    }

    if (lies_in(gap, 0, start, size)) {
        report_rest(walk, RLG_UNUSED_BYTES, take(&gap, start - offset_of(&gap)));
        take(&gap, size);
        check_gap(walk, gap);
    } else if (lies_in(bitmap->tokens, SHORTEST_TOKEN, start, size)) {
        report_rest(walk, RLG_UNUSED_BYTES, gap);
        bitmap->profile_follows = true;
        bitmap->tail = bitmap->tokens;
        bitmap->tokens = take(&bitmap->tail, start - offset_of(&bitmap->tail));
        take(&bitmap->tail, size);
    } else {
        return report(walk, RLG_PROFILE_OUT_OF_BOUNDS, field_offset(header, DIB_PROFILE_OFFSET));
    }
    trace(walk, start, "profile size=%", size, 0, 0);
    report_span(walk, linked ? RLG_LINKED_PROFILE : RLG_EMBEDDED_PROFILE, start, size);
    count_unchecked(walk, size);
    return true;
}

/* The next `room` bytes of `input` start with the palette, and the tokens follow them. */
static bool open_body(struct walk *walk, struct bitmap *bitmap, struct reader fields,
                      struct reader input, uint64_t room)
{
    struct reader before_tokens = take(&input, room);
    rlg_dib_read_palette(walk, &bitmap->header, &before_tokens, &bitmap->palette);
    bitmap->tokens = take(&input, remaining(&input));
    bitmap->begun = false;
    /* No byte of a bitmap is visited twice. */
    return place_profile(walk, bitmap, fields, before_tokens) &&
           charge_work(walk, bitmap->start, size_of(&input));
}

/*
 * FFmpeg takes the file size field at its word, and looks for a next picture from there on. It
 * knows one by "BM" and a likely size of the DIB header.
 */
static bool holds_file_header(struct reader rest)
{
    do {
        struct reader ahead = rest;
        uint32_t size;
        if (rlg_is_bmp(ahead) && skip(&ahead, BMP_FILE_HEADER_SIZE) && read_le(&ahead, 4, &size) &&
            size <= FFMPEG_LONGEST_HEADER)
            return true;
    } while (skip(&rest, 1));
    return false;
}

/* OS/2 may give the size of the headers alone. `file` has been read up to their end. */
static void check_file_size(struct walk *walk, const struct bitmap *bitmap, uint32_t field,
                            struct reader file)
{
    const size_t size = size_of(&file);
    const size_t header_size = bitmap->header.size;
    const bool is_os2 = !is_windows_size(header_size) || bitmap->header.bits == 24;
    const bool as_os2 = is_os2 && field == BMP_FILE_HEADER_SIZE + header_size;
    if (field != size && (!as_os2 || holds_file_header(file)))
        report_expected(walk, RLG_FILE_SIZE_MISMATCH, bitmap->start + FILE_SIZE_FIELD, size, field);
}

static bool open_bmp(struct walk *walk, void *state, struct reader input)
{
    struct bitmap *bitmap = state;
    bitmap->start = offset_of(&input);
    const uint8_t *file_header;
    if (!read_bytes(&input, BMP_FILE_HEADER_SIZE, &file_header))
        return report_expected(walk, RLG_HEADER_TRUNCATED, bitmap->start, BMP_FILE_HEADER_SIZE,
                               remaining(&input));
    const uint32_t file_size = le32(file_header + FILE_SIZE_FIELD);
    const uint32_t pixel_offset = le32(file_header + PIXEL_OFFSET_FIELD);
    trace(walk, bitmap->start, "file header size=% pixel-offset=%", file_size, pixel_offset, 0);

    struct reader fields;
    if (!read_header(walk, &input, &bitmap->header, &fields))
        return false;
    const size_t headers_size = BMP_FILE_HEADER_SIZE + bitmap->header.size;
    const size_t least_palette = bitmap->header.bits == 24 ? 0 : DIB_ENTRY_SIZE;
    if (pixel_offset < headers_size + least_palette || pixel_offset > size_of(&input))
        return report(walk, RLG_PIXEL_OFFSET_OUT_OF_BOUNDS, bitmap->start + PIXEL_OFFSET_FIELD);
    check_file_size(walk, bitmap, file_size, input);
    return open_body(walk, bitmap, fields, input, pixel_offset - headers_size);
}

static bool open_dib(struct walk *walk, void *state, struct reader input)
{
    struct bitmap *bitmap = state;
    bitmap->start = offset_of(&input);
    struct reader fields;
    if (!read_header(walk, &input, &bitmap->header, &fields))
        return false;
    const uint64_t palette_size = (uint64_t)bitmap->header.colours * DIB_ENTRY_SIZE;
    if (palette_size > remaining(&input))
        return report_expected(walk, RLG_HEADER_TRUNCATED, offset_of(&input), palette_size,
                               remaining(&input));
    if (bitmap->header.colours > PALETTE_ENTRIES)
        return report_expected(walk, RLG_DIB_PALETTE_AMBIGUOUS,
                               field_offset(&bitmap->header, DIB_COLOURS), PALETTE_ENTRIES,
                               bitmap->header.colours);
    return open_body(walk, bitmap, fields, input, palette_size);
}

static void check_ending(struct walk *walk, const struct bitmap *bitmap)
{
    const struct dib_header *header = &bitmap->header;
    const struct reader *tokens = &bitmap->tokens;
    const size_t taken = size_of(tokens) - remaining(tokens);
    if (header->image_size < taken || header->image_size > size_of(tokens))
        report_expected(walk, RLG_IMAGE_SIZE_MISMATCH, field_offset(header, DIB_IMAGE_SIZE), taken,
                        header->image_size);
    if (bitmap->profile_follows)
        check_gap(walk, *tokens);
    const struct reader rest = bitmap->profile_follows ? bitmap->tail : *tokens;
    if (!is_alignment(rest))
        report_trailing(walk, rest);
}

static bool next_picture(struct walk *walk, void *state)
{
    struct bitmap *bitmap = state;
    if (bitmap->begun) {
        if (bitmap->tokens_ended)
            check_ending(walk, bitmap);
        return false;
    }
    bitmap->begun = true;
    return rlg_dib_begin_image(walk, bitmap->start, &bitmap->header, &bitmap->palette);
}

static void walk_picture(struct walk *walk, void *state, const struct surface *out)
{
    struct bitmap *bitmap = state;
    struct tokens tokens = {.walk = walk,
                            .data = bitmap->tokens,
                            .header = &bitmap->header,
                            .palette = &bitmap->palette,
                            .out = out};
    bitmap->tokens_ended = rlg_microsoft_walk_tokens(&tokens) != ENDED_BY_ERROR;
    bitmap->tokens = tokens.data;
}

const struct walker rlg_bmp_walker = {open_bmp, next_picture, walk_picture};
const struct walker rlg_dib_walker = {open_dib, next_picture, walk_picture};
