/* Samples of BMP and DIB, run-length coded or not. */
#include <stdlib.h>
#include <string.h>

#include "microsoft/form.h"
#include "microsoft/tokens.h"

/* Offsets in a BMP file whose header has 124 bytes. */
enum {
    BMP_COLOUR_SPACE = BMP_HEADER + 56,
    BMP_PROFILE_OFFSET = BMP_HEADER + 112,
    BMP_PROFILE_SIZE = BMP_HEADER + 116,
};

/* ---- From the picture to the indices or whole pixels that the file stores ---- */

static uint32_t entries_of(const struct plain_bitmap *bitmap)
{
    return bitmap->colours != 0 ? bitmap->colours : 1U << bitmap->bits;
}

static struct dib dib_of(const struct plain_bitmap *bitmap)
{
    return (struct dib){bitmap->width, bitmap->height, bitmap->bits, bitmap->colours,
                        bitmap->header_size};
}

static void choose_indices(const struct recipe *recipe, const struct plain_bitmap *bitmap,
                           struct picture *picture, uint32_t palette[256])
{
    uint32_t *pixels = picture->pixels;
    const uint32_t entries = entries_of(bitmap);
    get_writers_palette(entries, palette);
    if (recipe->picture != NULL) {
        const struct colours colours = colours_of(picture, 1U << bitmap->bits, 0);
        spell_indices(recipe->choices, &colours, recipe->picture->pixels, pixels_in(picture),
                      palette, entries, pixels);
        return;
    }
    for (size_t i = 0; i < pixels_in(picture); i++)
        pixels[i] = is_clear(pixels[i]) ? 0 : pixels[i] % entries;
    add_stray_indices(recipe, dib_of(bitmap), pixels);
}

/* The field of `pixel` under the mask, scaled to 8 bits and rounded. */
static uint8_t scale_field(uint32_t pixel, uint32_t mask, uint8_t if_empty)
{
    if (mask == 0)
        return if_empty;
    return (uint8_t)((UINT64_C(510) * (pixel & mask) + mask) / (UINT64_C(2) * mask));
}

/* A field under `mask` that gives `value`. One of over 8 bits has several. */
static uint32_t field_for(uint32_t value, uint32_t mask, uint64_t *seed)
{
    const uint32_t unit = mask & (~mask + 1);
    const uint32_t most = unit > 0 ? mask / unit : 0;
    const uint32_t field = (value * most + 127) / 255;
    const uint32_t other = field ^ random_below(seed, 4);
    return unit * (other <= most && most > 0 && (510 * other + most) / (2 * most) == value ? other
                                                                                           : field);
}

/* An opaque picture may store an alpha of 255, or one of 0 that is not meant. */
static void make_opaque(struct choices *choices, struct picture *picture)
{
    bool is_black = true;
    for (size_t i = 0; i < pixels_in(picture); i++) {
        picture->pixels[i] = is_clear(picture->pixels[i]) ? 0 : picture->pixels[i] & 0xFFFFFF;
        is_black &= picture->pixels[i] == 0;
    }
    const uint32_t alpha = is_black || one_in(choices, 2) ? 0xFF000000 : 0;
    for (size_t i = 0; i < pixels_in(picture); i++)
        picture->pixels[i] |= alpha;
}

/* One clear pixel in ten gets any colour, which is too few for the alpha to be ignored. */
static void colour_clear_pixels(struct picture *picture, uint64_t *seed)
{
    const uint32_t usual = picture->hues % 16 * 0x111100;
    picture->pixels[0] = 0x88112233; /* With it the picture is neither all clear nor opaque. */
    for (size_t i = 1, clear = 0; i < pixels_in(picture); i++) {
        if (is_clear(picture->pixels[i]))
            picture->pixels[i] = ++clear % 10 == 0 ? random_below(seed, 1 << 24) : usual;
    }
}

/* The bits that no mask covers get noise. */
static void spell_colours(struct choices *choices, const struct form *form, struct picture *picture)
{
    static const unsigned shifts[] = {16, 8, 0, 24};
    uint64_t seed = choose(choices, 256);
    for (size_t i = 0; is_coarse(picture) && i < pixels_in(picture); i++)
        picture->pixels[i] = (picture->pixels[i] & 0x0F0F0F0F) * 17;
    if (form->shows_alpha)
        colour_clear_pixels(picture, &seed);
    else
        make_opaque(choices, picture);
    for (size_t i = 0; i < pixels_in(picture); i++) {
        uint32_t pixel = random_below(&seed, UINT32_MAX);
        for (size_t c = 0; c < 4; c++)
            pixel = (pixel & ~form->stored_masks[c]) |
                    field_for(picture->pixels[i] >> shifts[c] & 255, form->stored_masks[c], &seed);
        picture->pixels[i] = form->bitmap.bits == 24 ? pixel & 0xFFFFFF : pixel;
    }
}

/* Uncompressed rows have no runs, so they get noise, which tries the most values of each field. */
static void choose_colours(const struct recipe *recipe, const struct form *form,
                           struct picture *picture)
{
    const uint32_t alpha = form->shows_alpha ? form->stored_masks[3] : 0;
    uint64_t seed = choose(recipe->choices, 256);
    for (size_t i = 0; i < pixels_in(picture); i++)
        picture->pixels[i] = form->is_run_length
                                 ? picture->pixels[i] & 0xFFFFFF
                                 : random_below(&seed, form->shows_alpha ? UINT32_MAX : 1 << 24);
    /* Alpha that is meant shows the first pixel. A stray fourth byte there would hide the rest. */
    picture->pixels[0] |= alpha & ~(alpha >> 1);
    if (recipe->flaw == RLG_ALPHA_IGNORED && form->bitmap.compression == 0)
        picture->pixels[0] |= 1U << 24;
}

static void put_meant_pixel(struct bytes *rgba, const struct form *form, const uint32_t *palette,
                            uint32_t value)
{
    const uint32_t *masks = form->stored_masks;
    if (form->is_run_length && value == SKIPPED)
        put_le(rgba, 4, 0);
    else if (form->bitmap.bits <= 8)
        put_be(rgba, 4, palette[value] * 256 + 255);
    else
        PUT(rgba, scale_field(value, masks[0], 0), scale_field(value, masks[1], 0),
            scale_field(value, masks[2], 0),
            scale_field(value, form->shows_alpha ? masks[3] : 0, 255));
}

/* ---- The file ---- */

/* It leaves in the picture what the tokens paint. */
static struct bytes write_run_length(const struct recipe *recipe, struct dib dib,
                                     struct picture *picture)
{
    const size_t size = 4 * pixels_in(picture);
    uint32_t *canvas = memset(must_allocate(size), 0xFF, size);
    struct bytes tokens = generate_tokens(recipe, dib, picture->pixels, canvas);
    free(picture->pixels);
    picture->pixels = canvas;
    if (recipe->flaw == RLG_PALETTE_TOO_LARGE || recipe->flaw == RLG_DIB_PALETTE_AMBIGUOUS)
        dib.colours = 257 + choose(recipe->choices, 64);
    put_repeated(&tokens, 0, takes_liberty(recipe, 4) ? choose(recipe->choices, 4) : 0);
    const struct bytes file =
        recipe->format == RLG_FORMAT_BMP ? bmp_file(dib, tokens) : dib_file(dib, tokens);
    free_bytes(&tokens);
    return file;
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
        /* Whole rows may be missing, and salvaging must leave the others in their places. */
        const size_t rows_size = ((size_t)bitmap.width * bitmap.bits + 31) / 32 * 4 * bitmap.height;
        file.size -= padding;
        cut_end(&file, recipe->choices, one_in(recipe->choices, 2) ? 4 : rows_size - padding - 1);
    }
    return file;
}

static void take_liberties(struct bytes *file, const struct recipe *recipe,
                           const struct plain_bitmap *bitmap)
{
    if (bitmap->colours == 256 && takes_liberty(recipe, 4)) {
        /* The colours of the palette hold a whole second bitmap. */
        struct bytes decoy = bmp_file((struct dib){1, 1, 8, 1, 40}, BYTES(1, 0, END_OF_BITMAP));
        memcpy(file->data + 200, decoy.data, decoy.size);
        free_bytes(&decoy);
    }
    put_repeated(file, 0, takes_liberty(recipe, 4) ? choose(recipe->choices, 40) : 0);
    if (recipe->picture != NULL && recipe->format == RLG_FORMAT_BMP)
        put_repeated(file, 'x', choose(recipe->choices, 4));
}

static void name_variant(struct sample *sample, const struct form *form)
{
    const struct plain_bitmap *bitmap = &form->bitmap;
    add_numbered_variant(sample, "header", bitmap->header_size);
    add_numbered_variant(sample, "depth", bitmap->bits);
    if (form->is_run_length)
        add_variant(sample, bitmap->bits == 4   ? "coding-rle4"
                            : bitmap->bits == 8 ? "coding-rle8"
                                                : "coding-rle24");
    else if (bitmap->compression != 0)
        add_variant(sample,
                    bitmap->compression == 3 ? "coding-bit-fields" : "coding-alpha-bit-fields");
    else
        add_variant(sample, "coding-uncompressed");
    if (bitmap->top_down)
        add_variant(sample, "top-down");
    if (form->shows_alpha && form->stored_masks[3] != 0)
        add_variant(sample, "alpha");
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
        {RLG_LIMIT_PIXELS, BMP_WIDTH, 8, UINT64_C(32768) << 32 | 32768},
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

static struct sample generate_picture(const struct recipe *recipe, const struct form *form)
{
    const struct plain_bitmap *bitmap = &form->bitmap;
    const struct image_size size = {bitmap->width, bitmap->height};
    struct picture picture = picture_for(recipe, size);
    uint32_t palette[256] = {0};
    if (bitmap->bits <= 8)
        choose_indices(recipe, bitmap, &picture, palette);
    else if (recipe->picture != NULL)
        spell_colours(recipe->choices, form, &picture);
    else
        choose_colours(recipe, form, &picture);

    struct sample sample = {0};
    sample.file = form->is_run_length ? write_run_length(recipe, dib_of(bitmap), &picture)
                                      : write_uncompressed(recipe, *bitmap, picture.pixels);
    const size_t header = recipe->format == RLG_FORMAT_BMP ? BMP_HEADER : 0;
    if (bitmap->bits <= 8 && recipe->picture != NULL)
        set_palette(&sample.file, header + bitmap->header_size, bitmap->header_size == 12 ? 3 : 4,
                    palette, entries_of(bitmap));
    for (size_t i = 0; i < pixels_in(&picture); i++)
        put_meant_pixel(&sample.rgba, form, palette, picture.pixels[i]);
    add_image_size(&sample, size);
    name_variant(&sample, form);
    free(picture.pixels);
    return sample;
}

static struct sample generate(const struct recipe *recipe)
{
    const struct form form = choose_form(recipe);
    struct sample sample = generate_picture(recipe, &form);
    struct bytes *file = &sample.file;
    take_liberties(file, recipe, &form.bitmap);
    if (has_profile(recipe->flaw))
        put_profile(file, recipe->flaw);
    put_trailer(file, recipe);
    if (recipe->format == RLG_FORMAT_BMP) {
        /* OS/2 gives the size of the headers. */
        set_le(file, BMP_FILE_SIZE, 4,
               takes_liberty(recipe, 8) ? BMP_HEADER + form.bitmap.header_size : file->size);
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
                       RLG_LIMIT_PIXELS, RLG_LIMIT_TOTAL_PIXELS, RLG_TOP_DOWN_RLE, RLG_BAD_PLANES,
                       RLG_DEPTH_MISMATCH, RLG_UNSUPPORTED_VARIANT, RLG_IMAGE_SIZE_MISMATCH,
                       RLG_PALETTE_TRUNCATED, RLG_PALETTE_TOO_LARGE, RLG_EMBEDDED_PROFILE,
                       RLG_LINKED_PROFILE, RLG_PROFILE_OUT_OF_BOUNDS, NO_FLAW}};

const struct generator dib_generator = {
    generate, (const rlg_code[]){BITMAP_FLAWS, RLG_DIB_PALETTE_AMBIGUOUS, NO_FLAW}};
