#include "microsoft/form.h"

#include <string.h>

#include "microsoft/tokens.h"

static const uint32_t byte_masks[4] = {0xFF0000, 0xFF00, 0xFF, 0xFF000000};

static bool is_about_alpha(rlg_code flaw)
{
    return flaw == RLG_IMPLICIT_ALPHA || flaw == RLG_ALPHA_IGNORED;
}

/* Only a BMP file without a flaw, or a loose file, gets one of OS/2's headers. */
static uint32_t choose_header_size(const struct recipe *recipe, uint32_t os2_size)
{
    static const uint32_t sizes[] = {40, 40, 40, 52, 56, 108, 124};
    if (recipe->flaw != NO_FLAW)
        return has_profile(recipe->flaw) ? 124 : 40;
    if (takes_liberty(recipe, 8))
        return one_in(recipe->choices, 2) ? 16 : 64;
    if (recipe->format == RLG_FORMAT_BMP && !recipe->is_tiny && one_in(recipe->choices, 8))
        return os2_size;
    return PICK(recipe->choices, sizes);
}

static struct plain_bitmap choose_indexed_bitmap(const struct recipe *recipe)
{
    /* A long file would be allowed the pixels that a bomb's header claims. */
    struct recipe sizing = *recipe;
    sizing.is_tiny |= recipe->flaw == RLG_LIMIT_TOTAL_PIXELS;
    const struct dib dib = choose_indexed_dib(&sizing);
    const uint32_t header_size = choose_header_size(recipe, 64);
    const bool is_rle24 = header_size == 64 && one_in(recipe->choices, 2);
    return (struct plain_bitmap){.width = dib.width,
                                 .height = dib.height,
                                 .bits = is_rle24 ? 24 : dib.bits,
                                 .colours = is_rle24 ? 0 : dib.colours,
                                 .header_size = header_size};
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

/* One mask gets bits of any other, a hole, or a bit past the depth. The other three are sound. */
static void choose_bad_masks(const struct recipe *recipe, struct plain_bitmap *bitmap)
{
    struct choices *choices = recipe->choices;
    const uint32_t way = recipe->turn % 4;
    bitmap->bits = way == 2 || one_in(choices, 2) ? 16 : 32;
    const uint32_t width = bitmap->bits / 4;
    const uint32_t rotation = choose(choices, 4);
    for (uint32_t i = 0; i < 4; i++)
        bitmap->masks[i] = ((1U << width) - 1) << width * ((i + rotation) % 4);
    const uint32_t bad = choose(choices, 4);
    const uint32_t other = (bad + 1 + choose(choices, 3)) % 4;
    uint32_t *masks = bitmap->masks;
    if (way == 1)
        masks[bad] &= ~(masks[bad] >> 1 & (masks[bad] & INT32_MAX) << 1);
    else if (way == 2)
        masks[bad] = 1U << (16 + choose(choices, 16));
    else
        masks[bad] = masks[other] & masks[other] >> choose(choices, width);
    bitmap->compression = bad == 3 || other == 3 || one_in(choices, 2) ? 6 : 3;
}

static struct plain_bitmap choose_plain_bitmap(const struct recipe *recipe)
{
    static const uint32_t depths[] = {8, 1, 2, 4, 16, 16, 24, 32, 32};
    struct choices *choices = recipe->choices;
    const struct image_size size = choose_size(recipe, 65535, 65535);
    struct plain_bitmap bitmap = {.width = size.width, .height = size.height};
    bitmap.bits = PICK(choices, depths);
    if (is_about_alpha(recipe->flaw))
        bitmap.bits = 32;
    if (recipe->flaw == RLG_ROW_PADDING_MISSING) {
        bitmap.bits = one_in(choices, 2) ? 8 : 24;
        bitmap.width |= 1;
    }
    bitmap.header_size = choose_header_size(recipe, 12);
    if (bitmap.header_size < 40)
        return bitmap;
    bitmap.top_down = one_in(choices, 4);
    if ((bitmap.bits <= 8 && (recipe->is_tiny || one_in(choices, 2))) || takes_liberty(recipe, 4))
        bitmap.colours = 1 + choose(choices, 1U << at_most(bitmap.bits, recipe->is_tiny ? 2 : 8));
    if (bitmap.bits % 16 == 0 && !is_about_alpha(recipe->flaw) && one_in(choices, 2))
        choose_bit_fields(choices, &bitmap);
    /* GIMP writes 24 bits with masks, and Photoshop an alpha mask that it leaves at 0. */
    if ((bitmap.bits == 24 || recipe->flaw == RLG_ALPHA_IGNORED) && one_in(choices, 3)) {
        memcpy(bitmap.masks, byte_masks, bitmap.bits / 8 * sizeof byte_masks[0]);
        bitmap.compression = bitmap.bits == 24 ? 3 : 6;
    }
    /* Alpha may be narrower than the bits that are left for it. */
    if (takes_liberty(recipe, 2))
        bitmap.masks[3] &= bitmap.masks[3] >> choose(choices, 12);
    if (recipe->flaw == RLG_BAD_BIT_MASKS) {
        bitmap.colours = 0;
        choose_bad_masks(recipe, &bitmap);
    }
    return bitmap;
}

static bool is_uncompressed(const struct recipe *recipe)
{
    const rlg_code flaw = recipe->flaw;
    if (flaw == NO_FLAW)
        return one_in(recipe->choices, recipe->is_loose ? 2 : 3);
    if (flaw == RLG_PIXEL_DATA_TRUNCATED)
        return recipe->turn % 4 == 3;
    if (flaw == RLG_PALETTE_INDEX_OUT_OF_RANGE)
        return recipe->turn % 4 == 1;
    return flaw == RLG_BITMAP_UNCOMPRESSED || is_about_alpha(flaw) || flaw == RLG_BAD_BIT_MASKS ||
           flaw == RLG_ROW_PADDING_MISSING;
}

/* ---- For a recipe's picture ---- */

/* The first two are run-length coded. */
static const uint32_t indexed_depths[] = {4, 8, 1, 2, 4, 8};

/* Those of 16 bits come last. */
static const struct plain_bitmap forms_with_alpha[] = {
    {.bits = 32},
    {.bits = 32, .compression = 6, .masks = {0xFF0000, 0xFF00, 0xFF, 0xFF000000}},
    {.bits = 32, .compression = 6, .masks = {0xFF000000, 0xFF0000, 0xFF00, 0xFF}},
    {.bits = 16, .compression = 6, .masks = {0xF00, 0xF0, 0xF, 0xF000}},
};
static const struct plain_bitmap opaque_forms[] = {
    {.bits = 24},
    {.bits = 24, .compression = 3, .masks = {0xFF0000, 0xFF00, 0xFF}},
    {.bits = 32, .compression = 3, .masks = {0xFF, 0xFF00, 0xFF0000}},
    {.bits = 32, .compression = 3, .masks = {0x3FF00000, 0xFFC00, 0x3FF}},
    {.bits = 16, .compression = 3, .masks = {0xF00, 0xF0, 0xF}},
};

#define PICK_FORM(choices, picture, forms)                                                         \
    ((forms)[choose(choices, sizeof(forms) / sizeof((forms)[0]) - !is_coarse(picture))])

static struct form choose_spelling(const struct recipe *recipe)
{
    struct choices *choices = recipe->choices;
    const struct picture *picture = recipe->picture;
    /* A clean copy keeps this choice: indices, or else colours without alpha or with it. */
    const uint32_t kind = picture->variant % 10;
    struct form form = {.shows_alpha = kind >= 8};
    struct plain_bitmap *bitmap = &form.bitmap;
    uint32_t header_size = choose_header_size(recipe, 12);
    if (kind < 6) {
        form.is_run_length = kind < 2;
        bitmap->bits = indexed_depths[kind];
        header_size = header_size == 12 && form.is_run_length ? 64 : header_size;
        const uint32_t all = 1U << bitmap->bits;
        const struct colours colours = colours_of(picture, all, 0);
        const uint32_t spare = header_size == 12 ? 0 : all - 1 - colours.entry[colours.count - 1];
        bitmap->colours = all - choose(choices, spare + 1);
    } else if (header_size == 12 && !form.shows_alpha) {
        form.is_run_length = one_in(choices, 2);
        bitmap->bits = 24;
        header_size = form.is_run_length ? 64 : 12;
    } else {
        *bitmap = form.shows_alpha || one_in(choices, 3)
                      ? PICK_FORM(choices, picture, forms_with_alpha)
                      : PICK_FORM(choices, picture, opaque_forms);
        /* These two have no room for all four masks. */
        header_size = header_size == 12 || header_size == 52 ? 40 : header_size;
    }
    bitmap->width = picture->width;
    bitmap->height = picture->height;
    bitmap->header_size = header_size;
    bitmap->top_down = !form.is_run_length && header_size != 12 && one_in(choices, 2);
    return form;
}

/* ---- For any recipe ---- */

static struct form choose_any_form(const struct recipe *recipe)
{
    const rlg_code flaw = recipe->flaw;
    struct form form = {.is_run_length = !is_uncompressed(recipe)};
    form.bitmap = form.is_run_length || flaw == RLG_PALETTE_INDEX_OUT_OF_RANGE
                      ? choose_indexed_bitmap(recipe)
                      : choose_plain_bitmap(recipe);
    const bool has_implicit_alpha =
        form.bitmap.bits == 32 && (flaw == RLG_IMPLICIT_ALPHA || one_in(recipe->choices, 4));
    form.shows_alpha =
        flaw != RLG_ALPHA_IGNORED && (form.bitmap.compression != 0 || has_implicit_alpha);
    return form;
}

struct form choose_form(const struct recipe *recipe)
{
    static const uint32_t masks_16[4] = {0x7C00, 0x3E0, 0x1F, 0};
    struct form form = recipe->picture != NULL ? choose_spelling(recipe) : choose_any_form(recipe);
    const uint32_t *usual = form.bitmap.bits == 16 ? masks_16 : byte_masks;
    memcpy(form.stored_masks, form.bitmap.compression != 0 ? form.bitmap.masks : usual,
           sizeof form.stored_masks);
    return form;
}
