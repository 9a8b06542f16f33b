#include "formats/tga/header.h"

#include "formats/tga/footer.h"
#include "pixels/palette.h"

enum {
    MOST_ATTRIBUTE_BITS = 8
};

//@ requires \valid_read(fields); assigns \nothing; ensures has_tga_numbers(\result);
static struct tga_header header_in(const struct tga_fields *fields)
{
    const uint32_t flags = LE(fields->flags);
    return (struct tga_header){.kind = LE(fields->type) % TGA_RUN_LENGTH,
                               .is_run_length = LE(fields->type) >= TGA_RUN_LENGTH,
                               .has_map = LE(fields->has_map) != 0,
                               .first = LE(fields->first),
                               .entries = LE(fields->entries),
                               .entry_bits = LE(fields->entry_bits),
                               .width = LE(fields->width),
                               .height = LE(fields->height),
                               .bits = LE(fields->bits),
                               .attribute_bits = flags % 16,
                               .is_right_to_left = flags / 16 % 2 == 1,
                               .is_top_down = flags / 32 % 2 == 1,
                               .is_interleaved = flags >= 64};
}

//@ assigns \nothing; ensures \result ==> 15 <= bits <= 32;
static bool is_colour_depth(uint32_t bits)
{
    return bits == 15 || bits == 16 || bits == 24 || bits == 32;
}

//@ assigns \nothing; ensures \result ==> is_tga_depth(header->bits);
static bool has_known_depth(const struct tga_header *header)
{
    if (header->kind == TGA_TRUE_COLOUR)
        return is_colour_depth(header->bits);
    return header->bits == 8 || tga_is_grey_with_alpha(header);
}

//@ assigns \nothing; ensures \result ==> has_tga_map(*header);
static bool has_sound_map_fields(const struct tga_header *header)
{
    if (header->has_map)
        return header->entries > 0 && is_colour_depth(header->entry_bits);
    return header->kind != TGA_MAPPED;
}

/* Some writers describe a map that they do not store. Other bytes there could spell a magic. */
//@ assigns \nothing;
static bool has_stray_map_fields(const struct tga_header *header)
{
    if (header->has_map)
        return false;
    if (header->first > 0 || header->entries > PALETTE_ENTRIES)
        return true;
    return header->entries > 0 && !is_colour_depth(header->entry_bits);
}

bool rlg_may_be_tga(struct reader input)
{
    struct {
        uint8_t id_size[1], has_map[1], type[1];
    } fields;
    if (!READ_STRUCT(&input, &fields))
        return false;
    const uint32_t type = LE(fields.type);
    const uint32_t kind = type >= TGA_RUN_LENGTH ? type - TGA_RUN_LENGTH : type;
    return LE(fields.has_map) <= 1 && kind >= TGA_MAPPED && kind <= TGA_GREY;
}

//@ assigns \nothing;
static bool is_ordinary(const struct tga_header *header)
{
    if (!has_sound_map_fields(header) || has_stray_map_fields(header))
        return false;
    return header->width > 0 && header->height > 0 && has_known_depth(header) &&
           !header->is_interleaved && header->attribute_bits <= MOST_ATTRIBUTE_BITS;
}

bool rlg_is_tga(struct reader input)
{
    struct reader ahead = input;
    struct tga_fields fields;
    if (!rlg_may_be_tga(input) || !READ_STRUCT(&ahead, &fields))
        return false;
    const struct tga_header header = header_in(&fields);
    return is_ordinary(&header) || rlg_tga_has_footer(input);
}

//@ assigns \nothing; ensures is_string(\result);
static struct string allowed_depths(uint32_t kind)
{
    if (kind == TGA_MAPPED)
        return STRING("%a bits, not 8");
    return kind == TGA_GREY ? STRING("%a bits, not 8 or 16")
                            : STRING("%a bits, not 15, 16, 24 or 32");
}

/*@ assigns FINDINGS(walk);
    ensures \result ==> is_tga_depth(header->bits);
    ensures \result ==> has_tga_map(*header); */
static bool check_form(struct walk *walk, const struct tga_header *header)
{
    if (header->is_interleaved)
        return report_variant(walk, TGA_AT(flags), STRING("interleaved rows"));
    if (header->kind == TGA_MAPPED && header->bits == 16)
        return report_variant(walk, TGA_AT(bits), STRING("indices of 16 bits"));
    if (header->kind == TGA_GREY && header->bits == 1)
        return report_variant(walk, TGA_AT(bits), STRING("grey of 1 bit"));
    if (!has_known_depth(header))
        return rlg_report_with_detail(walk, RLG_DEPTH_MISMATCH, TGA_AT(bits),
                                      header->kind == TGA_TRUE_COLOUR ? 24 : 8, header->bits,
                                      allowed_depths(header->kind));
    if (!has_sound_map_fields(header))
        return report(walk, RLG_PALETTE_HEADER_INVALID, TGA_AT(has_map));
    return true;
}

//@ requires \valid(walk) && is_string(reason); assigns FINDINGS(walk);
static void report_ambiguous(struct walk *walk, size_t field, struct string reason)
{
    rlg_report_with_detail(walk, RLG_LAYOUT_AMBIGUOUS, field, RLG_NONE, RLG_NONE, reason);
}

//@ assigns FINDINGS(walk);
static void check_agreement(struct walk *walk, const struct tga_header *header)
{
    if (header->has_map && header->kind != TGA_MAPPED)
        report_ambiguous(walk, TGA_AT(has_map), STRING("a map that the pixels do not use"));
    if (header->has_map && header->first > 0)
        report_ambiguous(walk, TGA_AT(first), STRING("a map that does not start at index 0"));
    if (has_stray_map_fields(header))
        report_ambiguous(walk, TGA_AT(first), STRING("no map, but other bytes in its fields"));
    if (tga_is_grey_with_alpha(header))
        report_ambiguous(walk, TGA_AT(bits), STRING("grey with alpha"));
    if (header->is_right_to_left)
        report_ambiguous(walk, TGA_AT(flags), STRING("rows from right to left"));
}

/* Says what the map's bytes are. No index reaches the entries after 255. */
/*@ requires has_tga_numbers(*header) && is_tga_depth(header->entry_bits) && is_reader(map);
    assigns FINDINGS(walk); */
static void account_for_map(struct walk *walk, const struct tga_header *header, struct reader map)
{
    trace(walk, offset_of(&map), STRING("colour-map first=% entries=% bits=%"), header->first,
          header->entries, header->entry_bits);
    if (header->kind != TGA_MAPPED) {
        count_unchecked(walk, UNCHECKED_COLOURS, offset_of(&map), remaining(&map));
        note_loss(walk, RLG_LOSS_PALETTE);
        return;
    }
    const uint64_t most = PALETTE_ENTRIES - min_u64(header->first, PALETTE_ENTRIES);
    const uint64_t reached =
        min_u64(remaining(&map), saturating_multiply(most, tga_value_size(header->entry_bits)));
    map_span(walk, PART_PALETTE, offset_of(&map), reached);
    map_span(walk, PART_UNUSED, offset_of(&map) + reached, remaining(&map) - reached);
    if (header->entries > most)
        report_expected(walk, RLG_PALETTE_TOO_LARGE, TGA_AT(entries), most, header->entries);
}

/*@ requires is_reader(*file) && has_tga_numbers(*header);
    requires has_tga_map(*header);
    assigns FINDINGS(walk), file->at, *map;
    ensures \result ==> is_reader(*file);
    ensures \result ==> is_reader(*map); */
static bool read_map(struct walk *walk, struct reader *file, const struct tga_header *header,
                     struct reader *map)
{
    const uint64_t size =
        header->has_map ? saturating_multiply(header->entries, tga_value_size(header->entry_bits))
                        : 0;
    if (!read_child(file, size, map))
        return report_expected(walk, RLG_COLORMAP_TRUNCATED, offset_of(file), size,
                               remaining(file));
    if (header->has_map)
        account_for_map(walk, header, *map);
    return true;
}

/* Reads the header's fields, and steps over the ID field. */
/*@ requires is_reader(*file);
    assigns FINDINGS(walk), file->at, *header;
    ensures is_reader(*file);
    ensures \result ==> has_tga_numbers(*header); */
static bool read_fields(struct walk *walk, struct reader *file, struct tga_header *header)
{
    const size_t available = remaining(file);
    struct tga_fields fields;
    if (!READ_STRUCT(file, &fields))
        return report_expected(walk, RLG_HEADER_TRUNCATED, 0, sizeof fields, available);
    *header = header_in(&fields);
    map_span(walk, PART_IMAGE_HEADER, 0, sizeof fields);
    trace(walk, 0, STRING("header type=% bits=% flags=%"), LE(fields.type), header->bits,
          LE(fields.flags));
    trace(walk, TGA_AT(width), STRING("size width=% height=%"), header->width, header->height, 0);
    if (LE(fields.place) != 0)
        note_loss(walk, RLG_LOSS_METADATA);

    const uint32_t id_size = LE(fields.id_size);
    if (!skip(file, id_size))
        return report_expected(walk, RLG_HEADER_TRUNCATED, 0, sizeof fields + id_size, available);
    if (id_size > 0) {
        trace(walk, sizeof fields, STRING("id size=%"), id_size, 0, 0);
        count_unchecked(walk, UNCHECKED_COMMENTS, sizeof fields, id_size);
        note_loss(walk, RLG_LOSS_COMMENTS);
    }
    return true;
}

bool rlg_tga_read_header(struct walk *walk, struct reader *file, struct tga_header *header,
                         struct reader *map)
{
    if (!read_fields(walk, file, header) || !check_form(walk, header) ||
        !read_map(walk, file, header, map))
        return false;
    check_agreement(walk, header);
    return true;
}
