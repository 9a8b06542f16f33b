/* Samples of BMP and DIB, run-length coded or not. */
#include <stdlib.h>
#include <string.h>

#include "microsoft/bitmap_writer.h"
#include "microsoft/tokens.h"

#define SKIPPED UINT32_MAX

/* Offsets in a BMP file whose header has 124 bytes. */
enum {
    BMP_COLOUR_SPACE = BMP_HEADER + 56,
    BMP_PROFILE_OFFSET = BMP_HEADER + 112,
    BMP_PROFILE_SIZE = BMP_HEADER + 116,
};

static const uint32_t byte_masks[4] = {0xFF0000, 0xFF00, 0xFF, 0xFF000000};

static bool is_about_alpha(rlg_code flaw)
{
    return flaw == RLG_IMPLICIT_ALPHA || flaw == RLG_ALPHA_IGNORED;
}

static bool has_profile(rlg_code flaw)
{
    return flaw == RLG_EMBEDDED_PROFILE || flaw == RLG_LINKED_PROFILE ||
           flaw == RLG_PROFILE_OUT_OF_BOUNDS;
}

/* Only a BMP file without a flaw gets one of OS/2's headers. */
static uint32_t choose_header_size(const struct recipe *recipe, uint32_t os2_size)
{
    static const uint32_t sizes[] = {40, 40, 40, 52, 56, 108, 124};
    if (recipe->flaw != NO_FLAW)
        return has_profile(recipe->flaw) ? 124 : 40;
    if (recipe->format == RLG_FORMAT_BMP && !recipe->is_tiny && one_in(recipe->choices, 8))
        return os2_size;
    return PICK(recipe->choices, sizes);
}

static struct sample generate_run_length(const struct recipe *recipe)
{
    /* A long file would be allowed the pixels that a bomb's header claims. */
    struct recipe sizing = *recipe;
    sizing.is_tiny |= recipe->flaw == RLG_LIMIT_TOTAL_PIXELS;
    struct dib dib = choose_indexed_dib(&sizing);
    dib.header_size = choose_header_size(recipe, 64);
    if (dib.header_size == 64 && one_in(recipe->choices, 2)) {
        dib.bits = 24;
        dib.colours = 0;
    }
    const size_t pixels = (size_t)dib.width * dib.height;
    uint32_t *canvas = memset(must_allocate(4 * pixels), 0xFF, 4 * pixels);
    struct bytes tokens = generate_tokens(recipe, dib, canvas);
    if (recipe->flaw == RLG_PALETTE_TOO_LARGE || recipe->flaw == RLG_DIB_PALETTE_AMBIGUOUS)
        dib.colours = 257 + choose(recipe->choices, 64);

    struct sample sample = {0};
    sample.file = recipe->format == RLG_FORMAT_BMP ? bmp_file(dib, tokens) : dib_file(dib, tokens);
    add_image_size(&sample, (struct image_size){dib.width, dib.height});
    struct bytes palette = writers_palette(dib.colours);
    put_repeated(&sample.rgba, 0, 4 * pixels);
    for (size_t i = 0; i < pixels; i++) {
        if (canvas[i] != SKIPPED && dib.bits == 24)
            set_be(&sample.rgba, 4 * i, 4, canvas[i] * 256 + 255);
        else if (canvas[i] != SKIPPED)
            memcpy(sample.rgba.data + 4 * i, palette.data + 4 * canvas[i], 4);
    }
    free_bytes(&palette);
    free_bytes(&tokens);
    free(canvas);
    return sample;
}

/* The fields lie side by side. Half of the time they have the widths that are in common use. */
static void choose_bit_fields(struct choices *choices, struct plain_bitmap *bitmap)
{
    static const uint8_t orders[][4] = {{2, 1, 0, 3}, {0, 1, 2, 3}, {3, 2, 1, 0}, {3, 0, 1, 2}};
    static const uint8_t common[][4] = {{5, 6, 5, 0}, {5, 5, 5, 1}, {4, 4, 4, 4},
                                        {8, 8, 8, 8}, {8, 8, 8, 0}, {10, 10, 10, 2}};
    const uint8_t *order = PICK(choices, orders);
    const uint8_t *widths = common[choose(choices, 3) + (bitmap->bits == 32 ? 3 : 0)];
    const bool is_common = !one_in(choices, 2);
    uint32_t shift = 0;
    for (size_t i = 0; i < 4; i++) {
        const uint32_t width =
            is_common ? widths[order[i]] : choose(choices, bitmap->bits - shift + 1);
        bitmap->masks[order[i]] = (uint32_t)(((UINT64_C(1) << width) - 1) << shift);
        shift += width;
    }
    bitmap->compression = bitmap->header_size == 40 && one_in(choices, 4) ? 6 : 3;
    if (bitmap->header_size < 56 && bitmap->compression == 3)
        bitmap->masks[3] = 0;
}

static struct plain_bitmap choose_plain_bitmap(const struct recipe *recipe)
{
    static const uint32_t depths[] = {8, 1, 2, 4, 16, 16, 24, 32, 32};
    struct choices *choices = recipe->choices;
    const struct image_size size = choose_size(recipe, 65535, 65535);
    struct plain_bitmap bitmap = {.width = size.width, .height = size.height};
    bitmap.bits = PICK(choices, depths);
    if (is_about_alpha(recipe->flaw) || recipe->flaw == RLG_BAD_BIT_MASKS)
        bitmap.bits = 32;
    if (recipe->flaw == RLG_ROW_PADDING_MISSING) {
        bitmap.bits = one_in(choices, 2) ? 8 : 24;
        bitmap.width |= 1;
    }
    bitmap.header_size = choose_header_size(recipe, 12);
    if (bitmap.header_size == 12)
        return bitmap;
    bitmap.top_down = one_in(choices, 4);
    if (bitmap.bits <= 8 && (recipe->is_tiny || one_in(choices, 2)))
        bitmap.colours = 1 + choose(choices, at_most(1U << bitmap.bits, recipe->is_tiny ? 4 : 256));
    if (bitmap.bits % 16 == 0 && !is_about_alpha(recipe->flaw) && one_in(choices, 2))
        choose_bit_fields(choices, &bitmap);
    /* GIMP writes 24 bits with masks, and Photoshop an alpha mask that it leaves at 0. */
    if ((bitmap.bits == 24 || recipe->flaw == RLG_ALPHA_IGNORED) && one_in(choices, 3)) {
        memcpy(bitmap.masks, byte_masks, bitmap.bits / 8 * sizeof byte_masks[0]);
        bitmap.compression = bitmap.bits == 24 ? 3 : 6;
    }
    if (recipe->flaw == RLG_BAD_BIT_MASKS) {
        bitmap.compression = 3;
        bitmap.masks[choose(choices, 3)] = 5U << choose(choices, 29);
    }
    return bitmap;
}

/* The field of `pixel` under the mask, scaled to 8 bits and rounded. */
static uint8_t scale_field(uint32_t pixel, uint32_t mask, uint8_t if_empty)
{
    if (mask == 0)
        return if_empty;
    return (uint8_t)((UINT64_C(510) * (pixel & mask) + mask) / (UINT64_C(2) * mask));
}

/* The masks under which the pixels are to be read. */
static void choose_meant_masks(const struct recipe *recipe, const struct plain_bitmap *bitmap,
                               uint32_t masks[4])
{
    static const uint32_t masks_16[4] = {0x7C00, 0x3E0, 0x1F, 0};
    const bool has_masks = bitmap->compression != 0;
    memcpy(masks,
           has_masks            ? bitmap->masks
           : bitmap->bits == 16 ? masks_16
                                : byte_masks,
           sizeof masks_16);
    const bool has_implicit_alpha =
        bitmap->bits == 32 && (recipe->flaw == RLG_IMPLICIT_ALPHA || one_in(recipe->choices, 4));
    if (recipe->flaw == RLG_ALPHA_IGNORED || !(has_masks || has_implicit_alpha))
        masks[3] = 0;
}

/* After a long header with masks, the clipboard puts three of them again. */
static void repeat_masks(struct bytes *file, const struct plain_bitmap *bitmap, size_t header)
{
    const size_t end = header + bitmap->header_size;
    uint8_t masks[12];
    memcpy(masks, file->data + header + 40, sizeof masks);
    insert_data(file, end, masks, sizeof masks);
    if (header > 0)
        set_le(file, BMP_PIXEL_OFFSET, 4, end + sizeof masks);
}

static struct bytes write_uncompressed(const struct recipe *recipe, struct plain_bitmap bitmap,
                                       const uint32_t *values)
{
    const bool is_bmp = recipe->format == RLG_FORMAT_BMP;
    struct bytes file = is_bmp ? plain_bmp_file(bitmap, values) : plain_dib_file(bitmap, values);
    if (bitmap.compression == 3 && bitmap.header_size > 40 && one_in(recipe->choices, 4))
        repeat_masks(&file, &bitmap, is_bmp ? BMP_HEADER : 0);
    const size_t padding = 3 - ((size_t)bitmap.width * bitmap.bits - 1) / 8 % 4;
    if (recipe->flaw == RLG_ROW_PADDING_MISSING)
        cut_end(&file, recipe->choices, padding);
    if (recipe->flaw == RLG_PIXEL_DATA_TRUNCATED) {
        file.size -= padding;
        cut_end(&file, recipe->choices, 4);
    }
    return file;
}

static struct sample generate_uncompressed(const struct recipe *recipe)
{
    const struct plain_bitmap bitmap = choose_plain_bitmap(recipe);
    const bool is_indexed = bitmap.bits <= 8;
    uint32_t masks[4];
    choose_meant_masks(recipe, &bitmap, masks);
    const bool fills_all_bits =
        masks[3] != 0 || (bitmap.compression != 0 && recipe->flaw != RLG_ALPHA_IGNORED);
    uint32_t bound = fills_all_bits ? UINT32_MAX : 1 << 24;
    if (is_indexed)
        bound = bitmap.colours != 0 ? bitmap.colours : 1U << bitmap.bits;

    /* Alpha that is meant shows the first pixel. A stray fourth byte there would hide the rest. */
    uint32_t first_alpha = masks[3] & ~(masks[3] >> 1);
    if (recipe->flaw == RLG_ALPHA_IGNORED && bitmap.compression == 0)
        first_alpha = 1U << 24;

    struct sample sample = {0};
    const size_t pixels = (size_t)bitmap.width * bitmap.height;
    uint32_t *values = must_allocate(4 * pixels);
    uint64_t seed = choose(recipe->choices, 256);
    for (size_t i = 0; i < pixels; i++) {
        values[i] = random_below(&seed, bound) | (i == 0 ? first_alpha : 0);
        if (is_indexed)
            put_palette_colour(&sample.rgba, (uint8_t)values[i]);
        else
            PUT(&sample.rgba, scale_field(values[i], masks[0], 0),
                scale_field(values[i], masks[1], 0), scale_field(values[i], masks[2], 0),
                scale_field(values[i], masks[3], 255));
    }
    add_image_size(&sample, (struct image_size){bitmap.width, bitmap.height});
    sample.file = write_uncompressed(recipe, bitmap, values);
    free(values);
    return sample;
}

static void put_profile(struct bytes *file, rlg_code flaw)
{
    memcpy(file->data + BMP_COLOUR_SPACE, flaw == RLG_LINKED_PROFILE ? "KNIL" : "DEBM", 4);
    set_le(file, BMP_PROFILE_OFFSET, 4, file->size - BMP_HEADER);
    set_le(file, BMP_PROFILE_SIZE, 4, flaw == RLG_PROFILE_OUT_OF_BOUNDS ? 1 << 30 : 12);
    put_data(file, "profile.icc", 12);
}

/* The flaws of a BMP file that one field gives. */
static void set_flawed_field(struct bytes *file, rlg_code flaw, uint32_t amount)
{
    const struct {
        rlg_code flaw;
        size_t offset;
        size_t width;
        uint64_t value;
    } fields[] = {
        {RLG_BAD_MAGIC, 0, 1, 'b'},
        {RLG_FILE_SIZE_MISMATCH, BMP_FILE_SIZE, 4, file->size + amount},
        {RLG_PIXEL_OFFSET_OUT_OF_BOUNDS, BMP_PIXEL_OFFSET, 4, file->size + amount},
        {RLG_BAD_DIMENSIONS, BMP_WIDTH, 4, UINT32_MAX - amount + 1},
        {RLG_LIMIT_SIDE, BMP_WIDTH, 8, (UINT64_C(1) << 32) + 65535 + amount}, /* and one row */
        {RLG_LIMIT_TOTAL_PIXELS, BMP_WIDTH, 8, UINT64_C(8192) << 32 | 8192},
        {RLG_TOP_DOWN_RLE, BMP_HEIGHT, 4, UINT32_MAX - amount + 1},
        {RLG_BAD_PLANES, BMP_PLANES, 2, 1 + amount},
        {RLG_DEPTH_MISMATCH, BMP_BITS, 2, 8 + amount},
        {RLG_UNSUPPORTED_VARIANT, BMP_COMPRESSION, 4, 5},
        {RLG_IMAGE_SIZE_MISMATCH, BMP_IMAGE_SIZE, 4, file->size + amount},
        {RLG_PALETTE_TRUNCATED, BMP_COLOURS, 4, 0},
    };
    for (size_t i = 0; i < sizeof fields / sizeof fields[0]; i++) {
        if (fields[i].flaw == flaw)
            set_le(file, fields[i].offset, fields[i].width, fields[i].value);
    }
}

static bool is_uncompressed(const struct recipe *recipe)
{
    const rlg_code flaw = recipe->flaw;
    if (flaw == NO_FLAW || flaw == RLG_PIXEL_DATA_TRUNCATED)
        return one_in(recipe->choices, 3);
    return flaw == RLG_BITMAP_UNCOMPRESSED || is_about_alpha(flaw) || flaw == RLG_BAD_BIT_MASKS ||
           flaw == RLG_ROW_PADDING_MISSING;
}

static struct sample generate(const struct recipe *recipe)
{
    struct sample sample =
        is_uncompressed(recipe) ? generate_uncompressed(recipe) : generate_run_length(recipe);
    struct bytes *file = &sample.file;
    if (has_profile(recipe->flaw))
        put_profile(file, recipe->flaw);
    put_trailer(file, recipe);
    if (recipe->format == RLG_FORMAT_BMP) {
        set_le(file, BMP_FILE_SIZE, 4, file->size);
        set_flawed_field(file, recipe->flaw, 1 + choose(recipe->choices, 16));
    }
    if (recipe->flaw == RLG_HEADER_TRUNCATED)
        file->size = 20 + choose(recipe->choices, 20);
    return sample;
}

#define BITMAP_FLAWS                                                                               \
    TOKEN_FLAWS, RLG_HEADER_TRUNCATED, RLG_TRAILING_DATA, RLG_ZERO_PADDING, RLG_PIXELS_SKIPPED,    \
        RLG_BITMAP_UNCOMPRESSED, RLG_IMPLICIT_ALPHA, RLG_BAD_BIT_MASKS, RLG_ALPHA_IGNORED,         \
        RLG_ROW_PADDING_MISSING

const struct generator bmp_generator = {
    generate,
    (const rlg_code[]){BITMAP_FLAWS, RLG_BAD_MAGIC, RLG_FILE_SIZE_MISMATCH,
                       RLG_PIXEL_OFFSET_OUT_OF_BOUNDS, RLG_BAD_DIMENSIONS, RLG_LIMIT_SIDE,
                       RLG_LIMIT_TOTAL_PIXELS, RLG_TOP_DOWN_RLE, RLG_BAD_PLANES, RLG_DEPTH_MISMATCH,
                       RLG_UNSUPPORTED_VARIANT, RLG_IMAGE_SIZE_MISMATCH, RLG_PALETTE_TRUNCATED,
                       RLG_PALETTE_TOO_LARGE, RLG_EMBEDDED_PROFILE, RLG_LINKED_PROFILE,
                       RLG_PROFILE_OUT_OF_BOUNDS, NO_FLAW}};

const struct generator dib_generator = {
    generate, (const rlg_code[]){BITMAP_FLAWS, RLG_DIB_PALETTE_AMBIGUOUS, NO_FLAW}};
