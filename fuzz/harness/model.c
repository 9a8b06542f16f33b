#include "harness/model.h"

#include <stdlib.h>
#include <string.h>

#include "api/context.h"
#include "core/checked.h"
#include "harness/invariants.h"
#include "harness/pixels.h"

enum {
    /* So much of the model's state is filled for each input. The rest keeps what a file left. */
    STATE_HEAD_SIZE = 4096,
    FILLED_WORKSPACE = 1 << 20,
};

/* Fills memory that the library must write before it reads. MSan keeps track of that by itself. */
static void scribble(void *memory, uint8_t filling, size_t size)
{
    memset(memory, filling, size);
    MARK_UNINITIALISED(memory, size);
}

/*
 * rlg_context_init asks the CPU for its features, which in a virtual machine takes longer than a
 * whole run. So it is called once, and the part that it sets is put back for each input.
 */
static void reset_caller(struct caller *caller, const struct settings *settings, uint8_t filling)
{
    if (caller->context == NULL) {
        const size_t size = rlg_context_size();
        caller->memory = fuzz_allocate(size);
        scribble(caller->memory, filling, size);
        caller->context = rlg_context_init(caller->memory, size);
        REQUIRE(caller->context != NULL);
        caller->pristine = fuzz_copy(caller->context, CONTEXT_HEAD_SIZE);
    }
    memcpy(caller->context, caller->pristine, CONTEXT_HEAD_SIZE);
    free(caller->workspace);
    caller->workspace = NULL;
    caller->workspace_size = 0;
    caller->filling = filling;
    apply_settings(caller->context, settings);
}

void start_caller(struct caller *caller, const struct settings *settings)
{
    reset_caller(caller, settings, OTHER_FILLING);
}

/* If the model remembered the same files as the others, they would agree on what is stale. */
static void start_model(struct model *model, const struct settings *settings)
{
    while (model->count > 0)
        free(model->images[--model->count].rgba);
    reset_caller(&model->caller, settings, MODEL_FILLING);
    rlg_context *context = model->caller.context;
    scribble(&context->state, MODEL_FILLING, min_size(sizeof context->state, STATE_HEAD_SIZE));
    scribble(&context->archive_state, MODEL_FILLING,
             min_size(sizeof context->archive_state, STATE_HEAD_SIZE));
}

void lend_workspace(struct caller *caller, size_t size)
{
    free(caller->workspace);
    caller->workspace = fuzz_allocate(size + 1);
    scribble(caller->workspace, caller->filling, min_size(size + 1, FILLED_WORKSPACE));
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
    if (image->palette != NULL)
        memcpy(decoded->first_colour, image->palette, sizeof decoded->first_colour);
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
    start_model(model, &input->settings);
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
