/* Walks a file once with care, and then requires the same of validating and of the fast paths. */
#include <stdlib.h>

#include "harness/growth.h"
#include "harness/invariants.h"
#include "harness/pixels.h"
#include "harness/size_bound.h"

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

const rlg_context *check_file(const uint8_t *data, size_t size, uint64_t formats)
{
    struct choices choices = choices_from_hash(data, size);
    uint8_t *exact = fuzz_copy(data, size);
    const struct input input = {exact, size, choose_settings(&choices, size, formats)};

    /* Without a trace, the model has the plain twins of the kernels that the others use. */
    const bool traced = one_in(&choices, 2);
    make_model(&model, &input, traced);
    check_size_bound(&model, &input);
    if (rlg_get_report(model.caller.context)->verdict == RLG_VALID)
        check_growth(&input, &choices);
    start_caller(&caller, &input.settings);

    open_input(&input, one_in(&choices, 4));
    finish_like_model();

    open_input(&input, one_in(&choices, 4));
    decode_all(&input, &choices);
    finish_like_model();

    free(exact);
    return caller.context;
}
