/*
 * Fixes a file of any format. Few mutations keep a file free of errors, and therefore each input
 * also builds a sample, which may have a flaw, and gives it a harmless fault more.
 * Seeds: pictures
 */
#include "rleguard/fix.h"

#include <stdlib.h>
#include <string.h>

#include "harness/earlier_file.h"
#include "harness/extremes.h"
#include "harness/invariants.h"
#include "microsoft/writer.h"
#include "parts.h"

static struct caller caller;

/* The file has no data if the input cannot be fixed. Its size is then the length that was given. */
static struct bytes fix(const struct input *input, size_t capacity)
{
    start_caller(&caller, &input->settings);
    struct bytes file = {fuzz_allocate(capacity), 0, capacity};
    const rlg_result result =
        rlg_fix(caller.context, input->data, input->size, file.data, capacity, &file.size);
    REQUIRE(result == (rlg_get_report(caller.context)->verdict == RLG_VALID ? RLG_OK : RLG_FAILED));
    if (result == RLG_OK) {
        REQUIRE(file.size <= capacity);
        return file;
    }
    REQUIRE(rlg_get_reason(caller.context) != NULL);
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(caller.context, i)) != NULL; i++)
        REQUIRE(finding->offset <= input->size);
    free(file.data);
    return (struct bytes){NULL, file.size, 0};
}

static void require_same_pictures(const struct model *before, const struct model *after)
{
    REQUIRE(after->count == before->count);
    for (size_t i = 0; i < before->count; i++) {
        const rlg_image *a = &before->images[i].image;
        const rlg_image *b = &after->images[i].image;
        REQUIRE(a->format == b->format && a->flags == b->flags);
        REQUIRE(a->width == b->width && a->height == b->height);
        const size_t size = (size_t)4 * a->width * a->height;
        REQUIRE(memcmp(before->images[i].rgba, after->images[i].rgba, size) == 0);
    }
}

static void check_fixed_file(const struct input *input, const struct model *before,
                             const struct bytes *file)
{
    static struct model after;
    uint8_t *exact = fuzz_copy(file->data, file->size);
    const struct input fixed = {exact, file->size, input->settings};
    make_model(&after, &fixed, false);
    require_same_report(caller.context, after.caller.context);
    require_same_pictures(before, &after);

    struct bytes again = fix(&fixed, file->size);
    REQUIRE(again.data != NULL && again.size == file->size);
    REQUIRE(memcmp(again.data, file->data, file->size) == 0);
    free_bytes(&again);
    free(exact);

    const struct bytes cramped = fix(input, file->size - 1);
    REQUIRE(cramped.data == NULL && cramped.size == file->size);
    REQUIRE(has_finding(caller.context, RLG_BUFFER_TOO_SMALL));
}

static void check_fixing(const uint8_t *data, size_t size)
{
    static struct model before;
    struct choices choices = choices_from_hash(data, size);
    const uint64_t formats = one_in(&choices, 8) ? RLG_FORMAT_BIT(RLG_FORMAT_DIB) : 0;
    uint8_t *exact = fuzz_copy(data, size);
    struct input input = {exact, size, choose_settings(&choices, size, formats)};
    fit_limits(&input);
    /* The padding that a file gains must not take it over a limit. */
    input.settings.option[RLG_MAX_BYTES] += RLG_FIX_GROWTH;
    input.settings.option[RLG_ARCHIVES] = 0;
    make_model(&before, &input, false);

    struct bytes file = fix(&input, size + RLG_FIX_GROWTH);
    if (file.data != NULL) {
        check_fixed_file(&input, &before, &file);
    } else {
        REQUIRE(file.size == 0);
        REQUIRE(rlg_get_report(before.caller.context)->verdict != RLG_VALID ||
                rlg_get_report(caller.context)->verdict == RLG_OVER_LIMIT);
    }
    free_bytes(&file);
    free(exact);
}

static void check_input(const uint8_t *data, size_t size)
{
    check_fixing(data, size);

    struct choices choices = choices_from_bytes(data, size);
    struct recipe recipe = choose_recipe(&choices, choose_picture_format(&choices));
    recipe.is_tiny = true;
    struct sample sample = generate_sample(recipe);
    struct bytes *file = &sample.file;
    if (recipe.format == RLG_FORMAT_BMP && file->size > BMP_PALETTE && one_in(&choices, 2))
        set_le(file, one_in(&choices, 2) ? BMP_FILE_SIZE : BMP_IMAGE_SIZE, 4,
               choose(&choices, 256));
    put_repeated(file, one_in(&choices, 2) ? 'x' : 0, choose(&choices, 8));
    save_if_asked(file->data, file->size);
    check_fixing(file->data, file->size);
    free_sample(&sample);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_in_turn(data, size, check_input);
    return 0;
}
