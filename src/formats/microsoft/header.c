#include "formats/microsoft/header.h"

static enum profile_kind profile_kind_of(const struct dib_fields *fields)
{
    if (LE(fields->profile_size) == 0)
        return PROFILE_NONE;
    if (memcmp(fields->colour_space, "DEBM", sizeof fields->colour_space) == 0)
        return PROFILE_EMBEDDED;
    if (memcmp(fields->colour_space, "KNIL", sizeof fields->colour_space) == 0)
        return PROFILE_LINKED;
    return PROFILE_NONE;
}

/* Moves the fields of a core header to where every other header has them. */
static void widen_core_header(struct dib_fields *fields)
{
    struct dib_core_fields core;
    memcpy(&core, fields, sizeof core);
    *fields = (struct dib_fields){.size = {core.size[0], core.size[1], core.size[2], core.size[3]},
                                  .width = {core.width[0], core.width[1]},
                                  .height = {core.height[0], core.height[1]},
                                  .planes = {core.planes[0], core.planes[1]},
                                  .bits = {core.bits[0], core.bits[1]}};
}

static void set_masks(const struct dib_fields *fields, struct dib_header *header)
{
    for (size_t i = 0; i < MASKS; i++)
        header->masks[i] = is_bit_fields(header->compression) ? LE(fields->masks[i])
                                                              : implied_mask(header->bits, i);
}

bool rlg_dib_read_fields(struct reader *input, size_t size, struct dib_header *header)
{
    const size_t offset = offset_of(input);
    struct dib_fields fields = {0};
    if (!read_copy(input, size, (uint8_t *)&fields))
        return false;
    if (size == DIB_CORE_SIZE)
        widen_core_header(&fields);
    const uint32_t height = LE(fields.height);
    *header = (struct dib_header){
        .offset = offset,
        .size = size,
        .declared_size = LE(fields.size),
        .width = LE(fields.width),
        .height = height > INT32_MAX ? UINT32_MAX - height + 1 : height,
        .top_down = height > INT32_MAX,
        .planes = LE(fields.planes),
        .bits = LE(fields.bits),
        .compression = LE(fields.compression),
        .image_size = LE(fields.image_size),
        .resolution = {LE(fields.resolution[0]), LE(fields.resolution[1])},
        .colours = LE(fields.colours),
        .profile = profile_kind_of(&fields),
        .profile_offset = LE(fields.profile_offset),
        .profile_size = LE(fields.profile_size),
    };
    if (header->colours == 0 && header->bits <= 8)
        header->colours = 1U << header->bits;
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

void rlg_dib_read_palette(struct walk *walk, const struct dib_header *header, struct reader *input,
                          struct palette *palette)
{
    const size_t colours_field = DIB_FIELD_OFFSET(header, colours);
    const size_t usable = header->bits > 8 ? 0 : (size_t)1 << header->bits;
    const size_t start = offset_of(input);
    const size_t entry_size = palette_entry_size(header);
    size_t present = header->colours;
    const uint8_t *entries;
    /* If the declared entries do not fit, the second try asks for those that do. */
    while (!read_bytes(input, (uint64_t)present * entry_size, &entries))
        present = remaining(input) / entry_size;

    trace(walk, start, STRING("palette entries=%"), present, 0, 0);
    /* Above 8 bits, a palette only suggests colours to a display that has few. */
    if (usable == 0 && is_uncompressed(header))
        count_unchecked(walk, offset_of(input) - start);
    else if (header->colours > usable)
        report_expected(walk, RLG_PALETTE_TOO_LARGE, colours_field, usable, header->colours);
    if (present < header->colours)
        report_expected(walk, RLG_PALETTE_TRUNCATED, colours_field, header->colours, present);

    rlg_palette_clear(palette);
    rlg_palette_load(palette, 0, min_size(present, usable), entries, entry_size, ORDER_BGR);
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
