#include "harness/check_cleaning.h"

#include <stdlib.h>

#include "harness/compare_copy.h"
#include "harness/extremes.h"
#include "picture.h"

/* The formats that may be recognised only when they alone are asked for. */
#define IS_FIRM false
#define IS_LOOSE true
#define IF_LOOSE(number, ID, id, name, extension, walker, asking, ...)                             \
    | (IS_##asking ? RLG_FORMAT_BIT(RLG_FORMAT_##ID) : 0)
static const uint64_t loose_formats = 0 RLG_FORMAT_TABLE(IF_LOOSE, RLG_SKIP_ROW);

enum {
    ASPECT_CHUNK_SIZE = 76
};

static bool has_error(const rlg_context *context)
{
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(context, i)) != NULL; i++) {
        if (finding->severity == RLG_SEVERITY_ERROR)
            return true;
    }
    return false;
}

/* docs/cleaning.md lists the exceptions. */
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
    const uint64_t formats = RLG_FORMAT_BIT(source->format) & loose_formats;
    const struct input cleaned = {exact, copy.file.size, roomy_settings(formats)};
    make_model(&after, &cleaned, false);
    const rlg_report *report = rlg_get_report(after.caller.context);
    REQUIRE(report->verdict == RLG_VALID && report->format == source->format);
    require_nothing_unchecked(report, options);
    compare_copy((struct walked_file){input, &before}, (struct walked_file){&cleaned, &after},
                 options, copy.losses);
    REQUIRE(source->verdict != RLG_VALID || !(copy.losses & RLG_LOSS_DAMAGE));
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
    const uint64_t formats =
        one_in(&choices, 2) ? RLG_FORMAT_BIT(choose_picture_format(&choices)) & loose_formats : 0;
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

void check_cleaning_of_spellings(struct choices *choices, rlg_format format, bool is_strip)
{
    const struct clean_options options = {.background = choose_background(choices)};
    const struct picture picture =
        is_strip ? choose_strip(choices, format) : choose_small_picture(choices);
    const struct recipe recipe = {.choices = choices, .format = format, .picture = &picture};
    /* A generated file of 2007 may by chance fit the later layout too, which would then win. */
    const uint64_t must_be_named = loose_formats | RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB_2007);
    const struct settings settings = roomy_settings(RLG_FORMAT_BIT(format) & must_be_named);
    /* At such a width its copy may fit both layouts, and is then not handed out. */
    const bool may_be_refused = format == RLG_FORMAT_RLE_DIB_2007 && picture.width % 256 == 0;
    struct copy copies[2];
    for (size_t i = 0; i < 2; i++) {
        struct bytes file = generate_file(recipe);
        copies[i] =
            check_cleaning(&(struct input){file.data, file.size, settings}, options, choices);
        REQUIRE(copies[i].file.data != NULL || may_be_refused);
        free_bytes(&file);
    }
    REQUIRE(is_same_file(&copies[0].file, &copies[1].file));
    free_bytes(&copies[0].file);
    free_bytes(&copies[1].file);
    free(picture.pixels);
}
