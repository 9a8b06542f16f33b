#include "generators/check_cleaning.h"

#include <stdlib.h>
#include <string.h>

#include "generators/spellings.h"
#include "harness/extremes.h"
#include "rleguard/clean.h"

static rlg_encoder *new_encoder(bool keeps_palette)
{
    static void *memory;
    if (memory == NULL)
        memory = fuzz_allocate(rlg_encoder_size());
    rlg_encoder *encoder = rlg_encoder_init(memory, rlg_encoder_size());
    REQUIRE(rlg_set_encoder_option(encoder, RLG_KEEP_PALETTE, keeps_palette) == RLG_OK);
    return encoder;
}

static bool is_valid_picture(rlg_context *context, const struct input *input)
{
    if (rlg_validate(context, input->data, input->size) != RLG_VALID)
        return false;
    const rlg_format format = rlg_get_report(context)->format;
    return format != RLG_FORMAT_PE && format != RLG_FORMAT_MOHAWK;
}

/* The file has no data if the input is refused. The first try has room for `capacity` bytes. */
static struct bytes clean(const struct input *input, bool keeps_palette, size_t capacity)
{
    static struct caller caller;
    start_caller(&caller, &input->settings);
    size_t needed;
    const bool accepted =
        rlg_measure_clean(caller.context, input->data, input->size, &needed) == RLG_OK;
    lend_workspace(&caller, accepted ? needed : input->size);

    for (int tries = 0;; tries++) {
        struct bytes file = {fuzz_allocate(capacity), 0, capacity};
        if (rlg_clean(new_encoder(keeps_palette), caller.context, input->data, input->size,
                      file.data, capacity, &file.size) == RLG_OK) {
            REQUIRE(accepted && file.size <= capacity);
            return file;
        }
        free(file.data);
        if (file.size == 0) {
            /* Only the bytes of a 2007 file can tell whether it will be taken for one. */
            REQUIRE(!accepted || rlg_get_report(caller.context)->format == RLG_FORMAT_RLE_DIB_2007);
            REQUIRE(accepted || !is_valid_picture(caller.context, input));
            return (struct bytes){0};
        }
        REQUIRE(tries == 0 && file.size > capacity);
        capacity = file.size;
    }
}

/* No limit but that of pixels is low, since a clean file may be longer than its source. */
static struct settings roomy_settings(uint64_t formats)
{
    return (struct settings){.option = {[RLG_FORMATS] = formats,
                                        [RLG_MAX_BYTES] = UINT32_MAX,
                                        [RLG_MAX_PIXELS] = 1 << 20,
                                        [RLG_MAX_SIDE] = UINT32_MAX,
                                        [RLG_MAX_TOTAL_PIXELS] = 1 << 20,
                                        [RLG_MAX_IMAGES] = 1 << 20,
                                        [RLG_MAX_WORK] = RLG_WORK_BY_SIZE,
                                        [RLG_MAX_UNCHECKED] = UINT64_MAX}};
}

static bool is_about_the_picture(rlg_code code)
{
    return code == RLG_EMPTY_IMAGE || code == RLG_PATCH_SIZE_MISMATCH ||
           code == RLG_CHANNEL_COUNT_UNUSUAL || code == RLG_SIZE_OVER_32767 ||
           code == RLG_ROW_BYTES_UNUSUAL;
}

static void require_strictly_valid(const rlg_context *context, bool keeps_palette)
{
    bool has_map_only = false;
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(context, i)) != NULL; i++) {
        REQUIRE(finding->severity == RLG_SEVERITY_NOTE || is_about_the_picture(finding->code));
        has_map_only |= finding->code == RLG_MAP_ONLY;
    }
    /* Maps that no channel uses are unchecked, and so is a second image without channels. */
    const rlg_report *report = rlg_get_report(context);
    const bool may_keep_maps = report->format == RLG_FORMAT_UTAH && keeps_palette;
    REQUIRE(report->unchecked_bytes == 0 || has_map_only || may_keep_maps);
}

static void require_same_picture(const struct decoded_image *before,
                                 const struct decoded_image *after)
{
    const rlg_image *a = &before->image;
    const rlg_image *b = &after->image;
    REQUIRE(a->format == b->format && a->width == b->width && a->height == b->height);
    REQUIRE(a->tile_type == b->tile_type && a->dpi == b->dpi && a->flags == b->flags);
    for (size_t i = 0; i < (size_t)4 * a->width * a->height; i += 4) {
        const bool is_hidden = before->rgba[i + 3] == 0;
        REQUIRE(is_hidden ? after->rgba[i + 3] == 0
                          : memcmp(before->rgba + i, after->rgba + i, 4) == 0);
    }
}

/* Returns the clean file, which has no data if the input is refused. */
static struct bytes check_cleaning(const struct input *input, bool keeps_palette, size_t capacity)
{
    static struct model before;
    static struct model after;
    const struct bytes file = clean(input, keeps_palette, capacity);
    if (file.data == NULL)
        return file;
    make_model(&before, input, false);
    const rlg_report *source = rlg_get_report(before.caller.context);
    REQUIRE(source->verdict == RLG_VALID || input->settings.option[RLG_SALVAGE]);

    uint8_t *exact = fuzz_copy(file.data, file.size);
    const uint64_t formats = source->format == RLG_FORMAT_DIB ? RLG_FORMAT_BIT(RLG_FORMAT_DIB) : 0;
    const struct input cleaned = {exact, file.size, roomy_settings(formats)};
    make_model(&after, &cleaned, false);
    require_strictly_valid(after.caller.context, keeps_palette);
    REQUIRE(rlg_get_report(after.caller.context)->format == source->format);
    if (source->verdict == RLG_VALID) {
        REQUIRE(after.count == before.count);
        for (size_t i = 0; i < after.count; i++)
            require_same_picture(&before.images[i], &after.images[i]);
    }

    struct bytes again = clean(&cleaned, keeps_palette, file.size);
    REQUIRE(again.data != NULL);
    REQUIRE(again.size == file.size && memcmp(again.data, file.data, file.size) == 0);
    free_bytes(&again);
    free(exact);
    return file;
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
    const bool keeps_palette = one_in(&choices, 4);
    struct bytes file = check_cleaning(&input, keeps_palette, choose(&choices, 2048));
    free_bytes(&file);
    free(exact);
}

void check_cleaning_of_spellings(struct choices *choices)
{
    struct spellings spellings = spell_twice(choices);
    struct bytes files[2];
    for (size_t i = 0; i < 2; i++) {
        const struct bytes *spelt = &spellings.file[i];
        const struct input input = {spelt->data, spelt->size, roomy_settings(0)};
        files[i] = i == 0 ? check_cleaning(&input, false, 0) : clean(&input, false, files[0].size);
        REQUIRE(files[i].data != NULL);
    }
    REQUIRE(files[0].size == files[1].size);
    REQUIRE(memcmp(files[0].data, files[1].data, files[0].size) == 0);
    for (size_t i = 0; i < 2; i++) {
        free_bytes(&files[i]);
        free_bytes(&spellings.file[i]);
    }
}
