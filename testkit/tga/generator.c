/* Samples of TGA. */
#include <stdlib.h>

#include "picture.h"
#include "tga/writer.h"

#define OPAQUE UINT32_C(0xFF000000)

enum {
    LONGEST_PACKET = 128,
    NO_EXTENSION = 256, /* in place of an attributes type */
};

/* The bits of a picture's variant. The lowest two are an enum look. */
enum {
    IN_PACKETS = 12, /* either bit */
    FEW_COLOURS = 16,
};

/* What a clean copy keeps of the type and the depth. */
enum look {
    INDEXED,
    GREY,
    COLOUR,
    WITH_ALPHA,
};

struct image {
    const struct recipe *recipe;
    struct choices *choices;
    struct bytes *file;
    struct picture picture;
    struct tga_form form;
    bool is_exact; /* It must show the recipe's picture. */
    uint32_t attributes_type;
    uint32_t map[256]; /* by index */
    uint32_t *values;  /* top row first */
    size_t last_packet;
};

static const uint32_t colour_depths[] = {24, 32, 16, 15};

static uint32_t kind_of(const struct image *image)
{
    return image->form.type % TYPE_PACKETS;
}

static uint32_t colour_bits(const struct image *image)
{
    return kind_of(image) == TYPE_MAPPED ? image->form.entry_bits : image->form.bits;
}

/* Whether the file has this flaw, or else takes it as a liberty. */
static bool has_quirk(const struct image *image, rlg_code flaw)
{
    return image->recipe->flaw == flaw || takes_liberty(image->recipe, 8);
}

/* There are five ambiguous layouts, and the recipe's turn picks one. */
static bool is_ambiguous(const struct image *image, uint32_t way)
{
    const struct recipe *recipe = image->recipe;
    return (recipe->flaw == RLG_LAYOUT_AMBIGUOUS && recipe->turn % 5 == way) ||
           takes_liberty(recipe, 12);
}

static enum look choose_look(const struct image *image)
{
    switch (image->recipe->flaw) {
    case RLG_PALETTE_HEADER_INVALID:
    case RLG_COLORMAP_TRUNCATED:
    case RLG_PALETTE_TOO_LARGE:
    case RLG_PALETTE_INDEX_OUT_OF_RANGE:
        return INDEXED;
    case RLG_IMPLICIT_ALPHA:
    case RLG_ALPHA_IGNORED:
    case RLG_PREMULTIPLIED_ALPHA:
        return WITH_ALPHA;
    case RLG_LAYOUT_AMBIGUOUS:
        return (const enum look[]){WITH_ALPHA, INDEXED, GREY, COLOUR,
                                   COLOUR}[image->recipe->turn % 5];
    default:
        return (enum look)(image->picture.variant % 4);
    }
}

static bool has_packets(const struct image *image)
{
    const rlg_code flaw = image->recipe->flaw;
    if (flaw == RLG_RUN_CLIPPED || flaw == RLG_PACKET_CROSSES_ROW)
        return true;
    return flaw != RLG_BITMAP_UNCOMPRESSED && (image->picture.variant & IN_PACKETS);
}

static void choose_depths(struct image *image, enum look look)
{
    static const uint32_t counts[] = {256, 16, 255, 2};
    static const uint32_t narrow_depths[] = {16, 15, 24};
    struct choices *choices = image->choices;
    struct tga_form *form = &image->form;
    form->type = look == INDEXED ? TYPE_MAPPED : look == GREY ? TYPE_GREY : TYPE_COLOUR;
    if (look == INDEXED) {
        form->bits = 8;
        form->entries = counts[image->picture.variant / 64];
        form->entry_bits = image->is_exact ? 24 : PICK(choices, colour_depths);
        if (image->recipe->flaw == RLG_PALETTE_INDEX_OUT_OF_RANGE)
            form->entries = at_most(form->entries, 255);
        if (is_ambiguous(image, 1)) {
            form->entries = at_most(form->entries, 200);
            form->first = 1 + choose(choices, 256 - form->entries);
        }
    } else if (look == GREY) {
        form->bits = is_ambiguous(image, 2) ? 16 : 8;
    } else if (look == COLOUR) {
        form->bits = image->picture.variant & FEW_COLOURS ? PICK(choices, narrow_depths) : 24;
    } else {
        form->bits = 32;
    }
    if (look != INDEXED && (is_ambiguous(image, 3) || (image->is_exact && one_in(choices, 8)))) {
        form->entries = 1 + choose(choices, 256);
        form->entry_bits = PICK(choices, colour_depths);
    }
}

static void choose_form(struct image *image)
{
    struct choices *choices = image->choices;
    const rlg_code flaw = image->recipe->flaw;
    struct tga_form *form = &image->form;
    *form = (struct tga_form){.width = image->picture.width, .height = image->picture.height};
    choose_depths(image, choose_look(image));
    form->type += has_packets(image) ? TYPE_PACKETS : 0;
    form->id_size = one_in(choices, 4) ? choose(choices, 256) : 0;
    form->flags = one_in(choices, 2) ? FLAG_TOP_DOWN : 0;
    if (is_ambiguous(image, 0) || (image->is_exact && one_in(choices, 4)))
        form->flags |= FLAG_RIGHT_TO_LEFT;

    image->attributes_type = one_in(choices, 4) ? choose(choices, 4) : NO_EXTENSION;
    if (flaw == RLG_TRAILING_DATA || flaw == RLG_ZERO_PADDING)
        image->attributes_type = NO_EXTENSION;
    if (flaw == RLG_TABLE_OUT_OF_BOUNDS)
        image->attributes_type = 3;
    if (has_quirk(image, RLG_PREMULTIPLIED_ALPHA))
        image->attributes_type = 4;
    const bool lacks_promise = flaw == RLG_IMPLICIT_ALPHA || flaw == RLG_ALPHA_IGNORED;
    if (colour_bits(image) == 32 && !lacks_promise && !one_in(choices, 4))
        form->flags |= FLAG_ALPHA;
}

/* A value of so many bits, as 0xAARRGGBB. */
static uint32_t colour_of(uint32_t value, uint32_t bits)
{
    if (bits > 16)
        return bits == 32 ? value : OPAQUE | value;
    uint32_t colour = OPAQUE;
    for (unsigned c = 0; c < 3; c++)
        colour |= (510 * (value >> 5 * c & 31) + 31) / 62 << 8 * c;
    return colour;
}

static void choose_indices(struct image *image)
{
    const struct tga_form *form = &image->form;
    const size_t count = pixels_in(&image->picture);
    const struct colours colours = colours_of(&image->picture, form->entries, 0);
    uint32_t *entries = image->map + form->first;
    spell_indices(image->choices, &colours, image->picture.pixels, count, entries, form->entries,
                  image->values);
    for (uint32_t i = 0; i < form->entries && form->entry_bits == 32; i++)
        entries[i] |= (255 - i) << 24;
    for (size_t i = 0; i < count; i++)
        image->values[i] += form->first;
    if (form->entries < 256 && has_quirk(image, RLG_PALETTE_INDEX_OUT_OF_RANGE))
        image->values[choose(image->choices, (uint32_t)count)] =
            image->recipe->turn % 2 ? 255 : (form->first + form->entries) % 256;
}

static void choose_colours(struct image *image)
{
    const uint32_t bits = image->form.bits;
    const bool is_widened =
        kind_of(image) == TYPE_COLOUR && bits == 24 && (image->picture.variant & FEW_COLOURS);
    const uint32_t mask = UINT32_MAX >> (32 - 8 * bytes_for_bits(bits));
    for (size_t i = 0; i < pixels_in(&image->picture); i++) {
        const uint32_t pixel = image->picture.pixels[i];
        image->values[i] = (is_widened ? colour_of(pixel, 16) : pixel) & mask;
    }
}

/* Gives pixels of 32 bits the alpha that the flaw calls for. Returns whether it is ignored. */
static bool settle_alpha(struct image *image)
{
    const size_t count = pixels_in(&image->picture);
    const bool is_ignored = has_quirk(image, RLG_ALPHA_IGNORED);
    if (image->recipe->flaw == RLG_IMPLICIT_ALPHA || is_ignored)
        image->values[count - 1] |= 0x01000001;
    bool has_alpha = false;
    for (size_t i = 0; i < count; i++) {
        image->values[i] &= is_ignored ? ~OPAQUE : UINT32_MAX;
        has_alpha = has_alpha || !is_clear(image->values[i]);
    }
    if (!has_alpha && !is_ignored) {
        image->form.flags |= FLAG_ALPHA;
        image->attributes_type = image->attributes_type < 3 ? 3 : image->attributes_type;
    }
    return is_ignored;
}

static uint32_t pixel_of(const struct image *image, uint32_t value)
{
    const struct tga_form *form = &image->form;
    if (kind_of(image) == TYPE_COLOUR)
        return colour_of(value, form->bits);
    if (kind_of(image) == TYPE_GREY)
        return (form->bits == 16 ? value >> 8 << 24 : OPAQUE) | value % 256 * 0x010101;
    const bool is_in_map = value >= form->first && value < form->first + form->entries;
    return is_in_map ? colour_of(image->map[value], form->entry_bits) : OPAQUE;
}

static void put_rgba(const struct image *image, bool is_opaque, struct sample *sample)
{
    add_image_size(sample, (struct image_size){image->form.width, image->form.height});
    put_repeated(&sample->rgba, 0, 4 * pixels_in(&image->picture));
    for (size_t i = 0; i < pixels_in(&image->picture); i++) {
        const uint32_t pixel = pixel_of(image, image->values[i]);
        uint8_t *out = sample->rgba.data + 4 * i;
        for (size_t c = 0; c < 3; c++)
            out[c] = (uint8_t)(pixel >> (16 - 8 * c));
        out[3] = is_opaque ? 255 : (uint8_t)(pixel >> 24);
    }
}

static void put_header_and_map(struct image *image)
{
    struct tga_form form = image->form;
    if (form.entries > 0 && has_quirk(image, RLG_PALETTE_TOO_LARGE))
        form.entries = 257 + choose(image->choices, 256);
    put_tga_header(image->file, form);
    if (image->is_exact)
        set_le(image->file, TGA_AT_PLACE, 4, choose(image->choices, 256) * UINT64_C(0x10003));
    if (form.entries == 0 && is_ambiguous(image, 4))
        set_le(image->file, TGA_AT_ENTRIES, 2, 257);
    for (uint32_t index = form.first; index < form.first + form.entries; index++)
        put_le(image->file, bytes_for_bits(form.entry_bits), image->map[index % 256]);
}

/* The values in the file's order, and a packet's worth of surplus. The caller frees them. */
static uint32_t *stored_values(const struct image *image)
{
    const struct tga_form *form = &image->form;
    const size_t count = pixels_in(&image->picture);
    uint32_t *stored = must_allocate(sizeof *stored * (count + LONGEST_PACKET));
    for (size_t y = 0; y < form->height; y++) {
        const size_t row = form->flags & FLAG_TOP_DOWN ? y : form->height - 1 - y;
        for (size_t x = 0; x < form->width; x++) {
            const size_t column = form->flags & FLAG_RIGHT_TO_LEFT ? form->width - 1 - x : x;
            stored[y * form->width + x] = image->values[row * form->width + column];
        }
    }
    for (size_t i = 0; i < LONGEST_PACKET; i++)
        stored[count + i] = stored[count - 1];
    return stored;
}

static void put_packets(struct image *image, const uint32_t *stored)
{
    struct choices *choices = image->choices;
    const uint32_t width = image->form.width;
    const uint32_t total = width * image->form.height;
    const size_t size = bytes_for_bits(image->form.bits);
    const bool must_cross = image->recipe->flaw == RLG_PACKET_CROSSES_ROW;
    const bool may_cross = must_cross || one_in(choices, 4);
    const bool clips = has_quirk(image, RLG_RUN_CLIPPED) || (image->is_exact && one_in(choices, 8));
    for (uint32_t at = 0, count; at < total; at += count) {
        count = choose_length(choices, may_cross ? total - at : width - at % width, LONGEST_PACKET);
        if (clips && at + count == total && count == LONGEST_PACKET)
            count--;
        /* No packet may end where the first row does. */
        if (must_cross && at + count == width)
            count = count == LONGEST_PACKET ? count - 1 : count + 1;
        uint32_t equal = 1;
        while (equal < count && stored[at + equal] == stored[at])
            equal++;
        const bool is_run = !(must_cross && at + equal == width) && !one_in(choices, 3) &&
                            (equal > 1 || one_in(choices, 4));
        count = is_run ? equal : count;
        if (clips && at + count == total && count < LONGEST_PACKET)
            count += choose_length(choices, LONGEST_PACKET - count, LONGEST_PACKET);
        image->last_packet = is_run ? put_tga_run(image->file, size, stored[at], count)
                                    : put_tga_literal(image->file, size, stored + at, count);
    }
}

static void put_pixels(struct image *image)
{
    uint32_t *stored = stored_values(image);
    image->last_packet = image->file->size;
    if (image->form.type & TYPE_PACKETS) {
        put_packets(image, stored);
    } else {
        for (size_t i = 0; i < pixels_in(&image->picture); i++)
            put_le(image->file, bytes_for_bits(image->form.bits), stored[i]);
    }
    free(stored);
}

/* At times adds a part of `size` bytes, and gives its offset to the field. */
static bool put_part(struct image *image, size_t field, size_t size, uint32_t times)
{
    if (size > TGA_CORRECTION_TABLE_SIZE || !one_in(image->choices, times))
        return false;
    set_le(image->file, field, 4, image->file->size);
    put_noise(image->file, image->choices, size, 256);
    return true;
}

static size_t put_extension(struct image *image)
{
    struct bytes *file = image->file;
    const size_t area = put_tga_extension(file, (uint8_t)image->attributes_type);
    const uint32_t side = choose(image->choices, 8);
    const size_t stamp = file->size;
    if (put_part(image, area + TGA_AT_STAMP, 2 + bytes_for_bits(image->form.bits) * 3 * side, 2))
        set_le(file, stamp, 2, 3 + 256 * side);
    put_part(image, area + TGA_AT_ROW_TABLE, (size_t)4 * image->form.height, 3);
    put_part(image, area + TGA_AT_CORRECTION_TABLE, TGA_CORRECTION_TABLE_SIZE, 8);
    return area;
}

static size_t put_directory(struct image *image)
{
    struct bytes *file = image->file;
    const size_t directory = file->size;
    const size_t entries = choose(image->choices, 4);
    put_le(file, 2, entries);
    put_repeated(file, 0, 10 * entries);
    for (size_t i = 0; i < entries; i++) {
        const size_t entry = directory + 2 + 10 * i;
        const size_t size = 1 + choose(image->choices, 40);
        if (put_part(image, entry + 2, size, 2))
            set_le(file, entry + 6, 4, size);
    }
    return directory;
}

/* Points one offset so that its part passes the room's end by a byte, or wraps, or lies early. */
static void misplace_part(struct image *image, size_t extension, size_t footer)
{
    const size_t fields[] = {footer, extension + TGA_AT_ROW_TABLE, footer + 4,
                             extension + TGA_AT_STAMP, extension + TGA_AT_CORRECTION_TABLE};
    const size_t offsets[] = {footer - TGA_EXTENSION_SIZE + 1, UINT32_MAX - 3, footer - 1,
                              footer - 1, extension - 1};
    const uint32_t way = image->recipe->turn % 5;
    set_le(image->file, fields[way], 4, offsets[way]);
}

/* Returns how many of its bytes are unchecked. */
static size_t put_ending(struct image *image)
{
    struct bytes *file = image->file;
    const rlg_code flaw = image->recipe->flaw;
    const size_t room = file->size;
    const bool has_extension = image->attributes_type != NO_EXTENSION;
    if (flaw == RLG_TRAILING_DATA || flaw == RLG_ZERO_PADDING) {
        put_trailer(file, image->recipe);
        return 0;
    }
    if (!has_extension && flaw != RLG_UNUSED_BYTES && !one_in(image->choices, 2))
        return 0;
    const size_t extension = has_extension ? put_extension(image) : 0;
    const size_t directory = one_in(image->choices, 4) ? put_directory(image) : 0;
    if (has_quirk(image, RLG_UNUSED_BYTES))
        put_repeated(file, 'x', 1 + choose(image->choices, 64));
    const size_t footer = put_tga_footer(file, extension, directory);
    if (has_extension && has_quirk(image, RLG_TABLE_OUT_OF_BOUNDS))
        misplace_part(image, extension, footer);
    return footer - room;
}

/* The flaws that are made by changing or cutting a sound file. */
static void damage(struct image *image, size_t pixels_start, size_t pixels_end)
{
    struct bytes *file = image->file;
    const struct recipe *recipe = image->recipe;
    const size_t map = TGA_HEADER_SIZE + image->form.id_size;
    if (recipe->flaw == RLG_HEADER_TRUNCATED) {
        file->size = 3 + choose(image->choices, (uint32_t)map - 3);
    } else if (recipe->flaw == RLG_COLORMAP_TRUNCATED) {
        file->size = pixels_start;
        cut_end(file, image->choices, pixels_start - map);
    } else if (recipe->flaw == RLG_PIXEL_DATA_TRUNCATED) {
        file->size = pixels_end;
        cut_end(file, image->choices, recipe->turn % 2 ? 1 : pixels_end - image->last_packet);
        if (!ends_at_flaw(recipe))
            put_tga_footer(file, 0, 0);
    } else if (recipe->flaw == RLG_UNSUPPORTED_VARIANT) {
        file->data[TGA_AT_FLAGS] |= FLAG_INTERLEAVED;
    } else if (recipe->flaw == RLG_DEPTH_MISMATCH) {
        file->data[TGA_AT_BITS] = (const uint8_t[]){0, 33, 255, 7}[recipe->turn % 4];
    } else if (recipe->flaw == RLG_PALETTE_HEADER_INVALID) {
        if (recipe->turn % 2)
            file->data[TGA_AT_ENTRY_BITS] = 64;
        else
            set_le(file, TGA_AT_ENTRIES, 2, 0);
    } else if (recipe->flaw == RLG_LIMIT_PIXELS) {
        set_le(file, TGA_AT_WIDTH, 4, UINT32_MAX);
    }
}

static void name_variant(struct sample *sample, const struct image *image)
{
    const struct tga_form *form = &image->form;
    add_numbered_variant(sample, "depth", form->bits);
    add_variant(sample, form->type & TYPE_PACKETS ? "coding-rle" : "coding-uncompressed");
    if (kind_of(image) == TYPE_GREY)
        add_variant(sample, "grey");
    if (form->entries > 0)
        add_numbered_variant(sample, "map", form->entry_bits);
    if (colour_bits(image) == 32)
        add_variant(sample, "alpha");
    if (form->flags & FLAG_TOP_DOWN)
        add_variant(sample, "top-down");
}

static struct sample generate_empty(const struct recipe *recipe)
{
    struct sample sample = {0};
    const uint32_t side = 1 + choose(recipe->choices, 255);
    const struct image image = {.form = {.type = TYPE_COLOUR + TYPE_PACKETS,
                                         .width = recipe->turn % 2 ? side : 0,
                                         .height = recipe->turn % 2 ? 0 : side,
                                         .bits = 24}};
    put_tga_header(&sample.file, image.form);
    put_tga_footer(&sample.file, 0, 0);
    add_image_size(&sample, (struct image_size){image.form.width, image.form.height});
    name_variant(&sample, &image);
    return sample;
}

static struct sample generate(const struct recipe *recipe)
{
    if (recipe->flaw == RLG_EMPTY_IMAGE)
        return generate_empty(recipe);
    struct sample sample = {0};
    struct image image = {.recipe = recipe, .choices = recipe->choices, .file = &sample.file};
    image.picture = picture_for(recipe, choose_size(recipe, UINT16_MAX, UINT16_MAX));
    image.is_exact = recipe->picture != NULL;
    image.values = must_allocate(sizeof *image.values * pixels_in(&image.picture));
    choose_form(&image);
    if (kind_of(&image) == TYPE_MAPPED)
        choose_indices(&image);
    else
        choose_colours(&image);
    const bool is_opaque = image.form.bits == 32 && settle_alpha(&image);
    put_rgba(&image, is_opaque, &sample);
    name_variant(&sample, &image);

    put_header_and_map(&image);
    const size_t pixels_start = sample.file.size;
    put_pixels(&image);
    const size_t pixels_end = sample.file.size;
    sample.unchecked = image.form.id_size + put_ending(&image);
    damage(&image, pixels_start, pixels_end);
    free(image.values);
    free(image.picture.pixels);
    return sample;
}

const struct generator tga_generator = {generate, (const rlg_code[]){RLG_HEADER_TRUNCATED,
                                                                     RLG_UNSUPPORTED_VARIANT,
                                                                     RLG_DEPTH_MISMATCH,
                                                                     RLG_PALETTE_HEADER_INVALID,
                                                                     RLG_COLORMAP_TRUNCATED,
                                                                     RLG_PIXEL_DATA_TRUNCATED,
                                                                     RLG_TABLE_OUT_OF_BOUNDS,
                                                                     RLG_LIMIT_PIXELS,
                                                                     RLG_LAYOUT_AMBIGUOUS,
                                                                     RLG_ALPHA_IGNORED,
                                                                     RLG_RUN_CLIPPED,
                                                                     RLG_PALETTE_TOO_LARGE,
                                                                     RLG_PALETTE_INDEX_OUT_OF_RANGE,
                                                                     RLG_EMPTY_IMAGE,
                                                                     RLG_UNUSED_BYTES,
                                                                     RLG_TRAILING_DATA,
                                                                     RLG_ZERO_PADDING,
                                                                     RLG_PACKET_CROSSES_ROW,
                                                                     RLG_IMPLICIT_ALPHA,
                                                                     RLG_PREMULTIPLIED_ALPHA,
                                                                     RLG_BITMAP_UNCOMPRESSED,
                                                                     NO_FLAW}};
