#include "harness/cancelling.h"

#include <stdlib.h>
#include <string.h>

#include "api/context.h"
#include "harness/invariants.h"
#include "harness/pixels.h"

void hasten_progress(rlg_context *context, uint32_t pixels)
{
    uint64_t *due = &context->walk.tally.progress_due;
    *due = pixels < *due ? pixels : *due;
}

rlg_result cancel_at_once(void *was_called)
{
    REQUIRE(!*(bool *)was_called);
    *(bool *)was_called = true;
    return RLG_FAILED;
}

static void require_cancelled_report(const rlg_context *context, const struct model *model)
{
    REQUIRE(has_finding(context, RLG_CANCELLED));
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(context, i)) != NULL; i++)
        REQUIRE(finding->code == RLG_CANCELLED ||
                has_finding(model->caller.context, finding->code));
}

/* Returns the pixels of the image in which the walk was cancelled, if there is one. */
static struct output cancel_walk(const struct input *input, const struct model *model, uint32_t due,
                                 bool plain, uint8_t filling)
{
    static struct caller caller;
    bool was_cancelled = false;
    struct output unfinished = {0};
    start_caller(&caller, &input->settings);
    rlg_context *context = caller.context;
    set_way(&caller, input, plain, false);
    REQUIRE(rlg_set_progress(context, cancel_at_once, &was_cancelled) == RLG_OK);
    REQUIRE(rlg_open(context, input->data, input->size) != RLG_MISUSE);
    hasten_progress(context, due);
    lend_needed_workspace(&caller);
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;) {
        REQUIRE(!was_cancelled);
        const struct decoded_image *expected = find_in_model(model, image);
        const struct output output = make_output(image, RLG_RGBA8, 0, false, filling);
        lend_needed_workspace(&caller);
        const rlg_result result = rlg_decode(context, RLG_RGBA8, output.pixels, output.size, 0);
        if (result == RLG_OK || !was_cancelled) {
            REQUIRE(result == expected->result);
            REQUIRE(memcmp(output.pixels, expected->rgba, output.size) == 0);
            free(output.pixels);
        } else {
            unfinished = output;
        }
    }
    REQUIRE(rlg_finish(context) != RLG_VALID || !was_cancelled);
    check_report(context, input);
    if (was_cancelled)
        require_cancelled_report(context, model);
    else
        require_same_report(context, model->caller.context);
    return unfinished;
}

void check_cancelling(const struct input *input, const struct model *model, struct choices *choices)
{
    const rlg_report *report = rlg_get_report(model->caller.context);
    const uint64_t effort = report->total_pixels + report->work + 256 * report->images;
    const uint32_t due = 1 + choose(choices, 1 + (uint32_t)(effort % PROGRESS_INTERVAL));
    const bool plain = one_in(choices, 2);

    /* A pixel that is not written keeps its filling, which the two walks do not share. */
    const struct output a = cancel_walk(input, model, due, plain, MODEL_FILLING);
    const struct output b = cancel_walk(input, model, due, plain, OTHER_FILLING);
    REQUIRE(a.size == b.size && (a.size == 0 || memcmp(a.pixels, b.pixels, a.size) == 0));
    free(a.pixels);
    free(b.pixels);
}
