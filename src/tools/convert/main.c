/* rle-convert: writes the pictures of each valid input. */
#include "convert/output.h"
#include "convert/pictures.h"
#include "convert/rle_dib_codec.h"
#include "convert/signals.h"
#include "convert/to_rle_dib.h"
#include "run/worker.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

/* What all threads share. */
struct conversion {
    struct destination *destinations; /* one for each argument; NULL with -o - */
    struct protected_files protected_files;
};

static bool start_worker(struct worker *worker, void *shared)
{
    struct conversion *conversion = shared;
    struct converter *converter = malloc(sizeof *converter);
    worker->tool_state = converter;
    if (converter == NULL)
        return false;
    *converter = (struct converter){.options = worker->checker.options,
                                    .checker = &worker->checker,
                                    .destinations = conversion->destinations,
                                    .protected_files = &conversion->protected_files};
    batch_init(&converter->batch);
    return converter->options->to != TO_RLE_DIB || configure_encoder(converter);
}

static void reset_buffers(struct converter *converter, size_t keep)
{
    buffer_reset(&converter->pixels, keep);
    buffer_reset(&converter->encoded, keep);
    buffer_reset(&converter->suffix, keep);
    buffer_reset(&converter->has_several, keep);
}

static void stop_worker(struct worker *worker)
{
    struct converter *converter = worker->tool_state;
    if (converter == NULL)
        return;
    batch_free(&converter->batch);
    reset_buffers(converter, 0);
    free(converter->encoder_memory);
    free(converter);
}

static void convert_input(struct worker *worker)
{
    struct converter *converter = worker->tool_state;
    converter->job = worker->job;
    if (converter->destinations != NULL)
        converter->destination = &converter->destinations[worker->item.argument];
    if (converter->options->to != TO_RLE_DIB || !convert_whole_file(converter))
        convert_pictures(converter);
    finish_output(converter);
    reset_buffers(converter, KEPT_BYTES);
}

/* Returns the message for wrong usage that the command line alone does not show, or NULL. */
static const char *find_usage_error(const struct options *options)
{
    if (options->to == TO_PNG && !RLG_PNG)
        return "this build cannot write PNG (RLG_PNG was off); use --to rgba";
    if (is_dash(options->output) && isatty(STDOUT_FILENO))
        return "-o - would write pixels to a terminal; redirect standard output";
    if (options->to != TO_RLE_DIB)
        return NULL;
    struct converter trial = {.options = options};
    const bool bad_dpi =
        configure_encoder(&trial) && rlg_check_fit(trial.encoder, 1, 1) == RLG_UNFIT_DPI;
    free(trial.encoder_memory);
    return bad_dpi ? rlg_describe_fit(RLG_UNFIT_DPI) : NULL;
}

static enum status plan_and_convert(struct session *session, struct conversion *conversion)
{
    const struct options *options = &session->options;
    struct sandbox sandbox;
    sandbox_prepare(&sandbox, options->sandbox != SANDBOX_OFF);
    if (conversion->destinations != NULL) {
        const enum status status =
            plan_outputs(options, conversion->destinations, &conversion->protected_files, &sandbox);
        if (status != STATUS_VALID)
            return status;
    }
    if (!session_enter_sandbox(session, &sandbox))
        return STATUS_OUTPUT_FAILED;
    if (conversion->destinations != NULL) {
        clean_up_on_signals(batches_abandon);
        session->console.clean_up = batches_abandon;
    }
    const struct tool_steps steps = {conversion, start_worker, stop_worker, convert_input};
    return process_inputs(session, &steps);
}

static enum status convert(struct session *session)
{
    const struct options *options = &session->options;
    const char *usage_error = find_usage_error(options);
    if (usage_error != NULL) {
        print_error(TOOL_CONVERT, NULL, usage_error);
        return STATUS_USAGE;
    }
    struct conversion conversion = {0};
    if (!is_dash(options->output)) {
        conversion.destinations = calloc(options->input_count, sizeof *conversion.destinations);
        if (conversion.destinations == NULL) {
            print_error(TOOL_CONVERT, NULL, strerror(ENOMEM));
            return STATUS_OVER_LIMIT;
        }
    }
    batches_prepare();
    const enum status status = plan_and_convert(session, &conversion);
    protected_files_free(&conversion.protected_files);
    free(conversion.destinations);
    return status;
}

int main(int argc, char **argv)
{
    return run_tool(TOOL_CONVERT, argc, argv, convert);
}
