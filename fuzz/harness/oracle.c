/* Walks a file once with care, and then requires the same of validating and of the fast paths. */
#include <stdlib.h>

#include "check_map.h"
#include "check_reference.h"
#include "harness/cancelling.h"
#include "harness/check_size_bound.h"
#include "harness/earlier_file.h"
#include "harness/extremes.h"
#include "harness/growth.h"
#include "harness/invariants.h"
#include "harness/pixels.h"

enum {
    REFERENCE_BUDGET = 20000 /* in pixels and steps; a larger file is not compared */
};

static struct model model;
static struct caller caller;

static void open_input(const struct input *input, bool plain)
{
    set_way(&caller, input, plain, false);
    REQUIRE(rlg_open(caller.context, input->data, input->size) != RLG_MISUSE);
    lend_needed_workspace(&caller);
}

static void finish_like_model(void)
{
    REQUIRE(rlg_finish(caller.context) == rlg_get_report(model.caller.context)->verdict);
    require_same_report(caller.context, model.caller.context);
}

static void decode_all(const struct input *input, struct choices *choices)
{
    const bool skips = one_in(choices, 4);
    for (const rlg_image *image; rlg_next_image(caller.context, &image) == RLG_OK;) {
        if (!skips || one_in(choices, 2))
            decode_like_model(&caller, image, &model, input, choices);
    }
}

/* Validates the input, and settles its limits by what it holds. */
static void validate(struct input *input, const uint8_t *whole, size_t whole_size, bool plain)
{
    const struct settings usual = input->settings;
    raise_limits(&input->settings, input->size);
    start_caller(&caller, &input->settings);
    walk_earlier_file(&caller, whole, whole_size, &input->settings);
    set_way(&caller, input, plain, false);
    if (is_worth_raised_limits(&caller, input))
        return;
    input->settings = usual;
    apply_settings(caller.context, &usual);
    open_input(input, plain);
}

/* A walk with a map reports the same, and its regions account for every byte of a valid file. */
static void walk_with_map(const struct input *input, bool plain)
{
    struct byte_map map;
    start_map(&map, caller.context, input->size);
    open_input(input, plain);
    finish_like_model();
    const char *fault = check_map(&map, caller.context);
    if (fault != NULL)
        fuzz_fail(__FILE__, __LINE__, fault);
    free_map(&map);
}

static void compare_with_reference(const struct input *input, struct choices *choices)
{
    const struct settings *settings = &input->settings;
    const struct comparison_options options = {.formats = settings->option[RLG_FORMATS],
                                               .salvage = one_in(choices, 2),
                                               .all_bitmaps = settings->option[RLG_ALL_BITMAPS],
                                               .plain_code = one_in(choices, 4),
                                               .palette = settings->palette,
                                               .palette_size = settings->palette_size,
                                               .budget = REFERENCE_BUDGET};
    const struct comparison result = check_reference(input->data, input->size, &options);
    if (result.difference[0] != '\0')
        fuzz_fail(__FILE__, __LINE__, result.difference);
}

const rlg_context *check_file(const uint8_t *data, size_t size, uint64_t formats)
{
    const size_t file_size = first_file_size(data, size);
    struct choices choices = choices_from_hash(data, file_size);
    uint8_t *exact = fuzz_copy(data, file_size);
    struct input input = {exact, file_size, choose_settings(&choices, file_size, formats)};
    validate(&input, data, size, one_in(&choices, 4));

    /* Without a trace, the model has the plain twins of the kernels that the others use. */
    make_model(&model, &input, one_in(&choices, 8));
    finish_like_model();
    check_size_bound(&model, &input);

    if (model.count > 0) {
        /* Validating may have replaced what the earlier file left. */
        walk_earlier_file(&caller, data, size, &input.settings);
        open_input(&input, one_in(&choices, 4));
        decode_all(&input, &choices);
        finish_like_model();
    }

    const bool is_valid = rlg_get_report(caller.context)->verdict == RLG_VALID;
    if (is_valid || one_in(&choices, 8))
        walk_with_map(&input, one_in(&choices, 4));
    if (is_valid && one_in(&choices, 8))
        check_growth(&input, &choices);
    if (one_in(&choices, 16))
        check_cancelling(&input, &model, &choices);
    compare_with_reference(&input, &choices);
    free(exact);
    return caller.context;
}
