/* Samples of icons and cursors. A flaw is in the last entry, whose bitmap ends the file. */
#include <stdlib.h>

#include "icon/writer.h"
#include "picture.h"
#include "reference.h"

enum {
    LONGEST_SIDE = 256,
    MOST_ENTRIES = 70,
    SURPLUS_COLOURS = 3,
};

/* An entry before it is written. */
struct draft {
    struct icon_picture form;
    uint32_t palette[256 + SURPLUS_COLOURS];
    uint32_t *values;
    uint32_t *mask;
    size_t count; /* of its pixels */
    bool has_alpha;
};

static uint32_t choose_depth(const struct recipe *recipe)
{
    static const uint32_t depths[] = {1, 4, 8, 16, 24, 32, 32};
    if (recipe->picture != NULL)
        return depths[recipe->picture->variant % 7];
    if (recipe->flaw == RLG_PALETTE_INDEX_OUT_OF_RANGE || recipe->flaw == RLG_PALETTE_TOO_LARGE)
        return depths[2 - recipe->turn % 3];
    if (recipe->flaw == RLG_MASK_TRUNCATED)
        return 32;
    return PICK(recipe->choices, depths);
}

static void draft_indices(struct draft *draft, const struct recipe *recipe,
                          const struct picture *picture)
{
    struct icon_picture *form = &draft->form;
    const uint32_t whole = 1U << form->bits;
    const bool may_be_short = recipe->picture == NULL && one_in(recipe->choices, 4);
    form->colours = may_be_short ? 1 + choose(recipe->choices, whole) : whole;
    if (recipe->flaw == RLG_PALETTE_INDEX_OUT_OF_RANGE)
        form->colours = at_most(form->colours, whole - 1);
    const struct colours colours = colours_of(picture, form->colours, 0);
    spell_indices(recipe->choices, &colours, picture->pixels, draft->count, draft->palette,
                  form->colours, draft->values);
    if (recipe->flaw == RLG_PALETTE_INDEX_OUT_OF_RANGE || takes_liberty(recipe, 8))
        draft->values[form->width - 1] = whole - 1;
    if (recipe->flaw == RLG_PALETTE_TOO_LARGE)
        form->colours = whole + SURPLUS_COLOURS;
    if (recipe->flaw == RLG_PIXELS_INVERTED)
        draft->palette[draft->values[form->width - 1]] |= 1;
}

static void draft_colours(struct draft *draft, const struct recipe *recipe,
                          const struct picture *picture)
{
    const uint32_t bits = draft->form.bits;
    const bool keeps_fourth_byte =
        bits == 32 && picture->variant % 3 > 0 && recipe->flaw != RLG_PIXELS_INVERTED;
    for (size_t i = 0; i < draft->count; i++) {
        draft->values[i] = picture->pixels[i] & (keeps_fourth_byte ? UINT32_MAX : 0xFFFFFF);
        draft->has_alpha |= !is_clear(draft->values[i]);
    }
    if (recipe->flaw == RLG_MASK_TRUNCATED) {
        draft->values[0] |= 0xFF000000;
        draft->has_alpha = true;
    }
    /* Beside alpha, neither the mask nor the colour of a clear pixel is seen. */
    const uint32_t noise = draft->has_alpha ? choose(recipe->choices, 4) : 0;
    for (size_t i = 0; i < draft->count; i++) {
        draft->values[i] ^= is_clear(draft->values[i]) ? noise : 0;
        draft->mask[i] ^= noise / 2;
    }
    if (recipe->flaw == RLG_PIXELS_INVERTED)
        draft->values[draft->form.width - 1] |= 1;
    draft->form.colours = one_in(recipe->choices, 8) ? SURPLUS_COLOURS : 0;
}

static uint8_t from_5_bits(uint32_t value)
{
    return (uint8_t)((value % 32 * 255 + 15) / 31);
}

static void put_meant_pixels(struct sample *sample, const struct draft *draft)
{
    const struct icon_picture *form = &draft->form;
    add_image_size(sample, (struct image_size){form->width, form->height});
    for (size_t i = 0; i < draft->count; i++) {
        const uint32_t value = draft->values[i];
        const uint8_t alpha = draft->has_alpha ? (uint8_t)(value >> 24) : draft->mask[i] ? 0 : 255;
        if (form->bits == 16)
            PUT(&sample->rgba, from_5_bits(value >> 10), from_5_bits(value >> 5),
                from_5_bits(value));
        else
            put_be(&sample->rgba, 3, form->bits > 8 ? value : draft->palette[value]);
        PUT(&sample->rgba, alpha);
    }
}

/* Adds the picture to what the sample means, and returns its bitmap. */
static struct bytes make_bitmap(struct sample *sample, const struct recipe *recipe)
{
    const uint32_t longest = takes_liberty(recipe, 8) ? 2 * LONGEST_SIDE : LONGEST_SIDE;
    const struct picture picture = picture_for(recipe, choose_size(recipe, longest, longest));
    struct draft draft = {
        .form = {.width = picture.width, .height = picture.height, .bits = choose_depth(recipe)},
        .count = pixels_in(&picture)};
    draft.values = must_allocate(4 * draft.count);
    draft.mask = must_allocate(4 * draft.count);
    for (size_t i = 0; i < draft.count; i++)
        draft.mask[i] = is_clear(picture.pixels[i]);
    if (draft.form.bits <= 8)
        draft_indices(&draft, recipe, &picture);
    else
        draft_colours(&draft, recipe, &picture);
    draft.mask[picture.width - 1] |= recipe->flaw == RLG_PIXELS_INVERTED;

    put_meant_pixels(sample, &draft);
    add_numbered_variant(sample, "depth", draft.form.bits);
    add_variant(sample, draft.has_alpha ? "alpha" : "mask");
    sample->unchecked += draft.form.bits > 8 ? 4 * draft.form.colours : 0;
    draft.form.palette = draft.palette;
    draft.form.values = draft.values;
    draft.form.mask = draft.mask;
    draft.form.padding = one_in(recipe->choices, 8) ? UINT8_MAX : 0;
    const struct bytes bitmap = icon_bitmap(draft.form);
    free(draft.values);
    free(draft.mask);
    free(picture.pixels);
    return bitmap;
}

static size_t mask_size_of(const struct bytes *bitmap)
{
    const struct slice header = {bitmap->data, bitmap->size};
    const size_t row_size = ((size_t)le_in(header, ICON_DIB_WIDTH, 4) + 31) / 32 * 4;
    return row_size * (le_in(header, ICON_DIB_HEIGHT, 4) / 2);
}

/* `is_first` says that the file is recognised by this bitmap. */
static void damage_bitmap(struct bytes *bitmap, const struct recipe *recipe, bool is_first)
{
    static const uint32_t depths[] = {0, 2, 64, 15, 33, 65535};
    static const uint32_t header_sizes[] = {12, 124, 0, 41, UINT32_MAX};
    const uint32_t turn = recipe->turn;
    const rlg_code flaw = recipe->flaw;
    if (flaw == RLG_HEADER_TRUNCATED) {
        bitmap->size = ICON_DIB_PALETTE - 1 - turn * 7 % 36;
    } else if (flaw == RLG_PIXEL_DATA_TRUNCATED) {
        bitmap->size -= bitmap->data[ICON_DIB_BITS] == 32 ? mask_size_of(bitmap) : 0;
        cut_end(bitmap, recipe->choices, turn % 2 == 0 ? 1 : bitmap->size - ICON_DIB_PALETTE);
    } else if (flaw == RLG_MASK_TRUNCATED) {
        bitmap->size -= turn % 2 == 0 ? mask_size_of(bitmap) : 1;
    } else if (flaw == RLG_BAD_DIMENSIONS) {
        const size_t field = turn % 3 == 2 ? ICON_DIB_WIDTH : ICON_DIB_HEIGHT;
        bitmap->data[field + (turn % 3 == 0 ? 0 : 3)] |= turn % 3 == 0 ? 1 : 0x80;
    } else if (flaw == RLG_BAD_PLANES) {
        set_le(bitmap, ICON_DIB_PLANES, 2, (uint64_t)2 * turn);
    } else if (flaw == RLG_DEPTH_MISMATCH) {
        set_le(bitmap, ICON_DIB_BITS, 2, depths[turn % 6]);
    } else if (flaw == RLG_UNUSED_BYTES && turn % 2 == 0) {
        put_repeated(bitmap, 'x', 1 + choose(recipe->choices, 64));
    } else if (flaw == RLG_UNSUPPORTED_VARIANT && turn % 3 == 0) {
        free_bytes(bitmap);
        *bitmap = icon_png_start();
    } else if (flaw == RLG_UNSUPPORTED_VARIANT && turn % 3 == 1 && !is_first) {
        set_le(bitmap, 0, 4, PICK(recipe->choices, header_sizes));
    } else if (flaw == RLG_UNSUPPORTED_VARIANT) {
        set_le(bitmap, ICON_DIB_COMPRESSION, 4, 1 + turn % 6);
    }
}

/* `entry` is where the last entry is, and `bitmap` where its bitmap starts. */
static void damage_file(struct bytes *file, const struct recipe *recipe, size_t entry,
                        size_t bitmap)
{
    const uint32_t turn = recipe->turn;
    const rlg_code flaw = recipe->flaw;
    const bool is_first = entry == icon_entry_at(0);
    if (flaw == RLG_TABLE_OUT_OF_BOUNDS && turn % 4 == 1)
        set_le(file, entry + ENTRY_SIZE, 4, UINT32_MAX - bitmap + 1 + turn % 16);
    else if (flaw == RLG_TABLE_OUT_OF_BOUNDS && turn % 4 == 2 && !is_first)
        set_le(file, entry + ENTRY_OFFSET, 4, turn % 8 == 2 ? UINT32_MAX : entry);
    else if (flaw == RLG_TABLE_OUT_OF_BOUNDS)
        cut_end(file, recipe->choices, turn % 4 == 0 ? 1 : file->size - bitmap - 4);
    else if (flaw == RLG_ICON_ENTRY_MISMATCH && turn % 3 == 2 && file->data[2] == AN_ICON)
        set_le(file, entry + ENTRY_BITS, 2, file->data[bitmap + ICON_DIB_BITS] == 32 ? 1 : 32);
    else if (flaw == RLG_ICON_ENTRY_MISMATCH)
        file->data[entry + ENTRY_WIDTH + turn % 2] ^= turn % 4 < 2 ? 0x80 : 2;
    else if (flaw == RLG_FILLER_NOT_ZERO)
        file->data[entry + ENTRY_FILLER] = UINT8_MAX;
    else if (takes_liberty(recipe, 4))
        set_le(file, icon_entry_at(0) + ENTRY_OFFSET, 4, bitmap);
    put_trailer(file, recipe);
}

static uint32_t choose_count(const struct recipe *recipe)
{
    if (recipe->picture != NULL)
        return 1 + recipe->picture->variant / 7 % 2;
    if (!recipe->is_tiny && one_in(recipe->choices, 32))
        return MOST_ENTRIES;
    return 1 + choose(recipe->choices, 3);
}

/* Lays the bitmaps out in any order, but for the last. Returns where that one starts. */
static size_t put_bitmaps(struct bytes *file, const struct recipe *recipe, struct bytes *bitmaps,
                          uint32_t count)
{
    struct choices *choices = recipe->choices;
    const bool is_spelling = recipe->picture != NULL;
    uint32_t order[MOST_ENTRIES];
    order[count - 1] = count - 1;
    reorder_entries(choices, (uint8_t *)bitmaps, sizeof *bitmaps,
                    recipe->flaw == NO_FLAW ? count : count - 1, order);
    size_t start = 0;
    for (uint32_t i = 0; i < count; i++) {
        if ((recipe->flaw == RLG_UNUSED_BYTES && recipe->turn % 2 == 1 && i == count - 1) ||
            ((is_spelling || recipe->is_loose) && one_in(choices, 4)))
            put_repeated(file, 'x', 1 + choose(choices, 20));
        start = put_icon_entry(file, order[i], bitmaps[i]);
        const size_t entry = icon_entry_at(order[i]);
        if (file->data[2] == A_CURSOR)
            set_le(file, entry + ENTRY_PLANES, 4,
                   (uint64_t)0x10001 * (is_spelling ? recipe->picture->hues : choose(choices, 32)));
        else if (one_in(choices, 4))
            set_le(file, entry + ENTRY_PLANES, 4, 0); /* as in the oldest icons */
    }
    return start;
}

static struct sample generate(const struct recipe *recipe)
{
    const bool is_cursor =
        recipe->picture != NULL ? recipe->picture->variant >= 128 : one_in(recipe->choices, 3);
    const uint32_t count = choose_count(recipe);
    struct sample sample = {.file = icon_directory(is_cursor ? A_CURSOR : AN_ICON, count)};
    add_variant(&sample, is_cursor ? "cursor" : "icon");
    add_variant(&sample, "coding-uncompressed");
    if (count > 1)
        add_variant(&sample, "several-entries");

    struct bytes bitmaps[MOST_ENTRIES];
    struct recipe sound = *recipe;
    sound.flaw = NO_FLAW;
    sound.is_tiny = true;
    for (uint32_t i = 0; i + 1 < count; i++)
        bitmaps[i] = make_bitmap(&sample, &sound);
    struct bytes flawed = make_bitmap(&sample, recipe);
    damage_bitmap(&flawed, recipe, count == 1);
    bitmaps[count - 1] = flawed;
    const size_t last = put_bitmaps(&sample.file, recipe, bitmaps, count);
    damage_file(&sample.file, recipe, icon_entry_at(count - 1), last);
    return sample;
}

const struct generator icon_generator = {
    generate, (const rlg_code[]){
                  RLG_TABLE_OUT_OF_BOUNDS, RLG_PIXEL_DATA_TRUNCATED, RLG_HEADER_TRUNCATED,
                  RLG_BAD_DIMENSIONS, RLG_BAD_PLANES, RLG_DEPTH_MISMATCH, RLG_UNSUPPORTED_VARIANT,
                  RLG_ICON_ENTRY_MISMATCH, RLG_UNUSED_BYTES, RLG_TRAILING_DATA, RLG_ZERO_PADDING,
                  RLG_PALETTE_INDEX_OUT_OF_RANGE, RLG_PALETTE_TOO_LARGE, RLG_FILLER_NOT_ZERO,
                  RLG_PIXELS_INVERTED, RLG_MASK_TRUNCATED, NO_FLAW}};
