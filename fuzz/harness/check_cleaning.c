#include "harness/check_cleaning.h"

#include <stdlib.h>
#include <string.h>

#include "harness/clean_calls.h"
#include "harness/extremes.h"
#include "harness/pixels.h"
#include "parts.h"
#include "spellings.h"

enum {
    ASPECT_CHUNK_SIZE = 76
};

static bool is_bitmap(rlg_format format)
{
    return format == RLG_FORMAT_BMP || format == RLG_FORMAT_DIB;
}

static void draw_on_background(uint8_t *pixel, bool is_premultiplied, uint64_t background)
{
    const uint32_t alpha = pixel[3];
    for (size_t c = 0; c < 3; c++) {
        const uint32_t own = pixel[c] * (is_premultiplied && alpha > 0 ? 255 : alpha);
        const uint32_t behind = (uint32_t)(background >> (16 - 8 * c) & 255) * (255 - alpha);
        pixel[c] = (uint8_t)at_most((2 * (own + behind) + 255) / 510, 255);
    }
    pixel[3] = 255;
}

/* Returns the losses that the change from one pixel to the other calls for. */
static uint32_t compare_pixel(const struct decoded_image *source, const uint8_t *before,
                              const uint8_t *after, uint64_t background)
{
    const uint32_t flags = source->image.flags;
    uint8_t meant[4];
    memcpy(meant, before, 4);
    uint32_t loss = 0;
    if (before[3] == 0 && is_bitmap(source->image.format) && !(flags & RLG_IMAGE_ALPHA)) {
        memcpy(meant, flags & RLG_IMAGE_INDEXED ? source->first_colour : before, 3);
        meant[3] = 255;
        loss = RLG_LOSS_SKIPPED_PIXELS;
    } else if (before[3] < 255 && background != RLG_NONE) {
        draw_on_background(meant, flags & RLG_IMAGE_PREMULTIPLIED, background);
        loss = RLG_LOSS_ALPHA;
    } else if (before[3] == 0 && memcmp(before, after, 3) != 0) {
        memcpy(meant, after, 3);
        loss = RLG_LOSS_HIDDEN_COLOUR;
    }
    REQUIRE(memcmp(after, meant, 4) == 0);
    return loss;
}

static uint32_t compare_image(const struct decoded_image *before, const struct decoded_image *after,
                              uint64_t background)
{
    const rlg_image *a = &before->image;
    const rlg_image *b = &after->image;
    REQUIRE(a->width == b->width && a->height == b->height);
    REQUIRE(a->tile_type == b->tile_type && a->dpi == b->dpi);
    REQUIRE(a->flags == b->flags || !has_layout(a, RLG_CHANNELS8) || background != RLG_NONE);
    uint32_t losses = 0;
    for (size_t i = 0; i < (size_t)4 * a->width * a->height; i += 4)
        losses |= compare_pixel(before, before->rgba + i, after->rgba + i, background);
    return losses;
}

/* From `index` on, the first image that a clean copy must have. */
static size_t next_kept_image(const struct model *model, size_t index)
{
    for (; index < model->count; index++) {
        const rlg_image *image = &model->images[index].image;
        if (image->format != RLG_FORMAT_UTAH || (image->width > 0 && image->height > 0))
            break;
    }
    return index;
}

/* Requires that the copy shows what could be seen, and returns the losses that it must name. */
static uint32_t compare_pictures(const struct model *before, const struct model *after,
                                 uint64_t background)
{
    uint32_t losses = after->count < before->count ? RLG_LOSS_IMAGES : 0;
    size_t a = next_kept_image(before, 0);
    size_t b = next_kept_image(after, 0);
    while (a < before->count && b < after->count) {
        losses |= compare_image(&before->images[a], &after->images[b], background);
        a = next_kept_image(before, a + 1);
        b = next_kept_image(after, b + 1);
    }
    REQUIRE(a == before->count && b == after->count);
    return losses;
}

/* Those of each indexed image. Utah is left out, since its maps cannot always be kept. */
static struct bytes indices_of(const struct input *input, bool with_palettes)
{
    static struct caller caller;
    start_caller(&caller, &input->settings);
    REQUIRE(rlg_open(caller.context, input->data, input->size) == RLG_OK);
    struct bytes all = {0};
    put_repeated(&all, 0, 1); /* so that it has data */
    for (const rlg_image *image; rlg_next_image(caller.context, &image) == RLG_OK;) {
        if (!(image->flags & RLG_IMAGE_INDEXED) || image->format == RLG_FORMAT_UTAH)
            continue;
        const size_t size = (size_t)image->width * image->height;
        put_data(&all, image->palette, with_palettes ? 4 * 256 : 0);
        put_repeated(&all, 0, size);
        lend_needed_workspace(&caller);
        REQUIRE(rlg_decode(caller.context, RLG_INDEX8, all.data + all.size - size, size, 0) ==
                RLG_OK);
    }
    return all;
}

static void compare_indices(const struct input *source, const struct input *cleaned,
                            struct clean_options options, uint32_t losses)
{
    struct bytes before = indices_of(source, options.keeps_palette);
    struct bytes after = indices_of(cleaned, options.keeps_palette);
    REQUIRE(is_same_file(&before, &after) ||
            (!options.keeps_palette && (losses & RLG_LOSS_PALETTE)));
    free_bytes(&before);
    free_bytes(&after);
}

static bool has_error(const rlg_context *context)
{
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(context, i)) != NULL; i++) {
        if (finding->severity == RLG_SEVERITY_ERROR)
            return true;
    }
    return false;
}

static void require_nothing_unchecked(const rlg_report *copy, struct clean_options options)
{
    const bool may_keep_maps = copy->format == RLG_FORMAT_UTAH && options.keeps_palette;
    const uint64_t most = copy->format == RLG_FORMAT_AVI ? ASPECT_CHUNK_SIZE : 0;
    REQUIRE(copy->unchecked_bytes <= most || may_keep_maps);
}

static struct copy check_cleaning(const struct input *input, struct clean_options options,
                                  struct choices *choices)
{
    static struct model before;
    static struct model after;
    save_if_asked(input->data, input->size);
    const struct copy copy = clean(input, options, choose(choices, 2048));
    if (copy.file.data == NULL)
        return copy;
    make_model(&before, input, false);
    const rlg_report *source = rlg_get_report(before.caller.context);
    REQUIRE(source->verdict == RLG_VALID || input->settings.option[RLG_SALVAGE]);

    uint8_t *exact = fuzz_copy(copy.file.data, copy.file.size);
    const uint64_t formats = source->format == RLG_FORMAT_DIB ? RLG_FORMAT_BIT(RLG_FORMAT_DIB) : 0;
    const struct input cleaned = {exact, copy.file.size, roomy_settings(formats)};
    make_model(&after, &cleaned, false);
    const rlg_report *report = rlg_get_report(after.caller.context);
    REQUIRE(report->verdict == RLG_VALID && report->format == source->format);
    require_nothing_unchecked(report, options);
    if (source->verdict == RLG_VALID) {
        const uint32_t changes = compare_pictures(&before, &after, options.background);
        REQUIRE((copy.losses & changes) == changes && !(copy.losses & RLG_LOSS_DAMAGE));
        if (one_in(choices, 2))
            compare_indices(input, &cleaned, options, copy.losses);
    }
    REQUIRE(!has_error(before.caller.context) || (copy.losses & RLG_LOSS_DAMAGE));

    struct copy again = clean(&cleaned, options, copy.file.size);
    REQUIRE(again.file.data != NULL && is_same_file(&again.file, &copy.file) && again.losses == 0);
    free_bytes(&again.file);
    free(exact);
    if (one_in(choices, 4))
        check_growing_output(input, options, &copy, choices);
    return copy;
}

static uint64_t choose_background(struct choices *choices)
{
    return one_in(choices, 4) ? choose(choices, 1 << 24) : RLG_NONE;
}

void check_cleaning_of_file(const uint8_t *data, size_t size)
{
    struct choices choices = choices_from_hash(data, size);
    const uint64_t formats = one_in(&choices, 8) ? RLG_FORMAT_BIT(RLG_FORMAT_DIB) : 0;
    uint8_t *exact = fuzz_copy(data, size);
    struct input input = {exact, size, choose_settings(&choices, size, formats)};
    fit_limits(&input);
    /* The two files are compared as they are stored. */
    input.settings.palette = NULL;
    input.settings.palette_size = 0;
    input.settings.option[RLG_STRAIGHT_ALPHA] = 0;
    input.settings.option[RLG_STRICT] = one_in(&choices, 16);
    struct clean_options options = {.keeps_palette = one_in(&choices, 4)};
    options.background = choose_background(&choices);
    struct copy copy = check_cleaning(&input, options, &choices);
    free_bytes(&copy.file);
    free(exact);
}

void check_cleaning_of_spellings(struct choices *choices)
{
    struct spellings spellings = spell_twice(choices);
    const struct clean_options options = {.background = choose_background(choices)};
    struct copy copies[2];
    for (size_t i = 0; i < 2; i++) {
        const struct bytes *spelt = &spellings.file[i];
        const struct input input = {spelt->data, spelt->size, roomy_settings(0)};
        copies[i] = check_cleaning(&input, options, choices);
        REQUIRE(copies[i].file.data != NULL);
    }
    REQUIRE(is_same_file(&copies[0].file, &copies[1].file));
    for (size_t i = 0; i < 2; i++) {
        free_bytes(&copies[i].file);
        free_bytes(&spellings.file[i]);
    }
}
