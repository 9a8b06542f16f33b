/* Samples of PCX. */
#include <stdlib.h>
#include <string.h>

#include "pcx/writer.h"
#include "picture.h"

enum {
    LONGEST_RUN = 63,
    WIDEST = 65530, /* leaves room for padding, and for a left edge */
    MOST_OFFSET = 5,
};

/* A file as it is being written. */
struct draft {
    const struct recipe *recipe;
    struct pcx_form form;
    bool is_coded;
    uint32_t palette[256]; /* 0xRRGGBB */
    struct bytes rows;     /* before they are coded */
    struct bytes *file;
};

static bool has_256_colours(struct pcx_form form)
{
    return form.planes == 1 && form.bits == 8;
}

static bool is_indexed(struct pcx_form form)
{
    return form.planes * form.bits <= 8;
}

static size_t row_size_of(struct pcx_form form)
{
    return (size_t)form.planes * form.step;
}

/* A spelling of a picture may have warnings, and so may a loose file. */
static bool may_warn(const struct recipe *recipe, uint32_t times)
{
    return (recipe->picture != NULL || recipe->is_loose) && one_in(recipe->choices, times);
}

static struct pcx_form choose_depth(const struct recipe *recipe)
{
    /* Planes and bits. The first five use the header's colours, and the last three have 256. */
    static const uint8_t depths[][2] = {{1, 2}, {1, 4}, {4, 1}, {2, 1}, {3, 1}, {1, 1},
                                        {4, 8}, {3, 8}, {1, 8}, {1, 8}, {1, 8}};
    static const uint8_t telling[] = {8, 7, 2, 8};
    const rlg_code flaw = recipe->flaw;
    uint32_t row = recipe->picture != NULL               ? recipe->picture->variant % 11
                   : flaw != NO_FLAW && recipe->turn < 4 ? telling[recipe->turn]
                                                         : choose(recipe->choices, 11);
    if (flaw == RLG_PALETTE_AMBIGUOUS)
        row %= 5;
    else if (flaw == RLG_ZERO_PADDING || flaw == RLG_TRAILING_DATA)
        row = row < 8 ? row : 5;
    else if (flaw == RLG_COLORMAP_TRUNCATED || flaw == RLG_PALETTE_MISPLACED ||
             flaw == RLG_PALETTE_MISSING || flaw == RLG_UNUSED_BYTES)
        row = 8;
    return (struct pcx_form){.planes = depths[row][0], .bits = depths[row][1]};
}

static struct pcx_form choose_form(const struct recipe *recipe)
{
    const struct picture *picture = recipe->picture;
    struct pcx_form form = choose_depth(recipe);
    const struct image_size size = picture != NULL
                                       ? (struct image_size){picture->width, picture->height}
                                       : choose_size(recipe, WIDEST, WIDEST);
    form.width = size.width;
    form.height = size.height;
    form.step = (size.width * form.bits + 7) / 8;
    if (recipe->flaw == RLG_ROW_BYTES_UNUSUAL || may_warn(recipe, 4))
        form.step += 2 + choose(recipe->choices, 4);
    else if (!one_in(recipe->choices, 3))
        form.step += form.step % 2;
    return form;
}

/* Sets the palette. For the recipe's own picture, it also turns the pixels into indices. */
static void choose_palette(struct draft *draft, struct picture *picture)
{
    const struct recipe *recipe = draft->recipe;
    const uint32_t depth = draft->form.planes * draft->form.bits;
    /* Each byte is odd, so none looks like a palette's mark and no colour like CGA's settings. */
    uint64_t seed = choose(recipe->choices, 256);
    for (uint32_t i = 0; i < 256; i++)
        draft->palette[i] = recipe->flaw == RLG_PALETTE_MISSING
                                ? i * 0x010101
                                : random_below(&seed, 1 << 24) | 0x010101;
    if (depth == 1) {
        draft->palette[0] = 0;
        draft->palette[1] = 0xFFFFFF;
    }
    if (recipe->picture != NULL && depth > 1 && depth <= 8) {
        const struct colours colours = colours_of(picture, 1U << depth, 0);
        spell_indices(recipe->choices, &colours, recipe->picture->pixels, pixels_in(picture),
                      draft->palette, 1U << depth, picture->pixels);
    }
}

/* Lays the picture out in planes. The padding is zeros or noise. */
static void make_rows(struct draft *draft, const struct picture *picture)
{
    const struct pcx_form form = draft->form;
    struct choices *choices = draft->recipe->choices;
    put_noise(&draft->rows, choices, row_size_of(form) * form.height, one_in(choices, 2) ? 256 : 1);
    const uint32_t mask = (1U << form.bits) - 1;
    for (size_t i = 0; i < pixels_in(picture); i++) {
        const size_t bit = i % form.width * form.bits;
        const size_t shift = 8 - form.bits - bit % 8;
        uint8_t *byte = draft->rows.data + i / form.width * row_size_of(form) + bit / 8;
        for (size_t plane = 0; plane < form.planes; plane++, byte += form.step) {
            const uint32_t value = picture->pixels[i] >> plane * form.bits & mask;
            *byte = (uint8_t)((*byte & ~(mask << shift)) | value << shift);
        }
    }
    /* Without a palette, such a byte could be taken for the mark of one. */
    for (size_t i = 0; draft->recipe->flaw == RLG_PALETTE_MISSING && i < draft->rows.size; i++) {
        if (draft->rows.data[i] == PCX_MARK)
            draft->rows.data[i]++;
    }
}

/* Codes some bytes of the rows. No run passes a multiple of `edge`. */
static void put_tokens(const struct draft *draft, size_t at, size_t end, size_t edge)
{
    const uint8_t *rows = draft->rows.data;
    uint64_t seed = choose(draft->recipe->choices, 256);
    const bool is_wasteful = one_in(draft->recipe->choices, 3);
    for (uint32_t count; at < end; at += count) {
        count = 1;
        while (count < LONGEST_RUN && at + count < end && (at + count) % edge != 0 &&
               rows[at + count] == rows[at])
            count++;
        if (is_wasteful)
            count -= random_below(&seed, count);
        if (count > 1 || rows[at] >= 0xC0 || (is_wasteful && random_below(&seed, 2)))
            put_pcx_run(draft->file, count, rows[at]);
        else
            PUT(draft->file, rows[at]);
    }
}

/* Codes the rows up to a run that is the flaw, then that run, and then the rest. */
static void put_rows_with_run(const struct draft *draft, size_t edge)
{
    const struct recipe *recipe = draft->recipe;
    const size_t size = draft->rows.size;
    const size_t row_size = row_size_of(draft->form);
    uint32_t count = recipe->turn % 2 == 0 ? LONGEST_RUN : 2 + choose(recipe->choices, 62);
    size_t at = size - 1;
    if (recipe->flaw == RLG_RUN_CROSSES_ROW) {
        at -= row_size;
        count = at_most(count, (uint32_t)row_size + 1);
        memset(draft->rows.data + at, draft->rows.data[at], count);
    } else if (recipe->flaw == RLG_IDLE_DATA) {
        at = ends_at_flaw(recipe) ? at : choose(recipe->choices, at_most((uint32_t)size, 1 << 16));
        count = 0;
    }
    put_tokens(draft, 0, at, edge);
    put_pcx_run(draft->file, count, draft->rows.data[at]);
    put_tokens(draft, at + count, size, edge);
}

static void put_rows(const struct draft *draft)
{
    const struct recipe *recipe = draft->recipe;
    const rlg_code flaw = recipe->flaw;
    const size_t size = draft->rows.size;
    const size_t edge = may_warn(recipe, 4)          ? size
                        : one_in(recipe->choices, 3) ? row_size_of(draft->form)
                                                     : draft->form.step;
    const size_t whole = flaw == RLG_PIXEL_DATA_TRUNCATED ? size - 1 : size;
    if (!draft->is_coded)
        put_data(draft->file, draft->rows.data, whole);
    else if (flaw == RLG_RUN_CROSSES_ROW || flaw == RLG_RUN_CLIPPED || flaw == RLG_IDLE_DATA)
        put_rows_with_run(draft, edge);
    else
        put_tokens(draft, 0, whole, edge);
}

static void put_palette(const struct draft *draft)
{
    const struct recipe *recipe = draft->recipe;
    const rlg_code flaw = recipe->flaw;
    const bool is_cut = flaw == RLG_PIXEL_DATA_TRUNCATED && ends_at_flaw(recipe);
    if (is_cut && draft->is_coded && recipe->turn % 2 == 0)
        PUT(draft->file, 0xC1); /* a run that lacks its value */
    if (!has_256_colours(draft->form) || is_cut || flaw == RLG_PALETTE_MISSING)
        return;
    if (flaw == RLG_UNUSED_BYTES || may_warn(recipe, 8))
        put_repeated(draft->file, 'x', 1 + choose(recipe->choices, 64));
    PUT(draft->file, PCX_MARK);
    for (size_t i = 0; i < 256; i++)
        put_be(draft->file, 3, draft->palette[i]);
    if (flaw == RLG_PALETTE_MISPLACED)
        put_repeated(draft->file, 0, 1 + choose(recipe->choices, 1024));
    if (flaw == RLG_COLORMAP_TRUNCATED)
        cut_end(draft->file, recipe->choices, recipe->turn % 2 == 0 ? 1 : PCX_PALETTE_BYTES - 1);
}

static void put_header(const struct draft *draft)
{
    static const uint8_t versions[] = {5, 5, 5, 5, 2, 4};
    struct choices *choices = draft->recipe->choices;
    struct bytes *file = draft->file;
    *file = pcx_header(draft->form);
    file->data[PCX_AT_CODING] = draft->is_coded;
    /* Pillow knows planes of 8 bits in version 5 only. */
    file->data[PCX_AT_VERSION] = draft->form.bits == 8 ? 5 : PICK(choices, versions);
    for (size_t i = 0; i < 16; i++)
        set_be(file, PCX_AT_COLOURS + 3 * i, 3, draft->palette[i]);
    if (!one_in(choices, 4))
        return;
    const uint32_t left = choose(choices, MOST_OFFSET + 1);
    const uint32_t top = choose(choices, MOST_OFFSET + 1);
    set_le(file, PCX_AT_LEFT, 2, left);
    set_le(file, PCX_AT_TOP, 2, top);
    set_le(file, PCX_AT_RIGHT, 2, left + draft->form.width - 1);
    set_le(file, PCX_AT_BOTTOM, 2, top + draft->form.height - 1);
    set_le(file, PCX_AT_HINT, 3, choose(choices, 1 << 24));
}

static void put_pixels(struct sample *sample, const struct draft *draft)
{
    const struct pcx_form form = draft->form;
    add_image_size(sample, (struct image_size){form.width, form.height});
    for (size_t i = 0; i < (size_t)form.width * form.height; i++) {
        const size_t bit = i % form.width * form.bits;
        const uint8_t *byte = draft->rows.data + i / form.width * row_size_of(form) + bit / 8;
        uint32_t value = 0;
        for (size_t plane = 0; plane < form.planes; plane++)
            value |=
                ((uint32_t)byte[plane * form.step] >> (8 - form.bits - bit % 8)) % (1U << form.bits)
                << plane * form.bits;
        if (!is_indexed(form))
            put_le(&sample->rgba, 4, form.planes == 4 ? value : value | 0xFF000000);
        else
            put_be(&sample->rgba, 4, draft->palette[value] << 8 | 0xFF);
    }
}

static void damage_header(const struct draft *draft)
{
    const struct recipe *recipe = draft->recipe;
    const rlg_code flaw = recipe->flaw;
    const struct pcx_form form = draft->form;
    struct bytes *file = draft->file;
    const uint32_t amount = recipe->turn < 2 ? 0 : choose(recipe->choices, 120);
    const bool is_even = recipe->turn % 2 == 0;
    if (flaw == RLG_HEADER_TRUNCATED) {
        file->size = PCX_AT_ROWS - 1 - amount;
    } else if (flaw == RLG_UNSUPPORTED_VARIANT) {
        file->data[PCX_AT_BITS] = is_even ? 24 : 4;
        file->data[PCX_AT_PLANES] = is_even ? 1 : 4;
    } else if (flaw == RLG_DEPTH_MISMATCH) {
        file->data[is_even ? PCX_AT_PLANES : PCX_AT_BITS] = amount % 2 ? 0 : (uint8_t)(25 + amount);
    } else if (flaw == RLG_BAD_DIMENSIONS) {
        set_le(file, is_even ? PCX_AT_LEFT : PCX_AT_TOP, 2, amount + 1);
        set_le(file, is_even ? PCX_AT_RIGHT : PCX_AT_BOTTOM, 2, amount);
    } else if (flaw == RLG_ROW_BYTES_INVALID) {
        const uint32_t needed = (form.width * form.bits + 7) / 8;
        set_le(file, PCX_AT_STEP, 2, needed - 1 - amount % needed);
    } else if (flaw == RLG_PALETTE_AMBIGUOUS) {
        file->data[PCX_AT_VERSION] = is_even ? 3 : 0;
    } else if (flaw == RLG_FILLER_NOT_ZERO || may_warn(recipe, 4)) {
        file->data[is_even ? PCX_AT_ROWS - 1 - amount % 54 : PCX_AT_FILLER] = 'x';
    }
}

static struct sample generate(const struct recipe *recipe)
{
    const rlg_code flaw = recipe->flaw;
    const bool needs_runs =
        flaw == RLG_RUN_CROSSES_ROW || flaw == RLG_RUN_CLIPPED || flaw == RLG_IDLE_DATA;
    struct sample sample = {0};
    struct draft draft = {.recipe = recipe, .form = choose_form(recipe), .file = &sample.file};
    draft.is_coded = needs_runs || !one_in(recipe->choices, 6);
    add_numbered_variant(&sample, "planes", draft.form.planes);
    add_numbered_variant(&sample, "depth", draft.form.planes * draft.form.bits);
    add_variant(&sample, draft.is_coded ? "coding-rle" : "coding-uncompressed");

    struct picture picture =
        picture_for(recipe, (struct image_size){draft.form.width, draft.form.height});
    choose_palette(&draft, &picture);
    make_rows(&draft, &picture);
    free(picture.pixels);
    put_header(&draft);
    put_rows(&draft);
    put_palette(&draft);
    put_trailer(&sample.file, recipe);
    damage_header(&draft);
    put_pixels(&sample, &draft);
    free_bytes(&draft.rows);
    return sample;
}

const struct generator pcx_generator = {
    generate,
    (const rlg_code[]){RLG_PIXEL_DATA_TRUNCATED, RLG_RUN_CLIPPED, RLG_RUN_CROSSES_ROW,
                       RLG_ROW_BYTES_INVALID, RLG_COLORMAP_TRUNCATED, RLG_HEADER_TRUNCATED,
                       RLG_BAD_DIMENSIONS, RLG_DEPTH_MISMATCH, RLG_UNSUPPORTED_VARIANT,
                       RLG_IDLE_DATA, RLG_ROW_BYTES_UNUSUAL, RLG_PALETTE_MISPLACED,
                       RLG_PALETTE_MISSING, RLG_PALETTE_AMBIGUOUS, RLG_UNUSED_BYTES,
                       RLG_TRAILING_DATA, RLG_ZERO_PADDING, RLG_FILLER_NOT_ZERO, NO_FLAW}};
