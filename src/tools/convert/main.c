/* rle-convert: writes the pictures of each valid input. */
#include "convert/cleaning.h"
#include "convert/encoder.h"
#include "convert/extracting.h"
#include "convert/fixing.h"
#include "convert/inventory.h"
#include "convert/output.h"
#include "convert/pictures.h"
#include "convert/png_writer.h"
#include "convert/signals.h"
#include "convert/to_rle_dib.h"
#include "run/worker.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

/* What all threads share. */
struct conversion {
    struct destination *destinations; /* the plan; NULL unless files are written */
    struct inventory inventory;
};

static bool list_inputs(void *shared, const struct sources *sources)
{
    struct conversion *conversion = shared;
    if (conversion->destinations == NULL || take_inventory(&conversion->inventory, sources))
        return true;
    print_error(TOOL_CONVERT, "cannot list the inputs", strerror(errno));
    return false;
}

static bool is_input(void *shared, const struct item *item)
{
    const struct conversion *conversion = shared;
    return conversion->destinations == NULL ||
           is_listed_or_unreadable(&conversion->inventory, item);
}

static enum replacing replacing_of(const struct options *options)
{
    if (options->fix)
        return REPLACE_INPUT;
    return options->output != NULL || options->force ? REPLACE_ANY : REPLACE_EQUAL;
}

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
                                    .protected_files = &conversion->inventory.protected_files};
    batch_init(&converter->batch, replacing_of(converter->options));
    const bool encodes = converter->options->clean || converter->options->to == TO_RLE_DIB;
    return !encodes || configure_encoder(converter);
}

static void reset_buffers(struct converter *converter, size_t keep)
{
    buffer_reset(&converter->pixels, keep);
    buffer_reset(&converter->encoded, keep);
    buffer_reset(&converter->last_scanlines, keep);
    buffer_reset(&converter->suffix, keep);
    buffer_reset(&converter->has_several, keep);
    buffer_reset(&converter->slicings, keep);
}

static void stop_worker(struct worker *worker)
{
    struct converter *converter = worker->tool_state;
    if (converter == NULL)
        return;
    batch_free(&converter->batch);
    reset_buffers(converter, 0);
    buffer_free(&converter->held);
#if RLG_PNG
    free_png_compressor(converter);
#endif
    free(converter->encoder_memory);
    free(converter);
}

static void make_outputs(struct converter *converter, enum delivery delivery)
{
    converter->delivery = delivery;
    converter->total_bytes = 0;
    converter->incomplete = false;
    converter->next_output = (struct output){0};
    if (converter->options->clean)
        clean_input(converter);
    else if (converter->options->fix)
        fix_input(converter);
    else if (converter->options->extract)
        extract_from_input(converter);
    else if (converter->options->to != TO_RLE_DIB || !convert_whole_file(converter))
        convert_pictures(converter);
    finish_output(converter);
    if (converter->options->fix && converter->checker->outcome.outputs.size > 0)
        report_on_fixed_file(converter);
    reset_buffers(converter, KEPT_BYTES);
}

static void convert_input(struct worker *worker)
{
    struct converter *converter = worker->tool_state;
    converter->job = worker->job;
    if (converter->options->framed) {
        converter->destination = destination_of_request(converter->options);
        make_outputs(converter, DELIVER_AFTER_REPORT);
    } else if (converter->destinations != NULL) {
        converter->destination =
            destination_of_item(converter->options, converter->destinations, &worker->item);
        make_outputs(converter, DELIVER_TO_FILES);
    } else {
        make_outputs(converter, DELIVER_TO_STREAM);
    }
}

/*
 * Sends the outputs that an answer of --framed has announced. If they were too large to hold, they
 * are made a second time. Should that fail, the client can no longer find the next answer.
 */
static void send_outputs(struct worker *worker)
{
    struct converter *converter = worker->tool_state;
    if (converter->options->framed && worker->checker.outcome.outputs.size > 0) {
        struct console *console = job_wait_for_console(worker->job);
        const uint64_t announced = converter->total_bytes;
        if (converter->held.size == announced) {
            console_write(console, converter->held.data, converter->held.size);
        } else {
            buffer_free(&converter->held);
            make_outputs(converter, DELIVER_TO_STREAM);
        }
        if (converter->total_bytes != announced)
            console_abort(console, ENOMEM);
    }
    buffer_reset(&converter->held, KEPT_BYTES);
}

static bool writes_to_stdout(const struct options *options)
{
    return options->framed || is_dash(options->output);
}

/* Returns the message for wrong usage that the command line alone does not show, or NULL. */
static const char *find_usage_error(const struct options *options)
{
    if (options->to == TO_PNG && !RLG_PNG)
        return "this build cannot write PNG (RLG_PNG was off); use --to rgba";
    if (writes_to_stdout(options) && isatty(STDOUT_FILENO))
        return "this would write pixels to a terminal; redirect standard output";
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
    session_prepare_sandbox(session, &sandbox);
    if (conversion->destinations != NULL) {
        const enum status status = plan_outputs(options, conversion->destinations, &sandbox);
        if (status != STATUS_VALID)
            return status;
    }
    sandbox.keeps_owners = options->fix;
    const enum status status = session_enter_sandbox(session, &sandbox);
    if (status != STATUS_VALID)
        return status;
    if (conversion->destinations != NULL) {
        clean_up_on_signals(batches_abandon);
        session->console.clean_up = batches_abandon;
    }
    const struct tool_steps steps = {.shared = conversion,
                                     .preview = list_inputs,
                                     .is_input = is_input,
                                     .start_worker = start_worker,
                                     .stop_worker = stop_worker,
                                     .process = convert_input,
                                     .finish = send_outputs};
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
    if (!writes_to_stdout(options)) {
        conversion.destinations = calloc(options->input_count + 1, sizeof *conversion.destinations);
        if (conversion.destinations == NULL) {
            print_error(TOOL_CONVERT, NULL, strerror(ENOMEM));
            return STATUS_OVER_LIMIT;
        }
    }
    temporaries_prepare();
    const enum status status = plan_and_convert(session, &conversion);
    batches_finish();
    inventory_free(&conversion.inventory);
    free(conversion.destinations);
    return status;
}

int main(int argc, char **argv)
{
    return run_tool(TOOL_CONVERT, argc, argv, convert);
}
