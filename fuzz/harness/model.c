#include "harness/model.h"

#include <stdlib.h>
#include <string.h>

#include "harness/invariants.h"
#include "harness/pixels.h"

/*
 * rlg_context_init asks the CPU for its features, which in a virtual machine takes longer than a
 * whole run. So it is called once, and its result is put back for each input.
 */
void start_caller(struct caller *caller, const struct settings *settings)
{
    const size_t size = rlg_context_size();
    if (caller->context == NULL) {
        caller->memory = fuzz_allocate(size);
        caller->context = rlg_context_init(caller->memory, size);
        REQUIRE(caller->context != NULL);
        caller->pristine = fuzz_copy(caller->memory, size);
    }
    memcpy(caller->memory, caller->pristine, size);
    free(caller->workspace);
    caller->workspace = NULL;
    caller->workspace_size = 0;
    apply_settings(caller->context, settings);
}

void lend_workspace(struct caller *caller, size_t size)
{
    free(caller->workspace);
    caller->workspace = fuzz_allocate(size + 1);
    caller->workspace_size = size;
    REQUIRE(rlg_set_workspace(caller->context, caller->workspace + 1, size) == RLG_OK);
}

void lend_needed_workspace(struct caller *caller)
{
    const size_t needed = rlg_workspace_size(caller->context);
    if (needed > 0 && needed != caller->workspace_size)
        lend_workspace(caller, needed);
}

void set_way(const struct caller *caller, const struct input *input, bool plain, bool traced)
{
    REQUIRE(rlg_set_option(caller->context, RLG_PLAIN_CODE, plain) == RLG_OK);
    REQUIRE(rlg_set_trace(caller->context, traced ? check_trace : NULL, (void *)input) == RLG_OK);
}

static void add_to_model(struct model *model, const rlg_image *image)
{
    if (model->count == model->room) {
        model->room = 2 * model->room + 16;
        struct decoded_image *grown = realloc(model->images, model->room * sizeof *grown);
        REQUIRE(grown != NULL);
        model->images = grown;
    }
    REQUIRE(image->index == model->count);
    const struct output output = make_output(image, RLG_RGBA8, 0, false, MODEL_FILLING);
    struct decoded_image *decoded = &model->images[model->count++];
    decoded->image = *image;
    decoded->rgba = output.pixels;
    lend_needed_workspace(&model->caller);
    decoded->result = rlg_decode(model->caller.context, RLG_RGBA8, output.pixels, output.size, 0);
    REQUIRE(decoded->result == RLG_OK || decoded->result == RLG_FAILED);
}

/* A valid file decodes in full, and an image with an error does not pass as decoded. */
static void check_results(const struct model *model)
{
    const rlg_context *context = model->caller.context;
    const rlg_report *report = rlg_get_report(context);
    uint64_t pixels = 0;
    for (size_t i = 0; i < model->count; i++) {
        const struct decoded_image *decoded = &model->images[i];
        REQUIRE(decoded->result == RLG_OK || report->verdict != RLG_VALID);
        pixels += (uint64_t)decoded->image.width * decoded->image.height;
    }
    REQUIRE(report->images == model->count && report->total_pixels == pixels);
    for (size_t i = 0; i < report->findings; i++) {
        const rlg_finding *finding = rlg_get_finding(context, i);
        REQUIRE(finding->code != RLG_BUFFER_TOO_SMALL);
        if (finding->severity == RLG_SEVERITY_ERROR && finding->image < model->count)
            REQUIRE(model->images[finding->image].result == RLG_FAILED);
    }
}

void make_model(struct model *model, const struct input *input, bool traced)
{
    while (model->count > 0)
        free(model->images[--model->count].rgba);
    start_caller(&model->caller, &input->settings);
    set_way(&model->caller, input, true, traced);

    rlg_context *context = model->caller.context;
    REQUIRE(rlg_open(context, input->data, input->size) != RLG_MISUSE);
    lend_needed_workspace(&model->caller);
    const rlg_image *image;
    rlg_result result;
    while ((result = rlg_next_image(context, &image)) == RLG_OK) {
        check_image(image, input);
        add_to_model(model, image);
    }
    REQUIRE(result == (rlg_finish(context) == RLG_VALID ? RLG_END : RLG_FAILED));
    check_report(context, input);
    check_results(model);
}

const struct decoded_image *find_in_model(const struct model *model, const rlg_image *image)
{
    REQUIRE(image->index < model->count);
    const struct decoded_image *decoded = &model->images[image->index];
    require_same_image(image, &decoded->image);
    return decoded;
}
