#include "formats/microsoft/header.h"

/* The colour spaces that the file itself describes. */
enum {
    COLOUR_SPACE_CALIBRATED = 0,
    COLOUR_SPACE_EMBEDDED = 0x4D424544, /* "MBED" */
    COLOUR_SPACE_LINKED = 0x4C494E4B,   /* "LINK" */
};

//@ assigns \nothing;
static enum profile_kind profile_kind_of(uint32_t colour_space, uint32_t profile_size)
{
    if (profile_size == 0)
        return PROFILE_NONE;
    if (colour_space == COLOUR_SPACE_EMBEDDED)
        return PROFILE_EMBEDDED;
    return colour_space == COLOUR_SPACE_LINKED ? PROFILE_LINKED : PROFILE_NONE;
}

/* Under any other colour space these fields are ignored, though ImageMagick fills them in. */
//@ requires \valid_read(fields); assigns \nothing;
static bool has_calibration(const struct dib_fields *fields, size_t size)
{
    const struct reader endpoints = reader_of(fields->endpoints, sizeof fields->endpoints);
    const struct reader gamma = reader_of(fields->gamma, sizeof fields->gamma);
    return size > offsetof(struct dib_fields, gamma) &&
           LE(fields->colour_space) == COLOUR_SPACE_CALIBRATED &&
           (!rest_is_zero(&endpoints) || !rest_is_zero(&gamma));
}

/* Moves the fields of a core header to where every other header has them. */
//@ assigns \nothing;
static struct dib_fields widen_core_header(struct dib_core_fields core)
{
    return (struct dib_fields){.size = {core.size[0], core.size[1], core.size[2], core.size[3]},
                               .width = {core.width[0], core.width[1]},
                               .height = {core.height[0], core.height[1]},
                               .planes = {core.planes[0], core.planes[1]},
                               .bits = {core.bits[0], core.bits[1]}};
}

//@ requires \valid_read(fields); assigns header->masks[..];
static void set_masks(const struct dib_fields *fields, struct dib_header *header)
{
    //@ loop assigns i, header->masks[..]; loop variant MASKS - i;
    for (size_t i = 0; i < MASKS; i++)
        header->masks[i] = is_bit_fields(header->compression) ? LE(fields->masks[i])
                                                              : implied_mask(header->bits, i);
}

/* The `size` bytes of `fields` were at `offset`. */
/*@ requires \valid_read(fields);
    requires size <= DIB_V5_SIZE && offset + size <= SIZE_MAX && offset < 1 << 60;
    assigns \nothing;
    ensures is_dib_header(\result) && \result.offset == offset && \result.size == size; */
static struct dib_header unpack_header(const struct dib_fields *fields, size_t offset, size_t size)
{
    const uint32_t height = LE(fields->height);
    const uint32_t profile_size = LE(fields->profile_size);
    return (struct dib_header){
        .offset = offset,
        .size = size,
        .declared_size = LE(fields->size),
        .width = LE(fields->width),
        .height = height > INT32_MAX ? UINT32_MAX - height + 1 : height,
        .top_down = height > INT32_MAX,
        .planes = LE(fields->planes),
        .bits = LE(fields->bits),
        .compression = LE(fields->compression),
        .image_size = LE(fields->image_size),
        .resolution = {LE(fields->resolution[0]), LE(fields->resolution[1])},
        .colours = LE(fields->colours),
        .is_calibrated = has_calibration(fields, size),
        .profile = profile_kind_of(LE(fields->colour_space), profile_size),
        .profile_offset = LE(fields->profile_offset),
        .profile_size = profile_size,
    };
}

bool rlg_dib_read_fields(struct reader *input, size_t size, struct dib_header *header)
{
    const size_t offset = offset_of(input);
    const bool is_core = size == DIB_CORE_SIZE;
    struct dib_core_fields core;
    struct dib_fields fields = {0};
    if (!read_copy(input, size, is_core ? (uint8_t *)&core : (uint8_t *)&fields))
        return false;
    if (is_core)
        fields = widen_core_header(core);
    *header = unpack_header(&fields, offset, size);
    if (header->colours == 0)
        header->colours = usable_entries(header->bits);
    set_masks(&fields, header);
    return true;
}

bool rlg_dib_read_header(struct walk *walk, struct reader *input, struct dib_header *header)
{
    const size_t start = offset_of(input);
    struct reader ahead = *input;
    uint32_t size;
    if (!read_le(&ahead, 4, &size))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, 4, remaining(input));
    if (!is_windows_size(size) && !is_os2_size(size))
        return rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT, start, RLG_NONE, size,
                                      STRING("header size %a"));
    if (!rlg_dib_read_fields(input, size, header))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, size, remaining(input));
    map_since(walk, PART_IMAGE_HEADER, start, *input);
    return true;
}

void rlg_dib_trace_header(const struct walk *walk, const struct dib_header *header)
{
    trace(walk, header->offset, STRING("bitmap header size=% width=% height=%"), header->size,
          header->width, header->height);
    trace(walk, header->offset, STRING("coding bits=% compression=% image-size=%"), header->bits,
          header->compression, header->image_size);
    if (header->top_down)
        trace(walk, header->offset, STRING("top row first"), 0, 0, 0);
}

bool rlg_dib_check_width(struct walk *walk, const struct dib_header *header)
{
    if (header->width > INT32_MAX)
        return report_expected(walk, RLG_BAD_DIMENSIONS, DIB_FIELD_OFFSET(header, width), INT32_MAX,
                               header->width);
    return true;
}

bool rlg_dib_check_planes(struct walk *walk, const struct dib_header *header)
{
    if (header->planes != 1)
        return report_expected(walk, RLG_BAD_PLANES, DIB_FIELD_OFFSET(header, planes), 1,
                               header->planes);
    return true;
}

/* Reads `count` entries, or as many whole ones as there are. Returns how many that is. */
/*@ requires is_reader(*input) && (entry_size == 3 || entry_size == 4);
    assigns input->at, *entries;
    ensures is_reader(*input) && input->at >= \old(input->at);
    ensures \result <= count && readable(*entries, \result * entry_size); */
static size_t read_entries(struct reader *input, uint32_t count, size_t entry_size,
                           const uint8_t **entries)
{
    size_t present = count;
    /* If they do not all fit, the second try asks for those that do. */
    /*@ loop invariant input->at == \at(input->at, Pre) && present <= count;
        loop assigns present, input->at, *entries;
        loop variant present; */
    while (!read_bytes(input, (uint64_t)present * entry_size, entries))
        present = remaining(input) / entry_size;
    return present;
}

void rlg_dib_check_fourth_bytes(struct walk *walk, const uint8_t *entries, size_t count)
{
    //@ loop assigns i, walk->tally.losses; loop variant count - i;
    for (size_t i = 0; i < count; i++) {
        if (entries[4 * i + 3] != 0 && entries[4 * i + 3] != UINT8_MAX)
            note_loss(walk, RLG_LOSS_HIDDEN_BYTES);
    }
}

void rlg_dib_read_palette(struct walk *walk, const struct dib_header *header, struct reader *input,
                          struct palette *palette)
{
    const size_t colours_field = DIB_FIELD_OFFSET(header, colours);
    const size_t usable = usable_entries(header->bits);
    const size_t start = offset_of(input);
    const size_t entry_size = palette_entry_size(header);
    const uint8_t *entries;
    const size_t present = read_entries(input, header->colours, entry_size, &entries);

    trace(walk, start, STRING("palette entries=%"), present, 0, 0);
    const size_t used = min_size(present, usable);
    map_span(walk, PART_PALETTE, start, used * entry_size);
    /* Above 8 bits, a palette only suggests colours to a display that has few. */
    if (usable == 0 && is_uncompressed(header)) {
        count_unchecked(walk, UNCHECKED_COLOURS, start, offset_of(input) - start);
    } else if (header->colours > usable) {
        report_expected(walk, RLG_PALETTE_TOO_LARGE, colours_field, usable, header->colours);
        map_span(walk, PART_UNUSED, (uint64_t)start + used * entry_size,
                 (uint64_t)(present - used) * entry_size);
    }
    if (usable == 0 && present > 0)
        note_loss(walk, RLG_LOSS_PALETTE);
    if (present < header->colours)
        report_expected(walk, RLG_PALETTE_TRUNCATED, colours_field, header->colours, present);

    if (entry_size == 4)
        rlg_dib_check_fourth_bytes(walk, entries, used);
    rlg_palette_clear(palette);
    rlg_palette_load(palette, 0, used, entries, entry_size, ORDER_BGR);
}

bool rlg_dib_begin_image(struct walk *walk, size_t offset, const struct dib_header *header,
                         const struct palette *palette)
{
    const uint64_t pixels = (uint64_t)header->width * header->height;
    if (!rlg_begin_image(walk, offset, header->width, header->height, pixels))
        return false;
    if (header->bits <= 8)
        rlg_palette_offer(palette, &walk->image);
    if (pixels == 0)
        report(walk, RLG_EMPTY_IMAGE, offset);
    return true;
}
