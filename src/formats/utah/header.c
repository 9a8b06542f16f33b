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

//@ assigns \nothing; ensures \result == utah_background(header->flags, header->colours);
static size_t background_values(const struct utah_header *header)
{
    return header->flags & UTAH_NO_BACKGROUND ? 0 : header->colours;
}

/*@ requires has_utah_sizes(*header);
    assigns \nothing;
    ensures \result == 2 * header->maps * header->map_entries <= 1 << 25; */
static size_t maps_size(const struct utah_header *header)
{
    return (size_t)2 * header->maps * header->map_entries;
}

//@ requires map_bits <= MAX_MAP_BITS; assigns \nothing; ensures \result <= 1 << MAX_MAP_BITS;
static uint32_t entries_for(uint32_t map_bits)
{
    return (uint32_t)1 << map_bits;
}

/* A filler follows an even number of values, none included, so that the header ends on a word. */
/*@ requires is_reader(*file) && has_utah_sizes(*header);
    assigns FINDINGS(walk), file->at, header->background_filler, header->start_value[..];
    ensures is_reader(*file) && (\result ==> file->at > \old(file->at));
    ensures \result ==>
        file->at >= \old(file->at) + utah_background(header->flags, header->colours); */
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
    map_span(walk, PART_BACKGROUND, header->offset + HEADER_SIZE, values);
    map_span(walk, PART_PADDING, offset_of(file) - filler, filler);
    const size_t used =
        header->flags & UTAH_CLEAR_FIRST ? min_size(values, UTAH_SHOWN_CHANNELS) : 0;
    //@ loop assigns c, header->start_value[..]; loop variant used - c;
    for (size_t c = 0; c < used; c++)
        header->start_value[c] = background[c];
    return true;
}

/* Old BRL-CAD files keep their values in the low byte. */
//@ requires size <= 1 << 25 && readable(words, size); assigns \nothing;
static bool is_right_justified(const uint8_t *words, size_t size)
{
    uint32_t bits = 0;
    //@ loop invariant at <= size; loop assigns at, bits; loop variant size - at;
    for (size_t at = 0; at + 2 <= size && bits <= UINT8_MAX; at += 2)
        bits |= le16(words + at);
    return bits > 0 && bits <= UINT8_MAX;
}

/*@ requires is_reader(*file) && has_utah_sizes(*header);
    assigns FINDINGS(walk), file->at, header->map_entries, header->map_words, header->maps_offset;
    assigns header->right_justified;
    ensures is_reader(*file) && file->at >= \old(file->at) && has_utah_sizes(*header);
    ensures \result ==> has_utah_maps(*header); */
static bool read_maps(struct walk *walk, struct reader *file, struct utah_header *header,
                      uint32_t map_bits)
{
    if (header->maps == 0)
        return true;
    if (map_bits > MAX_MAP_BITS)
        return report_expected(walk, RLG_COLORMAP_TOO_LARGE, header->offset + AT(map_bits),
                               MAX_MAP_BITS, map_bits);
    header->map_entries = entries_for(map_bits);
    header->maps_offset = offset_of(file);
    const size_t size = maps_size(header);
    if (!read_bytes(file, size, &header->map_words))
        return report_expected(walk, RLG_COLORMAP_TRUNCATED, offset_of(file), size,
                               remaining(file));
    trace(walk, header->maps_offset, STRING("maps count=% entries=%"), header->maps,
          header->map_entries, 0);
    map_span(walk, PART_PALETTE, header->maps_offset, size);
    header->right_justified = is_right_justified(header->map_words, size);
    return true;
}

/*@ requires is_reader(*file) && has_utah_comments(*header);
    assigns FINDINGS(walk), file->at, header->comments, header->comments_size;
    assigns header->comments_filler, header->comments_offset;
    ensures is_reader(*file) && file->at >= \old(file->at);
    ensures \result ==> has_utah_comments(*header); */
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
                               2 + (uint64_t)size + size % 2, available);
    header->comments_size = size;
    trace(walk, header->comments_offset, STRING("comments size=%"), size, 0, 0);
    map_span(walk, PART_IMAGE_HEADER, header->comments_offset, 2);
    /* The text is mapped when it is counted. */
    map_span(walk, PART_PADDING, offset_of(file) - size % 2, size % 2);
    return true;
}

/*@ requires is_reader(*file);
    assigns FINDINGS(walk), file->at, *header, *map_bits;
    ensures \result ==> is_reader(*file) && file->at == header->offset + HEADER_SIZE;
    ensures \result ==> has_utah_sizes(*header) && has_utah_comments(*header); */
static bool read_fields(struct walk *walk, struct reader *file, struct utah_header *header,
                        uint32_t *map_bits)
{
    const size_t start = offset_of(file);
    struct header_fields fields;
    if (!READ_STRUCT(file, &fields))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, HEADER_SIZE, remaining(file));
    map_span(walk, PART_IMAGE_HEADER, start, HEADER_SIZE);
    *header = (struct utah_header){
        .offset = start,
        .flags = LE(fields.flags),
        .colours = LE(fields.colours),
        .maps = LE(fields.maps),
    };
    *map_bits = LE(fields.map_bits);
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
    return true;
}

bool rlg_utah_read_header(struct walk *walk, struct reader *file, struct utah_header *header)
{
    uint32_t map_bits;
    if (!read_fields(walk, file, header, &map_bits) || !read_background(walk, file, header) ||
        !read_maps(walk, file, header, map_bits) || !read_comments(walk, file, header))
        return false;
    header->size = offset_of(file) - header->offset;
    return true;
}

//@ requires has_utah_sizes(*header); assigns FINDINGS(walk);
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

//@ assigns \nothing;
static bool is_unusual_count(uint32_t count)
{
    return count == 2 || count > UTAH_SHOWN_CHANNELS;
}

//@ requires has_utah_sizes(*header); assigns FINDINGS(walk);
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
    const uint8_t background[] = {header->start_value[0], header->start_value[1],
                                  header->start_value[2]};
    if (has_short_maps(header) &&
        any_outside_maps(header->map_entries, background, sizeof background))
        report(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, header->offset + HEADER_SIZE);
}

//@ requires has_utah_comments(*header); assigns FINDINGS(walk);
static void check_comments(struct walk *walk, const struct utah_header *header)
{
    const uint32_t size = header->comments_size;
    if (size > 0 && header->comments[size - 1] != 0)
        report(walk, RLG_COMMENT_UNTERMINATED, header->comments_offset);
    check_filler(walk, header->comments_offset + 2 + size, header->comments_filler);
}

/*
 * Counts the bytes that no pixel depends on. An image without channels has no pixels at all, and
 * only the first of a file may have its bare header for free.
 */
//@ requires is_utah_header(*header); assigns FINDINGS(walk);
static void count_unused_parts(struct walk *walk, const struct utah_header *header)
{
    if (is_map_only(header)) {
        const size_t bare = header->offset == 0 ? HEADER_SIZE + 1 : 0;
        count_unchecked(walk, UNCHECKED_EMPTY_IMAGE, header->offset + bare, header->size - bare);
        return;
    }
    if (!(header->flags & UTAH_CLEAR_FIRST))
        count_unchecked(walk, UNCHECKED_COLOURS, header->offset + HEADER_SIZE,
                        background_values(header));
    if (header->colours == 0)
        count_unchecked(walk, UNCHECKED_COLOURS, header->maps_offset, maps_size(header));
    count_unchecked(walk, UNCHECKED_COMMENTS, header->comments_offset + 2, header->comments_size);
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
    count_unused_parts(walk, header);
    if (header->comments_size > 0)
        note_loss(walk, RLG_LOSS_COMMENTS);
    if (header->colours > UTAH_SHOWN_CHANNELS)
        note_loss(walk, RLG_LOSS_EXTRA_CHANNELS);
}

/* Takes one component of the palette from a map. A value past a short map stays as it is. */
/*@ requires is_utah_header(*header) && map < header->maps && component < UTAH_SHOWN_CHANNELS;
    assigns palette->rgba[..][..]; */
static void apply_map(const struct utah_header *header, size_t map, struct palette *palette,
                      size_t component)
{
    //@ assert (map + 1) * header->map_entries <= header->maps * header->map_entries;
    const uint8_t *words = header->map_words + 2 * map * header->map_entries;
    const size_t byte = header->right_justified ? 0 : 1;
    const size_t mapped = min_size(header->map_entries, PALETTE_ENTRIES);
    //@ loop assigns value, palette->rgba[..][..]; loop variant mapped - value;
    for (size_t value = 0; value < mapped; value++)
        palette->rgba[value][component] = words[2 * value + byte];
}

void rlg_utah_make_palette(const struct utah_header *header, struct palette *palette)
{
    //@ loop assigns value, palette->rgba[..][..]; loop variant PALETTE_ENTRIES - value;
    for (size_t value = 0; value < PALETTE_ENTRIES; value++) {
        palette->rgba[value][0] = palette->rgba[value][1] = palette->rgba[value][2] =
            (uint8_t)value;
        palette->rgba[value][3] = UINT8_MAX;
    }
    palette->entries = PALETTE_ENTRIES;
    //@ loop assigns c, palette->rgba[..][..]; loop variant UTAH_SHOWN_CHANNELS - c;
    for (size_t c = 0; header->maps > 0 && c < UTAH_SHOWN_CHANNELS; c++)
        apply_map(header, min_size(c, header->maps - 1), palette, c);
}
