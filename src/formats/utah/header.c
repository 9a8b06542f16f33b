#include "formats/utah/header.h"

#include "core/checked.h"

struct header_fields {
    uint8_t magic[2], x[2], y[2], width[2], height[2];
    uint8_t flags[1], colours[1], pixel_bits[1], maps[1], map_bits[1];
};

#define AT(field) offsetof(struct header_fields, field)

enum {
    HEADER_SIZE = sizeof(struct header_fields),
    MAX_MAP_BITS = 16,
};

static size_t background_values(const struct utah_header *header)
{
    return header->flags & UTAH_NO_BACKGROUND ? 0 : header->colours;
}

static size_t maps_size(const struct utah_header *header)
{
    return (size_t)2 * header->maps * header->map_entries;
}

/* A filler follows an even number of values, none included, so that the header ends on a word. */
static bool read_background(struct walk *walk, struct reader *file, struct utah_header *header)
{
    const size_t values = background_values(header);
    const size_t filler = 1 - values % 2;
    const size_t available = remaining(file);
    const uint8_t *background;
    if (!read_bytes(file, values, &background) ||
        !read_le(file, filler, &header->background_filler))
        return report_expected(walk, RLG_HEADER_TRUNCATED, header->offset,
                               HEADER_SIZE + values + filler, HEADER_SIZE + available);
    trace(walk, header->offset + HEADER_SIZE, STRING("background values=%"), values, 0, 0);
    if (header->flags & UTAH_CLEAR_FIRST)
        memcpy(header->start_value, background, min_size(values, UTAH_SHOWN_CHANNELS));
    return true;
}

/* Old BRL-CAD files keep their values in the low byte. */
static bool is_right_justified(const uint8_t *words, size_t size)
{
    uint32_t bits = 0;
    for (size_t at = 0; at < size && bits <= UINT8_MAX; at += 2)
        bits |= le16(words + at);
    return bits > 0 && bits <= UINT8_MAX;
}

static bool read_maps(struct walk *walk, struct reader *file, struct utah_header *header,
                      uint32_t map_bits)
{
    if (header->maps == 0)
        return true;
    if (map_bits > MAX_MAP_BITS)
        return report_expected(walk, RLG_COLORMAP_TOO_LARGE, header->offset + AT(map_bits),
                               MAX_MAP_BITS, map_bits);
    header->map_entries = (uint32_t)1 << map_bits;
    header->maps_offset = offset_of(file);
    const size_t size = maps_size(header);
    if (!read_bytes(file, size, &header->map_words))
        return report_expected(walk, RLG_COLORMAP_TRUNCATED, offset_of(file), size,
                               remaining(file));
    trace(walk, header->maps_offset, STRING("maps count=% entries=%"), header->maps,
          header->map_entries, 0);
    header->right_justified = is_right_justified(header->map_words, size);
    return true;
}

static bool read_comments(struct walk *walk, struct reader *file, struct utah_header *header)
{
    if (!(header->flags & UTAH_COMMENT))
        return true;
    header->comments_offset = offset_of(file);
    const size_t available = remaining(file);
    uint32_t size = 0;
    if (!read_le(file, 2, &size) || !read_bytes(file, size, &header->comments) ||
        !read_le(file, size % 2, &header->comments_filler))
        return report_expected(walk, RLG_COMMENT_TRUNCATED, header->comments_offset,
                               2 + size + size % 2, available);
    header->comments_size = size;
    trace(walk, header->comments_offset, STRING("comments size=%"), size, 0, 0);
    return true;
}

bool rlg_utah_read_header(struct walk *walk, struct reader *file, struct utah_header *header)
{
    const size_t start = offset_of(file);
    struct header_fields fields;
    if (!READ_STRUCT(file, &fields))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, HEADER_SIZE, remaining(file));
    *header = (struct utah_header){
        .offset = start,
        .flags = LE(fields.flags),
        .colours = LE(fields.colours),
        .maps = LE(fields.maps),
    };
    const uint32_t pixel_bits = LE(fields.pixel_bits);
    trace(walk, start, STRING("header width=% height=% flags=%"), LE(fields.width),
          LE(fields.height), header->flags);
    trace(walk, start + AT(colours), STRING("channels count=% bits=%"), header->colours, pixel_bits,
          0);
    if (pixel_bits != 8)
        return rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT, start + AT(pixel_bits), 8,
                                      pixel_bits, STRING("values of %a bits, not %e"));
    if (!is_map_only(header)) {
        header->x = LE(fields.x);
        header->y = LE(fields.y);
        header->width = LE(fields.width);
        header->height = LE(fields.height);
    }
    const bool whole = read_background(walk, file, header) &&
                       read_maps(walk, file, header, LE(fields.map_bits)) &&
                       read_comments(walk, file, header);
    header->size = offset_of(file) - start;
    return whole;
}

static void check_box(struct walk *walk, const struct utah_header *header)
{
    if (is_map_only(header))
        report(walk, RLG_MAP_ONLY, header->offset + AT(colours));
    else if (header->width == 0 || header->height == 0)
        report(walk, RLG_EMPTY_IMAGE, header->offset);
    const size_t side = max_size(header->width, header->height);
    if (side > UTAH_SIGNED_MAX)
        report_expected(walk, RLG_SIZE_OVER_32767, header->offset + AT(width), UTAH_SIGNED_MAX,
                        side);
}

static bool is_unusual_count(uint32_t count)
{
    return count == 2 || count > UTAH_SHOWN_CHANNELS;
}

static void check_maps(struct walk *walk, const struct utah_header *header)
{
    const size_t field = header->offset + AT(maps);
    if (is_unusual_count(header->maps))
        rlg_report_with_detail(walk, RLG_COLORMAP_UNUSUAL, field, UTAH_SHOWN_CHANNELS, header->maps,
                               STRING("%a maps, not 1 or %e"));
    else if (header->map_entries > UINT8_MAX + 1)
        rlg_report_with_detail(walk, RLG_COLORMAP_UNUSUAL, field, UINT8_MAX + 1,
                               header->map_entries, STRING("%a entries, at most %e"));
    if (header->right_justified)
        report(walk, RLG_COLORMAP_RIGHT_JUSTIFIED, header->maps_offset);
    if (has_short_maps(header) &&
        any_outside_maps(header, header->start_value, UTAH_SHOWN_CHANNELS))
        report(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, header->offset + HEADER_SIZE);
}

static void check_comments(struct walk *walk, const struct utah_header *header)
{
    const uint32_t size = header->comments_size;
    if (size > 0 && header->comments[size - 1] != 0)
        report(walk, RLG_COMMENT_UNTERMINATED, header->comments_offset);
    check_filler(walk, header->comments_offset + 2 + size, header->comments_filler);
}

/*
 * The bytes that no pixel depends on. An image without channels has no pixels at all, and only
 * the first of a file may have its bare header for free.
 */
static size_t unchecked_size(const struct utah_header *header)
{
    if (is_map_only(header))
        return header->size - (header->offset == 0 ? HEADER_SIZE + 1 : 0);
    const size_t unused_background =
        header->flags & UTAH_CLEAR_FIRST ? 0 : background_values(header);
    const size_t unused_maps = header->colours == 0 ? maps_size(header) : 0;
    return unused_background + unused_maps + header->comments_size;
}

void rlg_utah_check_header(struct walk *walk, const struct utah_header *header)
{
    check_box(walk, header);
    if (header->flags & UTAH_RESERVED)
        report(walk, RLG_RESERVED_BITS_SET, header->offset + AT(flags));
    if (is_unusual_count(header->colours))
        report_expected(walk, RLG_CHANNEL_COUNT_UNUSUAL, header->offset + AT(colours),
                        UTAH_SHOWN_CHANNELS, header->colours);
    check_filler(walk, header->offset + HEADER_SIZE + background_values(header),
                 header->background_filler);
    check_maps(walk, header);
    check_comments(walk, header);
    count_unchecked(walk, unchecked_size(header));
}
